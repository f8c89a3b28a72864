/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between kinds of network device. */
#ifndef _MPROT_DEVICE_H
#define _MPROT_DEVICE_H

#include <linux/netdevice.h>

/* Its driver discards whatever is not IP. Under RTNL. */
bool mprot_dev_is_ip_only(const struct net_device *dev);

/* An intermediate functional block, through which tc shapes what other devices receive. */
bool mprot_dev_is_ifb(const struct net_device *dev);

/* One of our own head-ends. */
bool mprot_dev_is_headend(const struct net_device *dev);

/* The bond, bridge or the like that receives in its place, or NULL. Under RTNL. */
struct net_device *mprot_dev_master(struct net_device *dev);

/* It sends through other devices, and has carrier only while one of those does. */
bool mprot_dev_is_stacked(const struct net_device *dev);

/*
 * A device at the bottom of the stack that gives @dev its carrier, which may be @dev
 * itself; or NULL if none does. @closing, if any, is taken to be down. Under RCU.
 */
struct net_device *mprot_dev_carrier_source(struct net_device *dev,
					    const struct net_device *closing);

#endif /* _MPROT_DEVICE_H */
