// SPDX-License-Identifier: GPL-2.0-only
/*
 * A packet's cached route has only the next hop that was chosen, so the route is looked up again.
 * That cannot repeat all that the first look-up went by. So its answer counts only if the chosen
 * next hop is part of it.
 */

#include <net/dst_metadata.h>
#include <net/ip6_fib.h>
#include <net/ip6_route.h>
#include <net/ip_fib.h>
#include <net/nexthop.h>
#include <net/route.h>

#include "core/compat.h"
#include "datapath/siblings.h"

struct next_hops {
	unsigned int n;
	const struct fib_nh_common *all[MPROT_MAX_SIBLINGS];
};

/* An IPv6 route gives the IPv4 gateway of a labelled next hop as a mapped address. */
static bool describe(struct mprot_gateway *hop, const struct net_device *dev,
		     struct lwtunnel_state *tunnel, u8 family, const void *gateway)
{
	const struct in6_addr *v6 = gateway;

	if (!family || (tunnel && tunnel->type != LWTUNNEL_ENCAP_MPLS))
		return false;

	*hop = (struct mprot_gateway){ .dev = dev, .via.family = AF_INET };
	hop->encap = tunnel ? mpls_lwtunnel_encap(tunnel) : NULL;
	if (family == AF_INET) {
		hop->via.v4 = *(const __be32 *)gateway;
	} else if (tunnel && ipv6_addr_v4mapped(v6)) {
		hop->via.v4 = v6->s6_addr32[3];
	} else {
		hop->via.family = AF_INET6;
		hop->via.v6 = *v6;
	}
	return true;
}

bool mprot_gateway_of(const struct sk_buff *skb, struct mprot_gateway *hop)
{
	const struct dst_entry *dst = skb_dst(skb);

	/* What IPsec has yet to encrypt comes here again afterwards. */
	if (!skb_valid_dst(skb) || dst_xfrm(dst))
		return false;

	if (dst->ops->family == AF_INET && skb->protocol == htons(ETH_P_IP)) {
		const struct rtable *route = container_of(dst, struct rtable, dst);

		return describe(hop, dst->dev, dst->lwtstate, route->rt_gw_family, &route->rt_gw6);
	}
	if (dst->ops->family == AF_INET6 && skb->protocol == htons(ETH_P_IPV6)) {
		const struct rt6_info *route = container_of(dst, struct rt6_info, dst);

		return route->rt6i_flags & RTF_GATEWAY &&
		       describe(hop, dst->dev, dst->lwtstate, AF_INET6, &route->rt6i_gateway);
	}
	return false;
}

static void add(struct next_hops *found, const struct fib_nh_common *next)
{
	if (next && found->n < MPROT_MAX_SIBLINGS)
		found->all[found->n++] = next;
}

/* The VRF, or another device, that the packet's socket is bound to. */
static int bound_device(const struct sk_buff *skb)
{
	return !skb->skb_iif && skb->sk ? READ_ONCE(skb->sk->sk_bound_dev_if) : 0;
}

static void look_up4(struct net *net, const struct sk_buff *skb, struct next_hops *found)
{
	struct flowi4 flow = {
		.flowi4_iif = skb->skb_iif ?: LOOPBACK_IFINDEX, .flowi4_oif = bound_device(skb),
		.flowi4_mark = skb->mark, .saddr = ip_hdr(skb)->saddr, .daddr = ip_hdr(skb)->daddr,
	};
	struct fib_result route = {};
	unsigned int i;

	if (fib_lookup(net, &flow, &route, 0) || route.type != RTN_UNICAST)
		return;
	for (i = 0; i < fib_info_num_path(route.fi); i++)
		add(found, fib_info_nhc(route.fi, i));
}

static void look_up6(struct net *net, const struct sk_buff *skb, struct next_hops *found)
{
	struct flowi6 flow = {
		.flowi6_iif = skb->skb_iif ?: LOOPBACK_IFINDEX, .flowi6_oif = bound_device(skb),
		.flowi6_mark = skb->mark, .saddr = ipv6_hdr(skb)->saddr, .daddr = ipv6_hdr(skb)->daddr,
	};
	struct fib6_result route = {};
	struct fib6_info *sibling;
	unsigned int i;

	if (mprot_fib6_lookup(net, &flow, &route) || route.f6i == net->ipv6.fib6_null_entry)
		return;

	if (route.f6i->nh) {
		for (i = 0; i < nexthop_num_path(route.f6i->nh); i++)
			add(found, nexthop_fib_nhc(route.f6i->nh, i));
		return;
	}

	/* The ring may be changing, so only the count is sure to end this. */
	add(found, &route.f6i->fib6_nh->nh_common);
	list_for_each_entry_rcu(sibling, &route.f6i->fib6_siblings, fib6_siblings) {
		if (found->n == MPROT_MAX_SIBLINGS)
			break;
		add(found, &sibling->fib6_nh->nh_common);
	}
}

static bool describe_next_hop(struct mprot_gateway *hop, const struct fib_nh_common *next)
{
	return describe(hop, next->nhc_dev, next->nhc_lwtstate, next->nhc_gw_family, &next->nhc_gw);
}

void mprot_visit_siblings(struct net *net, const struct sk_buff *skb, const struct mprot_gateway *own,
			  void (*visit)(void *ctx, unsigned int i, const struct mprot_gateway *hop),
			  void *ctx)
{
	struct mprot_gateway hop;
	struct next_hops found;
	bool has_own = false;
	unsigned int i;

	found.n = 0;
	if (skb->protocol == htons(ETH_P_IP))
		look_up4(net, skb, &found);
	else
		look_up6(net, skb, &found);

	for (i = 0; i < found.n && !has_own; i++)
		has_own = describe_next_hop(&hop, found.all[i]) && hop.dev == own->dev &&
			  hop.encap == own->encap && !memcmp(&hop.via, &own->via, sizeof(hop.via));
	for (i = 0; i < found.n && has_own; i++)
		if (describe_next_hop(&hop, found.all[i]))
			visit(ctx, i, &hop);
}
