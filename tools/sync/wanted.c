// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "binding.h"
#include "keep.h"
#include "shared.h"
#include "wanted.h"
#include "watch.h"

#define FIRST_ROOM	64

struct round {
	struct wanted *w;
	uint64_t now;
	struct binder binder;
	struct keeper keeper;
	struct mp_arena scratch;
};

static void list_add(struct label_list *list, uint32_t label)
{
	if (list->count == list->room) {
		list->room = list->room ? 2 * list->room : FIRST_ROOM;
		list->items = mp_need(reallocarray(list->items, list->room, sizeof(*list->items)));
	}
	list->items[list->count++] = label;
}

static struct outcome *outcome_of(struct wanted *w, uint32_t label)
{
	struct outcome **page = &w->pages[label / MP_PAGE_LABELS];

	if (!*page)
		*page = mp_need(calloc(MP_PAGE_LABELS, sizeof(**page)));
	return &(*page)[label % MP_PAGE_LABELS];
}

void wanted_touch(struct wanted *w, uint32_t label)
{
	struct outcome *outcome = outcome_of(w, label);

	if (!outcome->touched)
		list_add(&w->touched, label);
	outcome->touched = true;
}

void wanted_touch_lingering(struct wanted *w)
{
	w->lingering_touched |= w->lingering.count != 0;
}

void wanted_touch_shared(struct wanted *w)
{
	w->shared_touched = true;
}

void wanted_touch_all(struct wanted *w)
{
	w->all_touched = true;
}

bool wanted_is_touched(const struct wanted *w)
{
	return w->touched.count || w->lingering_touched || w->shared_touched || w->all_touched;
}

static void touch_every_label(struct wanted *w)
{
	for (uint32_t label = 0; wanted_outcome_from(w, &label); label++)
		wanted_touch(w, label);
	for_each_route(route, &w->survey.routes)
		wanted_touch(w, route->label);
	mp_for_each_entry(entry, w->have, MPROT_KIND_LSP)
		if (!entry->obj && !is_foreign(entry))
			wanted_touch(w, entry->id);
}

static void take_touched(struct wanted *w)
{
	mp_for_each(label, &w->touched) {
		struct outcome *outcome = outcome_of(w, *label);

		if (!outcome->in_round)
			list_add(&w->labels, *label);
		outcome->in_round = true;
		outcome->touched = false;
	}
	w->touched.count = 0;
}

static bool is_for_a_time(enum verdict verdict)
{
	return verdict == LINGERING || verdict == HELD || verdict == SETTLING || verdict == BRIDGED;
}

static uint64_t end_of_lingering(const struct wanted *w, enum verdict kept, uint64_t since)
{
	if (kept == BRIDGED)
		return since + ZEBRA_BRIDGE;
	if (kept == SETTLING)
		return since + w->survey.settings.settle;
	return since + (kept == HELD ? w->survey.settings.hold : w->survey.settings.linger);
}

static void count(struct wanted *w, const struct outcome *outcome, int change)
{
	if (!outcome->need)
		return;
	w->protected += change * (outcome->verdict == PROTECTED);
	w->exposed += change * is_exposed(outcome->verdict);
}

static bool lingers(struct round *r, uint32_t label, struct outcome *outcome, enum verdict kept)
{
	if (!outcome->need || outcome->verdict != kept)
		outcome->since = r->now;
	if (!r->w->may_linger || end_of_lingering(r->w, kept, outcome->since) <= r->now)
		return false;

	if (!outcome->in_lingering)
		list_add(&r->w->lingering, label);
	outcome->in_lingering = true;
	return true;
}

/* Adds the label's binding, if it is to have one, and returns what it needs. */
static struct need *decide(struct round *r, uint32_t label, struct outcome *outcome,
			   enum verdict *verdict)
{
	static const enum verdict verdicts[] = {
		[KEEP_WHILE_FRR_IS_SILENT] = PROTECTED, [KEEP_LINGERING] = LINGERING, [KEEP_HELD] = HELD,
		[KEEP_SETTLING] = SETTLING, [KEEP_BRIDGED] = BRIDGED,
	};
	struct wanted *w = r->w;
	const struct mpls_route *route = route_of(&w->survey.routes, label);
	const struct mp_entry *entry = mp_config_label(w->have, label);
	enum keeping keeping = KEEP_NOT;
	enum verdict kept;
	const char *old_group;
	struct cover cover;
	struct need *need;

