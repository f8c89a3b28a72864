/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * IP packets on their way out, for the ingresses (model/ingress.h). They are looked at after the
 * firewall and NAT, at POST_ROUTING, where the route is known and has not yet pushed its labels.
 * Any later would be too late: stock MPLS drops what is for a device without carrier, and a
 * neighbour that does not answer keeps packets from the device.
 *
 * A packet whose next hop is in use is left alone. Any other gets the route's labels here, and
 * takes the group's path. If it is known by its next hop alone, and its route has other next
 * hops that are in use, it takes one of those instead: they lead on without that neighbour.
 */
#ifndef _MPROT_DIVERT_H
#define _MPROT_DIVERT_H

#include "core/net.h"

/* Under RTNL. The hooks are there while the namespace has an ingress, or is about to. */
int mprot_divert_begin(struct mprot_net *mn);
void mprot_divert_review(struct mprot_net *mn);

#endif /* _MPROT_DIVERT_H */
