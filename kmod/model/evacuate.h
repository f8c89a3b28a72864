/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The switchover. A failure is only a serial number, stored in the trigger or link that has failed,
 * and a flag in the namespace. While that flag is up, each packet compares the numbers of its path
 * with that of its group's last decision. If the failure is the newer, the packet takes the group's
 * standby. So nothing is walked, however many paths and groups there are, and packets write nothing.
 *
 * Settling then does the bookkeeping, and takes the flag down when it has reached every group. A
 * group whose way out is not certain is settled out of turn, by the first packet that needs it.
 *
 * Under RCU. What may settle a group needs bottom halves off, and takes the state lock.
 */
#ifndef _MPROT_EVACUATE_H
#define _MPROT_EVACUATE_H

#include "core/state.h"
#include "model/group.h"

struct mprot_path *mprot_group_way_out(struct mprot_group *group);
u32 mprot_group_survivors(struct mprot_group *group, const struct mprot_group_setup *setup);

/* Where the group's packets go now. NULL while it has no path at all. */
static __always_inline struct mprot_path *mprot_group_path(const struct mprot_net *mn,
							   struct mprot_group *group)
{
	return unlikely(mprot_is_evacuating(mn)) ? mprot_group_way_out(group) :
						   rcu_dereference(group->active);
}

/* The same for one that shares load: those of @setup's paths that carry any. */
static __always_inline u32 mprot_group_carrying(const struct mprot_net *mn, struct mprot_group *group,
						const struct mprot_group_setup *setup)
{
	if (unlikely(mprot_is_evacuating(mn)))
		return mprot_group_survivors(group, setup);
	/* Pairs with publish(). */
	return smp_load_acquire(&setup->carrying);
}

/* Whether a path that it uses has failed since it was last settled. This settles nothing. */
bool mprot_group_is_overtaken(const struct mprot_group *group);

/* A packet has found no carrier on @path, which is the group's: have the group off it. */
void mprot_group_poll(struct mprot_group *group, struct mprot_path *path);

#endif /* _MPROT_EVACUATE_H */
