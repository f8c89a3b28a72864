// SPDX-License-Identifier: GPL-2.0-only
/*
 * Suurballe's algorithm, for any number of routes. Each router is split into an
 * entrance and an exit, joined by a step that one route may take. A later route
 * may go backwards along an earlier one, which undoes that part of it: that is
 * how the shortest route gives way where it would trap the others.
 */
#include <stdlib.h>
#include <string.h>

#include "graph/effort.h"
#include "graph/routing.h"

/* Risk-disjoint routes are NP-hard to find, so the search for them is cut short. */
#define MAX_ATTEMPTS	64

#define ENTRANCE(router)	(2 * (router)->id)
#define EXIT(router)		(2 * (router)->id + 1)

struct fan {
	struct search *search;
	const struct router *from, *to;
	bool *barred;			/* by link */
	bool *used, *crossed;		/* by arc, and by router */
	int64_t *potential;		/* by state; it keeps every step's cost from being negative */
	const struct arc **came_by;	/* by state; NULL for the step within a router */

	uint32_t wanted, attempts;
	struct routes best;
	uint32_t best_clashes;
	int64_t best_cost;
};

static void step(struct fan *fan, uint32_t from, uint32_t to, const struct arc *by, int64_t cost)
{
	struct frontier *f = &fan->search->frontier;

	if (frontier_reach(f, to, f->cost[from] + cost + fan->potential[from] - fan->potential[to]))
		fan->came_by[to] = by;
}

static void leave(struct fan *fan, uint32_t state)
{
	const struct router *router = fan->search->net->routers.items[state / 2];
	bool at_exit = state == EXIT(router);

	effort_spend(router->arcs.count);
	if (at_exit == fan->crossed[router->id])
		step(fan, state, state ^ 1, NULL, 0);

	for_each(arc, &router->arcs) {
		int64_t cost = arc->link->cost;

		if (at_exit && !fan->used[arc->id] && !fan->barred[arc->link->id])
			step(fan, state, ENTRANCE(arc->to), arc, cost);
		else if (!at_exit && fan->used[arc->back->id])
			step(fan, state, EXIT(arc->to), arc, -cost);
	}
}

static bool add_route(struct fan *fan)
{
	struct frontier *f = &fan->search->frontier;
	uint32_t goal = ENTRANCE(fan->to), state;

	frontier_restart(f, EXIT(fan->from));
	while (frontier_next(f, &state) && state != goal)
		leave(fan, state);
	if (f->cost[goal] == UNREACHED)
		return false;

	for (state = 0; state < f->states; state++)
		fan->potential[state] += f->cost[state] < f->cost[goal] ? f->cost[state] : f->cost[goal];

	for (state = goal; state != EXIT(fan->from);) {
		const struct arc *arc = fan->came_by[state];

		if (!arc) {
			fan->crossed[state / 2] = state % 2;
			state ^= 1;
		} else if (state == ENTRANCE(arc->to)) {
			fan->used[arc->id] = true;
			state = EXIT(arc->from);
		} else {
			fan->used[arc->back->id] = false;
			state = ENTRANCE(arc->from);
		}
	}
	return true;
}

static struct route trace(const struct fan *fan, const struct arc *first)
{
	struct mp_arena *scratch = &fan->search->scratch;
	const struct router *at = first->to;
	struct route route = { 0 };

	*mp_append(scratch, &route) = first;
	while (at != fan->to) {
		struct arc **arc = at->arcs.items;

		while (!fan->used[(*arc)->id])
			arc++;
		*mp_append(scratch, &route) = *arc;
		at = (*arc)->to;
	}
	return route;
}

static struct routes solve(struct fan *fan)
{
	const struct network *net = fan->search->net;
	struct routes routes = { 0 };
	uint32_t found = 0;

	memset(fan->used, 0, network_arcs(net));
	memset(fan->crossed, 0, net->routers.count);
	memset(fan->potential, 0, fan->search->frontier.states * sizeof(*fan->potential));
	while (found < fan->wanted && add_route(fan))
		found++;

