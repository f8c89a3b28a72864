// SPDX-License-Identifier: GPL-2.0-only

#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>
#include <net/route.h>
#include <net/udp.h>

#include "dev/udp.h"

unsigned int mprot_udp_overhead(const struct mprot_neigh *neigh)
{
	return sizeof(struct udphdr) +
	       (neigh->addr.family == AF_INET ? sizeof(struct iphdr) : sizeof(struct ipv6hdr));
}

/* As a socket that is bound to the device would choose it. On an unnumbered link that matters. */
static __be32 route_source4(struct net_device *dev, __be32 daddr)
{
	struct flowi4 flow = { .daddr = daddr, .flowi4_oif = dev->ifindex };
	struct rtable *route = __ip_route_output_key(dev_net(dev), &flow);

	if (IS_ERR(route))
		return inet_select_addr(dev, daddr, RT_SCOPE_LINK);

	ip_rt_put(route);
	return flow.saddr;
}

static bool route_source6(struct net_device *dev, const struct in6_addr *daddr,
			  struct in6_addr *saddr)
{
	struct flowi6 flow = { .daddr = *daddr, .flowi6_oif = dev->ifindex };
	struct dst_entry *route;

	if (ip6_dst_lookup(dev_net(dev), NULL, &route, &flow))
		return !ipv6_dev_get_saddr(dev_net(dev), dev, daddr, 0, saddr);

	dst_release(route);
	*saddr = flow.saddr;
	return true;
}

static void push_ipv4(struct sk_buff *skb, struct udphdr *udp, __be32 saddr, __be32 daddr)
{
	unsigned int len = skb->len;
	struct iphdr *ip;

	udp->check = udp_v4_check(len, saddr, daddr, csum_partial(udp, len, 0)) ?: CSUM_MANGLED_0;

	ip = skb_push(skb, sizeof(*ip));
	*ip = (struct iphdr){
		.version = 4,
		.ihl = sizeof(*ip) / 4,
		.tos = IPTOS_PREC_INTERNETCONTROL,
		.tot_len = htons(skb->len),
		.frag_off = htons(IP_DF),
		.ttl = MPROT_SINGLE_HOP_TTL,
		.protocol = IPPROTO_UDP,
	};
	ip->saddr = saddr;
	ip->daddr = daddr;
	ip_send_check(ip);
}

static void push_ipv6(struct sk_buff *skb, struct udphdr *udp, const struct in6_addr *saddr,
		      const struct in6_addr *daddr)
{
	unsigned int len = skb->len;
	struct ipv6hdr *ip;

	udp->check = udp_v6_check(len, saddr, daddr, csum_partial(udp, len, 0)) ?: CSUM_MANGLED_0;

	ip = skb_push(skb, sizeof(*ip));
	ip6_flow_hdr(ip, IPTOS_PREC_INTERNETCONTROL, 0);
	ip->payload_len = htons(len);
	ip->nexthdr = IPPROTO_UDP;
	ip->hop_limit = MPROT_SINGLE_HOP_TTL;
	ip->saddr = *saddr;
	ip->daddr = *daddr;
}

u16 mprot_udp_push(struct sk_buff *skb, const struct mprot_addr *from, const struct mprot_addr *to,
		   u16 source, u16 dest)
{
	struct udphdr *udp = skb_push(skb, sizeof(*udp));

	skb_reset_transport_header(skb);
	udp->source = htons(source);
	udp->dest = htons(dest);
	udp->len = htons(skb->len);
	udp->check = 0;

	if (to->family == AF_INET) {
		push_ipv4(skb, udp, from->v4, to->v4);
		return ETH_P_IP;
	}
	push_ipv6(skb, udp, &from->v6, &to->v6);
	return ETH_P_IPV6;
}

static bool route_source(struct net_device *dev, const struct mprot_addr *to, struct mprot_addr *from)
{
	if (to->family == AF_INET6)
		return route_source6(dev, &to->v6, &from->v6);

	from->v4 = route_source4(dev, to->v4);
	return from->v4;
}

struct sk_buff *mprot_udp_wrap(struct mprot_neigh *neigh, const struct mprot_addr *from,
			       struct sk_buff *skb, u16 source, u16 dest, const struct mprot_keys *keys)
{
	struct mprot_addr routed;

	if (!from || !from->family) {
		if (!route_source(skb->dev, &neigh->addr, &routed)) {
			mprot_drop(neigh->link->mn, skb, MPROT_DROP_NO_ADDRESS);
			return NULL;
		}
		from = &routed;
	}
	mprot_keys_sign(neigh->link->mn, keys, dest, skb);
	mprot_control_address(skb, neigh, mprot_udp_push(skb, from, &neigh->addr, source, dest));
	return skb;
}
