/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When a device loses its carrier, the kernel deletes the nexthop objects on it, and with them
 * every route that uses one: all of a routing daemon's. An ingress can repair only what has a
 * route, and to keep copies of those would cost as much as the routes themselves.
 *
 * So for a device that has an ingress with a carrier delay, the code of nexthop objects gets that
 * event late: once no packet has been diverted from the device for that delay. Userspace gets it at
 * once, and moves the routes at its own pace. So does the rest of the kernel, where stock MPLS has
 * to take the device out of its routes, ARP forget its neighbours, and other devices follow it.
 *
 * A notifier can only let an event pass or stop it. To leave one out, ours calls the others itself.
 */
#ifndef _MPROT_CARRIER_DELAY_H
#define _MPROT_CARRIER_DELAY_H

#include <linux/netdevice.h>

#include "core/net.h"

/* Once, with the module's notifier, which has to come before those of the default priority. */
void mprot_carrier_delay_register(struct notifier_block *own);
/* False if the notifier of nexthop objects was not found. */
bool mprot_can_delay_carrier(void);

void mprot_carrier_delays_init(struct mprot_net *mn);

/* Under RTNL. */
/* Is to see every device event, as the last thing that @own does. Returns what that should. */
int mprot_carrier_delay_event(struct mprot_net *mn, struct notifier_block *own, unsigned long event,
			      void *info);
bool mprot_carrier_is_delayed(struct mprot_net *mn, const struct net_device *dev);
/* Pass on the events that no ingress needs held back any longer. */
void mprot_carrier_delays_review(struct mprot_net *mn);

#endif /* _MPROT_CARRIER_DELAY_H */
