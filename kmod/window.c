// SPDX-License-Identifier: GPL-2.0-only

#include "window.h"

#define WORD_BITS	64

u32 mprot_window_words(u32 size)
{
	u32 words = 1;

	/* A power of two, so that the ring turns evenly across the wrap. */
	while (words * WORD_BITS < size)
		words *= 2;
	return words;
}

void mprot_window_init(struct mprot_window *window, u64 *words, u32 size, u8 bits)
{
	*window = (struct mprot_window){
		.seen = words,
		.slots = mprot_window_words(size) * WORD_BITS,
		.size = size,
		.mask = (1U << bits) - 1,
	};
}

static u64 *word_of(const struct mprot_window *window, u32 number)
{
	return &window->seen[(number & (window->slots - 1)) / WORD_BITS];
}

static u64 bit_of(u32 number)
{
	return 1ULL << number % WORD_BITS;
}

static void restart(struct mprot_window *window, u32 number)
{
	u32 i;

	for (i = 0; i < window->slots / WORD_BITS; i++)
		window->seen[i] = 0;
	window->resyncs += window->started;
	window->started = true;
	window->highest = number;
	window->span++;
}

static void advance(struct mprot_window *window, u32 steps)
{
	u32 number = window->highest + 1;

	window->span += steps;
	window->highest = (window->highest + steps) & window->mask;

	while (steps) {
		bool whole = steps >= WORD_BITS && !(number % WORD_BITS);

		*word_of(window, number) &= whole ? 0 : ~bit_of(number);
		number += whole ? WORD_BITS : 1;
		steps -= whole ? WORD_BITS : 1;
	}
}

enum mprot_sighting mprot_window_sight(struct mprot_window *window, u32 number, bool starved)
{
	u32 ahead = (number - window->highest) & window->mask;
	u32 behind = (window->highest - number) & window->mask;

	if (!window->started || (ahead > window->size && ahead < behind)) {
		restart(window, number);
	} else if (ahead < behind) {
		advance(window, ahead);
	} else if (behind >= window->size || *word_of(window, number) & bit_of(number)) {
		if (!starved)
			return behind < window->size ? MPROT_SIGHTING_AGAIN : MPROT_SIGHTING_STALE;
		restart(window, number);
	}

	*word_of(window, number) |= bit_of(number);
	window->delivered++;
	return MPROT_SIGHTING_FIRST;
}
