// SPDX-License-Identifier: GPL-2.0-only
/*
 * Topology-independent loop-free alternates (TI-LFA, RFC 9855). The backup follows the route that
 * this router will have once the IGP has converged, so traffic moves only once. As much of that
 * route as the old routes would take anyway needs one prefix segment. Where they would turn back
 * at once, an adjacency segment forces the next link. That way there is always a backup if there
 * is a route.
 */
#include "repair/terrain.h"

struct builder {
	struct terrain *t;
	const struct failure *f;
	const struct goal *goal;
	struct route route;
	struct repair *found;
	const struct router *bare;	/* one that lacked a prefix segment */
};

static const struct router *router_at(const struct builder *b, uint32_t i)
{
	return b->route.items[i]->to;
}

/* The label at @at that leads to @router and no other, if possible in the goal's own family. */
static uint32_t node_label(const struct builder *b, const struct router *at, const struct router *router)
{
	uint32_t label = NO_LABEL;

	for_each(host, &router->igp->hosts)
		if (segment_label(at->igp, host) != NO_LABEL &&
		    (label == NO_LABEL || (int)host->prefix.address.family == b->f->family)) {
			label = segment_label(at->igp, host);
			if ((int)host->prefix.address.family == b->f->family)
				break;
		}
	return label;
}

/* Whether the tunnel can end at @at. If so, @labels gets what that router needs. */
static bool can_release(const struct builder *b, const struct router *at, struct stack *labels)
{
	const struct igp_fec *fec = b->goal->fec;
	const struct igp_owner *owner = fec ? fec_owner(fec, at->igp) : NULL;

	*labels = (struct stack){ 0 };
	if (!routes_to_goal_avoid(b->t, b->f, at, b->goal))
		return false;
	if (!fec || (owner && !owner->relays))
		return true;
	stack_add(labels, segment_label(at->igp, fec));
	return !labels->unusable;
}

/* The first router from which the goal is safe that one segment reaches; or else the furthest. */
static uint32_t furthest(struct builder *b, uint32_t from)
{
	const struct router *at = router_at(b, from);
	const int64_t *costs = costs_from(b->t, at);
	uint32_t best = from;
	struct stack labels;

	for (uint32_t i = from + 1; i < b->route.count; i++) {
		const struct router *to = router_at(b, i);

		if (!routes_avoid(b->t, b->f, at, to, costs[to->id]))
			break;
		if (node_label(b, at, to) == NO_LABEL) {
			b->bare = to;
			continue;
		}
		best = i;
		if (can_release(b, to, &labels))
			break;
	}
	return best;
}

/* The first @strict links after the first hop are each forced by an adjacency segment. */
static bool build(struct builder *b, uint32_t strict)
{
	struct repair *found = b->found;
	uint32_t at = 0;

	found->tunnel = (struct stack){ 0 };
	while (at < strict || !can_release(b, router_at(b, at), &found->labels)) {
		uint32_t label, next = at < strict ? at : furthest(b, at);

		if (at + 1 == b->route.count)
			return false;
		if (next > at) {
			label = node_label(b, router_at(b, at), router_at(b, next));
		} else {
			next = at + 1;
			label = adjacency_label(b->route.items[next], b->f->family);
			if (label == NO_LABEL)
				label = adjacency_label(b->route.items[next], AF_UNSPEC);
		}
		if (label == NO_LABEL)
			return false;
		stack_add(&found->tunnel, label);
		at = next;
	}
	return walk(b->t, b->f, router_at(b, 0), &found->tunnel, &found->labels, b->goal);
}

/* Other owners of a prefix, and routers without segments beside the route, can spoil the first try. */
bool find_segments(struct terrain *t, struct failure *f, const struct goal *goal, struct repair *found)
{
	struct builder b = { t, f, goal, route_round(t, f, goal, true), .found = found };

	found->gap = GAP_NO_WAY_ROUND;
	if (!b.route.count)
		return false;

	found->to = way_out(t, f, *b.route.items)->at[BY_FAMILY(f->family)];
	for (uint32_t strict = 0; strict < b.route.count && strict <= MPROT_MAX_LABELS; strict++)
		if (build(&b, strict))
			return true;

	found->gap = GAP_TOO_DEEP;
	found->culprit = (b.bare ?: router_at(&b, b.route.count - 1))->igp;
	for_each(arc, &b.route) {
		if (!arc->to->igp->range) {
			found->gap = GAP_NO_SEGMENTS;
			found->culprit = arc->to->igp;
		}
	}
	return false;
}
