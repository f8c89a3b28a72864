// SPDX-License-Identifier: GPL-2.0-only
/*
 * Backups for LDP, whose labels follow the IGP's routes and nothing else.
 *
 * A *loop-free alternate* (RFC 5286) is a neighbour whose own routes to the destination avoid the
 * failure. A *remote* one (RFC 7490) is any other router of which that is true, and to which some
 * neighbour's routes avoid it too: the packet is tunnelled there. Its label for the destination
 * comes over a targeted session. With the neighbour as part of the failure, the same two tests are
 * those for node protection (RFC 8102, section 2.3).
 */
#include <stdlib.h>

#include "repair/terrain.h"

struct candidate {
	const struct igp_adjacency *first;
	const struct router *release;	/* the first hop's own router, unless it is remote */
	bool remote;
	bool upstream;			/* no nearer than we are: it may loop if more has failed */
	int64_t cost;
};

struct finder {
	struct terrain *t;
	const struct failure *f;
	const struct goal *goal;	/* as it was given */
	struct goal by_fec;		/* the same, but always with a FEC */
	int64_t own_cost;		/* to that */

	MP_LIST(const struct igp_adjacency *) firsts;	/* by which a backup may leave */
	MP_LIST(struct candidate) candidates;
};

static int candidate_cmp(const void *left, const void *right)
{
	const struct candidate *a = left, *b = right;

	return a->remote - b->remote ?: a->upstream - b->upstream ?:
	       (a->cost > b->cost) - (a->cost < b->cost) ?: (int)a->release->id - (int)b->release->id ?:
	       neighbour_cmp(a->first->at, b->first->at);
}

/* OSPF has no overload bit: a router costs all its links out instead (RFC 6987). */
static bool shuns_transit(const struct terrain *t, const struct router *router)
{
	for_each(arc, &router->arcs)
		if (arc->igp->metric < t->area->costed_out)
			return router->no_transit;
	return true;
}

/*
 * RFC 5286, section 3.5, and RFC 7490, section 5.4, bar such a router altogether. What is for its own
 * prefixes is no transit, and has to end there anyway.
 */
static bool can_release(struct finder *s, const struct router *router)
{
	return (!shuns_transit(s->t, router) || fec_owner(s->by_fec.fec, router->igp)) &&
	       routes_to_goal_avoid(s->t, s->f, router, &s->by_fec);
}

/* Labels from a session over another link say nothing of whether it takes any on this one. */
static bool says_hello(const struct terrain *t, const struct igp_adjacency *first)
{
	mp_for_each(peer, &t->ldp->peers)
		mp_for_each(link, &peer->links)
			if (!neighbour_cmp(link, &first->at[BY_FAMILY(link->family)]))
				return true;
	return false;
}

/* A route that a router redistributes looks like an address of its own, but has a real label. */
static bool passes_on(const struct terrain *t, const struct router *router, const struct igp_fec *host)
{
	uint32_t label = ldp_label_at(t, router, host);

	return label != NO_LABEL && label >= MP_LABEL_MIN;
}

/* One of its addresses for which @at has a label, or failing that its first. */
static const struct igp_fec *address_of(const struct terrain *t, const struct router *router, int family,
					const struct router *at)
{
	const struct igp_fec *any = NULL;

	for_each(host, &router->igp->hosts) {
		uint32_t label = at ? ldp_label_at(t, at, host) : ldp_label(t->ldp, LDP_SELF, &host->prefix);

		if ((int)host->prefix.address.family != family || passes_on(t, router, host))
			continue;
		if (label != NO_LABEL)
			return host;
		any = any ?: host;
	}
	return any;
}

static void note_gap(struct repair *found, enum gap gap, const struct candidate *c, int family)
{
	if (gap <= found->gap)
		return;
	found->gap = gap;
	found->culprit = (gap == GAP_NO_LDP_LINK ? c->first->arc->to : c->release)->igp;
	found->to = c->first->at[BY_FAMILY(family)];
}

static bool try(struct finder *s, const struct candidate *c, struct repair *found)
{
	const struct router *neighbour = c->first->arc->to;
	bool is_goal = !s->goal->fec && c->release == s->goal->router;
	uint32_t label = ldp_label_at(s->t, c->release, s->by_fec.fec);
	const struct igp_fec *address;
	struct stack tunnel = { 0 }, labels = { 0 };

	if (!says_hello(s->t, c->first)) {
		note_gap(found, GAP_NO_LDP_LINK, c, s->f->family);
		return false;
	}
	/* A router needs no label to take what is for itself. */
	if (!is_goal && label == NO_LABEL) {
		note_gap(found, GAP_NO_SESSION, c, s->f->family);
		return false;
	}
	if (c->remote) {
		address = address_of(s->t, c->release, s->f->family, neighbour);
		stack_add(&tunnel, address ? ldp_label_at(s->t, neighbour, address) : NO_LABEL);
	}
	if (!is_goal)
		stack_add(s->goal->fec ? &labels : &tunnel, label);
	if (!walk(s->t, s->f, neighbour, &tunnel, &labels, s->goal))
		return false;

	found->to = c->first->at[BY_FAMILY(s->f->family)];
	found->tunnel = tunnel;
	found->labels = labels;
	return true;
}

