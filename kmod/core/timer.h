/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Protocol timers, but for BFD's. Those of a namespace share one soft hrtimer, and are set,
 * stopped and run under the state lock. So a timer that was stopped is not
 * running either, and those that fall due together are settled together.
 */
#ifndef _MPROT_TIMER_H
#define _MPROT_TIMER_H

#include <linux/timerqueue.h>

#include "core/compat.h"

struct mprot_net;

/* Between two batches of timers, or of the backlog, so that packets can flow. */
#define MPROT_BATCH_PAUSE	(50 * NSEC_PER_USEC)

/*
 * Thousands of timers may fall due at once. Those of the first class are all run, and first. Of
 * each other class a tick runs only a batch, and the rest are a little late.
 */
enum mprot_timer_class {
	MPROT_TIMER_DETECT,	/* the namespace's own, for carrier and the backlog */
	MPROT_TIMER_DECIDE,	/* ends a wait, after which traffic may move */
	MPROT_TIMER_REPEAT,	/* sends again what has been sent before */
	MPROT_TIMER_CLASSES
};

struct mprot_timer {
	struct timerqueue_node node;
	u64 deadline;	/* may be later than the node's */
	void (*expire)(struct mprot_timer *timer);
	enum mprot_timer_class class;
};

struct mprot_clock {
	struct mprot_soft_timer tick;
	struct timerqueue_head queues[MPROT_TIMER_CLASSES];
	u64 wanted;	/* when the next tick is */
	u64 programmed;	/* what the hrtimer is set to */
};

void mprot_timer_init(struct mprot_timer *timer, enum mprot_timer_class class,
		      void (*expire)(struct mprot_timer *timer));
/* @deadline is in nanoseconds of CLOCK_MONOTONIC, after mn->now; 0 stops the timer. */
void mprot_timer_set(struct mprot_net *mn, struct mprot_timer *timer, u64 deadline);
void mprot_timer_stop(struct mprot_net *mn, struct mprot_timer *timer);

static inline bool mprot_timer_pending(struct mprot_timer *timer)
{
	return timerqueue_node_queued(&timer->node);
}

static inline u64 mprot_ns(u64 microseconds)
{
	return microseconds * NSEC_PER_USEC;
}

void mprot_clock_init(struct mprot_clock *clock);
void mprot_clock_destroy(struct mprot_clock *clock);
void mprot_clock_start(struct mprot_clock *clock);

/* Before the state lock is released. */
static inline void mprot_clock_program(struct mprot_clock *clock)
{
	if (clock->wanted < clock->programmed)
		mprot_clock_start(clock);
}

#endif /* _MPROT_TIMER_H */
