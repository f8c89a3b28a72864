/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A set of objects: what a file asks for, or what a namespace has.
 *
 * file.h and fetch.h fill one, store.h keeps one current, and diff.h finds the requests that
 * turn one into another. That is all there is to "apply", "save" and a daemon's work. Named
 * objects are kept in a tree for each kind, and bindings in a table by label.
 */
#ifndef MP_CONFIG_H
#define MP_CONFIG_H

#include <stdio.h>

#include "grammar/pattern.h"
#include "module/codec.h"

#define MP_PAGE_LABELS	1024
#define MP_PAGES	((MP_LABEL_MAX + 1) / MP_PAGE_LABELS)

/*
 * An object's settings, as the attributes that a request would carry. Equal
 * settings are equal bytes. There may be a million bindings of labels, so
 * those are kept in this form alone.
 */
struct mp_entry {
	const struct mp_object *obj;	/* with its state; NULL for the binding of a label */
	uint32_t line;			/* in the file, or 0 */
	uint32_t id;			/* the label, or the place among those of its kind */
	uint8_t kind:7;
	uint8_t stale:1;		/* its stock route is not the one that it is tied to */
	uint8_t owner;			/* the lowest, if there are several */
	uint16_t len;
	char attrs[];
};

struct mp_entries {
	const struct mp_entry **items;
	uint32_t count;
};

/* A zeroed configuration is empty. */
struct mp_config {
	struct mp_entries named[MP_KINDS];
	void *by_name[MP_KINDS];
	const struct mp_entry **pages[MP_PAGES];
	uint32_t labels;
	uint32_t garbage;	/* entries that were replaced or removed, and still take memory */

	/* Of the bindings that have a line, at least one of each mp_lsp_shape(). */
	struct mp_entries samples;
	uint64_t *shapes;

	const struct mp_config *like;	/* if set, its entries are reused for equal bindings */
	struct mp_arena arena;
	char *scratch;
};

void mp_config_free(struct mp_config *cfg);

/* Copies @obj. NULL if it is too large, or if one with its key is there. */
const struct mp_entry *mp_config_add(struct mp_config *cfg, const struct mp_object *obj,
				     uint32_t line, struct mp_error *err);

/* The same for one of the operator's bindings that is encoded already. False if its label is there. */
bool mp_config_add_encoded(struct mp_config *cfg, const struct mp_encoded_binding *binding,
			   uint32_t line);

/*
 * These change a configuration in place. An entry that goes can still be read until the
 * configuration is freed or compacted. Removing one moves the last of its kind into its place.
 */
const struct mp_entry *mp_config_put(struct mp_config *cfg, const struct mp_object *obj,
				     struct mp_error *err);
void mp_config_remove(struct mp_config *cfg, const struct mp_entry *entry);
/* Gives back the garbage, if there is more of it than of anything else. */
void mp_config_compact(struct mp_config *cfg);

/* Adds another configuration's binding of a label, without a copy. */
void mp_config_borrow(struct mp_config *cfg, const struct mp_entry *binding);

/* A view of the labels of one configuration, and all else of another. It is not to be freed. */
void mp_config_combine(struct mp_config *view, const struct mp_config *labels,
		       const struct mp_config *named);

const struct mp_entry *mp_config_find(const struct mp_config *cfg, enum mprot_kind kind,
				      const char *name);
const struct mp_object *mp_config_object(const struct mp_config *cfg, enum mprot_kind kind,
					 const char *name);

static inline const struct mp_entry *mp_config_label(const struct mp_config *cfg, uint32_t label)
{
	const struct mp_entry **page = cfg->pages[label / MP_PAGE_LABELS];

	return page ? page[label % MP_PAGE_LABELS] : NULL;
}

/* The entry that has the key of @entry, which belongs to another configuration. */
static inline const struct mp_entry *mp_config_match(const struct mp_config *cfg,
						     const struct mp_entry *entry)
{
	return entry->obj ? mp_config_find(cfg, entry->kind, mp_name(entry->obj)) :
			    mp_config_label(cfg, entry->id);
}

/* The binding of the lowest label that is at least @label. */
const struct mp_entry *mp_config_label_from(const struct mp_config *cfg, uint32_t label);

/* In the order in which they were added, but bindings of labels first and by label. */
const struct mp_entry *mp_config_next(const struct mp_config *cfg, enum mprot_kind kind,
				      const struct mp_entry *after);

#define mp_for_each_entry(entry, cfg, kind)					\
	for (const struct mp_entry *entry = mp_config_next(cfg, kind, NULL);	\
	     entry; entry = mp_config_next(cfg, kind, entry))

/* The BFD triggers, in the order of mp_session_cmp(), which suits bsearch(). */
struct mp_entries mp_config_sessions(const struct mp_config *cfg, struct mp_arena *arena);
int mp_session_cmp(const void *a, const void *b);

/* Likewise the groups that run PSC, by their label. */
struct mp_entries mp_config_psc_groups(const struct mp_config *cfg, struct mp_arena *arena);
int mp_psc_cmp(const void *a, const void *b);

/* What the objects count towards the module's max_rate: control packets and wake-ups a second. */
uint64_t mp_config_rate(const struct mp_config *cfg);

#define MP_NOBODY	(-1)

bool mp_entry_has_owner(const struct mp_entry *entry, uint8_t owner);
bool mp_entry_has_other_owner(const struct mp_entry *entry, uint8_t owner);
/* The lowest but @owner, or MP_NOBODY. */
int mp_entry_other_owner(const struct mp_entry *entry, uint8_t owner);

static inline bool mp_entry_same(const struct mp_entry *a, const struct mp_entry *b)
{
	return a == b || (a && b && a->len == b->len && !memcmp(a->attrs, b->attrs, a->len));
}

/* Fills @obj with the settings, for the caller to change if it likes. */
void mp_entry_read(const struct mp_entry *entry, struct mp_object *obj, struct mp_arena *arena);

#endif /* MP_CONFIG_H */
