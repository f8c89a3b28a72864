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

#include "label_table.h"
#include "mpls_protect.h"
#include "timer.h"

#define MPROT_KINDS	(MPROT_KIND_NOTIFY + 1)
#define MPROT_DROPS	(MPROT_DROP_PSC_MALFORMED + 1)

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
	atomic_long_t denied;

	/* The state lock: guards what follows, and the run-time state of every object. */
	spinlock_t lock ____cacheline_aligned_in_smp;
	u64 now;			/* when it was taken */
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
};

extern unsigned int mprot_net_id;
extern struct pernet_operations mprot_net_ops;
extern struct pernet_operations mprot_net_flush_ops;

static inline struct mprot_net *mprot_net(const struct net *net)
{
	return net_generic(net, mprot_net_id);
}

static inline void mprot_count_drop(struct mprot_net *mn, enum mprot_drop reason)
{
	this_cpu_inc(mn->drops->packets[reason]);
}

static inline void mprot_drop(struct mprot_net *mn, struct sk_buff *skb, enum mprot_drop reason)
{
	mprot_count_drop(mn, reason);
	kfree_skb(skb);
}

u64 mprot_drops_read(const struct mprot_net *mn, enum mprot_drop reason);

#endif /* _MPROT_NET_H */
