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

static void start_chunk(struct mp_arena *arena)
{
	arena->next = arena->chunk->data;
	arena->left = arena->chunk->size;
}

void mp_arena_extend(struct mp_arena *arena, size_t size)
{
	size_t room = size > CHUNK_SIZE ? size : CHUNK_SIZE;
	struct mp_chunk *chunk = mp_need(malloc(sizeof(*chunk) + room));

	chunk->older = arena->chunk;
	chunk->size = room;
	arena->chunk = chunk;
	start_chunk(arena);
}

void *mp_copy(struct mp_arena *arena, const void *data, size_t size)
{
	return memcpy(mp_carve(arena, size), data, size);
}

char *mp_copy_text(struct mp_arena *arena, const char *text)
{
	return mp_copy(arena, text, strlen(text) + 1);
}

/* Keeps one chunk, so that a loop over a million objects calls malloc() once. */
void mp_arena_reuse(struct mp_arena *arena)
{
	if (!arena->chunk)
		return;
	while (arena->chunk->older) {
		struct mp_chunk *older = arena->chunk->older;

		free(arena->chunk);
		arena->chunk = older;
	}
	start_chunk(arena);
}

void mp_arena_free(struct mp_arena *arena)
{
	mp_arena_reuse(arena);
	free(arena->chunk);
	*arena = (struct mp_arena){ 0 };
}

void mp_list_double(struct mp_arena *arena, struct mp_list *list, size_t size)
{
	list->items = memcpy(mp_carve(arena, 2 * size * list->count), list->items, size * list->count);
}
