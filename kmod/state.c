// SPDX-License-Identifier: GPL-2.0-only

#include <linux/pkt_sched.h>

#include "bfd.h"
#include "fis.h"
#include "group.h"
#include "neigh.h"
#include "notify.h"
#include "path.h"
#include "state.h"

/* The deepest stack, the GAL and the ACH; IPv6 and UDP need less. */
#define CONTROL_HEADROOM	((MPROT_MAX_LABELS + 1) * MPROT_LSE_LEN + MPROT_ACH_LEN)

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
	skb = alloc_skb(headroom + len + dev->needed_tailroom, GFP_ATOMIC | __GFP_NOWARN);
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

/* State flows one way, so a single pass is enough. Traffic moves before anyone is told. */
static void settle(struct mprot_net *mn)
{
	struct mprot_obj *obj;

	while ((obj = mprot_obj_next_touched(mn, MPROT_KIND_PATH)))
		mprot_path_settle(mprot_path(obj));
	mprot_groups_settle(mn);
	while ((obj = mprot_obj_next_touched(mn, MPROT_KIND_TRIGGER)))
		mprot_bfd_settle(mprot_trigger(obj));
	while ((obj = mprot_obj_next_touched(mn, MPROT_KIND_NOTIFY)))
		mprot_notify_settle(mprot_notify(obj));
	mprot_fis_flush(mn);
	mn->unsettled = false;
}

void mprot_state_lock(struct mprot_net *mn)
	__acquires(&mn->lock) __acquires(RCU)
{
	rcu_read_lock();
	spin_lock_bh(&mn->lock);
	mn->now = ktime_get_ns();
}

/*
 * Nothing is sent under the lock. A device may hand a packet straight back to
 * the receive path, or to a head-end, and either may need the lock.
 */
void mprot_state_unlock(struct mprot_net *mn)
	__releases(&mn->lock) __releases(RCU)
{
	struct sk_buff_head outbox;
	struct sk_buff *skb;
	bool news;

	if (mn->unsettled)
		settle(mn);
	news = mn->news;
	mn->news = false;
	mprot_clock_program(&mn->clock);

	__skb_queue_head_init(&outbox);
	skb_queue_splice_init(&mn->outbox, &outbox);

	local_bh_disable();
	spin_unlock_bh(&mn->lock);
	while ((skb = __skb_dequeue(&outbox))) {
		struct mprot_neigh *neigh = outbox_cb(skb)->neigh;

		outbox_cb(skb)->neigh = NULL;
		if (!mprot_neigh_xmit(neigh, skb))
			mprot_count_drop(mn, MPROT_DROP_TRANSMIT);
	}
	if (news)
		queue_work(system_unbound_wq, &mn->event_work);
	local_bh_enable();
	rcu_read_unlock();
}
