/* SPDX-License-Identifier: GPL-2.0-only */
/* The Internet checksum (RFC 1071). Add up the parts, and fold the sum. */
#ifndef MP_CHECKSUM_H
#define MP_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* Only the last part may have an odd length. */
static inline uint32_t mp_sum(uint32_t sum, const void *data, size_t len)
{
	const uint8_t *bytes = data;

	for (size_t i = 0; i < len; i++)
		sum += i % 2 ? bytes[i] : bytes[i] << 8;
	return sum;
}

static inline uint16_t mp_sum_fold(uint32_t sum)
{
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return ~sum;
}

#endif /* MP_CHECKSUM_H */
