/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A second opinion on a plan. It reads the routers' files as mplsprot does, and
 * knows nothing else of the planner but how the links are wired.
 */
#ifndef WALKER_H
#define WALKER_H

#include "config/config.h"
#include "graph/network.h"

#define WALKER_ROUTERS		40
#define WALKER_ARCS		128
#define WALKER_PRIORITIES	3

struct walker {
	const struct network *net;
	struct mp_config configs[WALKER_ROUTERS];
	bool down[WALKER_ARCS / 2];

	struct map raised;		/* the triggers that have failed */
	struct map active;		/* from each group to the name of its path */
	struct mp_arena arena;
	struct mp_error fault;		/* a loop, a black hole or the like; else empty */
};

/* Where a packet and its copies went. */
struct sighting {
	uint32_t crossings[WALKER_ARCS];
	uint32_t deliveries[WALKER_ROUTERS];
};

/* Works out every trigger and group for the links that are down. */
void walker_settle(struct walker *w);
struct sighting walker_send(struct walker *w, const struct router *from, const char *dev);
void walker_free(struct walker *w);

#endif /* WALKER_H */
