/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The network as the interior gateway protocol (IGP) knows it, from FRR.
 *
 * Each router advertises its own direction of a link. A link counts only when both directions
 * are there, since a router that has died leaves its advertisement behind. It costs the greater
 * of their metrics. Routers are named by their router IDs, and may be disconnected.
 *
 * For IS-IS the source is the traffic engineering (TE) database, so a link needs "link-params".
 * For OSPF it is the router LSAs: FRR's TE database can be minutes out of date there, and gives
 * only the capacities.
 */
#ifndef TOPOLOGY_H
#define TOPOLOGY_H

#include "graph/network.h"

/* Each fills and orders the empty @net, which is to be freed whatever the result. */

/* Asks isisd and, if that knows no link, ospfd. @pathspace may be NULL. */
bool topology_ask(struct network *net, const char *pathspace, struct mp_error *err);

/* From "show isis mpls-te database json". */
bool topology_of_isis(struct network *net, const char *te, struct mp_error *err);

/* From "show ip ospf database router json" and, unless it is NULL, the TE database. */
bool topology_of_ospf(struct network *net, const char *lsas, const char *te, struct mp_error *err);

#endif /* TOPOLOGY_H */
