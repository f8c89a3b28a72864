// SPDX-License-Identifier: GPL-2.0-only
/*
 * A binding has the form
 *
 *	lsp add LABEL group GROUP as ROUTE'S-LABELS on WORKING kernel [on BACKUP as LABELS]...
 *		route NEXT-HOP...
 *
 * so it records the route that it was made for. A new run can tell whether it still
 * applies, and the module stops using it as soon as it does not.
 */
#include <stdlib.h>
#include <string.h>

#include "naming.h"
#include "watch.h"

/* A binding that stays, and its route if that is still there. */
struct kept {
	const struct mp_entry *entry;
	const struct mpls_route *route;
};

struct builder {
	struct wanted *w;
	const struct survey *survey;
	const struct outcomes *before;
	uint64_t now;
	struct coverer coverer;
	struct watcher watcher;
	struct mp_arena scratch;
	bool can_tie;		/* the module is new enough */

	MP_LIST(struct kept) kept;
};

static const char *held(struct builder *b, struct name name)
{
	return mp_copy(&b->scratch, &name, sizeof(name));
}

/* With several legs, it fails when any of them does. */
static bool add_path(struct builder *b, const char *name, const struct leg *legs, uint32_t count)
{
	struct mp_object obj = { .kind = MPROT_KIND_PATH };
	struct mp_hop hop = neighbour_hop(&legs->to);

	if (mp_config_find(&b->w->objects, MPROT_KIND_PATH, name))
		return true;

	hop.push = stack_labels(&legs->tunnel);
	obj.path.name = name;
	obj.path.hop = &hop;
	for (uint32_t i = 0; i < count; i++) {
		const char *trigger = watch_trigger(&b->watcher, &legs[i].to);

		if (trigger && !mp_names_have(&obj.path.triggers, trigger))
			*mp_append(&b->scratch, &obj.path.triggers) = trigger;
	}
	return wanted_add(b->w, &obj);
}

/* The stock route spreads traffic over its primaries, until one fails and they take turns. */
static uint32_t first_backup(const struct cover *cover)
{
	return cover->primaries == 1;
}

static const struct mp_group *add_group(struct builder *b, const struct cover *cover)
{
	const char *name = held(b, name_of(cover->legs, cover->primaries, cover->count));
	const struct mp_object *group = mp_config_object(&b->w->objects, MPROT_KIND_GROUP, name);
	struct mp_object obj = { .kind = MPROT_KIND_GROUP };
	const char *path;

	if (group)
		return &group->group;

	path = held(b, name_of(cover->legs, cover->primaries, cover->primaries));
	if (!add_path(b, path, cover->legs, cover->primaries))
		return NULL;
	*mp_append(&b->scratch, &obj.group.paths) = path;

	for (uint32_t i = first_backup(cover); i < cover->count; i++) {
		path = held(b, name_of(&cover->legs[i], 1, 1));
		if (!add_path(b, path, &cover->legs[i], 1))
			return NULL;
		*mp_append(&b->scratch, &obj.group.paths) = path;
	}

	obj.group.name = name;
	set_times(&obj.group, &b->survey->settings);
	if (!wanted_add(b->w, &obj))
		return NULL;
	return &mp_config_object(&b->w->objects, MPROT_KIND_GROUP, name)->group;
}

static struct mp_action action_for(const char *path, const struct stack *labels)
{
	return (struct mp_action){
		.has = MP_BIT(MPROT_A_ACTION_TYPE),
		.on = path,
		.labels = labels ? stack_labels(labels) : (struct mp_labels){ 0 },
		.type = !labels ? MPROT_ACTION_TYPE_KERNEL :
			labels->count ? MPROT_ACTION_TYPE_AS : MPROT_ACTION_TYPE_POP,
	};
}

/* Without @route, a binding keeps the one that it has. */
static void tie(struct builder *b, struct mp_lsp *lsp, const struct mpls_route *route)
{
	if (route && b->can_tie) {
		lsp->route = (typeof(lsp->route)){ 0 };
		for (const struct route_hop *hop = route->hops; hop < route->hops + route->count; hop++) {
			struct mp_hop *next = mp_append(&b->scratch, &lsp->route);

			*next = neighbour_hop(&hop->next.to);
			next->dev = interface_at(&b->survey->interfaces, hop->index)->name;
			next->push = stack_labels(&hop->next.labels);
		}
		lsp->ttl_propagate = route->ttl_propagate;
		lsp->has &= ~MP_BIT(MPROT_A_BINDING_TTL_PROPAGATE);
		lsp->has |= route->has_ttl_propagate * MP_BIT(MPROT_A_BINDING_TTL_PROPAGATE);
	}
	if (lsp->route.count) {
		lsp->linger = b->survey->settings.linger;
		lsp->has |= MP_BIT(MPROT_A_BINDING_LINGER);
	}
}

