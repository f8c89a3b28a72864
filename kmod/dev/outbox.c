// SPDX-License-Identifier: GPL-2.0-only

#include <linux/ipv6.h>
#include <linux/pkt_sched.h>
#include <linux/udp.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "dev/outbox.h"

/* The deepest stack, IPv6 and UDP; the GAL and the ACH need less than those two. */
#define CONTROL_HEADROOM \
	(MPROT_MAX_LABELS * MPROT_LSE_LEN + sizeof(struct ipv6hdr) + sizeof(struct udphdr))

struct mprot_outbox_cb {
	struct mprot_neigh *neigh;	/* NULL if the packet has a route */
};

static struct mprot_outbox_cb *outbox_cb(struct sk_buff *skb)
{
	return (struct mprot_outbox_cb *)skb->cb;
}

static struct sk_buff *alloc(struct mprot_net *mn, unsigned int headroom, unsigned int len)
{
	struct sk_buff *skb;

	lockdep_assert_held(&mn->lock);
	headroom += CONTROL_HEADROOM;
	skb = alloc_skb(headroom + len + MPROT_TRAILER_LEN, GFP_ATOMIC | __GFP_NOWARN);
	if (!skb) {
		mprot_count_drop(mn, MPROT_DROP_NO_MEMORY);
		return NULL;
	}

	skb_reserve(skb, headroom);
	skb->priority = TC_PRIO_CONTROL;
	return skb;
}

struct sk_buff *mprot_control_alloc(struct mprot_neigh *neigh, unsigned int len)
{
	struct net_device *dev = rcu_dereference(neigh->link->dev);
	struct mprot_net *mn = neigh->link->mn;
	struct sk_buff *skb;

	if (neigh->link->state != MPROT_LINK_STATE_UP) {
		mprot_count_drop(mn, MPROT_DROP_NO_CARRIER);
		return NULL;
	}

	skb = alloc(mn, LL_RESERVED_SPACE(dev), len + dev->needed_tailroom);
	if (skb)
		skb->dev = dev;
	return skb;
}

struct sk_buff *mprot_routed_alloc(struct mprot_net *mn, unsigned int len)
{
	return alloc(mn, LL_MAX_HEADER, len);
}

void mprot_routed_queue(struct mprot_net *mn, struct sk_buff *skb, u16 protocol)
{
	skb_reset_network_header(skb);
	skb->protocol = htons(protocol);
	__skb_queue_tail(&mn->outbox, skb);
}

void mprot_control_queue(struct mprot_neigh *neigh, struct sk_buff *skb, u16 protocol)
{
	outbox_cb(skb)->neigh = neigh;
	mprot_routed_queue(neigh->link->mn, skb, protocol);
}

static bool send_by_route(struct net *net, struct sk_buff *skb)
{
	int ret = skb->protocol == htons(ETH_P_IP) ? ip_local_out(net, NULL, skb) :
						     ip6_local_out(net, NULL, skb);

	return !net_xmit_eval(ret);
}

void mprot_outbox_send(struct mprot_net *mn, struct sk_buff_head *outbox)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(outbox))) {
		struct mprot_neigh *neigh = outbox_cb(skb)->neigh;

		outbox_cb(skb)->neigh = NULL;
		if (!(neigh ? mprot_neigh_xmit(neigh, skb) : send_by_route(mn->net, skb)))
			mprot_count_drop(mn, MPROT_DROP_TRANSMIT);
	}
}
