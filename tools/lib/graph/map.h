/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A key is a hash of what a thing is, and so the same in every plan that has the
 * thing. Earlier plans hold keys: how each one is made must never change.
 */
#ifndef MAP_H
#define MAP_H

#include "base/util.h"

uint64_t key_of_text(const char *text);
uint64_t key_mix(uint64_t key, uint64_t more);
uint64_t key_of(const char *tag, const uint64_t *parts, size_t count);

#define KEY(tag, ...)	\
	key_of(tag, (uint64_t[]){ __VA_ARGS__ }, ARRAY_SIZE(((uint64_t[]){ __VA_ARGS__ })))

/* From keys to pointers other than NULL. A zeroed map is empty. */
struct map {
	struct map_slot *slots;
	size_t size, used;
};

void *map_get(const struct map *map, uint64_t key);
void map_put(struct map *map, uint64_t key, void *value);
void map_free(struct map *map);

/* Unlike mp_for_each(), yields the items and not their addresses. */
#define for_each(item, list)								\
	for (typeof((list)->items[0]) item, *item##_at = (list)->items;			\
	     item##_at && item##_at < (list)->items + (list)->count && (item = *item##_at, 1);	\
	     item##_at++)

#endif /* MAP_H */
