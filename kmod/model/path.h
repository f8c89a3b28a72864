/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A path is a next hop and the labels that lead there, or this router itself. It has failed
 * while its link is not up, its next hop does not answer, or any of its triggers has failed.
 * When it is settled it adds up those faults, and touches its groups. Packets do not wait for
 * that: see evacuate.h.
 */
#ifndef _MPROT_PATH_H
#define _MPROT_PATH_H

#include "core/stats.h"
#include "dev/neigh.h"
#include "model/damping.h"

struct mprot_group;
struct mprot_trigger;

struct mprot_path_conf {
	struct mprot_hop hop;	/* zero if local */
	u32 damping;		/* 0 without */
	u32 damping_max;
	bool local;
	bool exclusive;
	bool drained;
	u8 n_triggers;
	struct mprot_trigger *triggers[MPROT_MAX_TRIGGERS];
};

/* What a replace swaps. */
struct mprot_path_setup {
	struct mprot_neigh *neigh;	/* NULL if local */
	struct mprot_link *link;
	struct mprot_link *plain_link;	/* @link, if it carries labels and no other's carrier counts */
	struct mprot_path_conf conf;
	u64 since;			/* mn->path_events when the path took it */
	struct rcu_head rcu;
	struct mprot_ref link_ref;
	struct mprot_ref trigger_refs[];
};

#define MPROT_OTHER_FAULTS	(MPROT_FAULTS & ~MPROT_FAULT_PROBE)

struct mprot_path {
	struct mprot_obj obj;

	/* Read by packets; changed under both RTNL and the state lock. */
	struct mprot_path_setup __rcu *setup;
	struct mprot_stats __percpu *stats;

	/* Under RTNL. */
	u32 n_overrides;		/* actions and gates of bindings that name it */

	/* Under the state lock. */
	u32 n_working;			/* groups that have it as a working path */
	struct mprot_group *holder;	/* of an exclusive backup */
	u64 rival_bid;			/* the greatest that another router makes for it */
	u32 tie_breaker;		/* in our own bids */
	bool ready;			/* its next hop is resolved */
	bool unheard;			/* a BFD session of its own has yet to come Up */
	bool ip_only;			/* its device carries no labels */
	u64 events_seen;		/* these three are values of mn->path_events */
	u64 last_failure;		/* also read by packets */
	u64 last_reroute;
	u64 failed_at;			/* these four are values of mn->now */
	u64 repaired_at;
	u64 cleared_at;			/* when it was rid of all faults but its probes' */
	u64 troubled_since;		/* the earliest that its latest run of failures can have begun */
	struct mprot_damping damping;
};

static inline struct mprot_path *mprot_path(struct mprot_obj *obj)
{
	return container_of(obj, struct mprot_path, obj);
}

static inline struct mprot_path_setup *mprot_path_setup(const struct mprot_path *path)
{
	return rcu_dereference_rtnl(path->setup);
}

/* Whether it sends to @via on its link, with no label of its own. */
static inline bool mprot_path_leads_to(const struct mprot_path_setup *setup, const struct mprot_addr *via)
{
	return !setup->conf.hop.push.n && !memcmp(&setup->conf.hop.via, via, sizeof(*via));
}

/* Under RTNL. */
/* Returns MPROT_CHANGED, 0 or an error. */
int mprot_path_apply(struct mprot_net *mn, const char *name, const struct mprot_path_conf *conf,
		     struct mprot_err *err);
int mprot_path_check_unused(struct mprot_obj *obj, struct mprot_err *err);
void mprot_path_destroy(struct mprot_obj *obj);

/* Under the state lock. */
void mprot_paths_settle(struct mprot_net *mn, int budget);
/* Settle it out of turn, if anything is due to it. */
void mprot_path_catch_up(struct mprot_path *path);
/* Look at the carrier of the path's device, and of its carrier triggers. */
void mprot_path_poll(struct mprot_path *path);
/* What its probes showed before a failure elsewhere may no longer hold: have them show it anew. */
void mprot_path_recheck(struct mprot_path *path);

/* Whether they have. Under RCU. */
bool mprot_path_is_rechecked(const struct mprot_path *path);

#endif /* _MPROT_PATH_H */
