// SPDX-License-Identifier: GPL-2.0-only

#include <linux/bitops.h>

#include "proto/share.h"

static u32 members_of(const struct mprot_share *share)
{
	return BIT(share->n_members) - 1;
}

/* Those that should carry traffic, but for the waits. */
static u32 good_members(const struct mprot_share *share, const struct mprot_health *health)
{
	u32 usable = members_of(share) & ~health->failed;

	return usable & ~mprot_selector_outranked(health, usable);
}

static u64 earlier(u64 a, u64 b)
{
	return a && (!b || a < b) ? a : b;
}

/* Member @i is to leave, or to return. Returns when its wait will be over, or 0 if it is. */
static u64 wait_of(struct mprot_share *share, const struct mprot_policy *policy, int i, u64 now)
{
	u64 end;

	if (!(share->timed & BIT(i)))
		share->since[i] = now;
	share->timed |= BIT(i);
	end = share->since[i] + (share->serving & BIT(i) ? policy->hold_off : policy->wtr);
	return now < end ? end : 0;
}

static u64 run_members(struct mprot_share *share, const struct mprot_policy *policy,
		       const struct mprot_health *health, u64 now)
{
	u32 good = good_members(share, health), ready = good & ~health->unready;
	u64 end, deadline = 0;
	int i;

	if (share->at_once)
		share->serving = (share->serving & good) | ready;
	share->timed &= share->serving ^ good;

	for (i = 0; i < share->n_members; i++) {
		bool leaves = share->serving & ~good & BIT(i);

		if (!leaves && !(policy->revertive && ~share->serving & good & BIT(i)))
			continue;
		end = wait_of(share, policy, i, now);
		deadline = earlier(deadline, end);
		if (!end && (leaves || ready & BIT(i)))
			share->serving ^= BIT(i);
	}

	/* No flow waits for a member while it has none that works. */
	if (!(share->serving & good))
		share->serving |= ready ?: good;
	share->timed &= share->serving ^ good;
	share->at_once = false;
	return deadline;
}

/* The set for the outer selector, whose working path is in it if all that serve are. */
static u32 fold(const struct mprot_share *share, u32 paths)
{
	return (paths >> share->n_members) << 1 | (share->serving & ~paths ? 0 : 1);
}

static struct mprot_health outer_health(const struct mprot_share *share,
					const struct mprot_health *health)
{
	u32 serves = share->serving ? ~0U : ~1U;

	return (struct mprot_health){
		.failed = (fold(share, health->failed) & ~1U) | (share->serving ? 0 : 1),
		.unready = fold(share, health->unready) & serves,
		.ip_only = fold(share, health->ip_only) & ~1U,
		.verified = fold(share, health->verified) & serves,
		.unverified = fold(share, health->unverified) & serves,
		.degraded = fold(share, health->degraded) & serves,
		.suspect = fold(share, health->suspect) & ~1U,
		.looping = health->looping,
	};
}

/* The members have had their hold-off by the time that they fail it. */
static struct mprot_policy outer_policy(const struct mprot_share *share,
					const struct mprot_policy *policy)
{
	return (struct mprot_policy){
		.hold_off = share->outer.active ? policy->hold_off : 0,
		.wtr = policy->wtr,
		.n_paths = policy->n_paths - share->n_members + 1,
		.revertive = policy->revertive,
	};
}

static enum mprot_group_state state_of(const struct mprot_share *share,
				       const struct mprot_policy *policy, u32 good)
{
	if (share->outer.state != MPROT_GROUP_STATE_NORMAL)
		return share->outer.state;
	if (share->serving & ~good)
		return MPROT_GROUP_STATE_HOLD_OFF;
	if (good != members_of(share))
		return MPROT_GROUP_STATE_PROTECTING;
	if (share->serving == good)
		return MPROT_GROUP_STATE_NORMAL;
	return policy->revertive ? MPROT_GROUP_STATE_WAIT_TO_RESTORE : MPROT_GROUP_STATE_DO_NOT_REVERT;
}

void mprot_share_init(struct mprot_share *share, u8 n_members)
{
	*share = (struct mprot_share){ .n_members = n_members, .at_once = true };
	share->serving = members_of(share);
	mprot_selector_reset(&share->outer);
}

u64 mprot_share_run(struct mprot_share *share, const struct mprot_policy *policy,
		    const struct mprot_health *health, u64 now, struct mprot_selector *sum)
{
	u64 deadline = run_members(share, policy, health, now);
	struct mprot_policy for_outer = outer_policy(share, policy);
	struct mprot_health folded = outer_health(share, health);

	deadline = earlier(deadline, mprot_selector_run(&share->outer, &for_outer, &folded, now));

	/* With nothing to choose from, or under a lockout, flows go where they would without us. */
	if (share->outer.active)
		share->carrying = 0;
	else if (!share->serving || share->outer.command == MPROT_COMMAND_LOCKOUT)
		share->carrying = members_of(share);
	else
		share->carrying = share->serving;

	*sum = share->outer;
	sum->state = state_of(share, policy, good_members(share, health));
	if (share->carrying)
		sum->active = __ffs(share->carrying);
	else
		sum->active = share->n_members - 1 + share->outer.active;
	return deadline;
}

enum mprot_objection mprot_share_command(struct mprot_share *share, const struct mprot_policy *policy,
					 const struct mprot_health *health,
					 enum mprot_command command)
{
	struct mprot_policy for_outer = outer_policy(share, policy);
	struct mprot_health folded = outer_health(share, health);

	share->at_once |= command == MPROT_COMMAND_CLEAR;
	return mprot_selector_command(&share->outer, &for_outer, &folded, command);
}
