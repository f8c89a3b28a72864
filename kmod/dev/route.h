/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the module knows of the stock MPLS routes, whose own structures are private.
 * It starts to follow them when a binding first depends on one.
 */
#ifndef _MPROT_ROUTE_H
#define _MPROT_ROUTE_H

#include "dev/neigh.h"

/* In place of an enum mprot_ttl_propagate: the sysctl decides. */
#define MPROT_TTL_BY_SYSCTL	15

struct mprot_route {
	struct rcu_head rcu;
	u64 digest;		/* the sum of those of its parts, so their order does not count */
	u32 n_hops;
	struct {
		int ifindex;
		u32 n_labels;
	} hops[];
};

static inline bool mprot_route_leaves_by(const struct mprot_route *route, int ifindex)
{
	u32 i;

	for (i = 0; i < route->n_hops; i++)
		if (route->hops[i].ifindex == ifindex)
			return true;
	return false;
}

u64 mprot_route_hop_digest(int ifindex, const struct mprot_addr *via, const u32 *labels,
			   unsigned int n_labels);
u64 mprot_route_ttl_digest(u8 ttl_propagate);

struct mprot_route_ops {
	/* One label's route is another, or gone. Under the lock of mn->routes. */
	void (*changed)(struct mprot_net *mn, u32 label);
	/* They have been read anew. Under RTNL. */
	void (*all_read)(struct mprot_net *mn);
};

void mprot_routes_init(struct mprot_net *mn, const struct mprot_route_ops *route_ops);
/* Outside RTNL. */
void mprot_routes_destroy(struct mprot_net *mn);

/* Under RCU, or the lock of mn->routes. NULL if it has none, and -EAGAIN if that is not known yet. */
const struct mprot_route *mprot_route_find(struct mprot_net *mn, u32 label);

#endif /* _MPROT_ROUTE_H */
