// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "frr.h"
#include "igp/frr_json.h"

/* What is not understood comes out without an address, or with unusable labels. */
static struct nexthop parse_nexthop(json_object *obj)
{
	json_object *stack = frr_member(obj, "outLabelStack", json_type_array);
	json_object *addr = frr_member(obj, "nexthop", json_type_string);
	json_object *dev = frr_member(obj, "interface", json_type_string);
	struct nexthop next = { 0 };
	struct in6_addr bytes;

	if (dev)
		neighbour_set_dev(&next.to, json_object_get_string(dev));
	if (addr && inet_pton(AF_INET, json_object_get_string(addr), &bytes) == 1)
		neighbour_set_address(&next.to, AF_INET, &bytes, sizeof(struct in_addr));
	else if (addr && inet_pton(AF_INET6, json_object_get_string(addr), &bytes) == 1)
		neighbour_set_address(&next.to, AF_INET6, &bytes, sizeof(bytes));

	/* "outLabel" is only the top of a stack. */
	for (size_t i = 0; i < frr_length(stack); i++)
		stack_add(&next.labels, frr_number(json_object_array_get_idx(stack, i)));
	if (!frr_length(stack))
		stack_add(&next.labels, frr_number(json_object_object_get(obj, "outLabel")));
	return next;
}

static void parse_primary(struct mp_arena *arena, struct frr_primary *primary, json_object *obj,
			  json_object *backups)
{
	json_object *indices = frr_member(obj, "backupIndex", json_type_array);

	primary->next = parse_nexthop(obj);
	for (size_t i = 0; i < frr_length(indices); i++) {
		uint64_t index = frr_number(json_object_array_get_idx(indices, i));

		if (index < frr_length(backups))
			*mp_append(arena, &primary->backups) =
				parse_nexthop(json_object_array_get_idx(backups, index));
	}
}

static bool parse_lsp(struct frr_table *table, json_object *obj)
{
	json_object *backups = frr_member(obj, "backupNexthops", json_type_array);
	json_object *primaries = frr_member(obj, "nexthops", json_type_array);
	int64_t label = frr_number(json_object_object_get(obj, "inLabel"));
	struct frr_lsp *lsp;

	if (label < 0 || label > MP_LABEL_MAX || !primaries)
		return false;

	lsp = mp_append(&table->arena, &table->lsps);
	lsp->label = label;
	for (size_t i = 0; i < frr_length(primaries); i++)
		parse_primary(&table->arena, mp_append(&table->arena, &lsp->primaries),
			      json_object_array_get_idx(primaries, i), backups);
	return true;
}

static bool parse_lsps(struct frr_table *table, json_object *root)
{
	struct json_object_iter lsp;

	json_object_object_foreachC(root, lsp)
		if (!parse_lsp(table, lsp.val))
			return false;
	return true;
}

static int label_cmp(const void *a, const void *b)
{
	return (int)((const struct frr_lsp *)a)->label - (int)((const struct frr_lsp *)b)->label;
}

bool frr_parse(struct frr_table *table, const char *text, struct mp_error *err)
{
	json_object *root = frr_json_parse(text, err);
	struct frr_table read = { .known = true };
	bool ok;

	if (!root)
		return false;
	ok = parse_lsps(&read, root);
	json_object_put(root);
	if (!ok) {
		frr_free(&read);
		return mp_fail(err, "its JSON has an entry without \"inLabel\" and \"nexthops\"");
	}

	if (read.lsps.count)
		qsort(read.lsps.items, read.lsps.count, sizeof(*read.lsps.items), label_cmp);
	frr_free(table);
	*table = read;
	return true;
}

void frr_free(struct frr_table *table)
{
	mp_arena_free(&table->arena);
	memset(table, 0, sizeof(*table));
}

const struct frr_lsp *frr_find(const struct frr_table *table, uint32_t label)
{
	struct frr_lsp key = { .label = label };

	if (!table->lsps.count)
		return NULL;
	return bsearch(&key, table->lsps.items, table->lsps.count, sizeof(key), label_cmp);
}

static bool same_primary(const struct frr_primary *a, const struct frr_primary *b)
{
	size_t size = a->backups.count * sizeof(*a->backups.items);

	return !memcmp(&a->next, &b->next, sizeof(a->next)) && a->backups.count == b->backups.count &&
	       (!size || !memcmp(a->backups.items, b->backups.items, size));
}

bool frr_same(const struct frr_lsp *a, const struct frr_lsp *b)
{
	if (!a || !b || a->primaries.count != b->primaries.count)
		return a == b;
	for (uint32_t i = 0; i < a->primaries.count; i++)
		if (!same_primary(&a->primaries.items[i], &b->primaries.items[i]))
			return false;
	return true;
}
