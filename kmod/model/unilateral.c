// SPDX-License-Identifier: GPL-2.0-only
/* The chooser of a group that needs nobody's consent: the selector, and the operator's commands. */

#include "model/group.h"

static const char *const command_names[] = {
	[MPROT_COMMAND_CLEAR] = "clear",
	[MPROT_COMMAND_MANUAL] = "manual",
	[MPROT_COMMAND_FORCE] = "force",
	[MPROT_COMMAND_LOCKOUT] = "lockout",
};

int mprot_group_refuse_command(const struct mprot_group *group, enum mprot_objection objection,
			       struct mprot_err *err)
{
	const char *name = group->obj.name.text;

	switch (objection) {
	case MPROT_OBJECTION_NONE:
		break;
	case MPROT_OBJECTION_NO_BACKUP:
		return mprot_refuse(err, -EINVAL, "group %s has no backup", name);
	case MPROT_OBJECTION_COMMAND:
		return mprot_refuse(err, -EBUSY, "group %s is under %s, which ranks higher; clear it first",
				    name, command_names[group->sel.command]);
	case MPROT_OBJECTION_WORKING_FAILED:
		return mprot_refuse(err, -EBUSY, "the working path of group %s has failed, which ranks higher than manual",
				    name);
	case MPROT_OBJECTION_BACKUP_FAILED:
		return mprot_refuse(err, -EBUSY, "every backup of group %s has failed or is taken, or its next hop is not resolved",
				    name);
	case MPROT_OBJECTION_DEGRADED:
		return mprot_refuse(err, -EBUSY, MPROT_DEGRADED_OUTRANKS_MANUAL, name);
	}
	return 0;
}

/* The operator may know better than a BFD session that has only just begun. */
static enum mprot_objection give_command(struct mprot_group *group, enum mprot_command command)
{
	const struct mprot_group_setup *setup = rtnl_dereference(group->setup);
	struct mprot_health health = mprot_group_health(group);
	enum mprot_objection objection;
	int i;

	objection = mprot_selector_command(&group->sel, &setup->policy, &health, command);
	if (objection != MPROT_OBJECTION_BACKUP_FAILED)
		return objection;

	for (i = 1; i < setup->conf.n_paths; i++)
		health.unready &= ~(setup->conf.paths[i]->ready << i);
	objection = mprot_selector_command(&group->sel, &setup->policy, &health, command);
	if (objection == MPROT_OBJECTION_NONE)
		group->sel.proven = false;
	return objection;
}

static int unilateral_command(struct mprot_group *group, enum mprot_command command,
			      struct mprot_err *err)
{
	return mprot_group_refuse_command(group, give_command(group, command), err);
}

static u64 unilateral_run(struct mprot_group *group, const struct mprot_health *health)
{
	return mprot_selector_run(&group->sel, &rcu_dereference(group->setup)->policy, health,
				  group->obj.mn->now);
}

const struct mprot_chooser mprot_unilateral_chooser = {
	.run = unilateral_run,
	.command = unilateral_command,
};
