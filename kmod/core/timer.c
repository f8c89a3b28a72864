// SPDX-License-Identifier: GPL-2.0-only

#include "core/net.h"
#include "core/state.h"
#include "core/timer.h"

#define TIMER_BATCH	128

void mprot_timer_init(struct mprot_timer *timer, enum mprot_timer_class class,
		      void (*expire)(struct mprot_timer *timer))
{
	timerqueue_init(&timer->node);
	timer->expire = expire;
	timer->class = class;
}

void mprot_timer_stop(struct mprot_net *mn, struct mprot_timer *timer)
{
	lockdep_assert_held(&mn->lock);

	if (mprot_timer_pending(timer))
		timerqueue_del(&mn->clock.queues[timer->class], &timer->node);
}

void mprot_timer_set(struct mprot_net *mn, struct mprot_timer *timer, u64 deadline)
{
	timer->deadline = deadline;

	/* A timer that is postponed often would be costly to move. It is queued anew only when its old time comes. */
	if (mprot_timer_pending(timer) && deadline >= timer->node.expires)
		return;

	mprot_timer_stop(mn, timer);
	if (deadline) {
		timer->node.expires = deadline;
		timerqueue_add(&mn->clock.queues[timer->class], &timer->node);
		mn->clock.wanted = min(mn->clock.wanted, deadline);
	}
}

/* Returns false if @budget was too small for all that are due. */
static bool run_due(struct mprot_net *mn, enum mprot_timer_class class, int budget)
{
	struct timerqueue_head *queue = &mn->clock.queues[class];
	struct timerqueue_node *node;

	while ((node = timerqueue_getnext(queue)) && node->expires <= mn->now) {
		struct mprot_timer *timer = container_of(node, struct mprot_timer, node);

		if (!budget--)
			return false;

		timerqueue_del(queue, node);
		if (timer->deadline > mn->now)
			mprot_timer_set(mn, timer, timer->deadline);
		else
			timer->expire(timer);
	}

	if (node)
		mn->clock.wanted = min_t(u64, mn->clock.wanted, node->expires);
	return true;
}

static bool has_timers(struct mprot_clock *clock)
{
	int class;

	for (class = 0; class < MPROT_TIMER_CLASSES; class++)
		if (timerqueue_getnext(&clock->queues[class]))
			return true;
	return false;
}

static enum hrtimer_restart mprot_clock_tick(struct hrtimer *hrtimer)
{
	struct mprot_net *mn = container_of(hrtimer, struct mprot_net, clock.tick.hrtimer);
	struct mprot_clock *clock = &mn->clock;
	bool done;

	mprot_state_lock(mn);

	clock->programmed = KTIME_MAX;
	clock->wanted = KTIME_MAX;

	run_due(mn, MPROT_TIMER_DETECT, INT_MAX);
	done = run_due(mn, MPROT_TIMER_DECIDE, TIMER_BATCH);
	done &= run_due(mn, MPROT_TIMER_REPEAT, TIMER_BATCH);
	mprot_state_unlock(mn);

	/* The pause begins only now: releasing the lock did most of the work. */
	if (!done) {
		mprot_state_lock(mn);
		if (has_timers(clock))
			clock->wanted = min_t(u64, clock->wanted, mn->now + MPROT_BATCH_PAUSE);
		mprot_state_unlock(mn);
	}

	mprot_state_hurry(mn);
	return HRTIMER_NORESTART;
}

void mprot_clock_start(struct mprot_clock *clock)
{
	clock->programmed = clock->wanted;
	hrtimer_start(&clock->tick.hrtimer, clock->wanted, MPROT_SOFT_TIMER_MODE);
}

void mprot_clock_init(struct mprot_clock *clock)
{
	int class;

	mprot_soft_timer_init(&clock->tick, mprot_clock_tick);
	for (class = 0; class < MPROT_TIMER_CLASSES; class++)
		timerqueue_init_head(&clock->queues[class]);
	clock->wanted = KTIME_MAX;
	clock->programmed = KTIME_MAX;
}

void mprot_clock_destroy(struct mprot_clock *clock)
{
	WARN_ON_ONCE(has_timers(clock));
	mprot_soft_timer_cancel(&clock->tick);
}
