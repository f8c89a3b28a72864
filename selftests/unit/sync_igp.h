/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A small network with segment routing, for the tests of mplsprot-sync. This router has a neighbour
 * on each of its devices, and each neighbour may have a link to each of the far routers.
 */
#ifndef SYNC_IGP_H
#define SYNC_IGP_H

#include <arpa/inet.h>

#include "check.h"
#include "igp/igp.h"

#define MAX_NEIGHBOURS	4
#define FAR_ROUTERS	3
#define SELF		100

/* Routers are numbered from 1, neighbours first. A metric of 0 is no link. */
struct layout {
	uint32_t neighbours;
	uint32_t near[MAX_NEIGHBOURS], far[MAX_NEIGHBOURS][FAR_ROUTERS];
};

static inline void shuffle_link(struct layout *l, uint32_t neighbour)
{
	l->near[neighbour] = check_random_below(8) ? 1 + check_random_below(2) : 0;
	for (int far = 0; far < FAR_ROUTERS; far++)
		l->far[neighbour][far] = check_random_below(3);
}

/* A segment's index is its router's number, less one. */
static inline uint32_t label_at(uint32_t router, uint32_t index)
{
	return 2000 * router + index;
}

static inline struct neighbour neighbour_at(uint32_t router, const char *dev)
{
	struct neighbour n = address_from(AF_INET, &(struct in_addr){ htonl(0xc0000201 + 16 * router) });

	neighbour_set_dev(&n, dev);
	return n;
}

static inline void add_link(struct igp_area *area, uint32_t a, uint32_t b, uint32_t metric)
{
	for (int way = 0; metric && way < 2; way++) {
		struct igp_half half = { .from = way ? a : b, .to = way ? b : a, .metric = metric };

		area_add_segment(area, area_add_half(area, half),
				 (struct igp_segment){ .label = 16 + half.to, .family = AF_INET });
	}
}

static inline void make_igp(struct igp *igp, const struct layout *l, const char *const *devices,
			    uint32_t first_label)
{
	struct igp_area *area = igp_add_area(igp, SELF, 0xffff);

	area_router(area, SELF)->base = first_label;
	area_router(area, SELF)->range = 100;
	for (uint32_t n = 1; n <= l->neighbours + FAR_ROUTERS; n++) {
		struct prefix own = { address_from(AF_INET, &(struct in_addr){ htonl(0xcb007100 + n) }), 32 };
		struct igp_router *router = area_router(area, n);

		router->base = label_at(n, 0);
		router->range = 100;
		router->router_id = own.address;
		area_add_prefix(area, router, own, 0);
		area_set_index(area, own, n - 1);

		/* Labels for one router share their group. */
		own.address.v4.s_addr += htonl(0x10);
		if (n > l->neighbours) {
			area_add_prefix(area, router, own, 0);
			area_set_index(area, own, n - 1 + FAR_ROUTERS);
		}
	}
	for (uint32_t n = 1; n <= l->neighbours; n++) {
		add_link(area, SELF, n, l->near[n - 1]);
		for (uint32_t far = 0; far < FAR_ROUTERS; far++)
			add_link(area, n, l->neighbours + 1 + far, l->far[n - 1][far]);
		*mp_append(&area->net.arena, &area->adjacencies) =
			(struct igp_adjacency){ .id = n, .at = { neighbour_at(n, devices[n - 1]) } };
	}
	area_finish(area);
}

#endif /* SYNC_IGP_H */
