/* SPDX-License-Identifier: GPL-2.0-only */
/* What stock MPLS has: its routes, and the interfaces that they use. */
#ifndef STOCK_H
#define STOCK_H

#include "host/interfaces.h"
#include "host/routes.h"

/* A zeroed one has not been read. */
struct stock {
	struct mpls_routes routes;
	struct interfaces interfaces;
	struct mp_error err;
	bool routes_tried, routes_read;
	bool interfaces_tried, interfaces_read;
};

/* These read the first time only. False, with the cause in its @err, if that failed. */
bool stock_read_interfaces(struct stock *s);
bool stock_read(struct stock *s);
void stock_free(struct stock *s);

/* Whether it can send by that next hop: the interface exists, is up and has carrier. */
bool stock_can_send(const struct stock *s, const struct route_hop *hop);

/* Whether it takes labelled packets from @dev or, if that is NULL, from any interface. */
bool stock_listens(const struct stock *s, const char *dev);
/* Whose setting counts for what arrives on @dev: its own, or that of its bond or bridge. */
const struct interface *stock_receiver(const struct stock *s, const char *dev);

#endif /* STOCK_H */
