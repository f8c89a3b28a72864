// SPDX-License-Identifier: GPL-2.0-only
/* The authentication trailer's defence against replay, through restarts and steps of the clocks. */

#include "check.h"
#include "proto/trailer.h"

#define MS	1000000LL
#define SECOND	(1000 * MS)
#define HOUR	(3600 * SECOND)
#define EPOCH	(1700000000 * SECOND)

static struct mprot_replay_guard guard;
static struct mprot_trailer sender;
static s64 now, our_error, their_error;

static void start(void)
{
	now = HOUR;
	our_error = 0;
	their_error = 0;
	sender = (struct mprot_trailer){ .sender = 1 };
	mprot_replay_begin(&guard, now);
}

static struct mprot_trailer sign(void)
{
	struct mprot_trailer parsed;
	u8 data[MPROT_TRAILER_HLEN];

	now += MS;
	sender.counter++;
	sender.time = EPOCH + now + their_error;
	mprot_trailer_build(data, &sender);
	CHECK(mprot_trailer_parse(data, &parsed));
	return parsed;
}

static enum mprot_freshness hear(struct mprot_trailer trailer)
{
	return mprot_replay_check(&guard, &trailer, now, EPOCH + now + our_error);
}

static void restart_sender(void)
{
	sender = (struct mprot_trailer){ .sender = sender.sender + 1 };
}

TEST(nothing_is_accepted_twice_whoever_restarts)
{
	static struct mprot_trailer recorded[200];

	for (int round = 0; round < 200; round++) {
		start();
		for (int count = 0; count < 200; count++) {
			now += check_random_below(1 << check_random_below(24)) * 1000LL;
			if (!check_random_below(10))
				restart_sender();
			recorded[count] = sign();
			CHECK_EQ(hear(recorded[count]), MPROT_FRESH);
			if (!check_random_below(10))
				mprot_replay_begin(&guard, now);
			CHECK(hear(recorded[count]) != MPROT_FRESH);
			CHECK(hear(recorded[check_random_below(count + 1)]) != MPROT_FRESH);
		}
	}
}

TEST(a_known_sender_is_believed_whatever_the_clocks_do)
{
	struct mprot_trailer first;

	start();
	first = sign();
	CHECK_EQ(hear(first), MPROT_FRESH);
	for (int i = 0; i < 1000; i++) {
		*(i % 2 ? &our_error : &their_error) = (check_random_below(2000) - 1000LL) * HOUR;
		CHECK_EQ(hear(sign()), MPROT_FRESH);
		CHECK_EQ(guard.skew, their_error - our_error);
		CHECK_EQ(hear(first), MPROT_REPLAYED);
	}
}

TEST(a_new_sender_needs_a_clock_within_ten_seconds)
{
	for (int sign_of = -1; sign_of <= 1; sign_of += 2) {
		start();
		now += 11 * SECOND;
		their_error = sign_of * (10 * SECOND + 1);
		CHECK_EQ(hear(sign()), MPROT_SKEWED);
		their_error = sign_of * 10 * SECOND;
		CHECK_EQ(hear(sign()), MPROT_FRESH);
	}
}

TEST(a_clock_that_was_far_ahead_shuts_its_router_out_for_ten_seconds_at_most)
{
	start();
	CHECK_EQ(hear(sign()), MPROT_FRESH);
	their_error = 1000 * HOUR;
	CHECK_EQ(hear(sign()), MPROT_FRESH);
	their_error = 0;
	restart_sender();
	now += 10 * SECOND;
	CHECK_EQ(hear(sign()), MPROT_FRESH);
}

TEST(what_was_signed_while_a_clock_was_ahead_is_not_fresh_when_its_time_comes)
{
	struct mprot_trailer early;

	start();
	CHECK_EQ(hear(sign()), MPROT_FRESH);
	their_error = HOUR;
	early = sign();
	CHECK_EQ(hear(early), MPROT_FRESH);
	their_error = 0;
	restart_sender();
	now += HOUR - SECOND;
	CHECK_EQ(hear(sign()), MPROT_FRESH);
	CHECK_EQ(hear(early), MPROT_REPLAYED);
}
