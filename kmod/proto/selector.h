/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which of a group's paths carries its traffic. It is the best path that has not failed, but
 * for two delays: a failure is acted on only after the hold-off time, and traffic returns to a
 * better path only once that has been sound for the wait-to-restore time. An operator's command
 * overrides both. Paths are numbered in order of preference, from the working path's 0.
 *
 * What is known of a path comes before that order. One that is "outranked", because it is known
 * to be worse than another that is ready, is treated as if it had failed.
 *
 * Pure: it has no timers or I/O, and is also built in userspace. Times are in nanoseconds.
 */
#ifndef _MPROT_SELECTOR_H
#define _MPROT_SELECTOR_H

#include <linux/types.h>

#include "mpls_protect.h"

struct mprot_policy {
	u64 hold_off;
	u64 wtr;
	u8 n_paths;
	bool revertive;
};

/* Sets of paths, a bit each. */
struct mprot_health {
	u32 failed;
	u32 denied;	/* another group's for now: to be left without hold-off */
	u32 unready;	/* not resolved or heard yet: not reverted to, and a last resort */
	u32 ip_only;	/* backups that lose whatever still has a label: a last resort too */
	u32 verified;	/* their probes come back */
	u32 unverified;	/* theirs never have: behind those */
	u32 degraded;	/* they lose packets, keep failing or are drained: behind the rest */
	u32 suspect;	/* their probes have stopped, perhaps only on the way back: behind all */
	bool looping;	/* the active path brings packets back, or may lose them: no reason to wait on it */
};

struct mprot_selector {
	u64 since;	/* when hold-off or wait-to-restore began */
	enum mprot_group_state state;
	enum mprot_command command;
	u8 active;
	u8 target;	/* of wait-to-restore */
	bool proven;	/* the active path has been ready since it was chosen */
	bool waiting;	/* a better path is ready, and only the policy keeps traffic off it */
	bool shuns_working;	/* that has not failed, but is outranked */
};

enum mprot_objection {
	MPROT_OBJECTION_NONE,
	MPROT_OBJECTION_NO_BACKUP,
	MPROT_OBJECTION_COMMAND,	/* a stronger one is in force */
	MPROT_OBJECTION_WORKING_FAILED,
	MPROT_OBJECTION_BACKUP_FAILED,
	MPROT_OBJECTION_DEGRADED,	/* the working path is, or every backup */
};

/* Those of @paths, none of which has failed, that are worse than another of them. */
u32 mprot_selector_outranked(const struct mprot_health *health, u32 paths);

/* Forget the active path: the next run picks the best one, with no delay. */
void mprot_selector_reset(struct mprot_selector *sel);

/* Bring @sel up to date. Returns when to run it again, or 0 if only a change of input matters. */
u64 mprot_selector_run(struct mprot_selector *sel, const struct mprot_policy *policy,
		       const struct mprot_health *health, u64 now);

/* Take an operator's command, or object and change nothing. A run must follow. */
enum mprot_objection mprot_selector_command(struct mprot_selector *sel,
					    const struct mprot_policy *policy,
					    const struct mprot_health *health,
					    enum mprot_command command);

#endif /* _MPROT_SELECTOR_H */
