// SPDX-License-Identifier: GPL-2.0-only
/* The window of hitless 1+1, against a model whose numbers never wrap and which forgets nothing. */
#include "check.h"
#include "proto/window.h"

#define SOURCES		MPROT_MAX_PATHS
#define HISTORY		(1 << 18)

static struct mprot_window window;
static u16 *ring;

static void resize(u32 size)
{
	u16 *old = ring;

	/* Of just that size, and dirty, for the sake of the sanitizer and the model. */
	ring = malloc(size * sizeof(*ring));
	memset(ring, 0x5a, size * sizeof(*ring));
	CHECK(mprot_window_resize(&window, ring, size) == old);
	free(old);
}

static void begin(u32 size, u8 bits)
{
	free(ring);
	ring = NULL;
	mprot_window_init(&window, bits);
	resize(size);
}

static enum mprot_sighting sight(u32 number, u8 source, bool starved)
{
	return mprot_window_sight(&window, number & window.mask, source, starved);
}

/* One run of the sender. A packet is known by its place in that, not by its number. */
static struct {
	u32 first_number;
	int origin, highest;		/* the first to come, and the latest sent of all that came */
	int forgotten;			/* this and all before it have been outside the window */
	int joined[SOURCES];		/* the first that a source answers for */
	bool delivered[HISTORY];
	bool brought[SOURCES][HISTORY];
} model;

static enum mprot_sighting model_sight(int packet, u8 source, int size)
{
	if (packet > model.highest)
		model.highest = packet;
	if (model.highest - size > model.forgotten)
		model.forgotten = model.highest - size;

	if (packet <= model.highest - size)
		return MPROT_SIGHTING_STALE;
	if (packet <= model.forgotten)
		return MPROT_SIGHTING_AGAIN;

	model.brought[source][packet] = true;
	if (model.delivered[packet])
		return MPROT_SIGHTING_AGAIN;
	model.delivered[packet] = true;
	return MPROT_SIGHTING_FIRST;
}

static int count_false(const bool *flags, int from, int to)
{
	int n = 0;

	while (from <= to)
		n += !flags[from++];
	return n;
}

static void check_counters(void)
{
	CHECK_EQ(window.delivered,
		 model.highest + 1 - count_false(model.delivered, 0, model.highest));
	CHECK_EQ(window.lost, count_false(model.delivered, model.origin, model.highest));
	CHECK_EQ(window.resyncs, 0);
	for (int s = 0; s < SOURCES; s++)
		CHECK_EQ(mprot_window_missed(&window, s),
			 count_false(model.brought[s], model.joined[s], model.highest));
}

static u32 random_size(void)
{
	return MPROT_MIN_WINDOW + check_random_below(check_random_below(4) ? 200 :
						     MPROT_MAX_WINDOW - MPROT_MIN_WINDOW + 1);
}

/* Mostly near the newest, and often at either edge of the window. */
static int random_packet(int size)
{
	switch (check_random_below(64)) {
	case 0:
		return model.highest + size - check_random_below(2);
	case 1 ... 8:
		return model.highest - size - 1 + check_random_below(4);
	case 9 ... 24:
		return model.highest - check_random_below(size + size / 2);
	default:
		return model.highest - 4 + check_random_below(8);
	}
}

static void compare_one_run(u8 bits)
{
	int size = random_size();

	memset(&model, 0, sizeof(model));
	model.first_number = -check_random_below(3 * MPROT_MAX_WINDOW) - 2 * MPROT_MAX_WINDOW;
	model.origin = 2 * MPROT_MAX_WINDOW;
	model.highest = model.origin;
	for (int s = 0; s < SOURCES; s++)
		model.joined[s] = model.origin;

	begin(size, bits);
	CHECK_EQ(sight(model.first_number + model.origin, 0, false),
		 model_sight(model.origin, 0, size));

	for (int i = 0; i < 30000 && model.highest < HISTORY - MPROT_MAX_WINDOW; i++) {
		u8 source = check_random_below(check_random_below(4) ? 2 : SOURCES);
		int packet = random_packet(size);
		/* Hunger changes nothing for a number that is plainly new. */
		bool starved = packet > model.highest && !check_random_below(8);

		CHECK_EQ(sight(model.first_number + packet, source, starved),
			 model_sight(packet, source, size));

		if (!check_random_below(3000)) {
			size = random_size();
			resize(size);
			if (model.highest - size > model.forgotten)
				model.forgotten = model.highest - size;
		}
		if (!check_random_below(3000)) {
			mprot_window_join(&window, source);
			model.joined[source] = model.highest + 1;
		}
	}
	check_counters();
}

TEST(agrees_with_the_model)
{
	for (int run = 0; run < 20; run++)
		compare_one_run(run % 2 ? 16 : 28);
}

/* The slow source lags by just less than the window. Returns how many packets came once. */
static u32 stream(u32 first, u32 count, bool starved)
{
	u32 lag = window.size - 1, once = 0;
	u8 *copies = calloc(count, 1);

	for (u32 i = 0; i < count + lag; i++) {
		if (i < count && (!i || check_random_below(4)))
			copies[i] += sight(first + i, 0, starved && !i) == MPROT_SIGHTING_FIRST;
		if (i >= lag)
			copies[i - lag] += sight(first + i - lag, 1, false) == MPROT_SIGHTING_FIRST;
	}
	for (u32 i = 0; i < count; i++)
		once += copies[i] == 1;
	free(copies);
	return once;
}

TEST(sixteen_bits_go_round_and_round)
{
	begin(MPROT_MAX_WINDOW, 16);
	CHECK_EQ(stream(-64, 300000, false), 300000);
	CHECK_EQ(window.lost, 0);
	CHECK_EQ(mprot_window_missed(&window, 1), 0);
}

TEST(a_sender_restarts_anywhere_after_a_silence)
{
	for (int run = 0; run < 4000; run++) {
		u32 before = check_random(), count = 1 + check_random_below(100);
		u32 after = run % 2 ? check_random() : before - 100 + check_random_below(300);

		begin(MPROT_MIN_WINDOW + check_random_below(100), run % 4 < 2 ? 16 : 28);
		CHECK_EQ(stream(before, count, false), count);
		CHECK_EQ(stream(after, 300, true), 300);
	}
}

TEST(a_leap_beyond_the_window_is_a_restart)
{
	begin(16, 16);
	CHECK_EQ(sight(100, 0, false), MPROT_SIGHTING_FIRST);
	CHECK_EQ(sight(116, 0, false), MPROT_SIGHTING_FIRST);
	CHECK_EQ(window.resyncs, 0);
	CHECK_EQ(sight(133, 0, false), MPROT_SIGHTING_FIRST);
	CHECK_EQ(window.resyncs, 1);
	CHECK_EQ(window.lost, 15);
	CHECK_EQ(sight(116, 1, false), MPROT_SIGHTING_STALE);

	/* Half of all numbers are ahead. */
	CHECK_EQ(sight(133 + 0x8000, 0, false), MPROT_SIGHTING_STALE);
	CHECK_EQ(sight(133 + 0x7fff, 0, false), MPROT_SIGHTING_FIRST);
}

TEST(a_stray_number_blocks_only_until_it_starves)
{
	begin(64, 28);
	CHECK_EQ(stream(0, 100, false), 100);
	CHECK_EQ(sight(1000000, 0, false), MPROT_SIGHTING_FIRST);
	CHECK_EQ(stream(100, 100, false), 0);
	CHECK_EQ(stream(200, 100, true), 100);
}
