/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Reading and writing numbers in network order. Neither goes past the end: each notes that it
 * would have, so that the caller checks once, when it has finished.
 */
#ifndef ECHO_BYTES_H
#define ECHO_BYTES_H

#include <string.h>

#include "host/prefix.h"

struct echo_bytes {
	const uint8_t *data;
	size_t size;
};

struct echo_reader {
	struct echo_bytes left;
	bool overrun;
};

struct echo_writer {
	uint8_t *data;
	size_t size, room;
	bool overrun;
};

/* Empty after an overrun. */
static inline struct echo_bytes read_bytes(struct echo_reader *r, size_t size)
{
	struct echo_bytes taken = { r->left.data, size };

	if (size > r->left.size) {
		r->overrun = true;
		r->left.size = 0;
		return r->left;
	}
	r->left.data += size;
	r->left.size -= size;
	return taken;
}

static inline uint64_t read_number(struct echo_reader *r, size_t size)
{
	struct echo_bytes taken = read_bytes(r, size);
	uint64_t number = 0;

	for (size_t i = 0; i < taken.size; i++)
		number = number << 8 | taken.data[i];
	return number;
}

static inline struct neighbour read_address(struct echo_reader *r, int family)
{
	struct echo_bytes taken = read_bytes(r, address_size(family));

	return address_from(taken.size ? family : AF_UNSPEC, taken.data);
}

static inline void write_bytes(struct echo_writer *w, const void *data, size_t size)
{
	if (size > w->room - w->size) {
		w->overrun = true;
	} else if (size) {
		memcpy(w->data + w->size, data, size);
		w->size += size;
	}
}

static inline void write_number(struct echo_writer *w, uint64_t number, size_t size)
{
	while (size--)
		write_bytes(w, &(uint8_t){ number >> 8 * size }, 1);
}

static inline void write_address(struct echo_writer *w, const struct neighbour *address)
{
	write_bytes(w, &address->v6, address_size(address->family));
}

/* Fills in a number for which room was left at @offset. */
static inline void rewrite_number(struct echo_writer *w, size_t offset, uint64_t number, size_t size)
{
	struct echo_writer back = { w->data, offset, w->size, false };

	write_number(&back, number, size);
	w->overrun |= back.overrun || number >> 8 * size;
}

#endif /* ECHO_BYTES_H */
