// SPDX-License-Identifier: GPL-2.0-only
#include "claims.h"
#include "grammar/rules.h"

bool is_foreign(const struct mp_entry *entry)
{
	return entry && !mp_entry_has_owner(entry, MPROT_OWNER_SYNC);
}

static bool module_can_share(const struct mp_config *have)
{
	const struct mp_object *net = mp_config_object(have, MPROT_KIND_NET, "");

	return !net || net->net.revision >= MP_SHARING_REVISION;
}

/* Others rely on its settings, so it stays as it is, and we become one more of its owners. */
static bool share(struct claims *c, const struct mp_entry *present)
{
	struct mp_object obj;
	struct mp_error err;

	if (!mp_is_shareable(present->obj) || !module_can_share(c->have))
		return false;
	mp_entry_read(present, &obj, &c->objects.arena);
	if (is_foreign(present))
		mp_set_owner(&obj, MPROT_OWNER_SYNC);
	return mp_config_add(&c->objects, &obj, 0, &err);
}

/* Keys are left out, as only root can read them. */
static void note_overruling(struct claims *c, const struct mp_object *wanted,
			    const struct mp_object *present)
{
	const struct mp_trigger *ours = &wanted->trigger, *theirs = &present->trigger;

	if (wanted->kind == MPROT_KIND_TRIGGER && ours->type == MPROT_TRIGGER_TYPE_BFD &&
	    (ours->interval != theirs->interval || ours->multiplier != theirs->multiplier ||
	     ours->auth.type != theirs->auth.type) && !mp_names_have(&c->overruled, ours->name))
		*mp_append(&c->objects.arena, &c->overruled) = mp_copy_text(&c->objects.arena, ours->name);
}

bool claim(struct claims *c, struct mp_object *obj)
{
	const struct mp_entry *present = mp_config_find(c->have, obj->kind, mp_name(obj));
	struct mp_error err;

	if (mp_config_find(&c->objects, obj->kind, mp_name(obj)))
		return true;
	if (present && mp_entry_has_other_owner(present, MPROT_OWNER_SYNC)) {
		mp_normalise(obj);
		note_overruling(c, obj, present->obj);
		return share(c, present);
	}

	if (obj->kind == MPROT_KIND_GROUP) {
		obj->group.hold_off = c->settings->hold_off;
		obj->group.wtr = c->settings->wtr;
		obj->group.has |= MP_BIT(MPROT_A_GROUP_HOLD_OFF) | MP_BIT(MPROT_A_GROUP_WTR);
	}
	mp_set_owner(obj, MPROT_OWNER_SYNC);
	mp_normalise(obj);
	return mp_config_add(&c->objects, obj, 0, &err);
}

static void claim_each_again(struct claims *c, enum mprot_kind kind, const struct mp_names *names)
{
	mp_for_each(name, names)
		claim_again(c, mp_config_find(c->have, kind, *name));
}

void claim_again(struct claims *c, const struct mp_entry *entry)
{
	struct mp_object obj;

	if (!entry || is_foreign(entry) || mp_config_match(&c->objects, entry))
		return;

	mp_entry_read(entry, &obj, &c->objects.arena);
	if (obj.kind == MPROT_KIND_GROUP)
		claim_each_again(c, MPROT_KIND_PATH, &obj.group.paths);
	if (obj.kind == MPROT_KIND_PATH)
		claim_each_again(c, MPROT_KIND_TRIGGER, &obj.path.triggers);
	claim(c, &obj);
}
