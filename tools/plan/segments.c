// SPDX-License-Identifier: GPL-2.0-only
/*
 * Path protection. An LSP is cut into segments at the routers that every route
 * must pass, and each segment gets disjoint tunnels of its own: section 4.2 of
 * draft-chang-mpls-path-protection-01, and 2.2 of draft-lang-ccamp-recovery-01.
 * Mostly there is just one, from end to end.
 */
#include "graph/spelling.h"
#include "planner.h"
#include "text/values.h"

struct segment {
	struct plan *plan;
	struct lsp *lsp;
	const struct router *from, *to;
	struct route working;
	struct routes backups;
	struct branch onward;	/* what @to does with the LSP */
};

static const struct binding *arrival(struct segment *s)
{
	const struct demand *demand = s->lsp->demand;
	struct tables *t = &s->plan->tables;

	return bind_to(t, add_label(t, s->to, demand->key, demand->name), s->onward);
}

static struct path *tunnel(struct segment *s, const char *role, struct route route,
			   uint64_t exclusive)
{
	struct path like = watched_path(s->plan, track_along(s->plan, route, 0, NULL));

	like.exclusive = exclusive;
	return tables_path(&s->plan->tables, s->from, role, s->to, like);
}

static const struct group *one_for_one(struct segment *s)
{
	const struct path *working = tunnel(s, "working", s->working, 0);
	const struct path *backup = tunnel(s, "backup", *s->backups.items, 0);

	return tables_group(&s->plan->tables, s->from, "pair", s->to,
			    (struct group){ .paths = PATHS(working, backup) });
}

/* plan_sharing() finds those with which it shares. */
static const struct group *shared(struct segment *s)
{
	const struct demand *demand = s->lsp->demand;
	const struct path *working = tunnel(s, "working", s->working, 0);
	struct path *backup = tunnel(s, "shared", *s->backups.items, demand->key);
	struct group *group = tables_group(&s->plan->tables, s->from, "shared", s->to,
					   (struct group){ .paths = PATHS(working, backup) });

	group->priority = demand->priority;
	*mp_append(&s->plan->arena, &s->plan->sharers) =
		(struct sharer){ s->lsp, s->working, *s->backups.items, backup, { backup->obj.key, 0 } };
	return group;
}

static const struct group *m_for_n(struct segment *s)
{
	const struct demand *demand = s->lsp->demand;
	uint64_t set = KEY("rivals", s->from->key, s->to->key, demand->from->key,
			   demand->to.items[0]->key, demand->protect.m, demand->protect.n);
	struct plan *plan = s->plan;
	struct groups *rivals = map_get(&plan->known, set);
	struct group like = { 0 }, *group;

	if (!rivals) {
		rivals = mp_alloc(&plan->arena, sizeof(*rivals));
		map_put(&plan->known, set, rivals);
	}
	*mp_append(&plan->scratch, &like.paths) = tunnel(s, "working", s->working, 0);
	for_each(route, &s->backups)
		*mp_append(&plan->scratch, &like.paths) = tunnel(s, "shared", route, set);

	group = tables_group(&plan->tables, s->from, "shared", s->to, like);
	if (!group->rivals)
		*mp_append(&plan->arena, rivals) = group;
	group->rivals = rivals;
	if (group->priority < demand->priority)
		group->priority = demand->priority;
	return group;
}

/* The head numbers each packet, and the tail takes the first copy. So no failure loses any. */
static struct branch one_plus_one(struct segment *s)
{
	const struct demand *demand = s->lsp->demand;
	struct tables *t = &s->plan->tables;
	const struct path *working = tunnel(s, "working", s->working, 0);
	const struct path *backup = tunnel(s, "backup", *s->backups.items, 0);
	const struct path *first = local_path(t, s->to, "first");
	const struct path *second = local_path(t, s->to, "second");
	const struct group *merge;
	struct branch branch;

