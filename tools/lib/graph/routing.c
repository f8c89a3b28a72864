// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "graph/effort.h"
#include "graph/routing.h"

/* More than any route costs, and still safe to add up along one. */
#define AVOIDED_COST	(1LL << 42)

struct frontier_entry {
	int64_t cost;
	uint32_t state;
};

static bool precedes(const struct frontier_entry *a, const struct frontier_entry *b)
{
	return a->cost < b->cost || (a->cost == b->cost && a->state < b->state);
}

void frontier_restart(struct frontier *f, uint32_t state)
{
	effort_spend(f->states);
	for (uint32_t i = 0; i < f->states; i++)
		f->cost[i] = UNREACHED;
	f->queued = 0;
	frontier_reach(f, state, 0);
}

bool frontier_reach(struct frontier *f, uint32_t state, int64_t cost)
{
	struct frontier_entry entry = { cost, state };
	uint32_t at;

	effort_spend(STEPS_TO_VISIT);
	if (cost >= f->cost[state])
		return false;
	f->cost[state] = cost;
	for (at = f->queued++; at && precedes(&entry, &f->heap[(at - 1) / 2]); at = (at - 1) / 2)
		f->heap[at] = f->heap[(at - 1) / 2];
	f->heap[at] = entry;
	return true;
}

static struct frontier_entry take_first(struct frontier *f)
{
	struct frontier_entry first = f->heap[0], last = f->heap[--f->queued];
	uint32_t at = 0;

	for (uint32_t child = 1; child < f->queued; child = 2 * at + 1) {
		child += child + 1 < f->queued && precedes(&f->heap[child + 1], &f->heap[child]);
		if (!precedes(&f->heap[child], &last))
			break;
		f->heap[at] = f->heap[child];
		at = child;
	}
	f->heap[at] = last;
	return first;
}

bool frontier_next(struct frontier *f, uint32_t *state)
{
	while (f->queued) {
		struct frontier_entry entry = take_first(f);

		*state = entry.state;
		if (entry.cost == f->cost[entry.state])
			return true;
	}
	return false;
}

void search_open(struct search *s, const struct network *net, struct mp_arena *arena)
{
	struct frontier *f = &s->frontier;

	*s = (struct search){ .net = net, .arena = arena };
	s->trees = mp_alloc(arena, net->routers.count * sizeof(*s->trees));
	f->states = 2 * net->routers.count;
	f->cost = mp_alloc(arena, f->states * sizeof(*f->cost));
	/* A state is queued at most once for each step into it. */
	f->heap = mp_alloc(arena, (f->states + network_arcs(net)) * sizeof(*f->heap));
}

void search_close(struct search *s)
{
	map_free(&s->fans);
	mp_arena_free(&s->scratch);
}

/* Leaves the costs in the frontier. @tree may be NULL. */
static void spread(struct search *s, const struct router *root, const uint8_t *avoid, bool inward,
		   const struct arc **tree)
{
	struct frontier *f = &s->frontier;
	uint32_t id;

	frontier_restart(f, root->id);
	while (frontier_next(f, &id)) {
		const struct router *router = s->net->routers.items[id];

		if (router->no_transit && router != root)
			continue;
		for_each(arc, &router->arcs) {
			enum avoidance how = avoid ? avoid[arc->link->id] : AVOID_NOT;
			int64_t cost = arc_cost(inward ? arc->back : arc) +
				       (how == AVOID_IF_POSSIBLE ? AVOIDED_COST : 0);

			if (how != AVOID_ALWAYS && frontier_reach(f, arc->to->id, f->cost[id] + cost) && tree)
				tree[arc->to->id] = arc;
		}
	}
}

void search_tree(struct search *s, const struct router *root, const uint8_t *avoid,
		 const struct arc **tree)
{
	memset(tree, 0, s->net->routers.count * sizeof(*tree));
	spread(s, root, avoid, false, tree);
}

void search_costs(struct search *s, const struct router *root, bool inward, int64_t *costs)
{
	spread(s, root, NULL, inward, NULL);
	memcpy(costs, s->frontier.cost, s->net->routers.count * sizeof(*costs));
}

const struct arc **shortest_tree(struct search *s, const struct router *root)
{
	const struct arc ***tree = &s->trees[root->id];

	if (!*tree) {
		*tree = mp_alloc(s->arena, s->net->routers.count * sizeof(**tree));
		search_tree(s, root, NULL, *tree);
	}
	return *tree;
}

struct route route_in(struct search *s, const struct arc **tree, const struct router *to)
{
	struct route route = { 0 };
	const struct arc *arc;
	uint32_t left;

	for (arc = tree[to->id]; arc; arc = tree[arc->from->id])
		route.count++;
	route.items = mp_alloc(s->arena, route.count * sizeof(*route.items));
	for (arc = tree[to->id], left = route.count; arc; arc = tree[arc->from->id])
		route.items[--left] = arc;
	return route;
}

struct route shortest_route(struct search *s, const struct router *from, const struct router *to)
{
	return route_in(s, shortest_tree(s, from), to);
}

int64_t route_cost(struct route route)
{
	int64_t cost = 0;

	for_each(arc, &route)
		cost += arc_cost(arc);
	return cost;
}

static void raise_avoidance(uint8_t *avoid, const struct link *link, enum avoidance how)
{
	if (avoid[link->id] < how)
		avoid[link->id] = how;
}

void avoid_link(const struct network *net, uint8_t *avoid, const struct link *link,
		enum avoidance how)
{
	raise_avoidance(avoid, link, how);
	for_each(risk, &link->risks)
		for_each(other, &net->links)
			if (link_has_risk(other, risk))
				raise_avoidance(avoid, other, AVOID_IF_POSSIBLE);
}

void avoid_router(uint8_t *avoid, const struct router *router, enum avoidance how)
{
	for_each(arc, &router->arcs)
		raise_avoidance(avoid, arc->link, how);
}
