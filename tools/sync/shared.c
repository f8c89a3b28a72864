// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "offload.h"
#include "probes.h"
#include "shared.h"
#include "triggers/trigger.h"
#include "watch.h"

struct builder {
	struct claims *claims;
	const struct survey *survey;
	struct watcher watcher;
	struct mp_arena scratch;
};

/* With several legs, it fails when any of them does. */
static bool add_path(struct builder *b, const char *name, const struct leg *legs, uint32_t count)
{
	struct mp_object obj = { .kind = MPROT_KIND_PATH };
	struct mp_hop hop = neighbour_hop(&legs->to);

	if (mp_config_find(&b->claims->objects, MPROT_KIND_PATH, name))
		return true;

	hop.push = stack_labels(&legs->tunnel);
	obj.path.name = name;
	obj.path.hop = &hop;
	for (uint32_t i = 0; i < count; i++) {
		const char *trigger = watch_trigger(&b->watcher, &legs[i].to);

		if (trigger && !mp_names_have(&obj.path.triggers, trigger))
			*mp_append(&b->scratch, &obj.path.triggers) = trigger;
	}
	if (legs->probe)
		probes_add_computed(b->claims, legs, name);
	if (probes_cover(b->claims, name))
		*mp_append(&b->scratch, &obj.path.triggers) = name;
	return claim(b->claims, &obj);
}

static bool add_group(struct builder *b, const struct need *need)
{
	struct mp_object obj = { .kind = MPROT_KIND_GROUP };
	const struct cover *cover = &need->cover;
	const struct name *path = need->paths;

	if (!add_path(b, path->text, cover->legs, legs_of_first_path(cover)))
		return false;
	*mp_append(&b->scratch, &obj.group.paths) = path->text;

	for (uint32_t i = second_leg(cover); i < cover->count; i++) {
		path++;
		if (!add_path(b, path->text, &cover->legs[i], 1))
			return false;
		*mp_append(&b->scratch, &obj.group.paths) = path->text;
	}
	obj.group.name = need->group.text;
	if (cover->shares) {
		obj.group.has = MP_BIT(MPROT_A_GROUP_SHARED);
		obj.group.shared = cover->primaries;
	}
	return claim(b->claims, &obj);
}

static void meet_neighbours(struct builder *b, const struct wanted *w)
{
	const struct needs *needs = &w->needs;

	mp_for_each(known, &w->neighbours.all)
		if (known->adjacent || known->named || known->keeps_session)
			watch_meet(&b->watcher, &known->is);
	mp_for_each(n, &b->survey->settings.neighbours)
		if (neighbour_can_exist(&n->bypass.to))
			watch_meet(&b->watcher, &n->bypass.to);
	mp_for_each(need, needs)
		for (uint32_t i = 0; i < (*need)->cover.count; i++)
			watch_meet(&b->watcher, &(*need)->cover.legs[i].to);
}

static void add_port(struct builder *b, const char *dev)
{
	struct mp_object obj = { .kind = MPROT_KIND_PORT };

	obj.port.dev = dev;
	if (!mp_config_find(b->claims->have, MPROT_KIND_LSP, dev))
		claim(b->claims, &obj);
}

/* Bindings are to see what stock routes see, and BFD on the G-ACh has to be heard. */
static void add_ports(struct builder *b)
{
	mp_for_each(interface, &b->survey->interfaces.all)
		if (interface->mpls_input)
			add_port(b, interface->name);

	mp_for_each_entry(entry, &b->claims->objects, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;

		if (trigger->hop && mp_trigger_type(trigger)->needs_port(trigger))
			add_port(b, trigger->hop->dev);
	}
}

static bool any_gives_ingresses(const struct needs *needs)
{
	mp_for_each(need, needs)
		if (need_gives_ingresses(*need))
			return true;
	return false;
}

/* A neighbour without a backup has a group too: its routes may have other next hops. */
static void add_ingresses(struct builder *b, struct wanted *w)
{
	const struct outcome *outcome;
	struct cover cover;
	struct need need;

	ingresses_begin(b->claims);
	mp_for_each(known, &w->neighbours.all) {
		bool stays = known->routes_may_remain &&
			     mp_config_find(w->have, MPROT_KIND_INGRESS, name_of_neighbour(&known->is).text);

		if (stays || (!known->adjacent && !known->named))
			continue;
		cover_neighbour(&w->coverer, &cover, &known->is);
		need_make(&need, &cover);
		if (add_group(b, &need))
			ingresses_add_for_neighbour(b->claims, &known->is, need.group.text);
	}

	if (!any_gives_ingresses(&w->needs))
		return;
	for (uint32_t label = 0; (outcome = wanted_outcome_from(w, &label)); label++) {
		const struct mp_entry *binding = mp_config_label(outcome->in_round ? &w->bindings : w->have,
								 label);

		if (binding && need_gives_ingresses(outcome->need))
			ingresses_add_for_binding(b->claims, &w->coverer.repairer, binding, &outcome->need->cover);
	}
}

/* The topology that gave such an ingress is gone by the time that it is needed. */
static void keep_holding_ingresses(struct wanted *w)
{
	mp_for_each_entry(entry, w->have, MPROT_KIND_INGRESS) {
		const struct mp_ingress *ingress = &entry->obj->ingress;
		uint32_t label = ingress->hold_with;
		const struct outcome *outcome = label ? wanted_outcome_from(w, &label) : NULL;

		if (outcome && label == ingress->hold_with && outcome->need->type == NEED_OLD_GROUP &&
		    !is_foreign(entry) && !strcmp(outcome->need->old_group.text, ingress->branch->group))
			claim_again(&w->shared, entry);
	}
}

bool shared_build(struct wanted *w, uint64_t now)
{
	const struct needs *needs = &w->needs;
	const struct survey *s = &w->survey;
	struct claims *c = &w->shared;
	struct builder b = { .claims = c, .survey = s, .watcher = { .claims = c, .survey = s } };
	bool changed = false, ingresses = ingresses_are_wanted(&s->settings, c->have);

	c->survey = s;
	if (watch_needs_bfd(&s->settings))
		meet_neighbours(&b, w);
	offload_sessions(&b.watcher);
	watch_add_sessions(&b.watcher);
	probes_add(c, s);
	mp_for_each(need, needs) {
		bool taken = (*need)->type == NEED_GROUP && !add_group(&b, *need);

		changed |= taken != (*need)->name_taken;
		(*need)->name_taken = taken;
	}
	if (ingresses)
		add_ingresses(&b, w);

	/* Last, so that what they share with other groups is up to date. */
	mp_for_each(need, needs)
		if ((*need)->type == NEED_OLD_GROUP)
			claim_again(c, mp_config_find(c->have, MPROT_KIND_GROUP, (*need)->old_group.text));
	if (ingresses) {
		keep_holding_ingresses(w);
		ingresses_keep(c, &w->neighbours, &w->leftovers, now, w->may_linger ? s->settings.linger : 0);
	} else {
		leftovers_free(&w->leftovers);
	}
	add_ports(&b);

	mp_arena_free(&b.scratch);
	mp_arena_free(&b.watcher.arena);
	return changed;
}
