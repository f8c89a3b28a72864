/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Memory, lists and error text.
 *
 * Most memory comes from arenas: a file, a reply or a round of work allocates as it goes, and
 * frees all at once. Lists grow in an arena too. Running out of memory ends the program, so no
 * caller checks. A function that can fail returns false, and leaves a sentence for the user in a
 * struct mp_error.
 */
#ifndef MP_UTIL_H
#define MP_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define __printf(fmt, first)	__attribute((format(printf, fmt, first)))
#define __cold			__attribute((cold, noinline))
#define __always_unused		__attribute((unused))

/* How mplsprot and the daemons exit. */
enum mp_status {
	MP_STATUS_OK,
	MP_STATUS_SYNTAX,
	MP_STATUS_REFUSED,
};

struct mp_error {
	char text[512];
	bool refusal;	/* the words are well formed, but the module would not take them */
};

/* Returns false, for the caller to return in turn. */
bool __cold __printf(2, 3) mp_fail(struct mp_error *err, const char *fmt, ...);

/* Marks what mp_fail() has just said as a refusal, and returns false likewise. */
bool mp_as_refusal(struct mp_error *err);
#define mp_refuse(err, ...)	(mp_fail(err, __VA_ARGS__) || mp_as_refusal(err))

/* Returns @allocated, unless it is NULL. */
void *mp_need(void *allocated);

/* FNV-1a. Start with MP_HASH_SEED, or go on from an earlier result. */
#define MP_HASH_SEED	0xcbf29ce484222325ULL
#define MP_HASH_PRIME	0x100000001b3ULL
uint64_t mp_hash(uint64_t hash, const void *data, size_t size);

/* Memory that is given back all at once. A zeroed arena is empty. */
struct mp_arena {
	struct mp_chunk *chunk;
	char *next;
	size_t left;	/* bytes of the newest chunk, from @next on */
};

void mp_arena_extend(struct mp_arena *arena, size_t size);

/* Not zeroed. These are inline so that a size that is known is cleared without a call. */
static inline void *mp_carve(struct mp_arena *arena, size_t size)
{
	size = (size + 7) & ~(size_t)7;
	if (size >= arena->left)
		mp_arena_extend(arena, size);
	arena->left -= size;
	arena->next += size;
	return arena->next - size;
}

static inline void *mp_alloc(struct mp_arena *arena, size_t size)
{
	return memset(mp_carve(arena, size), 0, size);
}

void *mp_copy(struct mp_arena *arena, const void *data, size_t size);
char *mp_copy_text(struct mp_arena *arena, const char *text);
void mp_arena_reuse(struct mp_arena *arena);
void mp_arena_free(struct mp_arena *arena);

/* An array in an arena. struct mp_list stands for any of them. */
#define MP_LIST(type)	struct { typeof(type) *items; uint32_t count; }

struct mp_list {
	void *items;
	uint32_t count;
} __attribute__((__may_alias__));

void mp_list_double(struct mp_arena *arena, struct mp_list *list, size_t size);

/* The capacity is the count, rounded up to a power of two. */
static inline void *mp_list_grow(struct mp_arena *arena, struct mp_list *list, size_t size)
{
	if (!list->count)
		list->items = mp_carve(arena, size);
	else if (!(list->count & (list->count - 1)))
		mp_list_double(arena, list, size);
	return memset((char *)list->items + list->count++ * size, 0, size);
}

/* Yields a new, zeroed last item. The others may move. */
#define mp_append(arena, list)							\
	((typeof((list)->items))mp_list_grow(arena, (struct mp_list *)(list),	\
					     sizeof(*(list)->items)))

#define mp_for_each(item, list)							\
	for (typeof(&*(list)->items) item = (list)->items;			\
	     item && item < (list)->items + (list)->count; item++)

#endif /* MP_UTIL_H */
