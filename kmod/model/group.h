/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A group is a working path, its backups, and the choice between them. Packets follow its
 * @active pointer, so to switch all of its bindings is one store. While all is well it also
 * keeps a @standby, which packets take as soon as that path fails: see evacuate.h.
 *
 * A group may instead have several working paths that share the load. Packets then choose among
 * those in the mask @carrying, and follow @active only while that is empty.
 *
 * group.c has its configuration. choose.c settles it: it reads the paths' health, has the
 * group's chooser pick one, and makes that known to packets, to other routers and to userspace.
 */
#ifndef _MPROT_GROUP_H
#define _MPROT_GROUP_H

#include "core/keys.h"
#include "model/merge.h"
#include "model/path.h"
#include "proto/selector.h"

struct mprot_psc_conf {
	u32 in;		/* 0 without PSC */
	u32 rapid;
	u32 refresh;
	struct mprot_stack push;
	struct mprot_keys *keys;
};

struct mprot_group_conf {
	const struct mprot_chooser *chooser;
	bool duplicate;
	bool merge;
	u8 sequence;	/* bits, or 0 */
	bool non_revertive;
	u8 priority;
	u8 n_paths;
	u8 n_shared;	/* working paths that share the load, or 0 */
	u32 window;
	u32 resync;
	u32 hold_off;
	u32 wtr;
	struct mprot_psc_conf psc;
	struct mprot_trigger *announce;
	struct mprot_path *paths[MPROT_MAX_PATHS];
};

/* A way of choosing a group's path. @run and @command are required. */
struct mprot_chooser {
	/* The far end has a say. So there is no standby, and no packet may end a wait. */
	bool agrees_with_far_end;

	/* Under RTNL. */
	int (*check)(const struct mprot_group_conf *conf, const char *name, struct mprot_err *err);
	/* @path, one of the group's, is to have @path_conf. */
	int (*check_path)(const struct mprot_group *group, const struct mprot_path *path,
			  const struct mprot_path_conf *path_conf, struct mprot_err *err);
	/* See quota.h. */
	u32 (*rate)(const struct mprot_group_conf *conf);

	/* One with a state has these four. @prepare returns it, NULL if none is new, or an error. */
	void *(*prepare)(struct mprot_net *mn, const struct mprot_group *group,
			 const struct mprot_group_conf *conf, struct mprot_err *err);
	void (*free)(struct mprot_net *mn, void *state);
	/* Under the state lock too, while the group has its old setup. They return what to free. */
	void *(*install)(struct mprot_group *group, const struct mprot_group_conf *conf, void *state);
	void *(*remove)(struct mprot_group *group);

	/* Under the state lock. */
	/* Set group->sel. Returns when to run again, or 0 if only a change of input matters. */
	u64 (*run)(struct mprot_group *group, const struct mprot_health *health);
	/* Take an operator's command, or refuse it and change nothing. */
	int (*command)(struct mprot_group *group, enum mprot_command command, struct mprot_err *err);
	/* Traffic has moved: tell the far end. Returns true if userspace has news too. */
	bool (*make_known)(struct mprot_group *group);
	/* A path or a binding has changed: at the next chance, repeat what was said. */
	void (*repeat)(struct mprot_group *group);
};

#define MPROT_DEGRADED_OUTRANKS_MANUAL \
	"a path of group %s is degraded, damped or drained, which ranks higher than manual"

/* Each end chooses for itself, by proto/selector.c. */
extern const struct mprot_chooser mprot_unilateral_chooser;
/* The same, by proto/share.c. */
extern const struct mprot_chooser mprot_sharing_chooser;

/* For whoever depends on the configuration of a group and its paths. Under RTNL. */
struct mprot_group_watch {
	struct list_head node;	/* on the group's @watches, until it fires */
	void (*changed)(struct mprot_group_watch *watch);
};

/* What a replace swaps. */
struct mprot_group_setup {
	struct mprot_group_conf conf;
	struct mprot_merge *merge;
	u32 carrying;	/* here, as its bits stand for @conf's paths; changed under the state lock */
	struct mprot_policy policy;
	struct rcu_head rcu;
	struct mprot_ref announce_ref;
	struct mprot_ref path_refs[];
};

struct mprot_group {
	struct mprot_obj obj;

