/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The routers of a network, and the links between them.
 *
 * Routers and links are added in any order, from a drawing or from the IGP, and then sorted and
 * numbered. So the routes that routing.h finds depend on the network alone, and not on how it
 * was written down. A *risk* is a shared risk link group: links that may fail together.
 */
#ifndef NETWORK_H
#define NETWORK_H

#include <stdio.h>

#include "graph/map.h"
#include "model/model.h"

#define MAX_COST	16777215	/* IS-IS's wide metric */

struct router {
	const char *name;
	const char *slug;	/* for the names of objects */
	const char *file;
	const char *loopback;	/* its address, as it was written and unchecked; or NULL */
	struct igp_router *igp;	/* what it advertises, if it comes from the IGP */
	uint64_t key;
	uint32_t id;
	bool no_transit;	/* routes may only start or end there */

	MP_LIST(struct arc *) arcs;	/* that leave it */
};

/* One direction of a link. */
struct arc {
	struct router *from, *to;
	struct link *link;
	struct arc *back;
	const char *name;
	const char *dev, *address;	/* on @from */
	const struct igp_half *igp;	/* as of a router */
	uint64_t key;
	uint32_t id;
	uint32_t metric;		/* in place of its link's cost, unless it is 0 */
};

struct link {
	struct arc arcs[2];
	const char *name;
	double capacity;	/* of each direction */
	uint32_t id, cost;
	uint32_t block;		/* two links have the same if some cycle has both */

	MP_LIST(uint32_t) risks;
};

struct route {
	const struct arc **items;
	uint32_t count;
};

/* A zeroed network is empty. Once it is ordered, an id is a place in a list. */
struct network {
	struct mp_names risks;
	struct map by_name;
	struct mp_arena arena;

	MP_LIST(struct router *) routers;	/* by name */
	MP_LIST(struct link *) links;		/* by their ends */
};

/* These copy no text. */
struct router *network_add_router(struct network *net, const char *name);
struct link *network_add_link(struct network *net, struct router *a, struct router *b);
void network_add_risk(struct network *net, struct link *link, const char *name);

/* Call one of these when all is added. After the first, routes can be searched for. */
void network_order(struct network *net);
/* Also requires that it is connected, and fills in the interfaces that are missing. */
bool network_finish(struct network *net, struct mp_error *err);
void network_free(struct network *net);

const struct router *network_router(const struct network *net, const char *name,
				    struct mp_error *err);
bool link_has_risk(const struct link *link, uint32_t risk);

static inline uint32_t arc_cost(const struct arc *arc)
{
	return arc->metric ?: arc->link->cost;
}

static inline uint32_t network_arcs(const struct network *net)
{
	return 2 * net->links.count;
}

static inline const struct arc *network_arc(const struct network *net, uint32_t id)
{
	return &net->links.items[id / 2]->arcs[id % 2];
}

#endif /* NETWORK_H */
