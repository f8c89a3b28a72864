/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A binding says what to do with the packets of an incoming label or a head-end device. It has
 * a branch for each copy to send, and a branch has a group and actions on the labels. It knows
 * nothing of faults: the group says which path, and the path picks the action. A binding is
 * never edited, but replaced whole, so packets read it under RCU alone.
 */
#ifndef _MPROT_LSP_H
#define _MPROT_LSP_H

#include <linux/bsearch.h>

#include "dev/route.h"
#include "model/group.h"
#include "model/label_table.h"
#include "model/tie.h"

enum mprot_inner {
	MPROT_INNER_KEEP,
	MPROT_INNER_SWAP,
	MPROT_INNER_PUSH,
	MPROT_INNER_MAP,
};

struct mprot_label_pair {
	u32 from;
	u32 to;
};

struct mprot_action {
	struct mprot_path *on;	/* NULL in a branch's first action, which serves all other paths */
	u32 *labels;		/* and after them the pairs of a map, by rising @from */
	union {
		u32 inner_label;
		u32 n_pairs;
	};
	u8 type;		/* enum mprot_action_type */
	u8 inner:4;		/* enum mprot_inner */
	u8 ttl_propagate:4;	/* the same throughout a binding; see route.h */
	u8 n_labels;
	u8 n_others;		/* in a branch's first action: how many follow */
};

struct mprot_branch {
	struct mprot_group *group;
	struct mprot_action *actions;
	atomic64_t watch;	/* written by packets on a backup; see loop.c */
};

/* The path of a group by which a label comes in. */
struct mprot_gate {
	struct mprot_group *group;
	struct mprot_path *path;
};

/*
 * One allocation: after the branches come the tie, the gate, the actions and the
 * labels. What packets read is never changed, but for the tie, @plain and the branches' watches.
 */
struct mprot_lsp {
	struct rcu_head rcu;
	struct mprot_stats __percpu *stats;	/* optional */
	union {
		struct mprot_gate *gate;	/* optional */
		struct net_device *dev;		/* of a head-end */
	};
	u32 label;				/* 0 for a head-end, or in an ingress */
	u16 n_branches:13;
	u16 tied:1;
	u16 split_horizon:1;
	u16 stats_handed_on:1;			/* to its replacement, which will free them */
	u8 owner;
	bool plain;				/* it is simple, and current */
	struct mprot_branch branches[];
};

/* A binding in the making, and the unused part of its allocation. */
struct mprot_lsp_draft {
	struct mprot_lsp *lsp;
	struct mprot_branch *branches;
	struct mprot_action *actions;
	u32 *labels;
	u8 ttl_propagate;
};

/* How much a binding holds. */
struct mprot_lsp_shape {
	unsigned int n_branches;
	unsigned int n_actions;
	unsigned int n_labels;	/* those of maps and of the route too */
	unsigned int n_route_hops;
	u32 label;
	bool counters;
	bool gate;
};

static inline const struct mprot_gate *mprot_lsp_gate(const struct mprot_lsp *lsp)
{
	return lsp->label ? lsp->gate : NULL;
}

static inline struct mprot_tie *mprot_lsp_tie(const struct mprot_lsp *lsp)
{
	return lsp->tied ? PTR_ALIGN((struct mprot_tie *)(lsp->branches + lsp->n_branches),
				     __alignof__(struct mprot_tie)) : NULL;
}

static inline bool mprot_lsp_is_current(const struct mprot_lsp *lsp)
{
	return likely(!lsp->tied) ||
	       likely(atomic64_read(&mprot_lsp_tie(lsp)->until) == MPROT_TIE_FOR_EVER);
}

static inline bool mprot_lsp_is_simple(const struct mprot_lsp *lsp)
{
	return lsp->n_branches == 1 && !lsp->stats && !mprot_lsp_gate(lsp) && !lsp->split_horizon;
}

/* A binding that is stale counts as none. */
static inline bool mprot_lsp_applies(const struct mprot_lsp *lsp)
{
	return mprot_lsp_is_current(lsp) || mprot_tie_outlasts_route(lsp);
}

static inline bool mprot_lsp_applies_to(const struct mprot_lsp *lsp, const struct sk_buff *skb)
{
	return mprot_lsp_is_current(lsp) || mprot_tie_outlasts_route_for(lsp, skb->dev);
}

