/* SPDX-License-Identifier: GPL-2.0-only */
/* Asking the kernel for an IP route with its labels, and for a neighbour's link-layer address. */
#ifndef IP_ROUTE_H
#define IP_ROUTE_H

#include "host/prefix.h"
#include "host/routes.h"

struct ip_route {
	unsigned int length;	/* of its prefix */
	bool local;		/* the address is the router's own */

	MP_LIST(struct route_hop) hops;	/* those that are alive */
};

/* The route that a packet to @address takes. Returns 0 or a negative errno. */
int ip_route_get(const struct neighbour *address, struct ip_route *route, struct mp_arena *arena);

/* Has the kernel ask for it if need be, and waits. All zero for a device that needs none. */
bool link_address_resolve(struct interfaces *ifs, const struct neighbour *n,
			  struct link_address *address, struct mp_error *err);

#endif /* IP_ROUTE_H */
