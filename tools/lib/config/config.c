// SPDX-License-Identifier: GPL-2.0-only
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "config/config.h"
#include "text/values.h"

/* Bindings are by far the largest objects. */
#define MAX_ENTRY	MPROT_MAX_BINDING_SIZE

#define SHAPES		16381	/* a prime */

#define TOLERATED_GARBAGE	256

struct node {
	const char *name;
	const struct mp_entry *entry;
};

static int node_cmp(const void *a, const void *b)
{
	return strcmp(((const struct node *)a)->name, ((const struct node *)b)->name);
}

static void leave_to_arena(void *node)
{
	(void)node;
}

void mp_config_free(struct mp_config *cfg)
{
	for (int kind = 0; kind < MP_KINDS; kind++)
		tdestroy(cfg->by_name[kind], leave_to_arena);
	mp_arena_free(&cfg->arena);
	free(cfg->scratch);
	free(cfg->shapes);
	memset(cfg, 0, sizeof(*cfg));
}

const struct mp_entry *mp_config_find(const struct mp_config *cfg, enum mprot_kind kind,
				      const char *name)
{
	struct node key = { .name = name };
	struct node **found = tfind(&key, &cfg->by_name[kind], node_cmp);

	return found ? (*found)->entry : NULL;
}

const struct mp_object *mp_config_object(const struct mp_config *cfg, enum mprot_kind kind,
					 const char *name)
{
	const struct mp_entry *entry = mp_config_find(cfg, kind, name);

	return entry ? entry->obj : NULL;
}

const struct mp_entry *mp_config_label_from(const struct mp_config *cfg, uint32_t label)
{
	for (; label <= MP_LABEL_MAX; label++) {
		if (!cfg->pages[label / MP_PAGE_LABELS])
			label |= MP_PAGE_LABELS - 1;
		else if (mp_config_label(cfg, label))
			return mp_config_label(cfg, label);
	}
	return NULL;
}

const struct mp_entry *mp_config_next(const struct mp_config *cfg, enum mprot_kind kind,
				      const struct mp_entry *after)
{
	uint32_t id = after ? after->id + 1 : 0;

	if (kind == MPROT_KIND_LSP && !(after && after->obj)) {
		after = mp_config_label_from(cfg, id);
		if (after)
			return after;
		id = 0;
	}
	return id < cfg->named[kind].count ? cfg->named[kind].items[id] : NULL;
}

/* Returns the length of the attributes, which are left in the scratch buffer; or -1. */
static inline int encode(struct mp_config *cfg, const struct mp_object *obj, unsigned int roles)
{
	struct mp_room room;

	if (!cfg->scratch)
		cfg->scratch = mp_need(malloc(MAX_ENTRY));
	room = (struct mp_room){ cfg->scratch, cfg->scratch + MAX_ENTRY, roles };
	return mp_kinds[obj->kind].schema->encode(&room, obj) ? room.next - cfg->scratch : -1;
}

static struct mp_entry *new_entry(struct mp_config *cfg, const struct mp_object *obj, int len,
				  uint32_t line)
{
	struct mp_entry *entry = mp_carve(&cfg->arena, offsetof(struct mp_entry, attrs) + len);

	*entry = (struct mp_entry){
		.line = line,
		.kind = obj->kind,
		.stale = obj->kind == MPROT_KIND_LSP && obj->lsp.stale,
		.owner = mp_owner(obj),
		.len = len,
	};
	memcpy(entry->attrs, cfg->scratch, len);
	return entry;
}

void mp_config_borrow(struct mp_config *cfg, const struct mp_entry *binding)
{
	const struct mp_entry ***page = &cfg->pages[binding->id / MP_PAGE_LABELS];

	if (!*page)
		*page = mp_alloc(&cfg->arena, MP_PAGE_LABELS * sizeof(**page));
	cfg->labels += !(*page)[binding->id % MP_PAGE_LABELS];
	(*page)[binding->id % MP_PAGE_LABELS] = binding;
}

static bool is_encoded(const struct mp_config *cfg, const struct mp_entry *entry, int len)
{
	return entry && entry->len == len && !memcmp(entry->attrs, cfg->scratch, len);
}