/* Of one that applies: whether there is no route to leave the packet to. */
static inline bool mprot_lsp_stands_in(const struct mprot_lsp *lsp)
{
	return lsp->tied && READ_ONCE(mprot_lsp_tie(lsp)->grace) >= MPROT_GRACE_BRIDGE;
}

static inline u8 mprot_lsp_ttl_propagate(const struct mprot_lsp *lsp)
{
	return lsp->branches[0].actions[0].ttl_propagate;
}

static inline const struct mprot_label_pair *mprot_action_map(const struct mprot_action *action)
{
	return (const struct mprot_label_pair *)(action->labels + action->n_labels);
}

static inline int mprot_compare_from(const void *label, const void *pair)
{
	return *(const u32 *)label - ((const struct mprot_label_pair *)pair)->from;
}

/* NULL if the map does not have @label. */
static inline const struct mprot_label_pair *mprot_action_find(const struct mprot_action *action,
							       u32 label)
{
	return __inline_bsearch(&label, mprot_action_map(action), action->n_pairs,
				sizeof(struct mprot_label_pair), mprot_compare_from);
}

static inline size_t mprot_action_map_size(const struct mprot_action *action)
{
	return action->inner == MPROT_INNER_MAP ? action->n_pairs * sizeof(struct mprot_label_pair) : 0;
}

/* How many labels it adds to what lay beneath the incoming one. */
static inline unsigned int mprot_action_depth(const struct mprot_action *action)
{
	return action->n_labels + (action->inner == MPROT_INNER_PUSH);
}

#define mprot_for_each_branch(branch, lsp) \
	for ((branch) = (lsp)->branches; (branch) < (lsp)->branches + (lsp)->n_branches; (branch)++)

/* Bindings name paths rather than places in a group, so replacing a group walks none of them. */
static inline const struct mprot_action *mprot_branch_action(const struct mprot_branch *branch,
							     const struct mprot_path *path)
{
	const struct mprot_action *action = branch->actions + branch->actions->n_others;

	while (action != branch->actions && action->on != path)
		action--;
	return action;
}

/* Under RTNL. */
int mprot_lsp_draft(struct mprot_lsp_draft *draft, const struct mprot_lsp_shape *shape);
/* Free a binding that packets have never seen. */
void mprot_lsp_discard(struct mprot_lsp *lsp);
/* The same for one that they have, after a grace period. */
void mprot_lsp_discard_later(struct mprot_lsp *lsp);
int mprot_lsp_check(const struct mprot_lsp *lsp, bool missing_ok, struct mprot_err *err);
bool mprot_lsp_equal(const struct mprot_lsp *a, const struct mprot_lsp *b);
/* @obj is a group or a path. */
bool mprot_lsp_uses(const struct mprot_lsp *lsp, struct mprot_obj *obj);
void mprot_branch_count_overrides(const struct mprot_branch *branch, int delta);

/* Call before publishing @new, and after unpublishing @old. The other may be NULL. */
void mprot_lsp_enter(struct mprot_net *mn, struct mprot_lsp *new, struct mprot_lsp *old);
void mprot_lsp_retire(struct mprot_net *mn, struct mprot_lsp *old);
/* Call at the end of a request that entered or retired any. */
void mprot_lsps_announce(struct mprot_net *mn);

/*
 * Install all of @lsps, whose labels differ, and own them; or fail and leave them be.
 * Returns MPROT_CHANGED if any was new or different.
 */
int mprot_lsps_install(struct mprot_net *mn, struct mprot_lsp **lsps, unsigned int n);
void mprot_lsps_remove(struct mprot_net *mn, struct mprot_lsp **lsps, unsigned int n);
void mprot_labels_flush(struct mprot_net *mn);

/* The first binding at or after *@cursor, which is moved to it: labels, then head-ends. */
struct mprot_lsp *mprot_lsp_next(struct mprot_net *mn, unsigned long *cursor);
/* Refuse to delete a group or a path, naming a binding or an ingress that uses it. */
int mprot_lsp_name_user(struct mprot_obj *obj, struct mprot_err *err);

#endif /* _MPROT_LSP_H */
