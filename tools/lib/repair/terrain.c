// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>

#include "repair/terrain.h"

/* The costs between all pairs of 2,000 routers. */
#define MOST_COST_BYTES	(32 << 20)

/* More than any route costs, and still safe to add up along one. */
#define LAST_RESORT	(1LL << 42)

/* By router. */
struct tree {
	const struct arc **by;		/* NULL if it is not reached */
	int64_t *cost;
};

static void *one_per_router(struct terrain *t, size_t size)
{
	return mp_alloc(&t->arena, t->area->net.routers.count * size);
}

static const struct router *owner_of_address(const struct igp_area *area, const struct neighbour *address)
{
	const struct igp_fec *fec = area_fec(area, &(struct prefix){ *address, 8 * address_size(address->family) });

	return fec && fec->owners.count == 1 && !fec->owners.items->relays ?
	       fec->owners.items->router->vertex : NULL;
}

static void place_peer(struct terrain *t, const struct ldp_peer *peer)
{
	const struct router *router = owner_of_address(t->area, &peer->transport);

	mp_for_each(link, &peer->links)
		if (area_adjacency(t->area, link))
			router = area_adjacency(t->area, link)->arc->to;
	if (router)
		t->peer[router->id] = peer->id;
}

void terrain_open(struct terrain *t, const struct igp *igp, const struct igp_area *area)
{
	*t = (struct terrain){ .area = area, .igp = igp, .ldp = &igp->ldp, .self = area->self->vertex };
	search_open(&t->search, &area->net, &t->arena);
	t->search.arena = &t->scratch;
	for (int inward = 0; inward < 2; inward++)
		t->costs[inward] = one_per_router(t, sizeof(*t->costs[inward]));
	t->peer = one_per_router(t, sizeof(*t->peer));
	t->visited = one_per_router(t, sizeof(*t->visited));
	mp_for_each(peer, &t->ldp->peers)
		place_peer(t, peer);
}

void terrain_tidy(struct terrain *t)
{
	mp_arena_reuse(&t->scratch);
	if (t->cost_bytes < MOST_COST_BYTES)
		return;

	for (int inward = 0; inward < 2; inward++)
		memset(t->costs[inward], 0, t->area->net.routers.count * sizeof(*t->costs[inward]));
	mp_arena_free(&t->cost_arena);
	t->cost_bytes = 0;
}

void terrain_close(struct terrain *t)
{
	search_close(&t->search);
	mp_arena_free(&t->cost_arena);
	mp_arena_free(&t->scratch);
	mp_arena_free(&t->arena);
}

static const int64_t *costs(struct terrain *t, const struct router *router, bool inward)
{
	size_t size = t->area->net.routers.count * sizeof(int64_t);
	int64_t **known = &t->costs[inward][router->id];

	if (!*known) {
		*known = mp_alloc(&t->cost_arena, size);
		t->cost_bytes += size;
		search_costs(&t->search, router, inward, *known);
	}
	return *known;
}

const int64_t *costs_from(struct terrain *t, const struct router *router)
{
	return costs(t, router, false);
}

const int64_t *costs_to(struct terrain *t, const struct router *router)
{
	return costs(t, router, true);
}

static int64_t sum(int64_t a, int64_t b)
{
	return a == UNREACHED || b == UNREACHED ? UNREACHED : a + b;
}

int64_t cost_by_owner(struct terrain *t, const struct router *from, const struct igp_owner *owner)
{
	return sum(costs_to(t, owner->router->vertex)[from->id], owner->metric);
}

int64_t cost_to_fec(struct terrain *t, const struct router *from, const struct igp_fec *fec)
{
	int64_t least = UNREACHED;

	mp_for_each(owner, &fec->owners)
		least = MIN(least, cost_by_owner(t, from, owner));
	return least;
}

int64_t cost_through_to_fec(struct terrain *t, const struct router *next, const struct igp_fec *fec)
{
	const struct igp_owner *owner = fec_owner(fec, next->igp);

	if (!next->no_transit)
		return cost_to_fec(t, next, fec);
	return owner ? owner->metric : UNREACHED;
}

uint32_t ldp_label_at(const struct terrain *t, const struct router *at, const struct igp_fec *fec)
{
	return t->peer[at->id] ? ldp_label(t->ldp, t->peer[at->id], &fec->prefix) : NO_LABEL;
}

bool failure_has_arc(const struct failure *f, const struct arc *arc)
{
	for_each(on_lan, &f->lan_arcs)
		if (lan_of(on_lan) == lan_of(arc))
			return true;
	return false;
}