	/* Read by packets; changed under the state lock, and @setup under RTNL as well. */
	struct mprot_path __rcu *active;	/* NULL while its path is claimed by another */
	struct mprot_path __rcu *plain_path;	/* the same, unless any of the three flags below is set */
	struct mprot_path __rcu *standby;	/* where to go at once, if that is certain */
	struct mprot_group_setup __rcu *setup;
	u64 published;				/* the @events_seen that these go by */
	bool duplicate;
	bool shares;
	bool repairing;				/* @active is a backup because of a fault */
	bool sheds;				/* a member that fails is to be left at once */
	bool on_proved_backup;			/* off a working path, on what is known to work */
	bool no_usable_path;			/* @active is known to have failed */
	bool waiting;				/* a better path is ready, but not yet taken */
	bool working_sound;			/* it waits, and the working path is ready */
	bool working_taken;			/* another group holds that as its backup */

	/* Under the state lock. */
	struct mprot_selector sel;
	u32 carrying;				/* as chosen, beside @sel */
	const struct mprot_chooser *chooser;	/* as in @setup */
	void *chooser_state;
	struct mprot_timer timer;
	struct mprot_path *claimed;
	bool needs_claim;
	bool wait_ended;			/* a packet has found the backup to loop */
	bool unprotected;			/* no path could take over from the active one */
	struct list_head decided;
	struct mprot_why why;			/* the reason that it is on @decided */
	u64 events_seen;			/* mn->path_events when it was last decided */
	u32 brief_failures;			/* paths that failed and recovered since then */
	u32 outranked;				/* backups that are worse than another */

	/* As last made known, under the state lock. */
	struct mprot_path *shown_path;
	u32 shown_carrying;
	enum mprot_group_state shown_state;
	bool shown_unprotected;
	bool alarm;
	bool announced;
	struct mprot_change last_switch;

	/* Under RTNL. */
	u32 n_lsps;
	u32 n_ingresses;			/* also read under the state lock */
	u32 n_reprovers;			/* bindings; also read under the state lock */
	u16 rechecked_for;			/* the working paths that had failed; under that lock */
	u64 counted;				/* mn->n_counted when @n_lsps last moved */
	struct list_head to_announce;
	struct list_head watches;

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

static inline unsigned int mprot_group_n_working(const struct mprot_group_conf *conf)
{
	return conf->n_shared ?: 1;
}

/* Whether traffic is on its working path, or on all of them. */
static inline bool mprot_group_is_home(const struct mprot_group *group)
{
	const struct mprot_group_setup *setup = rcu_dereference_rtnl(group->setup);

	if (setup->conf.n_shared)
		return READ_ONCE(setup->carrying) == BIT(setup->conf.n_shared) - 1;
	return rcu_access_pointer(group->active) == setup->conf.paths[0];
}

/* A group that has nowhere else to go stays on a path that has failed, or is drained. Under RCU. */
static inline bool mprot_group_relies_on(const struct mprot_group *group, const struct mprot_path *path)
{
	return !(READ_ONCE(path->obj.condition) & MPROT_DRAINED) &&
	       !(READ_ONCE(group->obj.condition) & MPROT_FAULTS);
}

/* The place of @path in @conf, or -1. */
int mprot_group_index(const struct mprot_group_conf *conf, const struct mprot_path *path);

/* Under RTNL. */
/* Returns MPROT_CHANGED, 0 or an error. */
int mprot_group_apply(struct mprot_net *mn, const char *name, const struct mprot_group_conf *conf,
		      struct mprot_err *err);
int mprot_group_command(struct mprot_group *group, enum mprot_command command,
			struct mprot_err *err);
/* Returns 0 for MPROT_OBJECTION_NONE. */
int mprot_group_refuse_command(const struct mprot_group *group, enum mprot_objection objection,
			       struct mprot_err *err);
/* Take @record as that of its switches, if it counts more of them. */
void mprot_group_inherit(struct mprot_group *group, const struct mprot_change *record);
int mprot_group_check_unused(struct mprot_obj *obj, struct mprot_err *err);
void mprot_group_destroy(struct mprot_obj *obj);
/* Whether @path, which is in the group, may have @conf. */
int mprot_group_check_path(const struct mprot_group *group, const struct mprot_path *path,
			   const struct mprot_path_conf *conf, struct mprot_err *err);
/* Empty @watches, which have been taken from their groups. Each may begin or end any watch. */
void mprot_group_watches_fire(struct list_head *watches);

/* From the packet path: the backup loops, so wait no longer to leave it. */
void mprot_group_end_wait(struct mprot_group *group);

/* Under the state lock. */
void mprot_groups_settle(struct mprot_net *mn, int budget);
/* If anything is due to it, have it settled on unlocking, ahead of the backlog. */
void mprot_group_hurry(struct mprot_group *group);
/* A path or a binding has changed: have the group tell other routers again where it is. */
void mprot_group_announce(struct mprot_group *group);
struct mprot_health mprot_group_health(const struct mprot_group *group);
void mprot_group_expire(struct mprot_timer *timer);

#endif /* _MPROT_GROUP_H */