	merge = tables_group(t, s->to, "merge", s->from, (struct group){
		.mode = MERGE, .paths = PATHS(first, second), .owner = demand->key,
	});
	branch = make_branch(t, tables_group(t, s->from, "both", s->to, (struct group){
		.mode = DUPLICATE, .paths = PATHS(working, backup), .owner = demand->key,
	}), NULL);

	for (uint32_t i = 0; i < merge->paths.count; i++) {
		struct binding *label = add_label(t, s->to, KEY("copy", demand->key, i), demand->name);

		label->merge = merge;
		label->merge_path = merge->paths.items[i];
		branch.actions[i].as = bind_to(t, label, s->onward);
	}
	return branch;
}

static void warn_of_shortage(struct segment *s, uint32_t working)
{
	struct protection protect = s->lsp->demand->protect;
	uint64_t key = KEY("shortage", s->from->key, s->to->key, protect.m, protect.n);
	struct plan *plan = s->plan;

	if (map_get(&plan->known, key))
		return;
	map_put(&plan->known, key, plan);
	*mp_append(&plan->arena, &plan->warnings) =
		text_printf(&plan->arena, "\"%s\" has only %u disjoint routes to \"%s\", so %s is %u:%u there",
			    s->from->name, working + s->backups.count, s->to->name,
			    protection_text(MP_BUF, protect), s->backups.count, working);
}

/* The cheapest work. Where there are too few, backups go first, down to one; then LSPs double up. */
static void choose_routes(struct segment *s)
{
	struct protection protect = s->lsp->demand->protect;
	struct routes routes = disjoint_routes(&s->plan->search, s->from, s->to, protect.m + protect.n);
	uint32_t working = routes.count > protect.n ? protect.n : routes.count - 1;
	uint32_t slot = s->lsp->slot.number ?: 1;

	s->working = routes.items[working ? (slot - 1) % working : 0];
	if (!working)
		return;
	s->backups = (struct routes){ routes.items + working, routes.count - working };
	if (routes.count < protect.m + protect.n)
		warn_of_shortage(s, working);
}

/* Returns what its first router does with the LSP. */
static struct branch build(struct segment *s)
{
	enum scheme scheme = s->lsp->demand->protect.scheme;
	struct tables *t = &s->plan->tables;
	const struct group *group;

	if (!s->backups.count)
		group = link_group(t, *s->working.items);
	else if (scheme == ONE_PLUS_ONE)
		return one_plus_one(s);
	else if (scheme == ONE_FOR_ONE)
		group = one_for_one(s);
	else
		group = scheme == SHARED ? shared(s) : m_for_n(s);
	return make_branch(t, group, arrival(s));
}

void plan_segments(struct plan *plan, struct lsp *lsp)
{
	const struct demand *demand = lsp->demand;
	const struct arc **tree = shortest_tree(&plan->search, demand->from);
	const struct router *to = *demand->to.items;
	struct tables *t = &plan->tables;
	struct branch onward = local_branch(t, to);

	MP_LIST(struct segment) segments = { 0 };

	/* From the last to the first, since each needs the labels of the next. */
	while (to != demand->from) {
		struct segment *s = mp_append(&plan->scratch, &segments);
		uint32_t block = tree[to->id]->link->block;

		*s = (struct segment){ .plan = plan, .lsp = lsp, .to = to, .onward = onward };
		while (tree[to->id] && tree[to->id]->link->block == block)
			to = tree[to->id]->from;
		s->from = to;
		choose_routes(s);
		onward = build(s);
	}
	lsp->head_end = bind_to(t, add_head_end(t, demand->from, demand->dev, demand->name), onward);

	while (segments.count--) {
		for_each(arc, &segments.items[segments.count].working)
			*mp_append(&plan->arena, &lsp->working) = arc;
		for_each(route, &segments.items[segments.count].backups)
			note_backup(plan, lsp, SEGMENT, track_along(plan, route, 0, NULL));
	}
}
