/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The devices that have net.mpls.conf.DEV.input off. A binding that is tied to a stock route does
 * that route's work, and must not take packets from where the route would take none. Stock MPLS
 * keeps the setting to itself, so it is followed by netlink, a moment late, from the first such binding on.
 */
#ifndef _MPROT_INPUT_H
#define _MPROT_INPUT_H

#include <linux/netdevice.h>

#include "core/net.h"

/* @changed is called under RTNL. */
void mprot_inputs_init(struct mprot_net *mn, void (*changed)(struct mprot_net *mn));
/* Outside RTNL. */
void mprot_inputs_destroy(struct mprot_net *mn);

/* Of the device itself, or of the master that gets its frames. Under RTNL. */
bool mprot_input_is_off(struct mprot_net *mn, struct net_device *dev);

#endif /* _MPROT_INPUT_H */
