// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "needs.h"

#define KEY_START	offsetof(struct need, type)

static size_t key_size(uint32_t legs)
{
	return offsetof(struct need, cover.legs) - KEY_START + legs * sizeof(struct leg);
}

/* The count of legs comes before them, so two keys differ before the shorter ends. */
static int need_cmp(const struct need *a, const struct need *b)
{
	return memcmp((const char *)a + KEY_START, (const char *)b + KEY_START,
		      key_size(a->cover.count));
}

static void fill_key(struct need *key, enum need_type type, const struct cover *cover,
		     const char *old_group)
{
	memset((char *)key + KEY_START, 0, key_size(cover->count));
	key->type = type;
	if (old_group)
		memcpy(key->old_group.text, old_group, strnlen(old_group, MPROT_MAX_NAME));
	key->cover.primaries = cover->primaries;
	key->cover.count = cover->count;
	key->cover.shares = cover->shares;
	key->cover.own = cover->own;
	key->cover.foreseen = cover->foreseen;
	for (uint32_t i = 0; i < cover->count; i++)
		memcpy(&key->cover.legs[i], &cover->legs[i], offsetof(struct leg, labels));
}

static void give_names(struct need *need)
{
	const struct cover *cover = &need->cover;
	struct name *path = need->paths;

	need->group = name_of(cover->legs, cover->primaries, cover->count);
	*path++ = name_of(cover->legs, legs_of_first_path(cover), legs_of_first_path(cover));
	for (uint32_t i = second_leg(cover); i < cover->count; i++)
		*path++ = name_of(&cover->legs[i], 1, 1);
}

void need_make(struct need *need, const struct cover *cover)
{
	fill_key(need, NEED_GROUP, cover, NULL);
	give_names(need);
}

static struct need *new_need(const struct need *key)
{
	struct need *need = mp_need(calloc(1, sizeof(*need)));

	memcpy((char *)need + KEY_START, (const char *)key + KEY_START, key_size(key->cover.count));
	if (need->type == NEED_GROUP)
		give_names(need);
	return need;
}

struct need *needs_get(struct needs *all, enum need_type type, const struct cover *cover,
		       const char *old_group)
{
	uint32_t low = 0, high = all->count;
	struct need key;

	fill_key(&key, type, cover, old_group);
	while (low < high) {
		uint32_t middle = (low + high) / 2;
		int order = need_cmp(&key, all->items[middle]);

		if (!order) {
			all->items[middle]->users++;
			return all->items[middle];
		}
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}

	all->items = mp_need(reallocarray(all->items, all->count + 1, sizeof(*all->items)));
	memmove(all->items + low + 1, all->items + low, (all->count++ - low) * sizeof(*all->items));
	all->items[low] = new_need(&key);
	all->items[low]->users = 1;
	all->changed = true;
	return all->items[low];
}

void needs_sweep(struct needs *all)
{
	uint32_t kept = 0;

	mp_for_each(need, all) {
		if ((*need)->users)
			all->items[kept++] = *need;
		else
			free(*need);
	}
	all->changed |= kept != all->count;
	all->count = kept;
}

void needs_free(struct needs *all)
{
	mp_for_each(need, all)
		free(*need);
	free(all->items);
	*all = (struct needs){ 0 };
}
