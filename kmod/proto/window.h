/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * In hitless 1+1 every packet is sent over all paths, under one sequence number, and the tail
 * delivers the first copy. The window remembers the latest numbers, and which source (a path)
 * has brought each. So it can tell a first copy from a later one, and count what each path lost.
 *
 * Pure: also built in userspace.
 */
#ifndef _MPROT_WINDOW_H
#define _MPROT_WINDOW_H

#include <linux/types.h>

#include "mpls_protect.h"

struct mprot_tally {
	u64 joined;	/* the window's span then */
	u64 brought;	/* of the numbers since */
};

struct mprot_window {
	u16 *ring;	/* for each of the last @size numbers, a bit for each source that brought it */
	u32 size;
	u32 top;	/* the place of @highest in @ring */
	u32 highest;
	u32 mask;	/* of a number's bits */

	u64 span;	/* how many numbers the sender is known to have used */
	u64 origin;	/* the span before the numbering last started afresh */
	u64 lost;	/* of the span, what no source has brought */
	u64 delivered;
	u64 resyncs;
	struct mprot_tally tallies[MPROT_MAX_PATHS];
};

enum mprot_sighting {
	MPROT_SIGHTING_FIRST,
	MPROT_SIGHTING_AGAIN,
	MPROT_SIGHTING_STALE,
};

/* It needs a ring before its first number. */
void mprot_window_init(struct mprot_window *window, u8 bits);
/* @ring need not be cleared. Returns the old one; what had left that counts as delivered. */
u16 *mprot_window_resize(struct mprot_window *window, u16 *ring, u32 size);

/*
 * @starved says that nothing has been delivered for longer than any copy can
 * lag. A number that looks old is then taken for a sender that has restarted.
 */
enum mprot_sighting mprot_window_sight(struct mprot_window *window, u32 number, u8 source,
				       bool starved);

/* @source is a new one, and has missed nothing yet. */
static inline void mprot_window_join(struct mprot_window *window, u8 source)
{
	window->tallies[source] = (struct mprot_tally){ .joined = window->span };
}

/* This includes copies that are still on their way. */
static inline u64 mprot_window_missed(const struct mprot_window *window, u8 source)
{
	return window->span - window->tallies[source].joined - window->tallies[source].brought;
}

#endif /* _MPROT_WINDOW_H */
