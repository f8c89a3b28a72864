// SPDX-License-Identifier: GPL-2.0-only
/*
 * State flows one way, from triggers to paths, to groups, and on to the BFD sessions and
 * notifies that tell other routers. So one pass over the kinds, in that order, settles all
 * that is urgent, and traffic moves before anyone is told.
 *
 * What was deferred is the backlog. A timer works it off in batches, with pauses in which
 * packets flow. Traffic does not wait for it: see model/evacuate.h.
 */

#include <linux/delay.h>
#include <linux/sched/signal.h>

#include "core/compat.h"
#include "core/state.h"

/* Other routers may be waiting for what the first batch has to tell. */
#define FIRST_PAUSE	(10 * NSEC_PER_USEC)

/* Of groups; twice as many paths. The first is small, so that they hear the sooner. */
#define BATCH_STEP	32
#define BATCH_MAX	64
/* Each of these may send a packet. */
#define TRIGGER_BATCH	64
/* Enough to fill a datagram with FIS entries. */
#define NOTIFY_BATCH	512

/* Batches for a million objects. A backlog that outlasts them is being fed by a flood. */
#define PATIENCE	16384
#define POLL_US		100

const struct mprot_state_ops *mprot_state_ops __ro_after_init;

static __always_inline bool settle_kind(struct mprot_net *mn, enum mprot_kind kind, int budget)
{
	const struct mprot_queue *queue = &mn->touched.queues[kind];

	if (list_empty(&queue->urgent) && !(budget && queue->n_deferred))
		return false;

	mprot_state_ops->settle[kind](mn, budget);
	return true;
}

/* These two return whether any notify was settled. */

static bool settle_urgent(struct mprot_net *mn)
{
	settle_kind(mn, MPROT_KIND_PATH, 0);
	settle_kind(mn, MPROT_KIND_GROUP, 0);
	settle_kind(mn, MPROT_KIND_TRIGGER, 0);
	return settle_kind(mn, MPROT_KIND_NOTIFY, 0);
}

/* Every kind has a share, so none starves. But paths lead to notifies, so groups yield to them. */
static bool settle_batch(struct mprot_net *mn)
{
	int size = BATCH_STEP * min_t(u32, mn->backlog.batches, BATCH_MAX / BATCH_STEP);

	mn->touched.allowance = 0;
	mprot_spread(mn, MPROT_KIND_PATH);
	settle_kind(mn, MPROT_KIND_PATH, 2 * size);
	mprot_spread(mn, MPROT_KIND_GROUP);
	settle_kind(mn, MPROT_KIND_GROUP, mprot_is_waiting(mn, MPROT_KIND_PATH) ? BATCH_STEP : size);
	settle_kind(mn, MPROT_KIND_TRIGGER, TRIGGER_BATCH);
	mprot_spread(mn, MPROT_KIND_NOTIFY);
	return settle_kind(mn, MPROT_KIND_NOTIFY, NOTIFY_BATCH);
}

static bool work_remains(const struct mprot_net *mn)
{
	int kind;

	for (kind = 0; kind < MPROT_KINDS; kind++)
		if (mprot_is_waiting(mn, kind))
			return true;
	return false;
}

static void end_batch(struct mprot_net *mn)
{
	struct mprot_backlog *backlog = &mn->backlog;

	backlog->due = false;
	if (work_remains(mn)) {
		mprot_timer_set(mn, &backlog->timer, ktime_get_ns() +
				(backlog->batches ? MPROT_BATCH_PAUSE : FIRST_PAUSE));
		if (backlog->batches < PATIENCE)
			WRITE_ONCE(backlog->batches, backlog->batches + 1);
	} else if (backlog->batches) {
		mn->touched.sources_gone = false;
		WRITE_ONCE(backlog->batches, 0);
		WRITE_ONCE(backlog->ends, backlog->ends + 1);
	}
}

/* The batches are the timer's, so that the packets right behind a fault go before even the first. */
static void settle(struct mprot_net *mn)
{
	bool notified = false;

	/* A notify that catches up may touch groups, which have had their turn. */
	do {
		notified |= settle_urgent(mn);
	} while (unlikely(!list_empty(&mn->touched.queues[MPROT_KIND_GROUP].urgent)));

	if (unlikely(mn->backlog.due || (mn->touched.overflowed && !mn->backlog.batches))) {
		if (mn->backlog.due)
			notified |= settle_batch(mn);
		end_batch(mn);
	}
	if (mn->evacuating && !mn->backlog.batches) {
		/* Pairs with mprot_is_evacuating(). */
		smp_store_release(&mn->evacuating, false);
	}
	if (notified)
		mprot_state_ops->flush(mn);

	mn->touched.any = false;
	mn->touched.overflowed = false;
}

static void backlog_expire(struct mprot_timer *timer)
{
	struct mprot_net *mn = container_of(timer, struct mprot_net, backlog.timer);

	mn->backlog.due = true;
	mn->touched.any = true;
}

/*
 * It polls, because any user can have thousands of readers wait here, and to wake them would
 * hold up the timer. Another backlog may begin between two looks, so it counts their ends.
 */
void mprot_state_wait(struct mprot_net *mn)
{
	struct mprot_backlog *backlog = &mn->backlog;
	u32 ends = READ_ONCE(backlog->ends);

	while (READ_ONCE(backlog->batches) % PATIENCE && READ_ONCE(backlog->ends) == ends &&
	       !fatal_signal_pending(current))
		usleep_range(POLL_US, 2 * POLL_US);
}

void mprot_state_init(struct mprot_net *mn)
{
	spin_lock_init(&mn->lock);
	spin_lock_init(&mn->sender);
	__skb_queue_head_init(&mn->outbox);
	INIT_LIST_HEAD(&mn->events);
	mprot_clock_init(&mn->clock);
	mprot_touched_init(&mn->touched);
	mprot_timer_init(&mn->backlog.timer, MPROT_TIMER_DETECT, backlog_expire);
}

void mprot_state_destroy(struct mprot_net *mn)
{
	mprot_state_lock(mn);
	WARN_ON_ONCE(work_remains(mn));
	mprot_timer_stop(mn, &mn->backlog.timer);
	mprot_state_unlock(mn);
	mprot_clock_destroy(&mn->clock);
}

void mprot_state_lock(struct mprot_net *mn)
	__acquires(&mn->lock) __acquires(RCU)
{
	rcu_read_lock();
	spin_lock_bh(&mn->lock);
	mn->now = ktime_get_ns();
	mn->touched.allowance = MPROT_URGENT_TOUCHES;
	mn->audience = MPROT_AUDIENCE_UNKNOWN;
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
		unsigned long ticket = mn->last_ticket;

		__skb_queue_head_init(&outbox);
		skb_queue_splice_init(&mn->outbox, &outbox);
		spin_unlock(&mn->lock);

		if (IS_ENABLED(CONFIG_PREEMPT_RT) && spin_trylock(&mn->sender)) {
			mprot_state_ops->send(mn, &outbox);
			spin_unlock(&mn->sender);
		} else {
			mprot_state_ops->send(mn, &outbox);
		}
		/* Pairs with mprot_outbox_has_sent(). */
		smp_store_release(&mn->last_sent, ticket);
		spin_lock(&mn->lock);
	} while (!skb_queue_empty(&mn->outbox));
	mn->sending = false;
}

void mprot_state_unlock(struct mprot_net *mn)
	__releases(&mn->lock) __releases(RCU)
{
	bool news;

	if (mn->touched.any)
		settle(mn);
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
