/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SHIM_BITMAP_H
#define SHIM_BITMAP_H

#include <linux/bitops.h>

#define DECLARE_BITMAP(name, bits)	bool name[bits]
#define __set_bit(bit, map)		((map)[bit] = true)
#define __clear_bit(bit, map)		((map)[bit] = false)

static inline unsigned int find_next_bit_wrap(const bool *map, unsigned int size, unsigned int from)
{
	for (unsigned int i = 0; i < size; i++)
		if (map[(from + i) % size])
			return (from + i) % size;
	return size;
}

#endif /* SHIM_BITMAP_H */