bool failure_has_router(const struct terrain *t, const struct failure *f, const struct router *router)
{
	return router == t->self || router == f->node;
}

static void add_lan(struct terrain *t, struct failure *f, const struct arc *own)
{
	*mp_append(&t->arena, &f->lan_arcs) = own;
	for_each(arc, &t->self->arcs)
		if (lan_of(arc) == lan_of(own))
			*mp_append(&t->arena, &f->lan_arcs) = arc->back;
}

struct failure *failure_of(struct terrain *t, const struct igp_adjacency *adjacency, bool node, int family)
{
	const struct router *neighbour = adjacency->arc->to;
	struct failure *f;

	for_each(known, &t->failures)
		if (known->of == adjacency && !!known->node == node && known->family == family)
			return known;

	f = mp_alloc(&t->arena, sizeof(*f));
	*f = (struct failure){ adjacency, node ? neighbour : NULL, .family = family };
	for_each(arc, &t->self->arcs)
		if ((adjacency->guessed ? arc->to == neighbour : arc == adjacency->arc) && lan_of(arc) &&
		    !failure_has_arc(f, arc))
			add_lan(t, f, arc);
	*mp_append(&t->arena, &t->failures) = f;
	return f;
}

/* An overloaded router is on no route but at its ends. */
static bool can_pass(const struct router *from, const struct router *middle, const struct router *to)
{
	return !middle->no_transit || middle == from || middle == to;
}

static int64_t cost_through(struct terrain *t, const struct router *from, const struct router *middle,
			    const struct router *to)
{
	if (!can_pass(from, middle, to))
		return UNREACHED;
	return sum(costs_to(t, middle)[from->id], costs_from(t, middle)[to->id]);
}

static int64_t cost_across_lans(struct terrain *t, const struct failure *f, const struct router *from,
				const struct router *to)
{
	int64_t on = UNREACHED, off = UNREACHED;

	for_each(arc, &f->lan_arcs) {
		if (can_pass(from, arc->from, NULL))
			on = MIN(on, sum(costs_to(t, arc->from)[from->id], arc_cost(arc)));
		if (can_pass(NULL, arc->from, to))
			off = MIN(off, costs_from(t, arc->from)[to->id]);
	}
	return sum(on, off);
}

/* RFC 5286, inequalities 1, 3 and 4. */
bool routes_avoid(struct terrain *t, const struct failure *f, const struct router *from,
		  const struct router *to, int64_t cost)
{
	return cost < cost_through(t, from, t->self, to) &&
	       (!f->node || cost < cost_through(t, from, f->node, to)) &&
	       cost < cost_across_lans(t, f, from, to);
}

bool routes_to_goal_avoid(struct terrain *t, const struct failure *f, const struct router *from,
			  const struct goal *goal)
{
	int64_t least;

	if (!goal->fec)
		return from == goal->router;
	if (fec_owner(goal->fec, from->igp))
		return !failure_has_router(t, f, from);

	least = cost_to_fec(t, from, goal->fec);
	mp_for_each(owner, &goal->fec->owners)
		if (cost_by_owner(t, from, owner) == least &&
		    !routes_avoid(t, f, from, owner->router->vertex,
				  costs_to(t, owner->router->vertex)[from->id]))
			return false;
	return true;
}

/* RFC 5286, section 3.5: a link that is costed out, either way, is to carry no transit traffic. */
bool can_leave_by(const struct terrain *t, const struct failure *f, const struct igp_adjacency *adjacency)
{
	const struct repairer *r = t->repairer;
	const struct arc *arc = adjacency->arc;

	if (r && r->shuns && r->shuns(r->ctx, &adjacency->at[BY_FAMILY(f->family)]))
		return false;
	return adjacency->at[BY_FAMILY(f->family)].family && arc->to != f->node &&
	       (adjacency->guessed || !failure_has_arc(f, arc)) &&
	       strcmp(adjacency->at->dev, f->of->at->dev) &&
	       MAX(arc->igp->metric, arc->back->igp->metric) < t->area->costed_out;
}

const struct igp_adjacency *way_out(const struct terrain *t, const struct failure *f, const struct arc *arc)
{
	mp_for_each(adjacency, &t->area->adjacencies)
		if (adjacency->arc == arc && can_leave_by(t, f, adjacency))
			return adjacency;
	return NULL;
}

