/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One area as the search for backups needs it.
 *
 * A backup must never come back to this router, which would only send it into the failure again.
 * Any route over the failed link passes this router. So to avoid a failure is to avoid this router,
 * the link's LAN if it is one, and for node protection the neighbour too. Where it is not known
 * which link to the neighbour a device is on, every LAN that the two share is avoided.
 */
#ifndef REPAIR_TERRAIN_H
#define REPAIR_TERRAIN_H

#include "graph/routing.h"
#include "repair/repair.h"

/* What a way round keeps to, as far as it can. */
enum means {
	BY_ANY_LINK,
	BY_PREFIX_SEGMENTS,	/* routers that have segments */
	BY_ADJACENCY_SEGMENTS,	/* links that have: on a LAN, ospfd gives few of them one */
	MEANS
};

struct failure {
	const struct igp_adjacency *of;		/* NULL for none at all */
	const struct router *node;		/* NULL if it is the link alone */
	int family;				/* of the next hops that can be used */
	struct tree *trees[MEANS];		/* the routes after it; made when first needed */

	MP_LIST(const struct arc *) lan_arcs;	/* one from each router on those LANs */
};

struct terrain {
	const struct repairer *repairer;
	const struct igp_area *area;
	const struct igp *igp;
	const struct ldp *ldp;
	const struct router *self;
	struct search search;
	struct mp_arena arena, scratch;		/* the second for one backup */

	/* By router. */
	int64_t **costs[2];			/* from it and to it; in @cost_arena */
	uint32_t *peer;				/* its LSR ID, if it is a peer of LDP */
	uint32_t *visited, visit;

	struct mp_arena cost_arena;
	size_t cost_bytes;

	MP_LIST(struct failure *) failures;
};

/* Where a backup is to lead: to a FEC, or without one to a router. */
struct goal {
	const struct igp_fec *fec;
	const struct router *router;
};

void terrain_open(struct terrain *t, const struct igp *igp, const struct igp_area *area);
/* Call it between backups: it frees what the last one needed, and costs if they are too many. */
void terrain_tidy(struct terrain *t);
void terrain_close(struct terrain *t);

/* By router, before the failure. */
const int64_t *costs_from(struct terrain *t, const struct router *router);
const int64_t *costs_to(struct terrain *t, const struct router *router);
int64_t cost_by_owner(struct terrain *t, const struct router *from, const struct igp_owner *owner);
int64_t cost_to_fec(struct terrain *t, const struct router *from, const struct igp_fec *fec);
/* The same as the others reckon it, who do not route through an overloaded router. */
int64_t cost_through_to_fec(struct terrain *t, const struct router *next, const struct igp_fec *fec);

/* As ldp_label(). */
uint32_t ldp_label_at(const struct terrain *t, const struct router *at, const struct igp_fec *fec);

struct failure *failure_of(struct terrain *t, const struct igp_adjacency *adjacency, bool node, int family);
bool failure_has_router(const struct terrain *t, const struct failure *f, const struct router *router);
bool failure_has_arc(const struct failure *f, const struct arc *arc);

/* Whether every equal-cost route avoids it. The first needs the cost of those routes. */
bool routes_avoid(struct terrain *t, const struct failure *f, const struct router *from,
		  const struct router *to, int64_t cost);
bool routes_to_goal_avoid(struct terrain *t, const struct failure *f, const struct router *from,
			  const struct goal *goal);

/* Whether a backup may start there. */
bool can_leave_by(const struct terrain *t, const struct failure *f, const struct igp_adjacency *adjacency);
/* One of those that is on @arc, or NULL. */
const struct igp_adjacency *way_out(const struct terrain *t, const struct failure *f, const struct arc *arc);

/* This router's route once all have converged, in the scratch arena. Empty if there is none. */
struct route route_round(struct terrain *t, struct failure *f, const struct goal *goal, enum means means);
/* The first arcs of all such routes to @fec, by any link, that cost the least. */
struct route first_arcs_round(struct terrain *t, struct failure *f, const struct igp_fec *fec);

/* Each fills in @found if it finds a backup that passes the walk, and otherwise its gap. */
bool find_segments(struct terrain *t, struct failure *f, const struct goal *goal, struct repair *found);
bool find_alternate(struct terrain *t, struct failure *f, const struct goal *goal, struct repair *found);

/*
 * Whether a packet that @first gets with @tunnel above @labels avoids the failure, and comes to the
 * goal with none of them left. Without a goal it may end anywhere, and within @labels.
 */
bool walk(struct terrain *t, const struct failure *f, const struct router *first,
	  const struct stack *tunnel, const struct stack *labels, const struct goal *goal);
/* Where the labels of a tunnel that has passed the walk run out. */
const struct router *tunnel_end(struct terrain *t, const struct failure *f, const struct router *first,
				const struct stack *tunnel);

#endif /* REPAIR_TERRAIN_H */
