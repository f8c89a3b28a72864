/* SPDX-License-Identifier: GPL-2.0-only */
/* The interfaces and neighbours that the operator has taken out of service. */
#ifndef DRAINS_H
#define DRAINS_H

#include "host/interfaces.h"
#include "igp/igp.h"
#include "text/reader.h"

enum drain_kind { DRAIN_DEV, DRAIN_NEIGHBOUR };

extern const char *const drain_kinds[];

struct drain {
	enum drain_kind kind;
	char name[MPROT_MAX_NAME + 1];	/* a neighbour's is an address, a router ID or a hostname */
};

/* A zeroed set is empty. */
struct drains {
	struct mp_arena arena;

	MP_LIST(struct drain) all;
};

/* "dev DEV" or "neighbour NAME", and nothing after it. */
bool drain_parse(struct mp_parser *p, struct drain *drain);

/* Both return whether that has changed the set. */
bool drains_add(struct drains *drains, const struct drain *drain);
bool drains_remove(struct drains *drains, const struct drain *drain);

/* A line for each. Those that are wrong are reported, and the others taken. */
void drains_read(struct drains *drains, FILE *file, struct mp_report *report);
void drains_print(const struct drains *drains, FILE *to);
void drains_free(struct drains *drains);

/* A neighbour is drained on every link on which the IGP knows it. */
bool drain_covers(const struct drain *drain, const struct interfaces *ifs, const struct igp *igp,
		  const struct neighbour *n);

#endif /* DRAINS_H */
