/* SPDX-License-Identifier: GPL-2.0-only */
/* The cheapest routes. Among equals the choice depends on the topology alone. */
#ifndef ROUTING_H
#define ROUTING_H

#include "graph/network.h"

#define UNREACHED	INT64_MAX

/* The working memory of Dijkstra's algorithm, over numbered states. */
struct frontier {
	int64_t *cost;
	struct frontier_entry *heap;
	uint32_t states, queued;
};

void frontier_restart(struct frontier *f, uint32_t state);
/* False if the state has been reached as cheaply before. */
bool frontier_reach(struct frontier *f, uint32_t state, int64_t cost);
/* The cheapest state that is yet to be left. False if there is none. */
bool frontier_next(struct frontier *f, uint32_t *state);

/* In the arena, as are the results below. */
struct search {
	const struct network *net;
	struct mp_arena *arena;
	struct frontier frontier;	/* has two states for each router */
	const struct arc ***trees;
	struct map fans;		/* disjoint.c's answers so far */
	struct mp_arena scratch;
};

void search_open(struct search *s, const struct network *net, struct mp_arena *arena);
void search_close(struct search *s);

/* How hard a route tries to do without a link. */
enum avoidance {
	AVOID_NOT,
	AVOID_IF_POSSIBLE,
	AVOID_ALWAYS,
};

/*
 * A tree has, for each router, the arc by which it is reached from the root; or
 * NULL. @avoid has an enum avoidance for each link.
 */
void search_tree(struct search *s, const struct router *root, const uint8_t *avoid,
		 const struct arc **tree);
const struct arc **shortest_tree(struct search *s, const struct router *root);

/* For each router, the cost from @root to it or, if @inward, from it to @root; or UNREACHED. */
void search_costs(struct search *s, const struct router *root, bool inward, int64_t *costs);

/* Empty if the tree does not reach @to. */
struct route route_in(struct search *s, const struct arc **tree, const struct router *to);
struct route shortest_route(struct search *s, const struct router *from, const struct router *to);
int64_t route_cost(struct route route);

/* Sets @avoid for the link, and avoids if possible those that share a risk with it. */
void avoid_link(const struct network *net, uint8_t *avoid, const struct link *link,
		enum avoidance how);
void avoid_router(uint8_t *avoid, const struct router *router, enum avoidance how);

struct routes {
	struct route *items;
	uint32_t count;
};

/*
 * Up to @most routes that share no link and no router but their ends, and are
 * together the cheapest so many. Where those share a risk, dearer ones that
 * share fewer are looked for. The cheapest comes first.
 */
struct routes disjoint_routes(struct search *s, const struct router *from, const struct router *to,
			      uint32_t most);

#endif /* ROUTING_H */
