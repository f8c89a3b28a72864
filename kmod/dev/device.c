// SPDX-License-Identifier: GPL-2.0-only

#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <net/ip6_tunnel.h>
#include <net/ip_tunnels.h>
#include <net/rtnetlink.h>

#include "dev/device.h"

static bool is_kind(const struct net_device *dev, const char *kind)
{
	return dev->rtnl_link_ops && !strcmp(dev->rtnl_link_ops->kind, kind);
}

/* An IP-in-IP tunnel carries one protocol, or with 0 any. */
static bool excludes_mpls(u8 protocol)
{
	return protocol && protocol != IPPROTO_MPLS;
}

/* No driver states this. One that is not known to discard labels is believed to carry them. */
bool mprot_dev_is_ip_only(const struct net_device *dev)
{
	static const char *const kinds[] = {
		"gtp", "ovpn", "vrf", "vti", "vti6", "wireguard", "xfrm",
	};

	if (is_kind(dev, "ipip") || is_kind(dev, "sit"))
		return excludes_mpls(((struct ip_tunnel *)netdev_priv(dev))->parms.iph.protocol);
	if (is_kind(dev, "ip6tnl"))
		return excludes_mpls(((struct ip6_tnl *)netdev_priv(dev))->parms.proto);
	/* These are its two routed modes. */
	if (is_kind(dev, "ipvlan"))
		return dev->flags & IFF_NOARP;

	return dev->type == ARPHRD_RAWIP || dev->type == ARPHRD_6LOWPAN ||
	       (dev->rtnl_link_ops &&
		match_string(kinds, ARRAY_SIZE(kinds), dev->rtnl_link_ops->kind) >= 0);
}

bool mprot_dev_is_ifb(const struct net_device *dev)
{
	return is_kind(dev, "ifb");
}

bool mprot_dev_is_headend(const struct net_device *dev)
{
	return is_kind(dev, KBUILD_MODNAME);
}

/* A VRF leaves its members' frames to them. */
struct net_device *mprot_dev_master(struct net_device *dev)
{
	struct net_device *master = netdev_master_upper_dev_get(dev);

	return master && !netif_is_l3_master(master) ? master : NULL;
}

/* Not every device that has lower ones: some go on sending by other means. */
bool mprot_dev_is_stacked(const struct net_device *dev)
{
	return is_vlan_dev(dev) || netif_is_macvlan(dev) || netif_is_macsec(dev) ||
	       netif_is_bridge_master(dev) || netif_is_lag_master(dev) || is_kind(dev, "ipvlan");
}

/* The kernel stacks devices MAX_NEST_DEV deep at most. */
struct net_device *mprot_dev_carrier_source(struct net_device *dev,
					    const struct net_device *closing)
{
	struct list_head *iter = &dev->adj_list.lower;
	struct net_device *lower, *source = dev;

	if (dev == closing || !netif_running(dev) || !netif_carrier_ok(dev))
		return NULL;
	if (!mprot_dev_is_stacked(dev))
		return dev;

	while ((lower = netdev_next_lower_dev_rcu(dev, &iter))) {
		source = mprot_dev_carrier_source(lower, closing);
		if (source)
			break;
	}
	return source;
}
