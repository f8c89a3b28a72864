/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What it takes to follow a packet through this router. Each part is fetched when
 * first needed, and kept. It has a client of its own, so that it can be asked in
 * the middle of a dump.
 */
#ifndef ROUTER_H
#define ROUTER_H

#include "config/config.h"
#include "config/fetch.h"
#include "host/stock.h"

struct router {
	struct mp_client client;	/* its @err says why a look-up failed */
	struct mp_config live;
	struct mp_labels misconnected;	/* labels whose packets a BFD session holds back */
	struct stock stock;
	bool many;			/* so many will be followed that a dump is cheaper */
	bool diverted;			/* some port is */
	bool dump_tried, has_all_bindings;
};

/* @r is zeroed but for @many. It has the ports from here on. Close it even if this fails. */
int router_open(struct router *r);
void router_close(struct router *r);

/* Drops all that has been fetched from the module, the ports included. */
void router_forget(struct router *r);

/* NULL if it cannot be fetched. */
const struct mp_object *router_object(struct router *r, enum mprot_kind kind, const char *name);

/* Returns 0, -ENOENT if the label has no binding, or another errno. */
int router_binding(struct router *r, uint32_t label, struct mp_object *obj, struct mp_arena *arena);

#endif /* ROUTER_H */
