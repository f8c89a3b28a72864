// SPDX-License-Identifier: GPL-2.0-only
/*
 * Inputs rank as in RFC 6378, section 4.3.2: lockout, force, a failed backup,
 * a failed working path, a degraded path, manual, wait-to-restore.
 */

#include <linux/bitops.h>

#include "proto/selector.h"

#define WORKING	BIT(0)

static u32 all_paths(const struct mprot_policy *policy)
{
	return BIT(policy->n_paths) - 1;
}

static u32 usable_paths(const struct mprot_policy *policy, const struct mprot_health *health)
{
	return all_paths(policy) & ~(health->failed | health->denied);
}

u32 mprot_selector_outranked(const struct mprot_health *health, u32 paths)
{
	u32 ready = paths & ~(health->unready | health->ip_only);
	u32 worse = 0;

	if (ready & ~health->suspect)
		worse |= health->suspect;
	if (ready & ~worse & health->verified)
		worse |= health->unverified;
	/* A path whose probes have never come back may lose everything. */
	if (ready & ~worse & ~health->degraded & ~health->unverified)
		worse |= health->degraded;
	return paths & worse;
}

/* Between paths that are all bad, traffic stays where it is. */
static u32 shunned_paths(const struct mprot_selector *sel, const struct mprot_policy *policy,
			 struct mprot_health health)
{
	u32 usable = usable_paths(policy, &health), active = BIT(sel->active);
	u32 bad = usable & (health.degraded | health.suspect), worse;

	if (sel->proven)
		health.unready &= ~active;
	worse = mprot_selector_outranked(&health, usable);
	return bad & ~worse & active ? worse | (bad & ~active) : worse;
}

/* Those of @paths that would deliver a packet now, or all of them if none would. */
static u32 most_promising(const struct mprot_health *health, u32 paths)
{
	return paths & ~(health->unready | health->ip_only) ?: paths & ~health->unready ?: paths;
}

/*
 * The paths to choose from. Traffic does not leave the working path merely because
 * its next hop is being resolved, or a new group would start on a backup. Nor does it
 * leave a backup that has served, or flushing a neighbour would end the wait to restore.
 */
static u32 candidates(const struct mprot_selector *sel, const struct mprot_policy *policy,
		      const struct mprot_health *health)
{
	u32 usable = usable_paths(policy, health);
	u32 kept = !sel->active || sel->proven ? BIT(sel->active) & ~health->ip_only : 0;

	return most_promising(health, usable) | (usable & kept);
}

/* With no path to choose from, traffic goes to the working path, as it would without us. */
static u8 best_of(u32 paths)
{
	return paths ? __ffs(paths) : 0;
}

static void stay_or_move_within(struct mprot_selector *sel, const struct mprot_health *health,
				u32 paths)
{
	paths = most_promising(health, paths & ~mprot_selector_outranked(health, paths));
	if (!(paths & BIT(sel->active)))
		sel->active = best_of(paths);
}

static void select_now(struct mprot_selector *sel, u32 paths)
{
	sel->active = best_of(paths);
	if (!paths)
		sel->state = MPROT_GROUP_STATE_FAILED;
	else if (sel->active)
		sel->state = MPROT_GROUP_STATE_PROTECTING;
	else
		sel->state = MPROT_GROUP_STATE_NORMAL;
}

/*
 * Returns when the active path's failure will have outlasted the hold-off, or 0 if
 * there is none to wait for. A sound working path is returned to at once.
 */
static u64 hold_off(struct mprot_selector *sel, const struct mprot_policy *policy,
		    const struct mprot_health *health, u64 now)
{
	if (usable_paths(policy, health) & (WORKING | BIT(sel->active)) ||
	    health->denied & BIT(sel->active) || sel->state == MPROT_GROUP_STATE_FAILED)
		return 0;

	if (sel->state != MPROT_GROUP_STATE_HOLD_OFF)
		sel->since = now;
	sel->state = MPROT_GROUP_STATE_HOLD_OFF;
	return now < sel->since + policy->hold_off ? sel->since + policy->hold_off : 0;
}