static const struct mp_entry *add_label(struct mp_config *cfg, const struct mp_object *obj,
					int len, uint32_t line)
{
	const struct mp_entry *entry = cfg->like ? mp_config_label(cfg->like, obj->lsp.label) : NULL;

	if (!is_encoded(cfg, entry, len)) {
		struct mp_entry *own = new_entry(cfg, obj, len, line);

		own->id = obj->lsp.label;
		entry = own;
	}
	mp_config_borrow(cfg, entry);
	return entry;
}

static const struct mp_entry *add_named(struct mp_config *cfg, const struct mp_object *obj,
					int len, uint32_t line, const struct mp_entry *old)
{
	struct mp_entry *entry = new_entry(cfg, obj, len, line);
	struct mp_object *copy = mp_alloc(&cfg->arena, sizeof(*copy));
	struct node *node = mp_alloc(&cfg->arena, sizeof(*node));

	len = encode(cfg, obj, MP_ALL);
	if (len < 0)
		mp_entry_read(entry, copy, &cfg->arena);
	else
		mp_decode_object(obj->kind, copy, mp_copy(&cfg->arena, cfg->scratch, len), len,
				 &cfg->arena);
	entry->obj = copy;
	entry->id = old ? old->id : cfg->named[obj->kind].count;
	if (!old)
		mp_append(&cfg->arena, &cfg->named[obj->kind]);
	cfg->named[obj->kind].items[entry->id] = entry;

	node->name = mp_name(copy);
	node->entry = entry;
	*(struct node **)mp_need(tsearch(node, &cfg->by_name[obj->kind], node_cmp)) = node;
	return entry;
}

/* Keeps one binding of each shape, so that checks need not read a million that are alike. */
static void sample(struct mp_config *cfg, uint64_t shape, const struct mp_entry *entry)
{
	if (!cfg->shapes)
		cfg->shapes = mp_need(calloc(SHAPES, sizeof(*cfg->shapes)));
	if (cfg->shapes[shape % SHAPES] != shape)
		*mp_append(&cfg->arena, &cfg->samples) = entry;
	cfg->shapes[shape % SHAPES] = shape;
}

/* With @replace, an object whose key is there takes the other's place. */
static const struct mp_entry *insert(struct mp_config *cfg, const struct mp_object *obj,
				     uint32_t line, bool replace, struct mp_error *err)
{
	const char *name = mp_name(obj);
	const struct mp_entry *old;
	int len;

	if (!name && obj->lsp.label > MP_LABEL_MAX) {
		mp_fail(err, "label %u is out of range", obj->lsp.label);
		return NULL;
	}
	old = name ? mp_config_find(cfg, obj->kind, name) : mp_config_label(cfg, obj->lsp.label);
	if (old && !replace) {
		mp_fail(err, "%s %s is already defined on line %u", mp_kind_names[obj->kind],
			MP_KEY_TEXT(obj), old->line);
		return NULL;
	}
	len = encode(cfg, obj, MP_CONFIG);
	if (len < 0) {
		mp_fail(err, "%s %s is too large: its attributes exceed %d bytes",
			mp_kind_names[obj->kind], MP_KEY_TEXT(obj), MAX_ENTRY);
		return NULL;
	}
	if (!name && is_encoded(cfg, old, len) && old->stale == obj->lsp.stale)
		return old;
	cfg->garbage += !!old;
	return name ? add_named(cfg, obj, len, line, old) : add_label(cfg, obj, len, line);
}

const struct mp_entry *mp_config_add(struct mp_config *cfg, const struct mp_object *obj,
				     uint32_t line, struct mp_error *err)
{
	const struct mp_entry *entry = insert(cfg, obj, line, false, err);

	if (entry && obj->kind == MPROT_KIND_LSP && line)
		sample(cfg, mp_lsp_shape(&obj->lsp), entry);
	return entry;
}

bool mp_config_add_encoded(struct mp_config *cfg, const struct mp_encoded_binding *binding,
			   uint32_t line)
{
	struct mp_entry *entry;

	if (mp_config_label(cfg, binding->label))
		return false;
	entry = mp_carve(&cfg->arena, offsetof(struct mp_entry, attrs) + binding->len);
	*entry = (struct mp_entry){
		.line = line, .id = binding->label, .kind = MPROT_KIND_LSP, .len = binding->len,
	};
	memcpy(entry->attrs, binding->attrs, binding->len);
	mp_config_borrow(cfg, entry);
	sample(cfg, binding->shape, entry);
	return true;
}

const struct mp_entry *mp_config_put(struct mp_config *cfg, const struct mp_object *obj,
				     struct mp_error *err)
{
	return insert(cfg, obj, 0, true, err);
}

