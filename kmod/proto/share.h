/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which of a group's working paths carry its traffic, if it has several that share the load.
 * Each *member* leaves by itself when its failure has outlasted the hold-off, and returns after
 * its own wait to restore, unless no other is left. To the group's backups the members together
 * are one working path, and a selector (selector.h) chooses between that and them.
 *
 * Pure, as that is.
 */
#ifndef _MPROT_SHARE_H
#define _MPROT_SHARE_H

#include "proto/selector.h"

/* Sets of members have a bit for each. */
struct mprot_share {
	struct mprot_selector outer;
	u64 since[MPROT_MAX_PATHS];	/* when the wait of each in @timed began */
	u32 serving;
	u32 timed;
	u32 carrying;			/* the outcome: 0 while a backup has the traffic */
	u8 n_members;
	bool at_once;			/* the next run waits for nothing */
};

void mprot_share_init(struct mprot_share *share, u8 n_members);

/*
 * As their namesakes in selector.h. @policy and @health are for all of the group's paths. @sum
 * describes the group as a whole: its active path is the first of those that carry traffic.
 */
u64 mprot_share_run(struct mprot_share *share, const struct mprot_policy *policy,
		    const struct mprot_health *health, u64 now, struct mprot_selector *sum);
enum mprot_objection mprot_share_command(struct mprot_share *share, const struct mprot_policy *policy,
					 const struct mprot_health *health,
					 enum mprot_command command);

#endif /* _MPROT_SHARE_H */
