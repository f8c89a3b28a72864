// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "repair/terrain.h"

/* A route of this router's that the topology explains. */
struct known_route {
	struct terrain *t;
	const struct igp_adjacency *adjacency;
	struct goal goal;
	bool segment;		/* its label is a prefix segment, and not LDP's */
};

static struct terrain *terrain_of(struct repairer *r, uint32_t index)
{
	struct terrain **t;

	while (r->terrains.count <= index)
		mp_append(&r->arena, &r->terrains);
	t = &r->terrains.items[index];
	if (!*t) {
		*t = mp_alloc(&r->arena, sizeof(**t));
		terrain_open(*t, r->igp, r->igp->areas.items[index]);
		(*t)->repairer = r;
	}
	terrain_tidy(*t);
	return *t;
}

void repairer_free(struct repairer *r)
{
	for_each(t, &r->terrains)
		if (t)
			terrain_close(t);
	map_free(&r->successors);
	mp_arena_free(&r->arena);
	*r = (struct repairer){ r->igp, r->shuns, r->ctx, .hasty = r->hasty };
}

const struct prefix *repair_prefix_of(const struct igp *igp, uint32_t label)
{
	for_each(area, &igp->areas)
		if (area->self && area_segment_fec(area, area->self, label))
			return &area_segment_fec(area, area->self, label)->prefix;
	return ldp_prefix(&igp->ldp, LDP_SELF, label);
}

/* Take nobody's word: it has to leave on a shortest route, with that neighbour's label for the FEC. */
static bool is_as_expected(const struct known_route *k, const struct stack *labels)
{
	const struct router *next = k->adjacency->arc->to;
	int64_t rest = cost_through_to_fec(k->t, next, k->goal.fec);
	static const struct failure none;
	bool shortest = false;

	for_each(arc, &k->t->self->arcs)
		shortest |= arc->to == next && rest != UNREACHED &&
			    arc_cost(arc) + rest == cost_to_fec(k->t, k->t->self, k->goal.fec);
	if (!shortest || labels->count > 1)
		return false;
	if (fec_owner(k->goal.fec, next->igp) && k->segment && labels->count)
		return *labels->label < MP_LABEL_MIN || *labels->label == segment_label(next->igp, k->goal.fec);
	if (k->segment && labels->count)
		return *labels->label == segment_label(next->igp, k->goal.fec);
	return walk(k->t, &none, next, &(struct stack){ 0 }, labels, &k->goal);
}

static bool explain(struct repairer *r, uint32_t label, const struct nexthop *next, struct known_route *k)
{
	const struct prefix *prefix = ldp_prefix(&r->igp->ldp, LDP_SELF, label);

	for (uint32_t i = 0; i < r->igp->areas.count; i++) {
		const struct igp_area *area = r->igp->areas.items[i];

		k->adjacency = area_adjacency(area, &next->to);
		if (!k->adjacency)
			continue;
		k->goal = (struct goal){ .fec = area_segment_fec(area, area->self, label) };
		k->segment = k->goal.fec;
		if (!k->segment && prefix)
			k->goal.fec = area_fec(area, prefix);
		if (!k->goal.fec)
			continue;
		k->t = terrain_of(r, i);
		if (is_as_expected(k, &next->labels))
			return true;
	}
	return false;
}

static bool find(const struct known_route *k, bool node, int family, struct repair *found)
{
	struct failure *f = failure_of(k->t, k->adjacency, node, family);

	*found = (struct repair){ 0 };
	if (!(k->segment ? find_segments : find_alternate)(k->t, f, &k->goal, found))
		return false;
	found->protects = node ? PROTECTS_NODE : PROTECTS_LINK;
	found->gap = GAP_NO_WAY_ROUND;
	found->culprit = NULL;
	return true;
}

/* @found comes with the reason why the node cannot be protected, and keeps that if the link can. */
static bool find_for_link(const struct known_route *k, int family, struct repair *found)
{
	struct repair node = *found;

	if (find(k, false, family, found)) {
		found->gap = node.gap;
		found->culprit = node.culprit;
	}
	found->ends_at_neighbour = node.gap == GAP_NO_WAY_ROUND;
	return found->protects;
}

/* A router may own many prefixes. They share a probe, for its own address, if that passes the walk. */
static void choose_probe(const struct known_route *k, int family, struct repair *found)
{
	struct failure *f = failure_of(k->t, k->adjacency, found->protects == PROTECTS_NODE, family);
	const struct router *from;
	int64_t least;

	if (!found->labels.count || *found->labels.label < MP_LABEL_MIN)
		return;
	found->probe_label = *found->labels.label;
	from = tunnel_end(k->t, f, area_adjacency(k->t->area, &found->to)->arc->to, &found->tunnel);
	least = cost_to_fec(k->t, from, k->goal.fec);

	mp_for_each(owner, &k->goal.fec->owners) {
		if (cost_by_owner(k->t, from, owner) != least)
			continue;
		for_each(host, &owner->router->hosts) {
			struct stack labels = { 0 };
			struct goal goal = { .fec = host };

			if ((int)host->prefix.address.family != family)
				continue;
			if (host == k->goal.fec)
				return;
			stack_add(&labels, k->segment ? segment_label(from->igp, host) : ldp_label_at(k->t, from, host));
			if (labels.count && *labels.label >= MP_LABEL_MIN &&
			    walk(k->t, f, from, &(struct stack){ 0 }, &labels, &goal)) {
				found->probe_label = *labels.label;
				return;
			}
		}
	}
}

