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

	MP_LIST(struct candidate) candidates;
};

static int candidate_cmp(const void *left, const void *right)
{
	const struct candidate *a = left, *b = right;

	return a->remote - b->remote ?: a->upstream - b->upstream ?:
	       (a->cost > b->cost) - (a->cost < b->cost) ?: (int)a->release->id - (int)b->release->id ?:
	       neighbour_cmp(a->first->at, b->first->at);
}

/* RFC 5286, section 3.5: an overloaded router is no alternate, but for its own prefixes. */
static bool can_release(struct finder *s, const struct router *router)
{
	return (!router->no_transit || fec_owner(s->by_fec.fec, router->igp)) &&
	       routes_to_goal_avoid(s->t, s->f, router, &s->by_fec);
}

static void consider(struct finder *s, const struct igp_adjacency *first, const struct router *release)
{
	const struct router *neighbour = first->arc->to;
	int64_t there = costs_from(s->t, neighbour)[release->id], on;

	if (release != neighbour &&
	    (neighbour->no_transit || !routes_avoid(s->t, s->f, neighbour, release, there)))
		return;
	if (!can_release(s, release))
		return;

	on = cost_to_fec(s->t, release, s->by_fec.fec);
	*mp_append(&s->t->scratch, &s->candidates) = (struct candidate){
		first, release, release != neighbour,
		!s->f->node && on >= cost_to_fec(s->t, s->t->self, s->by_fec.fec),
		first->arc->metric + there + on,
	};
}

static void gather(struct finder *s, bool remote)
{
	s->candidates.count = 0;
	s->candidates.items = NULL;
	mp_for_each(first, &s->t->area->adjacencies) {
		if (!can_leave_by(s->t, s->f, first))
			continue;
		if (!remote)
			consider(s, first, first->arc->to);
		for (uint32_t i = 0; remote && i < s->t->area->net.routers.count; i++)
			if (i != first->arc->to->id && s->t->area->net.routers.items[i]->igp->hosts.count)
				consider(s, first, s->t->area->net.routers.items[i]);
	}
	if (s->candidates.count)
		qsort(s->candidates.items, s->candidates.count, sizeof(struct candidate), candidate_cmp);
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

bool find_alternate(struct terrain *t, struct failure *f, const struct goal *goal, struct repair *found)
{
	struct finder s = { t, f, goal, .by_fec.fec = goal->fec };

	found->gap = GAP_NO_WAY_ROUND;
	if (!route_round(t, f, goal, BY_ANY_LINK).count)
		return false;

	found->gap = GAP_NO_ALTERNATE;
	if (!goal->fec)
		s.by_fec.fec = address_of(t, goal->router, f->family, NULL);
	for (int remote = 0; remote < 2 && s.by_fec.fec; remote++) {
		gather(&s, remote);
		mp_for_each(candidate, &s.candidates)
			if (try(&s, candidate, found))
				return true;
	}
	return false;
}
