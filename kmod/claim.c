// SPDX-License-Identifier: GPL-2.0-only

#include "claim.h"

static bool is_exclusive(const struct mprot_path *path)
{
	return mprot_path_setup(path)->conf.exclusive;
}

static bool needs_backup(const struct mprot_group *group, u32 failed)
{
	return failed & BIT(0) || group->sel.command == MPROT_COMMAND_FORCE;
}

/* A group that only waits to restore yields to any that has nowhere else to go. */
static unsigned int rank(const struct mprot_group *group, bool needs)
{
	return needs << 8 | mprot_group_conf(group)->priority;
}

u32 mprot_claim_denied(const struct mprot_group *group, u32 failed)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	unsigned int weakest = rank(group, needs_backup(group, failed));
	u32 denied = 0, victim = 0, spare;
	int i;

	for (i = 0; i < conf->n_paths; i++) {
		const struct mprot_group *holder = conf->paths[i]->holder;

		if (!holder || holder == group)
			continue;

		denied |= BIT(i);
		if (i && !(failed & BIT(i)) && rank(holder, holder->needs_claim) < weakest) {
			weakest = rank(holder, holder->needs_claim);
			victim = BIT(i);
		}
	}

	/* Nobody is preempted while a backup is to spare. */
	spare = GENMASK(conf->n_paths - 1, 0) & ~(BIT(0) | failed | denied);
	return spare ? denied : denied & ~victim;
}

void mprot_claim_release(struct mprot_group *group, struct mprot_why why)
{
	struct mprot_path *path = group->claimed;

	group->claimed = NULL;
	if (path && path->holder == group) {
		path->holder = NULL;
		mprot_obj_touch_users(&path->obj, why);
	}
}

void mprot_claim_update(struct mprot_group *group, u32 failed)
{
	struct mprot_path *path = mprot_group_conf(group)->paths[group->sel.active];
	bool needs = needs_backup(group, failed);
	const char *name = group->obj.name.text;

	if (!group->sel.active || !is_exclusive(path))
		path = NULL;
	if (path != group->claimed)
		mprot_claim_release(group, MPROT_WHY(MPROT_CAUSE_RELEASED, name));
	if (!path || (path->holder == group && needs == group->needs_claim))
		return;

	path->holder = group;
	group->claimed = path;
	group->needs_claim = needs;
	mprot_obj_touch_users(&path->obj,
			      MPROT_WHY(needs ? MPROT_CAUSE_PREEMPTED : MPROT_CAUSE_RELEASED, name));
}
