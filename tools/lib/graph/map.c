// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "graph/map.h"

#define FIRST_SIZE	256

struct map_slot {
	uint64_t key;
	void *value;
};

/* The constants are those of SplitMix64. */
uint64_t key_mix(uint64_t key, uint64_t more)
{
	key = key * 0x9e3779b97f4a7c15 + more;
	key = (key ^ key >> 30) * 0xbf58476d1ce4e5b9;
	key = (key ^ key >> 27) * 0x94d049bb133111eb;
	return key ^ key >> 31;
}

uint64_t key_of_text(const char *text)
{
	return key_mix(0, mp_hash(MP_HASH_SEED, text, strlen(text)));
}

uint64_t key_of(const char *tag, const uint64_t *parts, size_t count)
{
	uint64_t key = key_of_text(tag);

	while (count--)
		key = key_mix(key, *parts++);
	return key;
}

static struct map_slot *slot_for(const struct map *map, uint64_t key)
{
	size_t i = key & (map->size - 1);

	while (map->slots[i].value && map->slots[i].key != key)
		i = (i + 1) & (map->size - 1);
	return &map->slots[i];
}

void *map_get(const struct map *map, uint64_t key)
{
	return map->size ? slot_for(map, key)->value : NULL;
}

static void grow(struct map *map)
{
	struct map old = *map;

	map->size = old.size ? 2 * old.size : FIRST_SIZE;
	map->slots = mp_need(calloc(map->size, sizeof(*map->slots)));
	for (size_t i = 0; i < old.size; i++)
		if (old.slots[i].value)
			*slot_for(map, old.slots[i].key) = old.slots[i];
	free(old.slots);
}

void map_put(struct map *map, uint64_t key, void *value)
{
	struct map_slot *slot;

	if (map->used >= map->size / 2)
		grow(map);
	slot = slot_for(map, key);
	map->used += !slot->value;
	*slot = (struct map_slot){ key, value };
}

void map_free(struct map *map)
{
	free(map->slots);
	*map = (struct map){ 0 };
}
