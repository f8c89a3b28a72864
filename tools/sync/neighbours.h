/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The IGP's neighbours, and those that it has lately lost.
 *
 * The IGP forgets a neighbour that has failed at once. But routes that rest on the IGP's, such as
 * BGP's, lead there for a while yet, and its BFD session must be there to come up again.
 */
#ifndef NEIGHBOURS_H
#define NEIGHBOURS_H

#include "cover.h"

/* In microseconds. */
#define SESSION_MEMORY	600000000

struct acquaintance {
	struct neighbour is;
	bool adjacent, named;	/* in the IGP, and in the file */
	uint64_t left_at;
	bool routes_may_remain, keeps_session;	/* of one that is not adjacent */
};

/* A zeroed set is empty. */
struct neighbours {
	struct mp_arena arena;
	uint64_t deadline;	/* when one of them will change by time alone, or 0 */

	MP_LIST(struct acquaintance) all;
};

/* A new process learns from its objects in @have whom an earlier one knew. */
void neighbours_update(struct neighbours *all, const struct survey *s, const struct mp_config *have,
		       uint64_t now, bool may_linger);
void neighbours_free(struct neighbours *all);

const struct acquaintance *neighbours_find(const struct neighbours *all, const struct neighbour *n);

#endif /* NEIGHBOURS_H */
