/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The authentication trailer, which may follow any control message, and its defence against replay.
 *
 * Many of those messages go one way only, so a receiver can send no challenge. Instead each has a
 * counter, which must rise for as long as the sender stays the same; and the time of day, which
 * tells whether a sender is new or a recording. Clocks thus matter only when an end has restarted.
 *
 * Pure: also built in userspace. Times are in nanoseconds.
 */
#ifndef _MPROT_TRAILER_H
#define _MPROT_TRAILER_H

#include <linux/types.h>

#define MPROT_TRAILER_HLEN	24
#define MPROT_MAC_LEN		32
#define MPROT_TRAILER_LEN	(MPROT_TRAILER_HLEN + MPROT_MAC_LEN)

/* Of a message that is signed, without the trailer. It bounds the time under the state lock. */
#define MPROT_MAX_SIGNED	512

struct mprot_trailer {
	u64 counter;
	u64 time;	/* since 1970 */
	u32 sender;	/* random, for each network namespace and each load of the module */
	u8 key_id;
};

struct mprot_replay_guard {
	s64 floor;	/* a new sender's message must be younger; by our monotonic clock */
	s64 skew;	/* of the latest genuine message: the sender's clock less ours */
	u64 counter;
	u64 former_counter;
	u32 sender;
	u32 former;	/* the sender before; if its clock was far ahead, the floor does not stop it */
	bool has_sender;
};

enum mprot_freshness {
	MPROT_FRESH,
	MPROT_REPLAYED,
	MPROT_SKEWED,	/* the sender is new, and its clock too far from ours to tell */
};

/* These two take MPROT_TRAILER_HLEN bytes. */
bool mprot_trailer_parse(const u8 *data, struct mprot_trailer *trailer);
void mprot_trailer_build(u8 *data, const struct mprot_trailer *trailer);

/* What was sent before @now may have been accepted by an earlier guard. */
void mprot_replay_begin(struct mprot_replay_guard *guard, u64 now);
/* For a trailer whose MAC is right. @now is monotonic, and @today the same moment since 1970. */
enum mprot_freshness mprot_replay_check(struct mprot_replay_guard *guard,
					const struct mprot_trailer *trailer, u64 now, u64 today);

#endif /* _MPROT_TRAILER_H */