/* The active path is usable, and so is a better one: @best. */
static u64 restore(struct mprot_selector *sel, const struct mprot_policy *policy,
		   const struct mprot_health *health, u8 best, u64 now)
{
	bool ready = !(health->unready & BIT(best));

	if (ready && health->looping) {
		select_now(sel, BIT(best));
		return 0;
	}

	sel->waiting = ready;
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

	sel->waiting = false;
	if (ready)
		select_now(sel, BIT(best));
	return 0;
}

static u64 run_by_itself(struct mprot_selector *sel, const struct mprot_policy *policy,
			 const struct mprot_health *health, u64 now)
{
	u64 deadline = hold_off(sel, policy, health, now);
	u32 paths = candidates(sel, policy, health);
	u8 best;

	if (deadline)
		return deadline;
	if (sel->state == MPROT_GROUP_STATE_FAILED || !(paths & BIT(sel->active)))
		select_now(sel, paths);

	/* The wait for the working path begins with its repair, resolved or not. */
	best = best_of(paths | (usable_paths(policy, health) & WORKING));
	if (best < sel->active)
		return restore(sel, policy, health, best, now);

	select_now(sel, paths);
	return 0;
}

static u64 run_by_rank(struct mprot_selector *sel, const struct mprot_policy *policy,
		       struct mprot_health health, u64 now)
{
	u32 shunned = shunned_paths(sel, policy, health);
	u64 deadline;

	health.failed |= shunned;
	deadline = run_by_itself(sel, policy, &health, now);
	sel->shuns_working = sel->active && shunned & WORKING;
	return deadline;
}

void mprot_selector_reset(struct mprot_selector *sel)
{
	sel->active = 0;
	sel->state = MPROT_GROUP_STATE_FAILED;
}

static u64 run(struct mprot_selector *sel, const struct mprot_policy *policy,
	       const struct mprot_health *health, u64 now)
{
	u32 usable = usable_paths(policy, health);
	u32 backups = usable & ~WORKING;

	sel->waiting = false;
	sel->shuns_working = false;
	switch (sel->command) {
	case MPROT_COMMAND_LOCKOUT:
		sel->active = 0;
		sel->state = MPROT_GROUP_STATE_LOCKOUT;
		return 0;
	case MPROT_COMMAND_FORCE:
		stay_or_move_within(sel, health,
				    backups ?: all_paths(policy) & ~WORKING & ~health->denied);
		sel->state = MPROT_GROUP_STATE_FORCED;
		return 0;
	case MPROT_COMMAND_MANUAL:
		if (usable & ~health->degraded & WORKING &&
		    backups & ~health->degraded & BIT(sel->active)) {
			sel->state = MPROT_GROUP_STATE_MANUAL;
			return 0;
		}
		sel->command = MPROT_COMMAND_CLEAR;
		break;
	case MPROT_COMMAND_CLEAR:
		break;
	}

	if (!(health->unverified | health->degraded | health->suspect))
		return run_by_itself(sel, policy, health, now);
	return run_by_rank(sel, policy, *health, now);
}

u64 mprot_selector_run(struct mprot_selector *sel, const struct mprot_policy *policy,
		       const struct mprot_health *health, u64 now)
{
	u8 was = sel->active;
	u64 deadline = run(sel, policy, health, now);

	sel->proven = (sel->proven && sel->active == was) || !(health->unready & BIT(sel->active));
	return deadline;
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
		if (!(usable & ~WORKING & ~health->unready))
			return MPROT_OBJECTION_BACKUP_FAILED;
		if (health->degraded & WORKING ||
		    !(usable & ~WORKING & ~health->unready & ~health->degraded))
			return MPROT_OBJECTION_DEGRADED;
		stay_or_move_within(sel, health, usable & ~WORKING & ~health->degraded);
	}

	sel->command = command;
	return MPROT_OBJECTION_NONE;
}