static void keep_nearer_gap(struct repair *best, const struct repair *other)
{
	if (other->protects || other->gap > best->gap)
		*best = *other;
}

struct repair repair_neighbour(struct repairer *r, const struct neighbour *n)
{
	struct repair best = { .gap = GAP_NOT_IN_IGP }, found;

	for (uint32_t i = 0; i < r->igp->areas.count && !best.protects; i++) {
		const struct igp_area *area = r->igp->areas.items[i];
		struct known_route k = { .adjacency = area_adjacency(area, n) };

		if (!k.adjacency)
			continue;
		k.t = terrain_of(r, i);
		k.goal.router = k.adjacency->arc->to;
		if (!area->self->range && !r->igp->ldp.peers.count)
			keep_nearer_gap(&best, &(struct repair){ .gap = GAP_NO_LABELS });

		for (int way = 0; way < 2 && !best.protects; way++) {
			k.segment = !way;
			if (k.segment ? !area->self->range : !r->igp->ldp.peers.count)
				continue;
			find(&k, false, n->family, &found);
			keep_nearer_gap(&best, &found);
		}
	}
	return best;
}

struct repair repair_label(struct repairer *r, uint32_t label, const struct nexthop *primary)
{
	struct repair own = { .gap = GAP_NOT_IN_IGP }, tunnel;
	int family = primary->to.family;
	struct known_route k;

	if (explain(r, label, primary, &k)) {
		if (find(&k, true, family, &own) || find_for_link(&k, family, &own)) {
			choose_probe(&k, family, &own);
			return own;
		}
	}

	tunnel = repair_neighbour(r, &primary->to);
	tunnel.labels = primary->labels;
	tunnel.ends_at_neighbour = own.ends_at_neighbour || !primary->labels.count;
	keep_nearer_gap(&own, &tunnel);
	return own;
}

static void add_successors(struct repairer *r, const struct known_route *k, struct failure *f,
			   struct successors *all)
{
	const struct igp_fec *fec = k->goal.fec;
	struct route firsts = first_arcs_round(k->t, f, fec);

	for_each(arc, &firsts) {
		uint32_t label = k->segment ? segment_label(arc->to->igp, fec) : ldp_label_at(k->t, arc->to, fec);

		if (label == NO_LABEL || label < MP_LABEL_MIN || routes_to_goal_avoid(k->t, f, arc->to, &k->goal))
			continue;
		mp_for_each(by, &k->t->area->adjacencies)
			if ((by->guessed ? by->arc->to == arc->to : by->arc == arc) && can_leave_by(k->t, f, by))
				*mp_append(&r->arena, all) = (struct successor){ by->at[BY_FAMILY(f->family)], label };
	}
}

struct successors repair_successors(struct repairer *r, uint32_t label, const struct nexthop *primary)
{
	uint64_t key = mp_hash(mp_hash(MP_HASH_SEED, &label, sizeof(label)), primary, sizeof(*primary));
	struct successors *all = map_get(&r->successors, key);
	struct known_route k;

	if (all)
		return *all;
	if (!explain(r, label, primary, &k))
		return (struct successors){ 0 };

	all = mp_alloc(&r->arena, sizeof(*all));
	map_put(&r->successors, key, all);
	for (int node = 0; node < 2; node++)
		add_successors(r, &k, failure_of(k.t, k.adjacency, node, primary->to.family), all);
	return *all;
}

bool repair_sibling_avoids(struct repairer *r, uint32_t label, const struct neighbour *n,
			   const struct nexthop *other)
{
	const struct igp_adjacency *failed;
	struct known_route k;

	if (!explain(r, label, other, &k))
		return false;
	failed = area_adjacency(k.t->area, n);
	return failed && routes_to_goal_avoid(k.t, &(struct failure){ failed, .node = failed->arc->to },
					      k.adjacency->arc->to, &k.goal);
}

bool repair_still_leads(struct repairer *r, const struct neighbour *to, const struct stack *tunnel,
			const struct stack *labels)
{
	static const struct failure none;
	bool known = false;

	for (uint32_t i = 0; i < r->igp->areas.count; i++) {
		const struct igp_adjacency *first = area_adjacency(r->igp->areas.items[i], to);

		if (first && walk(terrain_of(r, i), &none, first->arc->to, tunnel, labels, NULL))
			return true;
		known |= !!first;
	}
	return !known;
}