static void keep_binding(struct builder *b, const struct kept *kept)
{
	struct mp_object obj;

	mp_entry_read(kept->entry, &obj, &b->scratch);
	mp_for_each(branch, &obj.lsp.branches)
		keep_named(b->w, MPROT_KIND_GROUP, &(struct mp_names){ &branch->group, 1 });
	tie(b, &obj.lsp, kept->route);
	wanted_add(b->w, &obj);
	mp_arena_reuse(&b->scratch);
}

static bool add_binding(struct builder *b, const struct mpls_route *route, const struct cover *cover)
{
	const struct mp_group *group = add_group(b, cover);
	const struct stack *usual = &cover->legs->labels;
	struct mp_object obj = { .kind = MPROT_KIND_LSP };
	struct mp_branch *branch;
	const char **path;

	if (!group)
		return false;

	obj.lsp.has = MP_BIT(MPROT_A_BINDING_LABEL);
	obj.lsp.label = route->label;
	tie(b, &obj.lsp, route);
	branch = mp_append(&b->scratch, &obj.lsp.branches);
	branch->group = group->name;
	path = group->paths.items;
	*mp_append(&b->scratch, &branch->actions) = action_for(NULL, usual);
	*mp_append(&b->scratch, &branch->actions) = action_for(*path++, NULL);
	for (uint32_t i = first_backup(cover); i < cover->count; i++, path++) {
		const struct stack *labels = &cover->legs[i].labels;

		if (memcmp(labels, usual, sizeof(*usual)))
			*mp_append(&b->scratch, &branch->actions) = action_for(*path, labels);
	}
	return wanted_add(b->w, &obj);
}

/* One of our bindings, as the module has it. */
struct installed {
	const struct mp_branch *branch;
	const struct mp_group *group;
};

static bool read_installed(struct builder *b, const struct mp_entry *entry, struct installed *in)
{
	const struct mp_object *group;
	struct mp_object obj;

	if (!entry)
		return false;
	mp_entry_read(entry, &obj, &b->scratch);
	in->branch = obj.lsp.branches.items;
	group = in->branch ? mp_config_object(b->w->have, MPROT_KIND_GROUP, in->branch->group) : NULL;
	in->group = group ? &group->group : NULL;
	return group;
}

static bool was_made_for(const struct installed *in, const struct cover *cover)
{
	const struct mp_names *paths = &in->group->paths;
	struct name working;

	if (!cover->primaries || paths->count < cover->primaries + !first_backup(cover))
		return false;
	working = name_of(cover->legs, cover->primaries, cover->primaries);
	if (strcmp(paths->items[0], working.text) ||
	    !stack_is(&cover->legs->labels, in->branch->actions.items->labels))
		return false;

	for (uint32_t i = 1; i < cover->primaries; i++)
		if (!stack_is(&cover->legs[i].labels,
			      mp_action_on(in->branch, paths->items[i + 1])->labels))
			return false;
	return true;
}

static int label_cmp(const void *a, const void *b)
{
	return (int)((const struct outcome *)a)->label - (int)((const struct outcome *)b)->label;
}

/*
 * After a failure a daemon may withdraw a route, or its backup, well before it
 * has a new one. That is the very time for which the backup is there.
 */
static bool lingers(struct builder *b, const struct installed *in, struct outcome *outcome)
{
	const struct outcome *last = NULL;
	uint64_t since, until;

	if (!b->before || !in->group->active || !strcmp(in->group->active, *in->group->paths.items))
		return false;

	if (b->before->count)
		last = bsearch(outcome, b->before->items, b->before->count, sizeof(*last), label_cmp);
	since = last && last->verdict == LINGERING ? last->since : b->now;
	until = since + b->survey->settings.linger;
	if (until <= b->now)
		return false;

	outcome->verdict = LINGERING;
	outcome->since = since;
	if (!b->w->deadline || until < b->w->deadline)
		b->w->deadline = until;
	return true;
}

static bool has_leg(const struct cover *cover, const char *path)
{
	for (uint32_t i = 0; i < cover->count; i++)
		if (!strcmp(path, name_of(&cover->legs[i], 1, 1).text))
			return true;
	return false;
}

/* FRR's backups have their labels in the binding. */
static bool is_tunnel(const struct builder *b, const char *name)
{
	const struct mp_object *path = mp_config_object(b->w->have, MPROT_KIND_PATH, name);

	return path && path->path.hop && path->path.hop->push.count;
}

static bool has_old_bypass(const struct builder *b, const struct installed *in,
			   const struct cover *cover)
{
	mp_for_each(path, &in->group->paths)
		if (is_tunnel(b, *path) && !has_leg(cover, *path))
			return true;
	return false;
}

/* Whether a binding stays as it is, though the route that it was made for may still be there. */
static bool stays(struct builder *b, const struct mp_entry *entry, const struct cover *cover,
		  struct outcome *outcome)
{
	const struct survey *s = b->survey;
	bool covered = cover && outcome->verdict == PROTECTED;
	struct installed in;

	if (covered && (!s->settings.frr || cover->offered))
		return false;
	if (!read_installed(b, entry, &in) || (cover && !was_made_for(&in, cover)))
		return false;

