// SPDX-License-Identifier: GPL-2.0-only
/* Adding to the set of objects that mplsprot-sync should own. */
#include "grammar/rules.h"
#include "wanted.h"

bool is_foreign(const struct mp_entry *entry)
{
	return entry && entry->owner != MPROT_OWNER_SYNC;
}

bool wanted_add(struct wanted *w, struct mp_object *obj)
{
	const char *name = mp_name(obj);
	struct mp_error err;

	if (name && is_foreign(mp_config_find(w->have, obj->kind, name)))
		return false;
	if (name && mp_config_find(&w->objects, obj->kind, name))
		return true;

	mp_set_owner(obj, MPROT_OWNER_SYNC);
	mp_normalise(obj);
	return mp_config_add(&w->objects, obj, 0, &err);
}

void keep_named(struct wanted *w, enum mprot_kind kind, const struct mp_names *names)
{
	mp_for_each(name, names)
		wanted_keep(w, mp_config_find(w->have, kind, *name));
}

void set_times(struct mp_group *group, const struct settings *settings)
{
	group->hold_off = settings->hold_off;
	group->wtr = settings->wtr;
	group->has |= MP_BIT(MPROT_A_GROUP_HOLD_OFF) | MP_BIT(MPROT_A_GROUP_WTR);
}

void wanted_keep(struct wanted *w, const struct mp_entry *entry)
{
	struct mp_object obj;

	if (!entry || is_foreign(entry) || mp_config_match(&w->objects, entry))
		return;

	mp_entry_read(entry, &obj, &w->objects.arena);
	if (obj.kind == MPROT_KIND_GROUP) {
		keep_named(w, MPROT_KIND_PATH, &obj.group.paths);
		set_times(&obj.group, w->settings);
	}
	if (obj.kind == MPROT_KIND_PATH)
		keep_named(w, MPROT_KIND_TRIGGER, &obj.path.triggers);
	wanted_add(w, &obj);
}
