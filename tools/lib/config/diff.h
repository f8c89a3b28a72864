/* SPDX-License-Identifier: GPL-2.0-only */
/* The requests that turn one configuration into another, and sending them. */
#ifndef MP_DIFF_H
#define MP_DIFF_H

#include <signal.h>

#include "config/config.h"
#include "module/client.h"

/*
 * With no @from it adds, with no @to it deletes. Where an object can have several owners, those
 * two add or take away only one. If @to is another owner's and replaces, that one gets the object.
 */
struct mp_step {
	const struct mp_entry *from, *to;
};

/* The steps point into both configurations, which must outlive the diff. */
struct mp_diff {
	struct mp_config interim;	/* the forms that objects pass through between steps */
	uint32_t done;
	uint8_t owner;			/* deletes only its own; only the operator replaces another's */
	bool shared;			/* it has run, and left objects their other owners */

	MP_LIST(struct mp_step) steps;
};

/* @diff is zeroed but for its owner, and @want has passed mp_config_check(). */
bool mp_diff_make(struct mp_diff *diff, const struct mp_config *have, const struct mp_config *want,
		  struct mp_error *err);
void mp_diff_free(struct mp_diff *diff);

/*
 * Whether the operator may make @present into @wanted; either may be NULL. The other owners of a
 * BFD trigger rely on what it watches.
 */
bool mp_may_replace(const struct mp_entry *present, const struct mp_object *wanted,
		    struct mp_error *err);

/* A named object as it would be if @owner alone had it, for a step of a diff that has been made. */
const struct mp_entry *mp_diff_with_owner(struct mp_diff *diff, const struct mp_entry *entry,
					  uint8_t owner);

/* Replaces the steps by those that undo the ones that are done. */
void mp_diff_reverse(struct mp_diff *diff);

/*
 * Sends the steps that are not done, until one is refused, which is left in
 * @refused, or until @stop is set, which gives -EINTR.
 */
int mp_diff_run(struct mp_diff *diff, struct mp_client *c, const sig_atomic_t *stop,
		const struct mp_step **refused);

#endif /* MP_DIFF_H */
