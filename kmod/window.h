/* SPDX-License-Identifier: GPL-2.0-only */
/* Which sequence numbers have been delivered. Pure: also built in userspace. */
#ifndef _MPROT_WINDOW_H
#define _MPROT_WINDOW_H

#include <linux/types.h>

struct mprot_window {
	u64 *seen;	/* a ring of @slots bits */
	u32 slots;
	u32 size;
	u32 mask;	/* of a number's bits */
	u32 highest;
	bool started;

	u64 span;	/* how many numbers the sender is known to have used */
	u64 delivered;
	u64 resyncs;
};

enum mprot_sighting {
	MPROT_SIGHTING_FIRST,
	MPROT_SIGHTING_AGAIN,
	MPROT_SIGHTING_STALE,
};

/* How many u64 a window of @size numbers needs. */
u32 mprot_window_words(u32 size);
void mprot_window_init(struct mprot_window *window, u64 *words, u32 size, u8 bits);

/*
 * @starved says that nothing has been delivered for longer than any copy can
 * lag. A number that looks old is then taken for a sender that has restarted.
 */
enum mprot_sighting mprot_window_sight(struct mprot_window *window, u32 number, bool starved);

#endif /* _MPROT_WINDOW_H */
