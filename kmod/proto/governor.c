// SPDX-License-Identifier: GPL-2.0-only

#include <linux/math64.h>
#include <linux/minmax.h>

#include "mpls_protect.h"
#include "proto/governor.h"

#define NS		1000ULL	/* in a microsecond */
/* A tick is late by this part of an interval. */
#define LATE_PART	32
#define LATE_TICKS	4
/* Per cent. To receive the peers' packets takes about as much again. */
#define GOOD_SHARE	25
/* Per cent of the full share. At twice the rate, that leaves a tenth to spare. */
#define ROOMY		45

static u32 share_of(const struct mprot_spell *spell, u64 now)
{
	return div64_u64(100 * spell->busy, now - spell->start + 1);
}

static void set_floor(struct mprot_governor *governor, u32 floor, u64 now)
{
	governor->floor = floor > MPROT_MIN_BFD_INTERVAL ? min_t(u32, floor, MPROT_GOVERNOR_MAX_FLOOR) : 0;
	governor->floor_since = now;
	governor->review = (struct mprot_spell){ .start = now };
	governor->strained_since = now;
}

static void note_late(struct mprot_governor *governor, const struct mprot_tick *tick)
{
	u64 patience;
	u32 share;

	if (!governor->late_ticks) {
		governor->late = (struct mprot_spell){ .start = tick->due };
		governor->fastest = tick->fastest;
	}
	governor->late.busy += tick->end - tick->start;
	governor->late_ticks += governor->late_ticks < LATE_TICKS;
	governor->fastest = min(governor->fastest, tick->fastest);

	share = share_of(&governor->late, tick->end);
	governor->strained = governor->late_ticks == LATE_TICKS && share >= GOOD_SHARE;
	if (!governor->strained || tick->renegotiated)
		governor->strained_since = tick->end;

	patience = max_t(u64, MPROT_GOVERNOR_PATIENCE, 4 * NS * governor->fastest);
	if (tick->end - governor->strained_since >= patience) {
		governor->full_share = share;
		governor->on_trial = false;
		set_floor(governor, 2 * max(governor->floor, governor->fastest), tick->end);
	}

	/* Where timers are always late, a long time of light load must not hide a heavy one. */
	if (tick->end - governor->late.start >= 2 * patience) {
		governor->late.start += (tick->end - governor->late.start) / 2;
		governor->late.busy /= 2;
	}
}

static void review(struct mprot_governor *governor, const struct mprot_tick *tick)
{
	governor->review.busy += tick->end - tick->start;
	if (tick->end - governor->review.start < MPROT_GOVERNOR_REVIEW)
		return;

	governor->on_trial |= tick->end - governor->floor_since >= MPROT_GOVERNOR_RETRY;
	if (governor->on_trial ||
	    100 * share_of(&governor->review, tick->end) < ROOMY * governor->full_share)
		set_floor(governor, governor->floor / 2, tick->end);
	governor->review = (struct mprot_spell){ .start = tick->end };
}

void mprot_governor_tick(struct mprot_governor *governor, const struct mprot_tick *tick)
{
	if (governor->floor)
		review(governor, tick);

	if (tick->start > tick->due + NS * tick->fastest / LATE_PART) {
		note_late(governor, tick);
	} else {
		governor->late_ticks = 0;
		governor->strained = false;
	}
}

u32 mprot_governor_interval(const struct mprot_governor *governor, u32 wanted, u32 present)
{
	u32 allowed = max(wanted, governor->floor);

	return governor->strained ? max(allowed, present) : allowed;
}
