// SPDX-License-Identifier: GPL-2.0-only
/*
 * A program can say that it needs a port or a BFD session, by becoming one of its owners. An
 * operator need not have: the port was there, so nothing warned of its lack.
 */
#include <string.h>

#include "daemon/handover.h"
#include "daemon/log.h"
#include "triggers/trigger.h"

#define NOBODY	(-1)

struct handover {
	struct mp_client *client;
	const struct mp_config *have;
	uint8_t owner;
	struct mp_config given;
	bool refused;
};

static bool names_trigger(const struct mp_object *obj, const char *name)
{
	if (obj->kind == MPROT_KIND_PATH)
		return mp_names_have(&obj->path.triggers, name);
	if (obj->kind == MPROT_KIND_GROUP)
		return !strcmp(obj->group.announce ?: "", name);
	if (obj->kind == MPROT_KIND_NOTIFY)
		mp_for_each(source, &obj->notify.sources)
			if (source->kind == MPROT_KIND_TRIGGER && !strcmp(source->name, name))
				return true;
	return false;
}

static int user_of_trigger(const struct handover *h, const char *name)
{
	for (int kind = MPROT_KIND_PATH; kind < MP_KINDS; kind++)
		mp_for_each(entry, &h->have->named[kind])
			if ((*entry)->owner != h->owner && names_trigger((*entry)->obj, name))
				return (*entry)->owner;
	return NOBODY;
}

static int other_owner(const struct handover *h, const struct mp_entry *entry)
{
	struct mp_bytes several = entry->obj ? mp_several_owners(entry->obj) : (struct mp_bytes){ 0 };

	mp_for_each(owner, &several)
		if (*owner != h->owner)
			return *owner;
	return entry->owner != h->owner ? entry->owner : NOBODY;
}

/* A session with a neighbour is heard only on its own device. */
static int listener_on(const struct handover *h, const char *dev)
{
	mp_for_each_entry(entry, h->have, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;
		int owner = other_owner(h, mp_config_match(&h->given, entry) ?: entry);

		if (owner != NOBODY && trigger->hop && !strcmp(trigger->hop->dev, dev) &&
		    mp_trigger_type(trigger)->needs_port(trigger))
			return owner;
	}
	return NOBODY;
}

static bool takes_a_label(const struct mp_entry *entry)
{
	if (entry->kind == MPROT_KIND_TRIGGER)
		return entry->obj->trigger.in >= MP_LABEL_MIN;
	return entry->kind == MPROT_KIND_GROUP ? entry->obj->group.psc_in : !entry->obj;
}

/* A label may arrive anywhere. An owner that has ports of its own has said where. */
static int user_of_any_port(const struct handover *h)
{
	bool has_port[UINT8_MAX + 1] = { 0 };

	mp_for_each_entry(entry, h->have, MPROT_KIND_PORT)
		for (size_t owner = 0; owner < ARRAY_SIZE(has_port); owner++)
			has_port[owner] |= mp_entry_has_owner(entry, owner);

	for (int kind = MPROT_KIND_TRIGGER; kind < MP_KINDS; kind++)
		mp_for_each_entry(entry, h->have, kind)
			if (entry->owner != h->owner && !has_port[entry->owner] && takes_a_label(entry))
				return entry->owner;
	return NOBODY;
}

static void give(struct handover *h, const struct mp_entry *entry, int to)
{
	static const struct mp_field as_owner = { .type = MP_OWNER };
	struct mp_client *c = h->client;
	struct mp_object obj = *entry->obj;

	if (to == NOBODY)
		return;
	mp_set_owner(&obj, to);
	mp_request_start(c, obj.kind, MP_VERB_REPLACE);
	mp_request_add(c, &obj, MP_CONFIG);
	nla_put_flag(c->request, mp_kinds[obj.kind].missing_ok);
	if (mp_request_send(c) || !mp_config_add(&h->given, &obj, 0, &c->err)) {
		mp_log(LOG_ERR, "cannot hand over %s %s: %s", mp_kind_names[obj.kind],
		       MP_KEY_TEXT(&obj), c->err.text);
		h->refused = true;
		return;
	}
	mp_log(LOG_NOTICE, "%s %s stays, and now has the owner %s, who relies on it",
	       mp_kind_names[obj.kind], MP_KEY_TEXT(&obj), MP_VALUE(&as_owner, to));
}

int mp_hand_over(struct mp_client *c, const struct mp_config *have, uint8_t owner)
{
	struct handover h = { .client = c, .have = have, .owner = owner };
	int anywhere = user_of_any_port(&h), given;

	mp_for_each_entry(entry, have, MPROT_KIND_TRIGGER)
		if (mp_is_shareable(entry->obj) && !mp_entry_has_other_owner(entry, owner))
			give(&h, entry, user_of_trigger(&h, mp_name(entry->obj)));

	mp_for_each_entry(entry, have, MPROT_KIND_PORT) {
		int listener = listener_on(&h, mp_name(entry->obj));

		if (!mp_entry_has_other_owner(entry, owner))
			give(&h, entry, listener != NOBODY ? listener : anywhere);
	}

	given = h.given.named[MPROT_KIND_TRIGGER].count + h.given.named[MPROT_KIND_PORT].count;
	mp_config_free(&h.given);
	return h.refused ? -1 : given;
}
