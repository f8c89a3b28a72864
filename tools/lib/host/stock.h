/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The router beneath the module.
 *
 * "Stock" MPLS is the kernel's own, with the routes of "ip -M route". A binding may leave packets
 * to such a route, and any path depends on its interface, so the module's state alone does not
 * tell whether traffic is protected. This folder reads the routes and interfaces, and judges:
 * health.h whether a group has a path to spare, obstacles.h whether the host's settings defeat a
 * binding, and mtu.h whether a backup is wide enough.
 */
#ifndef STOCK_H
#define STOCK_H

#include "host/interfaces.h"
#include "host/routes.h"

/* A zeroed one has not been read. */
struct stock {
	struct mpls_routes routes;
	struct interfaces interfaces;
	struct mp_error err;
	struct nl_sock *events;		/* NULL before stock_catch_up() */
	bool routes_tried, routes_read;
	bool interfaces_tried, interfaces_read;
};

/* These read the first time only. False, with the cause in its @err, if that failed. */
bool stock_read_interfaces(struct stock *s);
bool stock_read(struct stock *s);
void stock_free(struct stock *s);

/*
 * For a program that keeps @s and seldom needs it. Applies the events that have queued on a socket
 * of its own, and reads what it must. After a failure the next call starts afresh.
 */
bool stock_catch_up(struct stock *s);

/* Whether it can send by that next hop: the interface exists, is up and has carrier. */
bool stock_can_send(const struct stock *s, const struct route_hop *hop);

/* Whether it takes labelled packets from @dev or, if that is NULL, from any interface. */
bool stock_listens(const struct stock *s, const char *dev);
/* Whose setting counts for what arrives on @dev: its own, or that of its bond or bridge. */
const struct interface *stock_receiver(const struct stock *s, const char *dev);

#endif /* STOCK_H */