static bool can_tunnel(struct finder *s, const struct igp_adjacency *first, const struct router *release)
{
	const struct router *neighbour = first->arc->to;

	return release != neighbour && !neighbour->no_transit &&
	       routes_avoid(s->t, s->f, neighbour, release, costs_from(s->t, neighbour)[release->id]);
}

/* @on is the cost from @release to the goal. */
static struct candidate candidate_of(struct finder *s, const struct igp_adjacency *first,
				     const struct router *release, int64_t on)
{
	return (struct candidate){
		first, release, release != first->arc->to, !s->f->node && on >= s->own_cost,
		first->arc->metric + costs_from(s->t, first->arc->to)[release->id] + on,
	};
}

static void add_candidate(struct finder *s, const struct igp_adjacency *first, const struct router *release)
{
	*mp_append(&s->t->scratch, &s->candidates) =
		candidate_of(s, first, release, cost_to_fec(s->t, release, s->by_fec.fec));
}

static bool try_candidates(struct finder *s, struct repair *found)
{
	if (s->candidates.count)
		qsort(s->candidates.items, s->candidates.count, sizeof(struct candidate), candidate_cmp);
	mp_for_each(candidate, &s->candidates)
		if (try(s, candidate, found))
			return true;
	s->candidates.count = 0;
	return false;
}

static bool try_local(struct finder *s, struct repair *found)
{
	for_each(first, &s->firsts)
		if (can_release(s, first->arc->to))
			add_candidate(s, first, first->arc->to);
	return try_candidates(s, found);
}

/* The targeted sessions are the limit on their number that RFC 8102, section 2.3.4, asks for. */
static bool try_remote(struct finder *s, struct repair *found)
{
	for_each(release, &s->t->area->net.routers) {
		if (!s->t->peer[release->id] || !release->igp->hosts.count || !can_release(s, release))
			continue;
		for_each(first, &s->firsts)
			if (can_tunnel(s, first, release))
				add_candidate(s, first, release);
	}
	return try_candidates(s, found);
}

/* Of the routers that are no peers only the best over each link matters, to name the remedy. */
static bool try_non_peers(struct finder *s, struct repair *found)
{
	struct candidate *best = mp_alloc(&s->t->scratch, s->firsts.count * sizeof(*best));

	for_each(release, &s->t->area->net.routers) {
		int64_t on;

		if (s->t->peer[release->id] || !release->igp->hosts.count || !can_release(s, release))
			continue;
		on = cost_to_fec(s->t, release, s->by_fec.fec);
		for (uint32_t i = 0; i < s->firsts.count; i++) {
			struct candidate c;

			if (costs_from(s->t, s->firsts.items[i]->arc->to)[release->id] == UNREACHED)
				continue;
			c = candidate_of(s, s->firsts.items[i], release, on);
			if ((!best[i].first || candidate_cmp(&c, &best[i]) < 0) && can_tunnel(s, c.first, release))
				best[i] = c;
		}
	}
	for (uint32_t i = 0; i < s->firsts.count; i++)
		if (best[i].first)
			add_candidate(s, best[i].first, best[i].release);
	return try_candidates(s, found);
}

bool find_alternate(struct terrain *t, struct failure *f, const struct goal *goal, struct repair *found)
{
	struct finder s = { t, f, goal, .by_fec.fec = goal->fec };

	found->gap = GAP_NO_WAY_ROUND;
	if (!route_round(t, f, goal, BY_ANY_LINK).count)
		return false;

	found->gap = GAP_NO_ALTERNATE;
	if (!goal->fec)
		s.by_fec.fec = address_of(t, goal->router, f->family, NULL);
	if (!s.by_fec.fec)
		return false;
	s.own_cost = cost_to_fec(t, t->self, s.by_fec.fec);
	mp_for_each(first, &t->area->adjacencies)
		if (can_leave_by(t, f, first))
			*mp_append(&t->scratch, &s.firsts) = first;

	if (try_local(&s, found) || try_remote(&s, found))
		return true;
	return !(goal->fec && t->repairer && t->repairer->hasty) && try_non_peers(&s, found);
}
