/* SPDX-License-Identifier: GPL-2.0-only */
/* The requests that turn one configuration into another, and sending them. */
#ifndef MP_PLAN_H
#define MP_PLAN_H

#include <signal.h>

#include "config.h"

/* With no @from it adds, with no @to it deletes. Swapping the two undoes it. */
struct mp_step {
	const struct mp_entry *from, *to;
};

/* The steps point into both configurations, which must outlive the plan. */
struct mp_plan {
	struct mp_config interim;	/* what objects are for a while, on the way */
	uint32_t done;
	uint8_t owner;			/* whose objects it deletes; all but the operator replace no other */

	MP_LIST(struct mp_step) steps;
};

/* @plan is zeroed but for its owner, and @want has passed mp_config_check(). */
bool mp_plan_make(struct mp_plan *plan, const struct mp_config *have, const struct mp_config *want,
		  struct mp_error *err);
void mp_plan_free(struct mp_plan *plan);

/* Makes the steps that undo those done into the plan, none of them done. */
void mp_plan_reverse(struct mp_plan *plan);

/*
 * Sends the steps that are not done, until one is refused, which is left in
 * @refused, or until @stop is set, which gives -EINTR.
 */
int mp_plan_run(struct mp_plan *plan, struct mp_client *c, const sig_atomic_t *stop,
		const struct mp_step **refused);

#endif /* MP_PLAN_H */
