// SPDX-License-Identifier: GPL-2.0-only

#include "core/net.h"
#include "core/state.h"
#include "core/timer.h"

/* A timer this late means that the CPU was taken from us. */
#define STALL	NSEC_PER_MSEC

void mprot_timer_init(struct mprot_timer *timer, void (*expire)(struct mprot_timer *timer))
{
	timerqueue_init(&timer->node);
	timer->expire = expire;
}

void mprot_timer_stop(struct mprot_net *mn, struct mprot_timer *timer)
{
	lockdep_assert_held(&mn->lock);

	if (mprot_timer_pending(timer))
		timerqueue_del(&mn->clock.queue, &timer->node);
}

void mprot_timer_set(struct mprot_net *mn, struct mprot_timer *timer, u64 deadline)
{
	timer->deadline = deadline;

	/* Every BFD packet postpones a timer. It is queued anew only when its old time comes. */
	if (mprot_timer_pending(timer) && deadline >= timer->node.expires)
		return;

	mprot_timer_stop(mn, timer);
	if (deadline) {
		timer->node.expires = deadline;
		timerqueue_add(&mn->clock.queue, &timer->node);
	}
}

static enum hrtimer_restart mprot_clock_tick(struct hrtimer *hrtimer)
{
	struct mprot_net *mn = container_of(hrtimer, struct mprot_net, clock.tick.hrtimer);
	struct mprot_clock *clock = &mn->clock;
	struct timerqueue_node *node;

	mprot_state_lock(mn);

	if (mn->now - STALL > clock->programmed)
		clock->recovered = mn->now + STALL;
	clock->programmed = KTIME_MAX;

	while ((node = timerqueue_getnext(&clock->queue)) && node->expires <= mn->now) {
		struct mprot_timer *timer = container_of(node, struct mprot_timer, node);

		timerqueue_del(&clock->queue, node);
		if (timer->deadline > mn->now)
			mprot_timer_set(mn, timer, timer->deadline);
		else
			timer->expire(timer);
	}

	mprot_state_unlock(mn);
	mprot_state_hurry(mn);
	return HRTIMER_NORESTART;
}

void mprot_clock_program(struct mprot_clock *clock)
{
	struct timerqueue_node *next = timerqueue_getnext(&clock->queue);

	if (next && next->expires < clock->programmed) {
		clock->programmed = next->expires;
		hrtimer_start(&clock->tick.hrtimer, next->expires, MPROT_SOFT_TIMER_MODE);
	}
}

void mprot_clock_init(struct mprot_clock *clock)
{
	mprot_soft_timer_init(&clock->tick, mprot_clock_tick);
	timerqueue_init_head(&clock->queue);
	clock->programmed = KTIME_MAX;
}

void mprot_clock_destroy(struct mprot_clock *clock)
{
	WARN_ON_ONCE(timerqueue_getnext(&clock->queue));
	mprot_soft_timer_cancel(&clock->tick);
}
