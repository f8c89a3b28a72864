/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When a device loses its carrier, the kernel deletes the nexthop objects on it, and with them
 * every route that uses one: all of a routing daemon's. An ingress can repair only what has a
 * route, and to keep copies of those would cost as much as the routes themselves.
 *
 * So for a device that has an ingress with a carrier delay, the kernel's other subsystems get that
 * event late. Userspace gets it at once, and moves the routes at its own pace. The event follows
 * when no packet has been diverted from the device for that delay. It is not held back from a
 * device that others stand on, unless those are VLANs or macvlans, which are told here.
 */
#ifndef _MPROT_CARRIER_DELAY_H
#define _MPROT_CARRIER_DELAY_H

#include <linux/netdevice.h>

#include "core/net.h"

void mprot_carrier_delays_init(struct mprot_net *mn);

/* Under RTNL. */
/* Is to see every device event. Returns true if that is to go no further. */
bool mprot_carrier_delay_event(struct mprot_net *mn, unsigned long event, void *info);
bool mprot_carrier_is_delayed(struct mprot_net *mn, const struct net_device *dev);
/* Pass on the events that no ingress needs held back any longer. */
void mprot_carrier_delays_review(struct mprot_net *mn);

#endif /* _MPROT_CARRIER_DELAY_H */