	memset(&cover, 0, offsetof(struct cover, legs));
	*verdict = route ? cover_route(&w->coverer, &cover, route) : OPERATORS;
	if (is_foreign(entry)) {
		*verdict = OPERATORS;
	} else if (entry) {
		mp_config_borrow(&w->present, entry);
		keeping = keep_binding(&r->keeper, entry, route ? &cover : NULL, *verdict, &old_group);
	}

	/* As in the module, a route that goes again neither ends these nor makes them any longer. */
	kept = verdicts[keeping];
	if (keeping && !route && outcome->need &&
	    (outcome->verdict == SETTLING || (outcome->verdict == HELD && kept == LINGERING)))
		kept = outcome->verdict;
	if (keeping == KEEP_WHILE_FRR_IS_SILENT || (keeping && lingers(r, label, outcome, kept))) {
		*verdict = kept;
		bind_again(&r->binder, entry, kept == HELD || kept == SETTLING ? NULL : route);
		return needs_get(&w->needs, NEED_OLD_GROUP, &cover, old_group);
	}
	/* Without a backup, a binding still bridges the moments in which zebra changes the route. */
	if (*verdict != PROTECTED && (*verdict != NO_BACKUP || !r->binder.can_hold))
		return route ? needs_get(&w->needs, NEED_SESSIONS, &cover, NULL) : NULL;

	need = needs_get(&w->needs, NEED_GROUP, &cover, NULL);
	if (need->name_taken || !bind_route(&r->binder, route, &cover, need))
		*verdict = NAME_TAKEN;
	if (need_gives_ingresses(need) && !mp_entry_same(entry, mp_config_label(&w->bindings, label)))
		wanted_touch_shared(w);
	return need;
}

/* The need may have other users, and yet this one's ingresses have to go. */
static void leave_need(struct wanted *w, struct need *old, const struct need *new)
{
	old->users--;
	if (old != new && (need_gives_ingresses(old) || old->type == NEED_OLD_GROUP))
		wanted_touch_shared(w);
}

static void see_labels(struct round *r)
{
	struct wanted *w = r->w;

	take_touched(w);
	mp_config_free(&w->bindings);
	mp_config_free(&w->present);
	mp_for_each(label, &w->labels) {
		struct outcome *outcome = outcome_of(w, *label);
		enum verdict verdict;
		struct need *need = decide(r, *label, outcome, &verdict);

		count(w, outcome, -1);
		if (outcome->need)
			leave_need(w, outcome->need, need);
		outcome->need = need;
		outcome->verdict = verdict;
		count(w, outcome, 1);
		mp_arena_reuse(&r->scratch);
	}
	needs_sweep(&w->needs);
}

static uint64_t shared_deadline(const struct wanted *w)
{
	uint64_t a = w->neighbours.deadline, b = w->leftovers.deadline;

	return !a || (b && b < a) ? b : a;
}

/* Returns whether some labels were decided on a wrong guess of whether they can have a group. */
static bool see_shared(struct wanted *w, uint64_t now)
{
	w->shared_touched |= shared_deadline(w) && shared_deadline(w) <= now;
	if (!w->shared_touched && !w->needs.changed)
		return false;
	w->shared_touched = false;
	w->needs.changed = false;
	w->shared_in_round = true;

	if (w->refresh_link_addresses && watch_needs_bfd(&w->survey.settings))
		w->refresh_link_addresses(w->ctx);
	mp_config_free(&w->shared.objects);
	w->shared.have = w->have;
	w->shared.overruled = (struct mp_names){ 0 };
	w->shared.unprobed = (struct mp_names){ 0 };
	w->shared.unsettled = false;
	neighbours_update(&w->neighbours, &w->survey, w->have, now, w->may_linger);
	return shared_build(w, now);
}

