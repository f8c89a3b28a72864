/* SPDX-License-Identifier: GPL-2.0-only */
/* Receiving UDP, for BFD (RFC 5881 and RFC 5883) and FIS. */
#ifndef _MPROT_UDP_RX_H
#define _MPROT_UDP_RX_H

#include "core/listener.h"

/*
 * Count a listener in or out, if it is of a type that UDP serves. The hooks are
 * registered only while there is one. Under RTNL.
 */
int mprot_udp_get(struct mprot_net *mn, const struct mprot_listener *listener);
void mprot_udp_put(struct mprot_net *mn, const struct mprot_listener *listener);

#endif /* _MPROT_UDP_RX_H */
