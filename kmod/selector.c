// SPDX-License-Identifier: GPL-2.0-only
/*
 * Inputs rank as in RFC 6378, section 4.3.2: lockout, force, a failed backup,
 * a failed working path, manual, wait-to-restore.
 */

#include <linux/bitops.h>

#include "selector.h"

#define WORKING	BIT(0)

static u32 all_paths(const struct mprot_policy *policy)
{
	return BIT(policy->n_paths) - 1;
}

static u32 usable_paths(const struct mprot_policy *policy, const struct mprot_health *health)
{
	return all_paths(policy) & ~(health->failed | health->denied);
}

/* The working path is the last hope. */
static u8 best_of(u32 paths)
{
	return paths ? __ffs(paths) : 0;
}

static void stay_or_move_within(struct mprot_selector *sel, u32 paths)
{
	if (!(paths & BIT(sel->active)))
		sel->active = best_of(paths);
}

static void select_now(struct mprot_selector *sel, u32 usable)
{
	sel->active = best_of(usable);
	if (!usable)
		sel->state = MPROT_GROUP_STATE_FAILED;
	else if (sel->active)
		sel->state = MPROT_GROUP_STATE_PROTECTING;
	else
		sel->state = MPROT_GROUP_STATE_NORMAL;
}

/* The active path is unusable. A sound working path is returned to at once. */
static u64 leave(struct mprot_selector *sel, const struct mprot_policy *policy,
		 const struct mprot_health *health, u64 now)
{
	u32 usable = usable_paths(policy, health);

	if (!(usable & WORKING) && !(health->denied & BIT(sel->active))) {
		if (sel->state != MPROT_GROUP_STATE_HOLD_OFF)
			sel->since = now;
		sel->state = MPROT_GROUP_STATE_HOLD_OFF;
		if (now < sel->since + policy->hold_off)
			return sel->since + policy->hold_off;
	}

	select_now(sel, usable);
	return 0;
}

/* The active path is usable, and so is a better one. */
static u64 restore(struct mprot_selector *sel, const struct mprot_policy *policy,
		   const struct mprot_health *health, u64 now)
{
	u32 usable = usable_paths(policy, health);
	u8 best = best_of(usable);

	if (!policy->revertive) {
		sel->state = best ? MPROT_GROUP_STATE_PROTECTING : MPROT_GROUP_STATE_DO_NOT_REVERT;
		return 0;
	}

	if (sel->state != MPROT_GROUP_STATE_WAIT_TO_RESTORE || sel->target != best) {
		sel->state = MPROT_GROUP_STATE_WAIT_TO_RESTORE;
		sel->target = best;
		sel->since = now;
	}
	if (now < sel->since + policy->wtr)
		return sel->since + policy->wtr;

	if (!(health->unready & BIT(best)))
		select_now(sel, usable);
	return 0;
}

void mprot_selector_reset(struct mprot_selector *sel)
{
	sel->active = 0;
	sel->state = MPROT_GROUP_STATE_FAILED;
}

u64 mprot_selector_run(struct mprot_selector *sel, const struct mprot_policy *policy,
		       const struct mprot_health *health, u64 now)
{
	u32 usable = usable_paths(policy, health);
	u32 backups = usable & ~WORKING;

	switch (sel->command) {
	case MPROT_COMMAND_LOCKOUT:
		sel->active = 0;
		sel->state = MPROT_GROUP_STATE_LOCKOUT;
		return 0;
	case MPROT_COMMAND_FORCE:
		stay_or_move_within(sel, backups ?: all_paths(policy) & ~WORKING & ~health->denied);
		sel->state = MPROT_GROUP_STATE_FORCED;
		return 0;
	case MPROT_COMMAND_MANUAL:
		if (usable & WORKING && backups & BIT(sel->active)) {
			sel->state = MPROT_GROUP_STATE_MANUAL;
			return 0;
		}
		sel->command = MPROT_COMMAND_CLEAR;
		break;
	case MPROT_COMMAND_CLEAR:
		break;
	}

	if (sel->state != MPROT_GROUP_STATE_FAILED) {
		if (!(usable & BIT(sel->active)))
			return leave(sel, policy, health, now);
		if (best_of(usable) < sel->active)
			return restore(sel, policy, health, now);
	}

	select_now(sel, usable);
	return 0;
}

enum mprot_objection mprot_selector_command(struct mprot_selector *sel,
					    const struct mprot_policy *policy,
					    const struct mprot_health *health,
					    enum mprot_command command)
{
	u32 usable = usable_paths(policy, health);

	if (command == MPROT_COMMAND_CLEAR) {
		if (sel->command != MPROT_COMMAND_CLEAR ||
		    sel->state == MPROT_GROUP_STATE_WAIT_TO_RESTORE ||
		    sel->state == MPROT_GROUP_STATE_DO_NOT_REVERT)
			mprot_selector_reset(sel);
	} else if (command < sel->command) {
		return MPROT_OBJECTION_COMMAND;
	} else if (command != MPROT_COMMAND_LOCKOUT && policy->n_paths < 2) {
		return MPROT_OBJECTION_NO_BACKUP;
	} else if (command == MPROT_COMMAND_MANUAL) {
		if (!(usable & WORKING))
			return MPROT_OBJECTION_WORKING_FAILED;
		if (!(usable & ~WORKING))
			return MPROT_OBJECTION_BACKUP_FAILED;
		stay_or_move_within(sel, usable & ~WORKING);
	}

	sel->command = command;
	return MPROT_OBJECTION_NONE;
}
