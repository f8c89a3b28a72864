// SPDX-License-Identifier: GPL-2.0-only
#include <sys/param.h>

#include "brute.h"

#define TTL	255

static int distance[MOST_NODES][MOST_NODES];

/* Floyd and Warshall's algorithm. */
void converge(const struct model *m)
{
	for (int a = 0; a < m->nodes; a++) {
		for (int b = 0; b < m->nodes; b++)
			distance[a][b] = a == b ? 0 : FAR;
		for_each_hop(hop, m, a)
			distance[a][hop->to] = MIN(distance[a][hop->to], hop->metric);
	}
	for (int via = 0; via < m->nodes; via++)
		for (int a = 0; a < m->nodes && !m->node[via].overloaded; a++)
			for (int b = 0; b < m->nodes; b++)
				distance[a][b] = MIN(distance[a][b], distance[a][via] + distance[via][b]);
}

/* Sets @last if it leads there by ending at the far router. */
static bool is_on_route(const struct model *m, const struct hop *hop, const struct dest *dest, bool *last)
{
	const struct owner *owner, *end = dest->owner + dest->owners;
	bool found = false;
	int best = FAR;

	for (owner = dest->owner; owner < end; owner++)
		best = MIN(best, distance[hop->from][owner->node] + owner->metric);
	for (owner = dest->owner; owner < end && best < FAR; owner++) {
		if (hop->metric + distance[hop->to][owner->node] + owner->metric != best)
			continue;
		*last |= owner->node == hop->to;
		found |= owner->node == hop->to || !m->node[hop->to].overloaded;
	}
	return found;
}

/* A next hop that has no label for a segment is left out of the route. */
int label_over(const struct model *m, const struct hop *hop, int dest)
{
	int label = model_label(m, hop->to, dest);
	bool last = false;

	if (owner_at(m, dest, hop->from) || model_label(m, hop->from, dest) == NONE ||
	    !is_on_route(m, hop, &m->dest[dest], &last))
		return NO_ROUTE;
	if (!m->ldp && last && owner_at(m, dest, hop->to)->ending == POP)
		return MP_LABEL_IMPLICIT_NULL;
	if (!m->ldp && last && owner_at(m, dest, hop->to)->ending == EXPLICIT_NULL)
		return m->family == AF_INET ? MP_LABEL_IPV4_NULL : MP_LABEL_IPV6_NULL;
	return label == NONE ? NO_ROUTE : label;
}

struct flight {
	const struct model *m;
	struct outage cut;
	const int *end;		/* of the labels */
	int dest;
	struct outcome outcome;
};

struct packet {
	int top;		/* implicit null if it has been popped */
	const int *rest;
	int cost, ttl;
};

static void receive(struct flight *f, int at, struct packet p);

static bool is_cut(struct outage cut, const struct hop *hop)
{
	return hop->medium == cut.medium || hop->to == cut.node || hop->to == cut.self;
}

static void transmit(struct flight *f, const struct hop *hop, struct packet p, int top)
{
	f->outcome.lost |= is_cut(f->cut, hop) || !p.ttl;
	if (!f->outcome.lost)
		receive(f, hop->to, (struct packet){ top, p.rest, p.cost + hop->metric, p.ttl - 1 });
}

/* An owner has a route for its own segment only if its neighbours are to keep the label. */
static bool pops_here(const struct model *m, int at, int label)
{
	int dest = label < MP_LABEL_MIN ? NONE : model_dest(m, at, label);

	if (label == MP_LABEL_IMPLICIT_NULL || label == MP_LABEL_IPV4_NULL || label == MP_LABEL_IPV6_NULL)
		return true;
	return dest != NONE && owner_at(m, dest, at) && owner_at(m, dest, at)->ending == KEEP;
}

static void receive(struct flight *f, int at, struct packet p)
{
	bool routed = false;
	int dest;

	for (; pops_here(f->m, at, p.top); p.top = *p.rest++) {
		if (p.rest < f->end)
			continue;
		f->outcome.astray |= !owner_at(f->m, f->dest, at);
		f->outcome.least = MIN(f->outcome.least, p.cost);
		f->outcome.most = MAX(f->outcome.most, p.cost);
		return;
	}

	dest = model_dest(f->m, at, p.top);
	for_each_hop(hop, f->m, at) {
		int out = hop->label == p.top ? MP_LABEL_IMPLICIT_NULL :
			  dest == NONE ? NO_ROUTE : label_over(f->m, hop, dest);

		if (out != NO_ROUTE)
			transmit(f, hop, p, out);
		routed |= out != NO_ROUTE;
	}
	f->outcome.lost |= !routed;
}

struct outcome send_over(const struct model *m, struct outage cut, const struct hop *first,
			 const int *labels, int count, int dest)
{
	struct flight f = { m, cut, labels + count, dest, .outcome.least = FAR };

	transmit(&f, first, (struct packet){ .rest = labels, .ttl = TTL }, MP_LABEL_IMPLICIT_NULL);
	return f.outcome;
}

bool may_start(const struct model *m, struct outage cut, const struct hop *hop)
{
	return !is_cut(cut, hop) && hop->metric < COSTED_OUT && m->port[hop->far_port].metric < COSTED_OUT;
}

static bool may_follow(const struct model *m, struct outage cut, const struct hop *hop, bool by_segments)
{
	if (hop->from == cut.self)
		return may_start(m, cut, hop);
	return !is_cut(cut, hop) && !m->node[hop->from].overloaded && (!by_segments || hop->label != NONE);
}

/* Bellman and Ford's algorithm. */
void costs_round(const struct model *m, struct outage cut, bool by_adjacency_segments, int *costs)
{
	for (int i = 0; i < m->nodes; i++)
		costs[i] = i == cut.self ? 0 : FAR;
	for (bool changed = true; changed;) {
		changed = false;
		for (const struct hop *hop = m->hop; hop < m->hop + m->hops; hop++) {
			if (costs[hop->from] + hop->metric >= costs[hop->to] || m->medium[hop->medium].down ||
			    !may_follow(m, cut, hop, by_adjacency_segments))
				continue;
			costs[hop->to] = costs[hop->from] + hop->metric;
			changed = true;
		}
	}
}