	for_each(arc, &fan->from->arcs)
		if (fan->used[arc->id])
			*mp_append(&fan->search->scratch, &routes) = trace(fan, arc);
	return routes;
}

static bool runs_risk(struct route route, uint32_t risk)
{
	for_each(arc, &route)
		if (link_has_risk(arc->link, risk))
			return true;
	return false;
}

static uint32_t routes_at_risk(struct routes routes, uint32_t risk)
{
	uint32_t count = 0;

	for_each(route, &routes)
		count += runs_risk(route, risk);
	return count;
}

static void attempt(struct fan *fan);

static void bar_risk(struct fan *fan, struct route route, uint32_t risk, bool barred)
{
	for_each(arc, &route)
		if (link_has_risk(arc->link, risk))
			fan->barred[arc->link->id] = barred;
}

/* Each route that runs the risk is in turn made to leave those links. */
static void avoid(struct fan *fan, struct routes routes, uint32_t risk)
{
	for_each(route, &routes) {
		if (fan->attempts == MAX_ATTEMPTS || !runs_risk(route, risk))
			continue;
		bar_risk(fan, route, risk, true);
		attempt(fan);
		bar_risk(fan, route, risk, false);
	}
}

static void attempt(struct fan *fan)
{
	uint32_t risks = fan->search->net->risks.count, clashes = 0;
	struct routes routes = solve(fan);
	int64_t cost = 0;

	if (!fan->attempts++)
		fan->wanted = routes.count;
	for_each(route, &routes)
		cost += route_cost(route);
	/* Barring more links makes nothing cheaper. */
	if (routes.count < fan->wanted || (!fan->best_clashes && cost >= fan->best_cost))
		return;

	for (uint32_t risk = 0; risk < risks; risk++)
		clashes += routes_at_risk(routes, risk) > 1;
	if (clashes < fan->best_clashes || (clashes == fan->best_clashes && cost < fan->best_cost)) {
		fan->best = routes;
		fan->best_clashes = clashes;
		fan->best_cost = cost;
	}
	for (uint32_t risk = 0; risk < risks; risk++)
		if (routes_at_risk(routes, risk) > 1)
			avoid(fan, routes, risk);
}

static int route_cmp(const void *left, const void *right)
{
	const struct route *a = left, *b = right;
	int64_t more = route_cost(*a) - route_cost(*b);

	return (more > 0) - (more < 0) ?: (int)(a->items[0]->id - b->items[0]->id);
}

static struct routes *keep(struct mp_arena *arena, struct routes routes)
{
	routes.items = mp_copy(arena, routes.items, routes.count * sizeof(*routes.items));
	mp_for_each(route, &routes)
		route->items = mp_copy(arena, route->items, route->count * sizeof(*route->items));
	qsort(routes.items, routes.count, sizeof(*routes.items), route_cmp);
	return mp_copy(arena, &routes, sizeof(routes));
}

static struct routes *find(struct search *s, const struct router *from, const struct router *to,
			   uint32_t most)
{
	struct fan fan = {
		.search = s, .from = from, .to = to, .wanted = most,
		.best_clashes = UINT32_MAX,
	};
	struct mp_arena *scratch = &s->scratch;

	mp_arena_reuse(scratch);
	fan.barred = mp_alloc(scratch, s->net->links.count);
	fan.used = mp_alloc(scratch, network_arcs(s->net));
	fan.crossed = mp_alloc(scratch, s->net->routers.count);
	fan.potential = mp_alloc(scratch, s->frontier.states * sizeof(*fan.potential));
	fan.came_by = mp_alloc(scratch, s->frontier.states * sizeof(*fan.came_by));
	attempt(&fan);
	return keep(s->arena, fan.best);
}

struct routes disjoint_routes(struct search *s, const struct router *from, const struct router *to,
			      uint32_t most)
{
	uint64_t key = KEY("fan", from->key, to->key, most);

	if (!map_get(&s->fans, key))
		map_put(&s->fans, key, find(s, from, to, most));
	return *(struct routes *)map_get(&s->fans, key);
}
