// SPDX-License-Identifier: GPL-2.0-only

#include <linux/minmax.h>

#include "proto/trailer.h"
#include "proto/wire.h"

#define TYPE_HMAC_SHA256	0xa1
#define MAX_SKEW		((s64)MPROT_MAX_CLOCK_SKEW * 1000)

bool mprot_trailer_parse(const u8 *data, struct mprot_trailer *trailer)
{
	trailer->key_id = data[2];
	trailer->sender = mprot_get32(data + 4);
	trailer->counter = mprot_get64(data + 8);
	trailer->time = mprot_get64(data + 16);
	return data[0] == TYPE_HMAC_SHA256 && data[1] == MPROT_TRAILER_LEN;
}

void mprot_trailer_build(u8 *data, const struct mprot_trailer *trailer)
{
	data[0] = TYPE_HMAC_SHA256;
	data[1] = MPROT_TRAILER_LEN;
	data[2] = trailer->key_id;
	data[3] = 0;
	mprot_put32(data + 4, trailer->sender);
	mprot_put64(data + 8, trailer->counter);
	mprot_put64(data + 16, trailer->time);
}

void mprot_replay_begin(struct mprot_replay_guard *guard, u64 now)
{
	*guard = (struct mprot_replay_guard){ .floor = now };
}

/*
 * The floor is kept by the monotonic clock, and is never far ahead of it. So a clock that
 * was wrong, here or there, shuts nobody out for long once it has been set.
 */
enum mprot_freshness mprot_replay_check(struct mprot_replay_guard *guard,
					const struct mprot_trailer *trailer, u64 now, u64 today)
{
	s64 skew = trailer->time - today;
	s64 sent = now + min(max(skew, -MAX_SKEW), MAX_SKEW);

	if (guard->has_sender && trailer->sender == guard->sender) {
		if (trailer->counter <= guard->counter)
			return MPROT_REPLAYED;
	} else if (trailer->sender == guard->former && trailer->counter <= guard->former_counter) {
		return MPROT_REPLAYED;
	} else if (skew < -MAX_SKEW || skew > MAX_SKEW) {
		guard->skew = skew;
		return MPROT_SKEWED;
	} else if (sent <= guard->floor) {
		return MPROT_REPLAYED;
	}

	if (trailer->sender != guard->sender) {
		guard->former = guard->sender;
		guard->former_counter = guard->counter;
	}
	guard->floor = max(guard->floor, sent);
	guard->skew = skew;
	guard->counter = trailer->counter;
	guard->sender = trailer->sender;
	guard->has_sender = true;
	return MPROT_FRESH;
}