static bool is_usable(const struct terrain *t, const struct failure *f, const struct arc *arc, enum means means)
{
	if (arc->from == t->self)
		return way_out(t, f, arc);
	if (arc->to == t->self || failure_has_arc(f, arc))
		return false;
	return means != BY_ADJACENCY_SEGMENTS || adjacency_label(arc, AF_UNSPEC) != NO_LABEL;
}

/* search_tree() can only leave a link out both ways, and a segment is for one. */
static struct tree *tree_after(struct terrain *t, const struct failure *f, enum means means)
{
	struct tree *tree = mp_alloc(&t->arena, sizeof(*tree));
	struct frontier *frontier = &t->search.frontier;
	uint32_t id;

	tree->by = one_per_router(t, sizeof(*tree->by));
	tree->cost = one_per_router(t, sizeof(*tree->cost));
	frontier_restart(frontier, t->self->id);
	while (frontier_next(frontier, &id)) {
		const struct router *at = t->area->net.routers.items[id];
		int64_t cost = frontier->cost[id];

		if (at != t->self && at->no_transit)
			continue;
		if (at != t->self && means == BY_PREFIX_SEGMENTS && !at->igp->range)
			cost += LAST_RESORT;
		for_each(arc, &at->arcs)
			if (arc->to != f->node && is_usable(t, f, arc, means) &&
			    frontier_reach(frontier, arc->to->id, cost + arc_cost(arc))) {
				tree->by[arc->to->id] = arc;
				tree->cost[arc->to->id] = cost + arc_cost(arc);
			}
	}
	return tree;
}

static const struct tree *tree_of(struct terrain *t, struct failure *f, enum means means)
{
	if (!f->trees[means])
		f->trees[means] = tree_after(t, f, means);
	return f->trees[means];
}

static int64_t cost_in(const struct tree *tree, const struct igp_owner *owner)
{
	uint32_t id = owner->router->vertex->id;

	return tree->by[id] ? tree->cost[id] + owner->metric : UNREACHED;
}

/* NULL if none is reached. */
static const struct igp_owner *nearest_owner(const struct tree *tree, const struct igp_fec *fec)
{
	const struct igp_owner *nearest = NULL;

	mp_for_each(owner, &fec->owners)
		if (cost_in(tree, owner) < (nearest ? cost_in(tree, nearest) : UNREACHED))
			nearest = owner;
	return nearest;
}

struct route route_round(struct terrain *t, struct failure *f, const struct goal *goal, enum means means)
{
	const struct tree *tree = tree_of(t, f, means);
	const struct igp_owner *owner;

	if (!goal->fec)
		return route_in(&t->search, tree->by, goal->router);
	owner = nearest_owner(tree, goal->fec);
	return owner ? route_in(&t->search, tree->by, owner->router->vertex) : (struct route){ 0 };
}

/* The tree has only one of several equal routes, but its costs tell the others. */
static bool is_on_shortest(const struct terrain *t, const struct failure *f, const struct arc *arc)
{
	const struct tree *tree = f->trees[BY_ANY_LINK];
	const struct router *from = arc->from;

	return (from == t->self || (tree->by[from->id] && !from->no_transit)) &&
	       tree->cost[from->id] + arc_cost(arc) == tree->cost[arc->to->id] &&
	       is_usable(t, f, arc, BY_ANY_LINK);
}

struct route first_arcs_round(struct terrain *t, struct failure *f, const struct igp_fec *fec)
{
	const struct tree *tree = tree_of(t, f, BY_ANY_LINK);
	const struct igp_owner *nearest = nearest_owner(tree, fec);
	struct route firsts = { 0 };

	MP_LIST(const struct router *) met = { 0 };

	t->visit++;
	mp_for_each(owner, &fec->owners) {
		if (!nearest || cost_in(tree, owner) != cost_in(tree, nearest))
			continue;
		t->visited[owner->router->vertex->id] = t->visit;
		*mp_append(&t->scratch, &met) = owner->router->vertex;
	}
	for (uint32_t i = 0; i < met.count; i++) {
		const struct router *at = met.items[i];

		for_each(out, &at->arcs) {
			if (!is_on_shortest(t, f, out->back))
				continue;
			if (out->to == t->self)
				*mp_append(&t->scratch, &firsts) = out->back;
			else if (t->visited[out->to->id] != t->visit)
				*mp_append(&t->scratch, &met) = out->to;
			t->visited[out->to->id] = t->visit;
		}
	}
	return firsts;
}