	/* FRR's silence is no reason to give its backups up. */
	if (cover && s->settings.frr && !s->frr.known && !has_old_bypass(b, &in, cover)) {
		outcome->verdict = PROTECTED;
		return true;
	}
	/* What is left, such as a bypass, may end at the very router that has failed. */
	if (covered && (!in.group->active || has_leg(cover, in.group->active) ||
			is_tunnel(b, in.group->active)))
		return false;
	return lingers(b, &in, outcome);
}

/* Either @route or @entry may be NULL. */
static void see_label(struct builder *b, uint32_t label, const struct mpls_route *route,
		      const struct mp_entry *entry)
{
	struct outcome outcome = { .label = label, .verdict = OPERATORS };
	bool kept = false;
	struct cover cover;

	if (!is_foreign(entry)) {
		if (route)
			outcome.verdict = cover_route(&b->coverer, &cover, route);
		kept = stays(b, entry, route ? &cover : NULL, &outcome);
	}

	if (kept)
		*mp_append(&b->w->objects.arena, &b->kept) = (struct kept){ entry, route };
	else if (outcome.verdict == PROTECTED && !add_binding(b, route, &cover))
		outcome.verdict = NAME_TAKEN;
	if (route || kept)
		*mp_append(&b->w->objects.arena, &b->w->outcomes) = outcome;
	mp_arena_reuse(&b->scratch);
}

/* Those that have a route, a binding or both, in order. */
static void see_labels(struct builder *b)
{
	const struct mp_entry *entry = mp_config_next(b->w->have, MPROT_KIND_LSP, NULL);
	const struct mpls_route *route = route_from(&b->survey->routes, 0);

	for (;;) {
		uint32_t bound = entry && !entry->obj ? entry->id : UINT32_MAX;
		uint32_t routed = route ? route->label : UINT32_MAX;
		uint32_t label = bound < routed ? bound : routed;

		if (label == UINT32_MAX)
			return;
		see_label(b, label, label == routed ? route : NULL, label == bound ? entry : NULL);
		if (label == bound)
			entry = mp_config_next(b->w->have, MPROT_KIND_LSP, entry);
		if (label == routed)
			route = route_from(&b->survey->routes, label + 1);
	}
}

static void meet_neighbours(struct builder *b)
{
	struct cover cover;

	mp_for_each(n, &b->survey->settings.neighbours) {
		if (neighbour_can_exist(&n->is))
			watch_meet(&b->watcher, &n->is);
		if (neighbour_can_exist(&n->bypass.to))
			watch_meet(&b->watcher, &n->bypass.to);
	}
	for_each_route(route, &b->survey->routes) {
		cover_route(&b->coverer, &cover, route);
		for (uint32_t i = 0; i < cover.count; i++)
			watch_meet(&b->watcher, &cover.legs[i].to);
	}
}

static void add_port(struct builder *b, const char *dev)
{
	struct mp_object obj = { .kind = MPROT_KIND_PORT };

	obj.port.dev = dev;
	if (!mp_config_find(b->w->have, MPROT_KIND_LSP, dev))
		wanted_add(b->w, &obj);
}

/* Bindings are to see what stock routes see, and BFD on the G-ACh has to be heard. */
static void add_ports(struct builder *b)
{
	mp_for_each(interface, &b->survey->interfaces.all)
		if (interface->mpls_input)
			add_port(b, interface->name);

	mp_for_each_entry(entry, &b->w->objects, MPROT_KIND_TRIGGER)
		if (entry->obj->trigger.type == MPROT_TRIGGER_TYPE_BFD && !entry->obj->trigger.udp)
			add_port(b, entry->obj->trigger.hop->dev);
}

/* After an upgrade, the old module runs on until the next boot. */
bool module_can_tie(const struct mp_config *have)
{
	const struct mp_object *net = mp_config_object(have, MPROT_KIND_NET, "");

	return !net || MP_HAS(&net->net, MPROT_A_NET_REVISION);
}

void wanted_build(struct wanted *w, const struct survey *s, const struct mp_config *have,
		  const struct outcomes *before, uint64_t now)
{
	struct builder b = {
		.w = w, .survey = s, .before = before, .now = now,
		.can_tie = module_can_tie(have),
		.coverer = { .survey = s },
		.watcher = { .wanted = w, .survey = s },
	};

	w->have = have;
	w->settings = &s->settings;
	w->objects.like = have;
	if (watch_needs_bfd(&s->settings)) {
		meet_neighbours(&b);
		watch_add_sessions(&b.watcher);
	}
	see_labels(&b);
	/* Last, so that what they share with other bindings is up to date. */
	mp_for_each(kept, &b.kept)
		keep_binding(&b, kept);
	add_ports(&b);

	mp_arena_free(&b.scratch);
	mp_arena_free(&b.watcher.arena);
	mp_arena_free(&b.coverer.arena);
}

void wanted_free(struct wanted *w)
{
	mp_config_free(&w->objects);
}
