// SPDX-License-Identifier: GPL-2.0-only
#include "claims.h"
#include "grammar/rules.h"

bool is_foreign(const struct mp_entry *entry)
{
	return entry && !mp_entry_has_owner(entry, MPROT_OWNER_SYNC);
}

bool module_has(const struct mp_config *have, uint32_t revision)
{
	const struct mp_object *net = mp_config_object(have, MPROT_KIND_NET, "");

	return !net || net->net.revision >= revision;
}

/* The names of a neighbour come from the IGP, so what it cannot tell now stays as it is. */
static bool is_to_be_drained(const struct claims *c, const struct mp_path *path,
			     const struct mp_entry *present)
{
	struct neighbour n = neighbour_of(path->hop);

	if (!c->survey->drains.all.count || !module_has(c->have, MP_INGRESS_REVISION))
		return false;
	return is_drained(c->survey, &n) ||
	       (c->survey->settings.frr && !c->survey->igp_known && present && present->obj->path.drained);
}

/* Others rely on its settings, so it stays as it is, and we become one more of its owners. */
static bool share(struct claims *c, const struct mp_entry *present)
{
	struct mp_object obj;
	struct mp_error err;

	if (!mp_is_shareable(present->obj) || !module_has(c->have, MP_SHARING_REVISION))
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

	if (obj->kind == MPROT_KIND_PATH && obj->path.hop)
		obj->path.drained = is_to_be_drained(c, &obj->path, present);
	if (obj->kind == MPROT_KIND_GROUP) {
		obj->group.hold_off = c->survey->settings.hold_off;
		obj->group.wtr = c->survey->settings.wtr;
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
	if (obj.kind == MPROT_KIND_INGRESS)
		claim_again(c, mp_config_find(c->have, MPROT_KIND_GROUP, obj.ingress.branch->group));
	if (obj.kind == MPROT_KIND_GROUP)
		claim_each_again(c, MPROT_KIND_PATH, &obj.group.paths);
	if (obj.kind == MPROT_KIND_PATH)
		claim_each_again(c, MPROT_KIND_TRIGGER, &obj.path.triggers);
	claim(c, &obj);
}
