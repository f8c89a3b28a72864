/* SPDX-License-Identifier: GPL-2.0-only */
/* Everything that the module keeps for one network namespace. */
#ifndef _MPROT_NET_H
#define _MPROT_NET_H

#include <linux/rhashtable-types.h>
#include <linux/skbuff.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <net/netns/generic.h>

#include "core/owner.h"
#include "core/rtnl.h"
#include "core/timer.h"
#include "model/label_table.h"
#include "mpls_protect.h"

#define MPROT_KINDS	(MPROT_KIND_NOTIFY + 1)
#define MPROT_DROPS	(MPROT_DROP_NO_LABELS + 1)

/* In place of an enum mprot_drop. */
#define MPROT_NO_DROP	(-1)

struct mprot_drops {
	unsigned long packets[MPROT_DROPS];
};

struct mprot_net {
	/* Written under RTNL, and read by packets under RCU. */
	struct net *net;
	struct mprot_label_table labels;
	struct mprot_drops __percpu *drops;
	u16 fis_port;
	u16 fis_channel;
	u32 misconnected;		/* sessions; written under the state lock instead */
	struct rhltable listeners;

	/* Under RTNL. */
	struct rhashtable names;
	struct xarray objects[MPROT_KINDS];
	u32 next_id[MPROT_KINDS];
	struct xarray headends;		/* by ifindex */
	struct list_head links;
	struct list_head rebound;	/* groups with a change of bindings to announce */
	u64 n_counted;			/* bindings entered or retired */
	u64 rate;			/* see quota.h */
	u32 carrier_rate;
	u32 n_sessions;
	u32 n_lsps;
	u32 bfd_serial;
	u32 udp_listeners;
	u32 fis_udp_listeners;		/* also read by packets */
	u32 generation;
	u32 aliases;			/* links that know their device by an alternative name */
	u32 ifbs;			/* IFB devices that are up */
	u32 chained;			/* head-ends whose MTU depends on other labels */
	struct xarray daemons;		/* by owner */
	struct mprot_rtnl qdiscs;
	struct work_struct resize_work;
	atomic_long_t denied;

	/* The stock routes, by label. Changed under the array's own lock, and read under RCU. */
	struct xarray routes;
	bool routes_known;		/* all have been read */
	bool routes_missed;		/* by the dump that is running */
	struct mprot_rtnl route_events;
	bool ties_by_alias;		/* some binding's route may be named by an alternative name */

	/* The state lock: guards what follows, and the run-time state of every object. */
	spinlock_t lock ____cacheline_aligned_in_smp;
	u64 now;			/* when it was taken */
	u64 path_failures;		/* ever; each path notes the number of its latest */
	bool unsettled;
	bool thorough;			/* leave no backlog this time */
	int batch;			/* paths and groups settled last time, if some were left */
	struct mprot_timer backlog_timer;
	bool sending;			/* some CPU is emptying @outbox */
	spinlock_t sender;		/* guards nothing: see mprot_state_hurry() */
	bool news;			/* @events has grown */
	struct list_head touched[MPROT_KINDS];
	struct list_head fis_neighs;	/* those that a FIS or FRS is due to */
	struct sk_buff_head outbox;
	struct list_head events;
	struct mprot_clock clock;
	struct mprot_timer carrier_timer;
	struct list_head polled;	/* links */
	u32 carrier_poll;		/* also under RTNL */
	u32 tellers;

	struct work_struct event_work;
	u32 owner_generation[MPROT_OWNERS];	/* under RTNL; 0 before the first change */
};

extern unsigned int mprot_net_id;
extern struct pernet_operations mprot_net_ops;
extern struct pernet_operations mprot_net_flush_ops;

static inline struct mprot_net *mprot_net(const struct net *net)
{
	return net_generic(net, mprot_net_id);
}

enum skb_drop_reason mprot_count_drop(struct mprot_net *mn, enum mprot_drop reason);
u64 mprot_drops_read(const struct mprot_net *mn, enum mprot_drop reason);

static inline void mprot_drop(struct mprot_net *mn, struct sk_buff *skb, enum mprot_drop reason)
{
	kfree_skb_reason(skb, mprot_count_drop(mn, reason));
}

/* Free a control packet that has been read. @drop is MPROT_NO_DROP, or an enum mprot_drop. */
static inline void mprot_finish(struct mprot_net *mn, struct sk_buff *skb, int drop)
{
	if (drop == MPROT_NO_DROP)
		consume_skb(skb);
	else
		mprot_drop(mn, skb, drop);
}

#endif /* _MPROT_NET_H */
