/* SPDX-License-Identifier: GPL-2.0-only */
/* A working path, its backups, and the selector that packets follow. */
#ifndef _MPROT_GROUP_H
#define _MPROT_GROUP_H

#include "datapath/sequence.h"
#include "model/path.h"
#include "oam/psc.h"
#include "proto/selector.h"

struct mprot_group_conf {
	bool duplicate;
	bool merge;
	u8 sequence;	/* bits, or 0 */
	bool non_revertive;
	u8 priority;
	u8 n_paths;
	u32 window;
	u32 resync;
	u32 hold_off;
	u32 wtr;
	struct mprot_psc_conf psc;
	struct mprot_trigger *announce;
	struct mprot_path *paths[MPROT_MAX_PATHS];
};

/* What a replace swaps. */
struct mprot_group_setup {
	struct mprot_group_conf conf;
	struct mprot_merge *merge;
	struct mprot_policy policy;
	struct rcu_head rcu;
	struct mprot_ref announce_ref;
	struct mprot_ref path_refs[];
};

struct mprot_group {
	struct mprot_obj obj;

	/* Read by packets; changed under the state lock, and @setup under RTNL as well. */
	struct mprot_path __rcu *active;	/* NULL while its path is claimed by another */
	struct mprot_group_setup __rcu *setup;
	bool duplicate;
	bool stranded;				/* @active is known to have failed */
	bool repairing;				/* @active is a backup because of a fault */
	bool waiting;				/* and a better path is ready again */
	bool working_sound;			/* and that path is the working one */
	bool working_taken;			/* by a group that has it for a backup */

	/* Under the state lock. */
	struct mprot_path *standby;		/* where to go at once, if that is certain */
	struct mprot_selector sel;
	struct mprot_psc *psc;			/* sets @sel, if there is one */
	struct mprot_timer timer;
	struct mprot_path *claimed;
	bool needs_claim;
	bool wait_ended;			/* by a packet, since it was last decided */
	bool unprotected;			/* if its active path were to fail */
	struct list_head decided;
	struct mprot_why why;			/* it is on @decided */
	u64 failures_seen;			/* mn->path_failures when it was last decided */
	u32 brief_failures;			/* paths that failed and recovered since then */

	/* As last made known, under the state lock. */
	struct mprot_path *shown_path;
	enum mprot_group_state shown_state;
	bool shown_unprotected;
	bool alarm;
	bool announced;
	struct mprot_change last_switch;

	/* Under RTNL. */
	u32 n_lsps;
	u64 counted;				/* mn->n_counted when @n_lsps last moved */
	struct list_head rebound;

	/* Written by packets, so well away from what they read. */
	atomic_t next_number;
	atomic_t looped;
};

static inline struct mprot_group *mprot_group(struct mprot_obj *obj)
{
	return container_of(obj, struct mprot_group, obj);
}

static inline const struct mprot_group_conf *mprot_group_conf(const struct mprot_group *group)
{
	return &rcu_dereference_rtnl(group->setup)->conf;
}

/* The switchover. Settling the group afterwards corrects it if the standby has failed too. */
static inline void mprot_group_evacuate(struct mprot_group *group, const struct mprot_path *path)
{
	if (group->standby && rcu_access_pointer(group->active) == path)
		rcu_assign_pointer(group->active, group->standby);
}

/* The place of @path in @conf, or -1. */
int mprot_group_index(const struct mprot_group_conf *conf, const struct mprot_path *path);

/* Under RTNL. */
int mprot_group_apply(struct mprot_net *mn, const char *name, const struct mprot_group_conf *conf,
		      struct mprot_err *err);
int mprot_group_command(struct mprot_group *group, enum mprot_command command,
			struct mprot_err *err);
int mprot_group_check_unused(struct mprot_obj *obj, struct mprot_err *err);
void mprot_group_destroy(struct mprot_obj *obj);

/* From the packet path: the backup loops, so wait no longer to leave it. */
void mprot_group_end_wait(struct mprot_group *group);

/* Under the state lock. */
void mprot_groups_settle(struct mprot_net *mn, int budget);
/* A path has been rerouted: have the group's BFD session and its PSC, if any, speak up. */
void mprot_group_announce(struct mprot_group *group);

#endif /* _MPROT_GROUP_H */
