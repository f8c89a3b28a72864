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
	struct failure *f;
	const struct goal *goal;
	struct route route;
	struct repair *found;
	bool careful;
	const struct router *bare;	/* one that lacked a prefix segment */
	const struct router *stuck;	/* one that had no label to take the packet on */
};

static const struct router *router_at(const struct builder *b, uint32_t i)
{
	return b->route.items[i]->to;
}

/* Whether the walk from @at agrees. That is asked of each segment only if a whole stack has failed. */
static bool passes(const struct builder *b, const struct router *at, uint32_t label, const struct goal *goal)
{
	struct stack labels = { 0 };

	stack_add(&labels, label);
	return !labels.unusable && (!b->careful || walk(b->t, b->f, at, &(struct stack){ 0 }, &labels, goal));
}

/* The label at @at that leads to @router and no other, if possible in the goal's own family. */
static uint32_t node_label(const struct builder *b, const struct router *at, const struct router *router)
{
	struct goal goal = { .router = router };
	uint32_t label = NO_LABEL;

	for_each(host, &router->igp->hosts) {
		if (!passes(b, at, segment_label(at->igp, host), &goal))
			continue;
		if ((int)host->prefix.address.family == b->f->family)
			return segment_label(at->igp, host);
		if (label == NO_LABEL)
			label = segment_label(at->igp, host);
	}
	return label;
}

static uint32_t link_label(const struct builder *b, const struct arc *arc)
{
	uint32_t label = adjacency_label(arc, b->f->family);

	return label != NO_LABEL ? label : adjacency_label(arc, AF_UNSPEC);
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
	return passes(b, at, segment_label(at->igp, fec), b->goal);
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

static bool build(struct builder *b)
{
	struct repair *found = b->found;
	uint32_t at = 0;

	b->stuck = NULL;
	found->tunnel = (struct stack){ 0 };
	while (!can_release(b, router_at(b, at), &found->labels)) {
		uint32_t label = NO_LABEL, next = furthest(b, at);

		if (next > at)
			label = node_label(b, router_at(b, at), router_at(b, next));
		else if (++next < b->route.count)
			label = link_label(b, b->route.items[next]);
		if (label == NO_LABEL) {
			b->stuck = router_at(b, at);
			return false;
		}
		stack_add(&found->tunnel, label);
		at = next;
	}
	return walk(b->t, b->f, router_at(b, 0), &found->tunnel, &found->labels, b->goal);
}

/* Other owners of a prefix, and routers without segments beside the route, can spoil the first try. */
static bool build_along(struct builder *b, enum means means)
{
	b->route = route_round(b->t, b->f, b->goal, means);
	if (!b->route.count)
		return false;
	b->found->to = way_out(b->t, b->f, *b->route.items)->at[BY_FAMILY(b->f->family)];
	b->careful = false;
	if (build(b))
		return true;
	b->careful = true;
	return build(b);
}

static void note_gap(const struct builder *b)
{
	const struct router *culprit = b->stuck;

	for (uint32_t i = b->route.count - 1; i--;)
		if (!router_at(b, i)->igp->range)
			culprit = router_at(b, i);
	b->found->gap = culprit ? GAP_NO_SEGMENTS : GAP_TOO_DEEP;
	b->found->culprit = (culprit ?: b->bare ?: router_at(b, b->route.count - 1))->igp;
}

bool find_segments(struct terrain *t, struct failure *f, const struct goal *goal, struct repair *found)
{
	struct builder b = { t, f, goal, .found = found };

	found->gap = GAP_NO_WAY_ROUND;
	if (build_along(&b, BY_PREFIX_SEGMENTS))
		return true;
	if (!b.route.count)
		return false;
	note_gap(&b);
	return build_along(&b, BY_ADJACENCY_SEGMENTS);
}
