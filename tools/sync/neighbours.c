// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "claims.h"
#include "naming.h"
#include "neighbours.h"

struct update {
	struct neighbours next;
	const struct neighbours *old;
	const struct survey *survey;
	uint64_t now;
	bool may_linger;
};

const struct acquaintance *neighbours_find(const struct neighbours *all, const struct neighbour *n)
{
	mp_for_each(known, &all->all)
		if (!neighbour_cmp(&known->is, n))
			return known;
	return NULL;
}

static bool lasts(struct update *u, const struct acquaintance *known, uint64_t time)
{
	uint64_t end = known->left_at + time;

	/* Nobody can be said to have left while FRR has not been heard. */
	if (!u->survey->igp_known)
		return true;
	if (!u->may_linger || end <= u->now)
		return false;
	if (!u->next.deadline || end < u->next.deadline)
		u->next.deadline = end;
	return true;
}

static void meet(struct update *u, const struct neighbour *n, bool adjacent)
{
	const struct acquaintance *old = neighbours_find(u->old, n);
	const struct settings *settings = &u->survey->settings;
	struct acquaintance *known;

	if (!neighbour_can_exist(n) || neighbours_find(&u->next, n))
		return;
	known = mp_append(&u->next.arena, &u->next.all);
	*known = (struct acquaintance){ .is = *n, .adjacent = adjacent, .named = settings_find(settings, n) };
	if (adjacent || !settings->frr)
		return;

	/* The file may name one that the IGP has never had. */
	if (known->named && u->survey->igp_known && !(old && (old->adjacent || old->routes_may_remain)))
		return;
	known->left_at = old && !old->adjacent ? old->left_at : u->now;
	known->routes_may_remain = lasts(u, known, settings->linger);
	known->keeps_session = !known->named && lasts(u, known, SESSION_MEMORY);
}

static void meet_adjacencies(struct update *u)
{
	for_each(area, &u->survey->igp.areas) {
		mp_for_each(adjacency, &area->adjacencies) {
			for (const struct neighbour *n = adjacency->at; n < adjacency->at + FAMILIES; n++) {
				const struct interface *dev = interface_named(&u->survey->interfaces, n->dev);

				if (dev && dev->mpls_input)
					meet(u, n, true);
			}
		}
	}
}

static void meet_the_absent(struct update *u, const struct mp_config *have)
{
	mp_for_each_entry(entry, have, MPROT_KIND_INGRESS) {
		struct neighbour n = neighbour_of(entry->obj->ingress.hop);

		if (!is_foreign(entry))
			meet(u, &n, false);
	}
	mp_for_each_entry(entry, have, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;
		struct neighbour n;

		if (is_foreign(entry) || trigger->type != MPROT_TRIGGER_TYPE_BFD || trigger->multihop)
			continue;
		n = neighbour_of(trigger->hop);
		if (trigger->failed || !u->survey->igp_known || neighbours_find(u->old, &n))
			meet(u, &n, false);
	}
}

void neighbours_update(struct neighbours *all, const struct survey *s, const struct mp_config *have,
		       uint64_t now, bool may_linger)
{
	struct update u = { .old = all, .survey = s, .now = now, .may_linger = may_linger };

	meet_adjacencies(&u);
	mp_for_each(n, &s->settings.neighbours)
		meet(&u, &n->is, false);
	if (s->settings.frr)
		meet_the_absent(&u, have);
	neighbours_free(all);
	*all = u.next;
}

void neighbours_free(struct neighbours *all)
{
	mp_arena_free(&all->arena);
	*all = (struct neighbours){ 0 };
}
