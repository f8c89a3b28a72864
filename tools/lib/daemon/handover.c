// SPDX-License-Identifier: GPL-2.0-only
/*
 * A program can say that it needs a port or a BFD session, by becoming one of its owners. An
 * operator need not have: the port was there, so nothing warned of its lack.
 */
#include <string.h>

#include "daemon/handover.h"
#include "triggers/trigger.h"

struct handover {
	const struct mp_config *all, *want;
	uint8_t owner;
	bool labels_seen;
	int user_of_labels;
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
		mp_for_each(entry, &h->all->named[kind])
			if ((*entry)->owner != h->owner && names_trigger((*entry)->obj, name))
				return (*entry)->owner;
	return MP_NOBODY;
}

/* Another owner that the object has, or is about to be handed to. */
static int other_keeper(const struct handover *h, const struct mp_entry *entry)
{
	int other = mp_entry_other_owner(entry, h->owner);

	if (other == MP_NOBODY && entry->kind == MPROT_KIND_TRIGGER && mp_is_shareable(entry->obj) &&
	    !mp_config_match(h->want, entry))
		return user_of_trigger(h, mp_name(entry->obj));
	return other;
}

/* A session with a neighbour is heard only on its own device. */
static int listener_on(const struct handover *h, const char *dev)
{
	mp_for_each_entry(entry, h->all, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;

		if (trigger->hop && !strcmp(trigger->hop->dev, dev) &&
		    mp_trigger_type(trigger)->needs_port(trigger) && other_keeper(h, entry) != MP_NOBODY)
			return other_keeper(h, entry);
	}
	return MP_NOBODY;
}

static bool takes_a_label(const struct mp_entry *entry)
{
	if (entry->kind == MPROT_KIND_TRIGGER)
		return entry->obj->trigger.in >= MP_LABEL_MIN;
	return entry->kind == MPROT_KIND_GROUP ? entry->obj->group.psc_in : !entry->obj;
}

static int user_of_labels(const struct handover *h)
{
	for (int kind = MPROT_KIND_TRIGGER; kind < MP_KINDS; kind++)
		mp_for_each_entry(entry, h->all, kind)
			if (takes_a_label(entry) && other_keeper(h, entry) != MP_NOBODY)
				return other_keeper(h, entry);
	return MP_NOBODY;
}

/* A label may arrive on any port that has a device, whichever ports its owner has. */
static int user_of_port(struct handover *h, const struct mp_port *port)
{
	int listener = listener_on(h, port->dev);

	if (listener != MP_NOBODY || mp_port_lacks_device(port))
		return listener;
	if (!h->labels_seen)
		h->user_of_labels = user_of_labels(h);
	h->labels_seen = true;
	return h->user_of_labels;
}

void mp_hand_over(struct mp_diff *diff, const struct mp_config *all, const struct mp_config *want)
{
	struct handover h = { .all = all, .want = want, .owner = diff->owner };

	mp_for_each(step, &diff->steps) {
		const struct mp_entry *entry = step->from;
		int user;

		if (step->to || !entry->obj || !mp_is_shareable(entry->obj) ||
		    mp_entry_has_other_owner(entry, h.owner))
			continue;
		user = entry->kind == MPROT_KIND_PORT ? user_of_port(&h, &entry->obj->port) :
							user_of_trigger(&h, mp_name(entry->obj));
		if (user != MP_NOBODY)
			step->to = mp_diff_with_owner(diff, entry, user);
	}
}
