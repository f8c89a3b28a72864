// SPDX-License-Identifier: GPL-2.0-only

#include <linux/pkt_sched.h>

#include "core/compat.h"
#include "core/state.h"
#include "dev/neigh.h"
#include "model/group.h"
#include "model/path.h"
#include "oam/bfd.h"
#include "oam/fis.h"
#include "oam/notify.h"

/* The deepest stack, the GAL and the ACH; IPv6 and UDP need less. */
#define CONTROL_HEADROOM	((MPROT_MAX_LABELS + 1) * MPROT_LSE_LEN + MPROT_ACH_LEN)

/*
 * Thousands of groups switch in microseconds, but their bookkeeping would keep
 * packets waiting for milliseconds. So it is done in batches, with pauses. Each
 * is larger than the last, so that no flood of changes can keep it from ending.
 */
#define BATCH_STEP	32
#define BATCH_PAUSE	(50 * NSEC_PER_USEC)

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

static bool is_settled(const struct mprot_net *mn, enum mprot_kind kind)
{
	return list_empty(&mn->touched[kind]);
}

/* State flows one way, so a single pass is enough. Traffic moves before anyone is told. */
static void settle(struct mprot_net *mn)
{
	int budget = mn->thorough ? INT_MAX : mn->batch + BATCH_STEP;
	struct mprot_obj *obj;

	for (; budget && (obj = mprot_obj_next_touched(mn, MPROT_KIND_PATH)); budget--)
		mprot_path_settle(mprot_path(obj));
	mprot_groups_settle(mn, budget);
	while ((obj = mprot_obj_next_touched(mn, MPROT_KIND_TRIGGER)))
		mprot_bfd_settle(mprot_trigger(obj));
	while (is_settled(mn, MPROT_KIND_PATH) &&
	       (obj = mprot_obj_next_touched(mn, MPROT_KIND_NOTIFY)))
		mprot_notify_settle(mprot_notify(obj));
	mprot_fis_flush(mn);

	mn->unsettled = !is_settled(mn, MPROT_KIND_PATH) || !is_settled(mn, MPROT_KIND_GROUP);
	mn->batch = mn->unsettled ? mn->batch + BATCH_STEP : 0;
	mprot_timer_set(mn, &mn->backlog_timer, mn->unsettled ? ktime_get_ns() + BATCH_PAUSE : 0);
}

/* Releasing the lock does the work. */
static void backlog_expire(struct mprot_timer *timer)
{
}

void mprot_state_init(struct mprot_net *mn)
{
	spin_lock_init(&mn->lock);
	spin_lock_init(&mn->sender);
	mprot_timer_init(&mn->backlog_timer, backlog_expire);
}

void mprot_state_lock(struct mprot_net *mn)
	__acquires(&mn->lock) __acquires(RCU)
{
	rcu_read_lock();
	spin_lock_bh(&mn->lock);
	mn->now = ktime_get_ns();
}

void mprot_state_lock_settled(struct mprot_net *mn)
	__acquires(&mn->lock) __acquires(RCU)
{
	mprot_state_lock(mn);
	mn->thorough = true;
	if (mn->unsettled)
		settle(mn);
}

static void send_all(struct mprot_net *mn, struct sk_buff_head *outbox)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(outbox))) {
		struct mprot_neigh *neigh = outbox_cb(skb)->neigh;

		outbox_cb(skb)->neigh = NULL;
		if (!mprot_neigh_xmit(neigh, skb))
			mprot_count_drop(mn, MPROT_DROP_TRANSMIT);
	}
}

/*
 * Under PREEMPT_RT the sender can be preempted, with every session's packets
 * behind it. The timer then lends it its priority, by way of a lock. The sender
 * never waits for that one, so it is in no cycle.
 */
void mprot_state_hurry(struct mprot_net *mn)
{
	if (IS_ENABLED(CONFIG_PREEMPT_RT)) {
		spin_lock(&mn->sender);
		spin_unlock(&mn->sender);
	}
}

/*
 * Nothing is sent under the lock. A device may hand a packet straight back to
 * the receive path, or to a head-end, and either may need the lock. One CPU
 * sends for all, or a session's Down could arrive after its Init. Its RCU
 * section began before any of those packets was queued, so it covers them.
 */
static void empty_outbox(struct mprot_net *mn)
	__must_hold(&mn->lock)
{
	struct sk_buff_head outbox;

	mn->sending = true;
	do {
		__skb_queue_head_init(&outbox);
		skb_queue_splice_init(&mn->outbox, &outbox);
		spin_unlock(&mn->lock);

		if (IS_ENABLED(CONFIG_PREEMPT_RT) && spin_trylock(&mn->sender)) {
			send_all(mn, &outbox);
			spin_unlock(&mn->sender);
		} else {
			send_all(mn, &outbox);
		}
		spin_lock(&mn->lock);
	} while (!skb_queue_empty(&mn->outbox));
	mn->sending = false;
}

void mprot_state_unlock(struct mprot_net *mn)
	__releases(&mn->lock) __releases(RCU)
{
	bool news;

	if (mn->unsettled)
		settle(mn);
	mn->thorough = false;
	news = mn->news;
	mn->news = false;
	mprot_clock_program(&mn->clock);

	if (!mn->sending && !skb_queue_empty(&mn->outbox))
		empty_outbox(mn);
	spin_unlock_bh(&mn->lock);

	if (news)
		queue_work(mprot_unbound_wq(), &mn->event_work);
	rcu_read_unlock();
}
