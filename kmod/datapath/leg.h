/* SPDX-License-Identifier: GPL-2.0-only */
/* Where one copy of a packet goes. Inline, because every packet passes through it. Under RCU. */
#ifndef _MPROT_LEG_H
#define _MPROT_LEG_H

#include <linux/if_vlan.h>
#include <net/dst.h>

#include "datapath/loop.h"
#include "datapath/output.h"
#include "datapath/spread.h"
#include "model/evacuate.h"
#include "model/trigger.h"

enum mprot_fate {
	MPROT_GONE,		/* sent or dropped */
	MPROT_UNTOUCHED,	/* the stock path's */
	MPROT_REWRITTEN,	/* for this router, with other labels or none */
};

struct mprot_leg {
	const struct mprot_path *path;
	const struct mprot_path_setup *setup;
	const struct mprot_action *action;
};

struct mprot_path *mprot_switch_on_carrier(struct mprot_group *group, struct mprot_path *path);
const struct mprot_path *mprot_vet_backup(const struct mprot_arrival *arrival,
					  const struct sk_buff *skb, const struct mprot_branch *branch,
					  const struct mprot_path *backup);

static __always_inline bool mprot_setup_has_carrier(const struct mprot_path_setup *setup)
{
	int i;

	if (setup->link && !mprot_link_has_carrier(setup->link))
		return false;

	for (i = 0; i < setup->conf.n_triggers; i++) {
		const struct mprot_link *link = rcu_dereference(setup->conf.triggers[i]->carrier);

		if (link && !mprot_link_has_carrier(link))
			return false;
	}
	return true;
}

static __always_inline bool mprot_path_has_carrier(const struct mprot_path *path)
{
	return mprot_setup_has_carrier(rcu_dereference(path->setup));
}

/* NULL while the group has no path at all. */
static __always_inline struct mprot_path *mprot_active_path(struct mprot_group *group)
{
	struct mprot_path *path = mprot_group_path(group->obj.mn, group);

	if (likely(path) && unlikely(!mprot_path_has_carrier(path)) && !READ_ONCE(group->no_usable_path))
		return mprot_switch_on_carrier(group, path);
	return path;
}

/* The same, for a packet that is to be sent there. What a head-end takes in is new. */
static __always_inline const struct mprot_path *
mprot_path_for(const struct mprot_arrival *arrival, const struct sk_buff *skb,
	       const struct mprot_branch *branch)
{
	struct mprot_group *group = branch->group;
	const struct mprot_path *path;

	if (unlikely(READ_ONCE(group->shares))) {
		int own_label = max(arrival->consumed - MPROT_LSE_LEN, 0);

		path = mprot_spread_path(group, mprot_flow_hash(skb, own_label));
		if (path)
			return path;
	}

	path = mprot_active_path(group);
	if (unlikely(READ_ONCE(group->repairing)) && path && arrival->consumed)
		return mprot_vet_backup(arrival, skb, branch, path);
	return path;
}

static __always_inline struct mprot_leg mprot_leg(const struct mprot_branch *branch,
						  const struct mprot_path *path)
{
	return (struct mprot_leg){
		.path = path,
		.setup = rcu_dereference(path->setup),
		.action = mprot_branch_action(branch, path),
	};
}

/* What a packet brought from its way in must not follow it out. */
static __always_inline void mprot_detach(struct sk_buff *skb)
{
	skb_orphan(skb);
	skb_dst_drop(skb);
	skb_forward_csum(skb);
	skb_clear_tstamp(skb);
	__vlan_hwaccel_clear_tag(skb);
}

static __always_inline enum mprot_fate mprot_leg_take(const struct mprot_arrival *arrival,
						      struct sk_buff *skb,
						      const struct mprot_leg *leg)
{
	enum mprot_drop drop;

	if (leg->action->type == MPROT_ACTION_TYPE_KERNEL) {
		mprot_stats_add(leg->path->stats, skb->len);
		return MPROT_UNTOUCHED;
	}

	if (leg->action->type == MPROT_ACTION_TYPE_DROP) {
		drop = MPROT_DROP_ACTION;
	} else if (unlikely(!mprot_lse_ttl(arrival->marks))) {
		drop = MPROT_DROP_TTL;
	} else if (unlikely(skb_is_gso(skb) && !skb_shinfo(skb)->gso_type)) {
		drop = MPROT_DROP_LRO;
	} else {
		if (arrival->consumed)
			mprot_detach(skb);
		if (!leg->setup->neigh)
			return mprot_output_local(arrival, skb, leg->path, leg->action) ?
			       MPROT_REWRITTEN : MPROT_GONE;
		mprot_output_send(arrival, skb, leg->path, leg->setup, leg->action);
		return MPROT_GONE;
	}

	mprot_drop(arrival->mn, skb, drop);
	return MPROT_GONE;
}

/* For a rewritten packet that cannot simply go on up the stack. */
static inline void mprot_receive_anew(struct sk_buff *skb)
{
	skb_scrub_packet(skb, false);
	skb_orphan(skb);

	/* Its bindings have had it, so it has to pass the hook by. */
	if (skb->protocol == htons(ETH_P_MPLS_UC))
		skb->tc_skip_classify = 1;
	netif_rx(skb);
}

#endif /* _MPROT_LEG_H */
