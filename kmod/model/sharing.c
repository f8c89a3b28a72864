// SPDX-License-Identifier: GPL-2.0-only
/* The chooser of a group whose working paths share the load: see proto/share.h. */

#include "model/group.h"
#include "proto/share.h"

static int refuse_exclusive(const char *group, const struct mprot_path *path, struct mprot_err *err)
{
	return mprot_refuse(err, -EINVAL, "group %s shares load, so its path %s cannot be exclusive",
			    group, path->obj.name.text);
}

static int sharing_check(const struct mprot_group_conf *conf, const char *name, struct mprot_err *err)
{
	int i;

	for (i = 0; i < conf->n_paths; i++)
		if (mprot_path_setup(conf->paths[i])->conf.exclusive)
			return refuse_exclusive(name, conf->paths[i], err);
	return 0;
}

static int sharing_check_path(const struct mprot_group *group, const struct mprot_path *path,
			      const struct mprot_path_conf *conf, struct mprot_err *err)
{
	return conf->exclusive ? refuse_exclusive(group->obj.name.text, path, err) : 0;
}

static void *sharing_prepare(struct mprot_net *mn, const struct mprot_group *group,
			     const struct mprot_group_conf *conf, struct mprot_err *err)
{
	return kmalloc(sizeof(struct mprot_share), GFP_KERNEL_ACCOUNT) ?: ERR_PTR(-ENOMEM);
}

static void sharing_free(struct mprot_net *mn, void *state)
{
	kfree(state);
}

/* Waits are kept only if the paths are the same. */
static void *sharing_install(struct mprot_group *group, const struct mprot_group_conf *conf,
			     void *state)
{
	const struct mprot_group_conf *old = group->chooser_state ? mprot_group_conf(group) : NULL;
	struct mprot_share *share = state;

	if (old && old->n_shared == conf->n_shared &&
	    !memcmp(old->paths, conf->paths, sizeof(conf->paths)))
		return state;

	mprot_share_init(share, conf->n_shared);
	if (group->sel.command != MPROT_COMMAND_MANUAL)
		share->outer.command = group->sel.command;
	swap(state, group->chooser_state);
	return state;
}

static void *sharing_remove(struct mprot_group *group)
{
	void *state = group->chooser_state;

	group->chooser_state = NULL;
	return state;
}

static u64 sharing_run(struct mprot_group *group, const struct mprot_health *health)
{
	struct mprot_share *share = group->chooser_state;
	u64 deadline = mprot_share_run(share, &rcu_dereference(group->setup)->policy, health,
				       group->obj.mn->now, &group->sel);

	group->carrying = share->carrying;
	return deadline;
}

static int sharing_command(struct mprot_group *group, enum mprot_command command,
			   struct mprot_err *err)
{
	const struct mprot_policy *policy = &rtnl_dereference(group->setup)->policy;
	struct mprot_health health = mprot_group_health(group);

	return mprot_group_refuse_command(group, mprot_share_command(group->chooser_state, policy,
								     &health, command), err);
}

const struct mprot_chooser mprot_sharing_chooser = {
	.check = sharing_check,
	.check_path = sharing_check_path,
	.prepare = sharing_prepare,
	.free = sharing_free,
	.install = sharing_install,
	.remove = sharing_remove,
	.run = sharing_run,
	.command = sharing_command,
};