void mp_config_remove(struct mp_config *cfg, const struct mp_entry *entry)
{
	struct mp_entries *named = &cfg->named[entry->kind];
	struct mp_entry *last;

	cfg->garbage++;
	if (!entry->obj) {
		cfg->pages[entry->id / MP_PAGE_LABELS][entry->id % MP_PAGE_LABELS] = NULL;
		cfg->labels--;
		return;
	}

	tdelete(&(struct node){ .name = mp_name(entry->obj) }, &cfg->by_name[entry->kind], node_cmp);
	last = (struct mp_entry *)named->items[--named->count];
	last->id = entry->id;
	named->items[last->id] = last;
}

void mp_config_compact(struct mp_config *cfg)
{
	struct mp_arena arena = { 0 };
	uint32_t live = cfg->labels;
	struct mp_config old;
	struct mp_error err;
	struct mp_object obj;

	for (int kind = 0; kind < MP_KINDS; kind++)
		live += cfg->named[kind].count;
	if (cfg->garbage < live + TOLERATED_GARBAGE)
		return;

	old = *cfg;
	*cfg = (struct mp_config){ .like = old.like };
	for (int kind = 0; kind < MP_KINDS; kind++) {
		mp_for_each_entry(entry, &old, kind) {
			mp_entry_read(entry, &obj, &arena);
			mp_config_add(cfg, entry->obj ?: &obj, entry->line, &err);
			mp_arena_reuse(&arena);
		}
	}
	mp_arena_free(&arena);
	mp_config_free(&old);
}

void mp_config_combine(struct mp_config *view, const struct mp_config *labels,
		       const struct mp_config *named)
{
	*view = *named;
	memcpy(view->pages, labels->pages, sizeof(view->pages));
	view->labels = labels->labels;
}

int mp_session_cmp(const void *a, const void *b)
{
	const struct mp_entry *const *x = a, *const *y = b;

	return mp_bfd_key_cmp(&(*x)->obj->trigger, &(*y)->obj->trigger);
}

struct mp_entries mp_config_sessions(const struct mp_config *cfg, struct mp_arena *arena)
{
	struct mp_entries sessions = { 0 };

	mp_for_each_entry(entry, cfg, MPROT_KIND_TRIGGER)
		if (mp_trigger_is_session(&entry->obj->trigger))
			*mp_append(arena, &sessions) = entry;
	if (sessions.count)
		qsort(sessions.items, sessions.count, sizeof(*sessions.items), mp_session_cmp);
	return sessions;
}

int mp_psc_cmp(const void *a, const void *b)
{
	const struct mp_entry *const *x = a, *const *y = b;

	return (int)(*x)->obj->group.psc_in - (int)(*y)->obj->group.psc_in;
}

struct mp_entries mp_config_psc_groups(const struct mp_config *cfg, struct mp_arena *arena)
{
	struct mp_entries groups = { 0 };

	mp_for_each_entry(entry, cfg, MPROT_KIND_GROUP)
		if (entry->obj->group.psc_in)
			*mp_append(arena, &groups) = entry;
	if (groups.count)
		qsort(groups.items, groups.count, sizeof(*groups.items), mp_psc_cmp);
	return groups;
}

bool mp_entry_has_owner(const struct mp_entry *entry, uint8_t owner)
{
	struct mp_bytes owners = entry->obj ? mp_several_owners(entry->obj) : (struct mp_bytes){ 0 };

	return entry->owner == owner || (owners.count && memchr(owners.items, owner, owners.count));
}

int mp_entry_other_owner(const struct mp_entry *entry, uint8_t owner)
{
	struct mp_bytes owners = entry->obj ? mp_several_owners(entry->obj) : (struct mp_bytes){ 0 };

	mp_for_each(other, &owners)
		if (*other != owner)
			return *other;
	return entry->owner != owner ? entry->owner : MP_NOBODY;
}

bool mp_entry_has_other_owner(const struct mp_entry *entry, uint8_t owner)
{
	return mp_entry_other_owner(entry, owner) != MP_NOBODY;
}

void mp_entry_read(const struct mp_entry *entry, struct mp_object *obj, struct mp_arena *arena)
{
	mp_decode_object(entry->kind, obj, entry->attrs, entry->len, arena);
	if (entry->stale)
		obj->lsp.stale = true;
}
