// SPDX-License-Identifier: GPL-2.0-only
/* The wheel of times, against a search of all entries. */
#include "check.h"
#include "core/wheel.h"

#define ENTRIES	40
#define TURN	((u64)MPROT_WHEEL_SLOTS * MPROT_WHEEL_STEP)

static struct mprot_wheel wheel;
static struct mprot_wheel_entry entries[ENTRIES];
static bool queued[ENTRIES];

static u64 earliest(void)
{
	u64 time = U64_MAX;

	for (int i = 0; i < ENTRIES; i++)
		if (queued[i])
			time = min(time, entries[i].node.expires);
	return time;
}

/* Mostly on the grid, and often at the edges of the turn that begins now. */
static u64 some_time(u64 now)
{
	u64 time = now + check_random() % TURN;

	if (check_random() % 3 == 0)
		time = now + check_random() % 3 * TURN + check_random() % (4 * MPROT_WHEEL_STEP) -
		       2 * MPROT_WHEEL_STEP;
	return check_random() % 8 ? time - time % MPROT_WHEEL_STEP : time;
}

TEST(the_first_is_always_the_earliest)
{
	unsigned int in_slots = 0, steps = 200000;
	u64 now = 10 * TURN;

	mprot_wheel_init(&wheel);
	for (int i = 0; i < ENTRIES; i++)
		mprot_wheel_entry_init(&entries[i]);

	for (unsigned int step = 0; step < steps; step++) {
		struct mprot_wheel_entry *first = mprot_wheel_first(&wheel);
		int i = first && check_random() % 3 == 0 ? first - entries : (int)(check_random() % ENTRIES);

		CHECK_EQ(first ? first->node.expires : U64_MAX, earliest());
		CHECK_EQ(mprot_wheel_has(&entries[i]), queued[i]);
		if (queued[i])
			mprot_wheel_del(&wheel, &entries[i]);
		else
			mprot_wheel_add(&wheel, &entries[i], some_time(now), now);
		queued[i] = !queued[i];
		in_slots += !hlist_unhashed(&entries[i].in_slot);

		/* Now and then whoever takes them off falls turns behind. */
		now += check_random() % (step % 1000 ? TURN / 100 : 3 * TURN);
	}
	CHECK(in_slots > steps / 8);
}
