/* SPDX-License-Identifier: GPL-2.0-only */
/* Seeded damage to a packet or a request. */
#ifndef DAMAGE_H
#define DAMAGE_H

#include <stdint.h>
#include <string.h>

#define DAMAGE_GROWTH	96	/* bytes, at most */

/* SplitMix64, whose neighbouring seeds have nothing in common. */
static inline uint32_t damage_below(uint64_t *state, uint32_t limit)
{
	uint64_t z = *state += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return (z >> 32) * limit >> 32;
}

static inline size_t damage_once(uint8_t *data, size_t len, uint64_t *state)
{
	static const uint8_t edges[] = { 0, 1, 3, 4, 0x7f, 0x80, 0xfe, 0xff };
	size_t at = damage_below(state, len), word = at & ~3;
	size_t span = 4 + 4 * damage_below(state, DAMAGE_GROWTH / 3 / 4);

	if (span > len - word)
		span = len - word;

	switch (damage_below(state, 10)) {
	case 0:
		return at;
	case 1:
		memmove(data + word, data + word + span, len - word - span);
		return len - span;
	case 2:
		memmove(data + word + span, data + word, len - word);
		return len + span;
	case 3:
		memset(data + word, damage_below(state, 2) ? 0xff : 0, span < 4 ? span : 4);
		return len;
	case 4:
	case 5:
		data[at] = edges[damage_below(state, sizeof(edges))];
		return len;
	case 6:
		data[at] = damage_below(state, 256);
		return len;
	default:
		data[at] ^= 1 << damage_below(state, 8);
		return len;
	}
}

/* Up to three times: cut it short, lose or repeat words, or change bytes. Returns its length. */
static inline size_t damage(uint8_t *data, size_t len, uint64_t seed)
{
	for (int times = damage_below(&seed, 5) ? 1 : 3; times && len; times--)
		len = damage_once(data, len, &seed);
	return len;
}

#endif /* DAMAGE_H */
