// SPDX-License-Identifier: GPL-2.0-only

#include "model/claim.h"
#include "model/evacuate.h"
#include "model/trigger.h"

/* Even if it has recovered: the group will still switch, and then wait to restore. */
static bool has_failed_since(const struct mprot_path *path, u64 serial)
{
	const struct mprot_path_setup *setup = rcu_dereference(path->setup);
	int i;

	if (READ_ONCE(path->last_failure) > serial)
		return true;

	serial = max(serial, setup->since);
	for (i = 0; i < setup->conf.n_triggers; i++)
		if (READ_ONCE(setup->conf.triggers[i]->last_failure) > serial)
			return true;
	return setup->link && READ_ONCE(setup->link->last_failure) > serial;
}

static u64 last_decision(const struct mprot_group *group)
{
	u64 serial = READ_ONCE(group->published);

	/* Pairs with publish(): what is read next is no older. */
	smp_rmb();
	return serial;
}

static bool is_lost(const struct mprot_group *group, const struct mprot_path *path, u64 serial)
{
	return has_failed_since(path, serial) || mprot_claim_is_preempted(group, path);
}

/* One that has been deleted, which packets may still see, has no chooser. */
static void settle_now(struct mprot_group *group, struct mprot_path *to_poll)
{
	mprot_state_lock(group->obj.mn);
	if (to_poll)
		mprot_path_poll(to_poll);
	if (group->chooser)
		mprot_group_hurry(group);
	mprot_state_unlock(group->obj.mn);
}

void mprot_group_poll(struct mprot_group *group, struct mprot_path *path)
{
	settle_now(group, path);
}

struct mprot_path *mprot_group_way_out(struct mprot_group *group)
{
	u64 serial = last_decision(group);
	struct mprot_path *standby = rcu_dereference(group->standby);
	struct mprot_path *active;

	/* Pairs with publish(): if the standby has gone by now, it has become active. */
	smp_rmb();
	active = rcu_dereference(group->active);
	if (!active || !is_lost(group, active, serial))
		return active;
	if (standby && !is_lost(group, standby, serial))
		return standby;

	settle_now(group, NULL);
	return rcu_dereference(group->active);
}

static u32 survivors(const struct mprot_group_setup *setup, u32 carrying, u64 serial)
{
	unsigned long members = carrying;
	int i;

	for_each_set_bit(i, &members, MPROT_MAX_PATHS)
		if (has_failed_since(setup->conf.paths[i], serial))
			carrying &= ~BIT(i);
	return carrying;
}

/* If the last member has failed, where its flows go is not certain. */
u32 mprot_group_survivors(struct mprot_group *group, const struct mprot_group_setup *setup)
{
	u64 serial = last_decision(group);
	/* Both pair with publish(). */
	u32 carrying = smp_load_acquire(&setup->carrying);
	u32 rest = survivors(setup, carrying, serial);

	if (rest == carrying || (rest && READ_ONCE(group->sheds)))
		return rest;

	settle_now(group, NULL);
	/* As above. */
	return smp_load_acquire(&setup->carrying);
}

bool mprot_group_is_overtaken(const struct mprot_group *group)
{
	const struct mprot_group_setup *setup = rcu_dereference(group->setup);
	const struct mprot_path *active;
	u32 carrying;
	u64 serial;

	if (!mprot_is_evacuating(group->obj.mn))
		return false;

	serial = last_decision(group);
	carrying = READ_ONCE(setup->carrying);
	if (carrying)
		return survivors(setup, carrying, serial) != carrying;
	active = rcu_dereference(group->active);
	return active && has_failed_since(active, serial);
}
