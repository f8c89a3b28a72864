/* SPDX-License-Identifier: GPL-2.0-only */
/* A copy of the stock MPLS routes. */
#ifndef ROUTES_H
#define ROUTES_H

#include "host/nexthop.h"
#include "host/rtnl.h"

/* Devices can be renamed, so a hop has the index of its own, and no name. */
struct route_hop {
	int index;
	struct nexthop next;
};

struct mpls_route {
	uint32_t label, count;
	bool has_ttl_propagate, ttl_propagate;
	struct route_hop hops[];
};

/* A zeroed table is empty. */
struct mpls_routes {
	struct mpls_route **by_label;
	uint32_t size;
};

/* Replaces what @table held. */
bool routes_read(struct mpls_routes *table, struct mp_error *err);
void routes_free(struct mpls_routes *table);

/* The sysctl net.mpls.platform_labels, below which a route's label must lie. */
uint32_t routes_limit(void);

/* The label that a message is about, or 0. @route is to be freed, and is NULL for a deletion. */
uint32_t route_parse(struct nl_msg *msg, struct mpls_route **route);

/* Takes @route, which may be NULL, and returns what the label had, for the caller to free. */
struct mpls_route *routes_swap(struct mpls_routes *table, uint32_t label, struct mpls_route *route);

const struct mpls_route *route_of(const struct mpls_routes *table, uint32_t label);
const struct mpls_route *route_from(const struct mpls_routes *table, uint32_t label);

#define for_each_route(route, table)					\
	for (const struct mpls_route *route = route_from(table, 0); route;	\
	     route = route_from(table, route->label + 1))

#endif /* ROUTES_H */
