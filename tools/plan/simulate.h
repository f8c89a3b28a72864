/* SPDX-License-Identifier: GPL-2.0-only */
/* What the routers would do with their tables, once they have settled after a failure. */
#ifndef SIMULATE_H
#define SIMULATE_H

#include "planner.h"

enum failure_kind { LINK_FAILURE, NODE_FAILURE, RISK_FAILURE };

extern const char *const failure_kinds[];

struct failure {
	enum failure_kind kind;
	const char *name;		/* which starts with its kind */
	const struct router *router;	/* of a node failure */

	MP_LIST(const struct link *) links;
};

enum fate {
	REPAIRED,
	HITLESS,
	LOST,
	NO_ENDS,		/* its ingress has failed, or all its egresses */
	FATES,
};

extern const char *const fate_names[];

/* Where one packet of an LSP goes, with all its copies. */
struct journey {
	const struct lsp *lsp;
	enum fate fate;
	bool switched;
	struct route trail;

	MP_LIST(const struct router *) reached;
};

struct users {
	uint32_t *items;	/* places among the LSPs */
	uint32_t count;
};

struct simulation {
	const struct plan *plan;
	struct journey *normal;		/* by LSP */
	struct users *users;		/* by link */
	double *normal_load;		/* by arc */

	bool waiting;			/* take it that no wait to restore has run out yet */

	/* As of the latest simulate(). */
	bool unsettled;			/* @waiting makes a difference */
	double *load;
	bool *down;			/* by link */
	uint32_t epoch, packet;
	uint32_t *hit;			/* by LSP, the epoch */
	struct memo *memos;		/* by object */
	struct mp_arena arena, scratch;

	MP_LIST(struct journey) journeys;	/* of the LSPs that the failure touches */
	MP_LIST(struct failure) failures;	/* every link, node and risk group */
};

void simulation_open(struct simulation *sim, const struct plan *plan);
void simulate(struct simulation *sim, const struct failure *failure);
void simulation_close(struct simulation *sim);

/* By its name, with or without the kind, and with a link's ends in either order. */
const struct failure *failure_named(const struct simulation *sim, const char *name,
				    struct mp_error *err);

#endif /* SIMULATE_H */
