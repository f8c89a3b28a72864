// SPDX-License-Identifier: GPL-2.0-only

#include <linux/ipv6.h>
#include <linux/pkt_sched.h>
#include <linux/udp.h>

#include "dev/outbox.h"

/* The deepest stack, IPv6 and UDP; the GAL and the ACH need less than those two. */
#define CONTROL_HEADROOM \
	(MPROT_MAX_LABELS * MPROT_LSE_LEN + sizeof(struct ipv6hdr) + sizeof(struct udphdr))

struct mprot_outbox_cb {
	struct mprot_neigh *neigh;
};

static struct mprot_outbox_cb *outbox_cb(struct sk_buff *skb)
{
	return (struct mprot_outbox_cb *)skb->cb;
}

struct sk_buff *mprot_control_alloc(struct mprot_neigh *neigh, unsigned int len)
{
	struct net_device *dev = rcu_dereference(neigh->link->dev);
	struct mprot_net *mn = neigh->link->mn;
	unsigned int headroom;
	struct sk_buff *skb;

	lockdep_assert_held(&mn->lock);

	if (neigh->link->state != MPROT_LINK_STATE_UP) {
		mprot_count_drop(mn, MPROT_DROP_NO_CARRIER);
		return NULL;
	}

	headroom = LL_RESERVED_SPACE(dev) + CONTROL_HEADROOM;
	skb = alloc_skb(headroom + len + MPROT_TRAILER_LEN + dev->needed_tailroom,
			GFP_ATOMIC | __GFP_NOWARN);
	if (!skb) {
		mprot_count_drop(mn, MPROT_DROP_NO_MEMORY);
		return NULL;
	}

	skb_reserve(skb, headroom);
	skb->dev = dev;
	skb->priority = TC_PRIO_CONTROL;
	return skb;
}

void mprot_control_queue(struct mprot_neigh *neigh, struct sk_buff *skb, u16 protocol)
{
	skb_reset_network_header(skb);
	skb->protocol = htons(protocol);
	outbox_cb(skb)->neigh = neigh;
	__skb_queue_tail(&neigh->link->mn->outbox, skb);
}

void mprot_outbox_send(struct mprot_net *mn, struct sk_buff_head *outbox)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(outbox))) {
		struct mprot_neigh *neigh = outbox_cb(skb)->neigh;

		outbox_cb(skb)->neigh = NULL;
		if (!mprot_neigh_xmit(neigh, skb))
			mprot_count_drop(mn, MPROT_DROP_TRANSMIT);
	}
}
