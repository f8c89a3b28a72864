// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define CHUNK_SIZE	(64 * 1024)

struct mp_chunk {
	struct mp_chunk *older;
	size_t size;
	char data[];
};

bool mp_fail(struct mp_error *err, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(err->text, sizeof(err->text), fmt, args);
	va_end(args);
	err->refusal = false;
	return false;
}

bool mp_as_refusal(struct mp_error *err)
{
	err->refusal = true;
	return false;
}

void *mp_need(void *allocated)
{
	if (!allocated)
		errx(MP_STATUS_REFUSED, "out of memory");
	return allocated;
}

uint64_t mp_hash(uint64_t hash, const void *data, size_t size)
{
	for (const uint8_t *byte = data; size--; byte++)
		hash = (hash ^ *byte) * MP_HASH_PRIME;
	return hash;
}

static void *carve(struct mp_arena *arena, size_t size)
{
	size = (size + 7) & ~(size_t)7;
	if (!arena->chunk || size > arena->chunk->size - arena->used) {
		size_t room = size > CHUNK_SIZE ? size : CHUNK_SIZE;
		struct mp_chunk *chunk = mp_need(malloc(sizeof(*chunk) + room));

		chunk->older = arena->chunk;
		chunk->size = room;
		arena->chunk = chunk;
		arena->used = 0;
	}
	arena->used += size;
	return arena->chunk->data + arena->used - size;
}

void *mp_alloc(struct mp_arena *arena, size_t size)
{
	return memset(carve(arena, size), 0, size);
}

void *mp_copy(struct mp_arena *arena, const void *data, size_t size)
{
	return memcpy(carve(arena, size), data, size);
}

char *mp_copy_text(struct mp_arena *arena, const char *text)
{
	return mp_copy(arena, text, strlen(text) + 1);
}

/* Keeps one chunk, so that a loop over a million objects calls malloc() once. */
void mp_arena_reuse(struct mp_arena *arena)
{
	while (arena->chunk && arena->chunk->older) {
		struct mp_chunk *older = arena->chunk->older;

		free(arena->chunk);
		arena->chunk = older;
	}
	arena->used = 0;
}

void mp_arena_free(struct mp_arena *arena)
{
	mp_arena_reuse(arena);
	free(arena->chunk);
	arena->chunk = NULL;
}

void *mp_list_grow(struct mp_arena *arena, struct mp_list *list, size_t size)
{
	size_t count = list->count++;

	/* The capacity is the count, rounded up to a power of two. */
	if (!count)
		list->items = carve(arena, size);
	else if (!(count & (count - 1)))
		list->items = memcpy(carve(arena, 2 * count * size), list->items, count * size);
	return memset((char *)list->items + count * size, 0, size);
}