/* Also takes those off the list that linger no more. */
static void find_deadline(struct wanted *w)
{
	uint32_t kept = 0;

	w->deadline = shared_deadline(w);
	mp_for_each(label, &w->lingering) {
		struct outcome *outcome = outcome_of(w, *label);
		uint64_t end = end_of_lingering(w, outcome->verdict, outcome->since);

		outcome->in_lingering = outcome->need && is_for_a_time(outcome->verdict);
		if (!outcome->in_lingering)
			continue;
		w->lingering.items[kept++] = *label;
		if (!w->deadline || end < w->deadline)
			w->deadline = end;
	}
	w->lingering.count = kept;
}

/* Those that have lingered enough, or all if they were touched. */
static void touch_lingerers(struct wanted *w, uint64_t now)
{
	if (!w->lingering_touched && (!w->deadline || w->deadline > now))
		return;

	mp_for_each(label, &w->lingering) {
		const struct outcome *outcome = outcome_of(w, *label);

		if (w->lingering_touched || end_of_lingering(w, outcome->verdict, outcome->since) <= now)
			wanted_touch(w, *label);
	}
	w->lingering_touched = false;
}

void wanted_start_round(struct wanted *w, uint64_t now)
{
	struct round r = {
		.w = w, .now = now,
		.binder = { &w->survey, &w->bindings, &r.scratch, module_can_tie(w->have),
			    module_has(w->have, MP_INGRESS_REVISION) },
		.keeper = { &w->coverer, w->have, &r.scratch, w->refresh_group, w->ctx },
	};

	coverer_prepare(&w->coverer, &w->survey, module_has(w->have, MP_INGRESS_REVISION), true);
	if (w->all_touched) {
		w->all_touched = false;
		coverer_reset(&w->coverer);
		wanted_touch_shared(w);
		touch_every_label(w);
	}
	touch_lingerers(w, now);

	see_labels(&r);
	while (see_shared(w, now)) {
		touch_every_label(w);
		see_labels(&r);
	}
	find_deadline(w);
	mp_arena_free(&r.scratch);
}

void wanted_views(const struct wanted *w, struct mp_config *have, struct mp_config *want)
{
	mp_config_combine(have, &w->present, w->shared_in_round ? w->have : &w->present);
	mp_config_combine(want, &w->bindings, w->shared_in_round ? &w->shared.objects : &w->bindings);
}

bool wanted_is_installed(const struct wanted *w, uint32_t label)
{
	const struct outcome *page = w->pages[label / MP_PAGE_LABELS];

	return page && page[label % MP_PAGE_LABELS].in_round &&
	       mp_entry_same(mp_config_label(w->have, label), mp_config_label(&w->bindings, label));
}

void wanted_end_round(struct wanted *w, bool refused)
{
	mp_for_each(label, &w->labels) {
		if (refused && !wanted_is_installed(w, *label))
			wanted_touch(w, *label);
		outcome_of(w, *label)->in_round = false;
	}
	w->labels.count = 0;
	w->shared_touched |= refused || w->shared.unsettled;
	w->shared_in_round = false;
	mp_config_free(&w->bindings);
	mp_config_free(&w->present);
}

void wanted_free(struct wanted *w)
{
	wanted_end_round(w, false);
	for (size_t i = 0; i < ARRAY_SIZE(w->pages); i++)
		free(w->pages[i]);
	free(w->labels.items);
	free(w->touched.items);
	free(w->lingering.items);
	needs_free(&w->needs);
	coverer_reset(&w->coverer);
	neighbours_free(&w->neighbours);
	leftovers_free(&w->leftovers);
	mp_config_free(&w->shared.objects);

	igp_free(&w->survey.igp);
	drains_free(&w->survey.drains);
	routes_free(&w->survey.routes);
	interfaces_free(&w->survey.interfaces);
	free(w->survey.bfdd.items);
	settings_free(&w->survey.settings);
}
