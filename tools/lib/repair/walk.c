// SPDX-License-Identifier: GPL-2.0-only
/*
 * The check that every backup has to pass. It shares no reasoning with the searches: it reads each
 * label as the router that gets it would, and follows that router's every next hop.
 */
#include "repair/terrain.h"

struct walker {
	struct terrain *t;
	const struct failure *f;
	const struct igp_fec *fec;	/* that the top label stands for */
	bool segment;			/* it is a prefix segment, and no label of LDP */
	const struct router *end;	/* where it has been popped */
	bool several_ends;
	bool lenient;			/* it is only asked whether the packet gets anywhere */
};

static bool can_cross(const struct walker *w, const struct arc *arc)
{
	return !failure_has_router(w->t, w->f, arc->to) && !failure_has_arc(w->f, arc);
}

static bool is_next_hop(const struct walker *w, const struct arc *arc, int64_t cost)
{
	mp_for_each(owner, &w->fec->owners) {
		const struct router *end = owner->router->vertex;
		int64_t rest = costs_to(w->t, end)[arc->to->id];

		if (rest != UNREACHED && arc_cost(arc) + rest + owner->metric == cost &&
		    (arc->to == end || !arc->to->no_transit))
			return true;
	}
	return false;
}

/* A router that is in both levels of IS-IS takes its route in level 1, whatever that costs. */
static bool prefers_other_area(const struct walker *w, const struct router *at)
{
	for_each(area, &w->t->igp->areas) {
		const struct igp_router *there;

		if (area == w->t->area)
			break;
		there = map_get(&area->routers, key_mix(0, at->igp->id));
		if (there && there->vertex->arcs.count && area_fec(area, &w->fec->prefix))
			return true;
	}
	return false;
}

/* Whether an owner that a prefix segment has come to can take the packet. */
static bool takes_segment(const struct walker *w, const struct igp_owner *owner)
{
	if (owner->has_label || owner->relays)
		return segment_label(owner->router, w->fec) != NO_LABEL;
	/* Nobody pops for an owner that is only on the way to a cheaper one. */
	return owner->metric == cost_through_to_fec(w->t, owner->router->vertex, w->fec);
}

/* FRR leaves a next hop without a label out of a route. No new backup relies on that. */
static bool is_passed_over(const struct walker *w, const struct router *next)
{
	const struct igp_owner *owner = fec_owner(w->fec, next->igp);

	return w->lenient && w->segment && segment_label(next->igp, w->fec) == NO_LABEL &&
	       !(owner && takes_segment(w, owner));
}

static bool travel(struct walker *w, const struct router *at)
{
	const struct igp_owner *owner = fec_owner(w->fec, at->igp);
	bool routed = false;
	int64_t cost;

	if (w->t->visited[at->id] == w->t->visit)
		return true;
	w->t->visited[at->id] = w->t->visit;

	if (owner) {
		w->several_ends |= !!w->end;
		w->end = at;
		return !w->segment || takes_segment(w, owner);
	}

	cost = cost_to_fec(w->t, at, w->fec);
	if (cost == UNREACHED || (w->segment && segment_label(at->igp, w->fec) == NO_LABEL) ||
	    prefers_other_area(w, at))
		return false;
	for_each(arc, &at->arcs) {
		if (!is_next_hop(w, arc, cost) || is_passed_over(w, arc->to))
			continue;
		if (!can_cross(w, arc) || !travel(w, arc->to))
			return false;
		routed = true;
	}
	return routed;
}

static const struct arc *adjacency_with(const struct router *at, uint32_t label)
{
	for_each(arc, &at->arcs)
		mp_for_each(segment, &arc->igp->segments)
			if (segment->label == label && (!lan_of(arc) || segment->to == arc->to->igp->id))
				return arc;
	return NULL;
}

enum step { LOST, UNKNOWN, POPPED };

/* Moves @w->end on to where @label is popped. */
static enum step follow(struct walker *w, uint32_t label)
{
	const struct router *at = w->end;
	uint32_t peer = w->t->peer[at->id];
	const struct prefix *prefix = peer ? ldp_prefix(w->t->ldp, peer, label) : NULL;
	const struct arc *arc = adjacency_with(at, label);
	const struct igp_owner *owner;

	if (label == MP_LABEL_IPV4_NULL || label == MP_LABEL_IPV6_NULL)
		return POPPED;
	if (arc) {
		w->fec = NULL;
		w->end = arc->to;
		return can_cross(w, arc) ? POPPED : LOST;
	}

	w->fec = area_segment_fec(w->t->area, at->igp, label);
	w->segment = w->fec;
	if (!w->fec && prefix)
		w->fec = area_fec(w->t->area, prefix);
	if (!w->fec)
		return UNKNOWN;

	/* A router that has its neighbours pop its own segment has no route for that. OSPF's may. */
	owner = fec_owner(w->fec, at->igp);
	if (w->segment && owner && !owner->has_label && !owner->relays)
		return UNKNOWN;

	w->end = NULL;
	w->t->visit++;
	return travel(w, at) ? POPPED : LOST;
}

/* A label that is carried on into another area has not been popped at all. */
static bool has_one_end(const struct walker *w)
{
	return !w->several_ends && !(w->fec && fec_owner(w->fec, w->end->igp)->relays);
}

static bool is_at_goal(const struct walker *w, const struct goal *goal)
{
	const struct igp_owner *owner = goal->fec ? fec_owner(goal->fec, w->end->igp) : NULL;

	if (goal->fec && w->fec == goal->fec)
		return true;
	return has_one_end(w) && (goal->fec ? owner && !owner->relays : w->end == goal->router);
}

const struct router *tunnel_end(struct terrain *t, const struct failure *f, const struct router *first,
				const struct stack *tunnel)
{
	struct walker w = { .t = t, .f = f, .end = first };

	for (uint32_t i = 0; i < tunnel->count; i++)
		follow(&w, tunnel->label[i]);
	return w.end;
}

bool walk(struct terrain *t, const struct failure *f, const struct router *first,
	  const struct stack *tunnel, const struct stack *labels, const struct goal *goal)
{
	struct walker w = { .t = t, .f = f, .end = first, .lenient = !goal };

	if (tunnel->unusable || labels->unusable || failure_has_router(t, f, first))
		return false;

	for (uint32_t i = 0; i < tunnel->count + labels->count; i++) {
		bool in_tunnel = i < tunnel->count;
		enum step step = UNKNOWN;

		if (has_one_end(&w))
			step = follow(&w, in_tunnel ? tunnel->label[i] : labels->label[i - tunnel->count]);
		if (step != POPPED)
			return step == UNKNOWN && !goal && !in_tunnel;
	}
	return !goal || is_at_goal(&w, goal);
}
