/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Keeps the BFD sessions of one CPU within what it can carry. Beyond that all of them would be
 * late, and then fail together, though nothing is wrong with their paths.
 *
 * No constant says how much a CPU carries, so this goes by how late their timer runs. A timer may
 * be late for any reason, so it counts only while the sessions themselves take a good share of
 * the time. Then the CPU is "strained", and no session may become faster. If that lasts, a floor
 * under all intervals is doubled, which slows the fastest sessions first. It is halved again when
 * the load shows that there is room. After sessions have gone, or after a long time, it is halved
 * on trial until the CPU is overloaded again.
 *
 * Pure: also built in userspace. Intervals are in microseconds, and other times in nanoseconds.
 */
#ifndef _MPROT_GOVERNOR_H
#define _MPROT_GOVERNOR_H

#include <linux/types.h>

#define MPROT_GOVERNOR_MAX_FLOOR	1000000
/* The strain that doubles the floor lasts this long, and at least four intervals. */
#define MPROT_GOVERNOR_PATIENCE		20000000ULL
/* Between two looks at whether there is room. */
#define MPROT_GOVERNOR_REVIEW		1000000000ULL
/* After this the floor is halved on trial: something else may have taken the CPU. */
#define MPROT_GOVERNOR_RETRY		(300 * MPROT_GOVERNOR_REVIEW)

/* One run of the timer. */
struct mprot_tick {
	u64 due;
	u64 start;
	u64 end;
	u32 floor;		/* as it was at the start */
	u32 fastest;		/* the least interval of the sessions that it has served */
	bool renegotiated;	/* one of them has changed its interval */
};

/* How much of the time since @start the timer has run for. */
struct mprot_spell {
	u64 start;
	u64 busy;
};

/* All 0 at first. */
struct mprot_governor {
	u32 floor;
	bool strained;

	struct mprot_spell late;	/* in which every tick has been */
	u32 late_ticks;
	u32 fastest;			/* of those */
	u64 strained_since;		/* or since a session last gave way */

	struct mprot_spell review;
	u64 floor_since;
	bool on_trial;
	u32 full_share;			/* per cent of the time, when the CPU last had no more */
};

void mprot_governor_tick(struct mprot_governor *governor, const struct mprot_tick *tick);
/* The sessions now ask for a good deal less than when the floor was raised. */
static inline void mprot_governor_relieve(struct mprot_governor *governor)
{
	governor->on_trial = true;
}

/* The interval for a session that is configured for @wanted, and has @present. */
u32 mprot_governor_interval(const struct mprot_governor *governor, u32 wanted, u32 present);

#endif /* _MPROT_GOVERNOR_H */
