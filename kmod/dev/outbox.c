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

static struct sk_buff *alloc(struct mprot_net *mn, unsigned int headroom, unsigned int len)
{
	struct sk_buff *skb;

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

	if (!dev || READ_ONCE(neigh->link->state) != MPROT_LINK_STATE_UP) {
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

void mprot_control_address(struct sk_buff *skb, struct mprot_neigh *neigh, u16 protocol)
{
	mprot_outbox_cb(skb)->neigh = neigh;
	skb_reset_network_header(skb);
	skb->protocol = htons(protocol);
}

unsigned long mprot_outbox_add(struct mprot_net *mn, struct sk_buff *skb)
{
	lockdep_assert_held(&mn->lock);

	__skb_queue_tail(&mn->outbox, skb);
	mn->last_ticket = mn->last_ticket + 1 ?: 1;
	return mn->last_ticket;
}

static bool send_by_route(struct net *net, struct sk_buff *skb)
{
	int ret = skb->protocol == htons(ETH_P_IP) ? ip_local_out(net, NULL, skb) :
						     ip6_local_out(net, NULL, skb);

	return !net_xmit_eval(ret);
}

void mprot_control_xmit(struct mprot_net *mn, struct sk_buff *skb)
{
	struct mprot_outbox_cb cb = *mprot_outbox_cb(skb);
	bool sent;
	int ret;

	memset(skb->cb, 0, sizeof(cb));
	if (cb.framed) {
		ret = dev_queue_xmit(skb);
		sent = !net_xmit_eval(ret);
	} else {
		sent = cb.neigh ? mprot_neigh_xmit(cb.neigh, skb) : send_by_route(mn->net, skb);
	}
	if (!sent)
		mprot_count_drop(mn, MPROT_DROP_TRANSMIT);
}

void mprot_outbox_send(struct mprot_net *mn, struct sk_buff_head *outbox)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(outbox)))
		mprot_control_xmit(mn, skb);
}
