// SPDX-License-Identifier: GPL-2.0-only

#include <linux/bitops.h>

#include "proto/window.h"

#define ALL_SOURCES	0xffff

_Static_assert(BIT(MPROT_MAX_PATHS) - 1 <= ALL_SOURCES, "an entry has a bit for each path");

void mprot_window_init(struct mprot_window *window, u8 bits)
{
	*window = (struct mprot_window){ .mask = BIT(bits) - 1 };
}

static u16 *entry_at(const struct mprot_window *window, u32 behind)
{
	return &window->ring[window->top + (behind > window->top ? window->size : 0) - behind];
}

u16 *mprot_window_resize(struct mprot_window *window, u16 *ring, u32 size)
{
	u16 *old = window->ring;
	u32 behind;

	for (behind = 0; window->span && behind < size; behind++)
		ring[size - 1 - behind] = behind < window->size ? *entry_at(window, behind) :
								  ALL_SOURCES;
	window->ring = ring;
	window->size = size;
	window->top = size - 1;
	return old;
}

static void advance(struct mprot_window *window, u32 steps)
{
	window->span += steps;
	window->lost += steps;

	while (steps--) {
		if (++window->top == window->size)
			window->top = 0;
		window->ring[window->top] = 0;
	}
}

static void restart(struct mprot_window *window)
{
	u32 i;

	for (i = 0; i < window->size; i++)
		window->ring[i] = 0;
	window->resyncs += !!window->span;
	window->origin = window->span;
	advance(window, 1);
}

/* A slow source may bring numbers from before the origin. Nobody is known to have missed those. */
static enum mprot_sighting mark(struct mprot_window *window, u32 behind, u8 source)
{
	struct mprot_tally *tally = &window->tallies[source];
	u16 *entry = entry_at(window, behind);
	u16 before = *entry;

	*entry |= BIT(source);
	if (*entry != before && behind < window->span - window->origin) {
		window->lost -= !before;
		tally->brought += behind < window->span - tally->joined;
	}
	if (before)
		return MPROT_SIGHTING_AGAIN;

	window->delivered++;
	return MPROT_SIGHTING_FIRST;
}

enum mprot_sighting mprot_window_sight(struct mprot_window *window, u32 number, u8 source,
				       bool starved)
{
	u32 ahead = (number - window->highest) & window->mask;
	u32 behind = (window->highest - number) & window->mask;
	bool old = behind <= ahead;

	if (window->span && old && !starved)
		return behind < window->size ? mark(window, behind, source) : MPROT_SIGHTING_STALE;

	if (!window->span || old || ahead > window->size)
		restart(window);
	else
		advance(window, ahead);

	window->highest = number;
	return mark(window, 0, source);
}
