/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Everything that the module keeps for one network namespace. Each layer has its members
 * here, and namespace.c has each set up its own.
 */
#ifndef _MPROT_NET_H
#define _MPROT_NET_H

#include <linux/hashtable.h>
#include <linux/netfilter.h>
#include <linux/rhashtable-types.h>
#include <linux/skbuff.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <net/netns/generic.h>

#include "core/enums.h"
#include "core/owner.h"
#include "core/rtnl.h"
#include "core/timer.h"
#include "core/touch.h"

/* In place of an enum mprot_drop. */
#define MPROT_NO_DROP	(-1)

struct mprot_drops {
	unsigned long packets[MPROT_DROPS];
};

/* See model/label_table.h. */
struct mprot_label_table {
	struct mprot_label_root __rcu *root;
};

/* Whether anybody listens for events. That is asked once each time that the lock is taken. */
enum mprot_audience_check {
	MPROT_AUDIENCE_UNKNOWN,
	MPROT_AUDIENCE_NONE,
	MPROT_AUDIENCE_SOME,
};

/* See state.c. */
struct mprot_backlog {
	struct mprot_timer timer;
	u32 batches;		/* since it began; 0 while there is none */
	u32 ends;		/* of backlogs, ever */
	bool due;		/* the pause between two batches is over */
};

struct mprot_net {
	/* Written under RTNL, and read by packets under RCU. */
	struct net *net;
	struct mprot_label_table labels;
	struct mprot_drops __percpu *drops;
	u16 fis_port;
	u16 fis_channel;
	union {				/* written under the state lock instead */
		struct {
			u16 misconnected;	/* sessions */
			bool evacuating;	/* see model/evacuate.h */
		};
		u32 wary;		/* either of those */
	};
	struct mprot_calm __rcu *calm;	/* likewise; see model/calm.h */
	struct mprot_punter __rcu *punter;	/* see punt.h; NULL while nobody listens */
	u32 punt_portid;		/* also cleared as that socket is closed */
	bool punting;			/* the ports' hooks use @punter */
	struct rhltable listeners;

	/* Under RTNL. */
	struct rhashtable names;
	struct xarray objects[MPROT_KINDS];
	u32 next_id[MPROT_KINDS];
	struct xarray headends;		/* their bindings, by ifindex */
	struct list_head links;
	struct list_head unresolved;	/* neighbours; under the state lock */
	struct list_head to_announce;	/* groups whose bindings this request has changed */
	u64 n_counted;			/* bindings entered or retired */
	u64 rate;			/* see quota.h */
	u32 carrier_rate;
	u32 n_sessions;
	u32 n_lsps;
	u32 bfd_serial;
	u32 udp_listeners;
	u32 n_probes;
	bool diverting;			/* see datapath/divert.h */
	struct nf_hook_ops divert_hooks[2];
	struct delayed_work calm_work;
	struct xarray carrier_delays;
	struct delayed_work carrier_delay_work;
	DECLARE_HASHTABLE(keys, 6);
	u32 fis_udp_listeners;		/* also read by packets */
	u32 generation;
	u8 writer;			/* the owner whose request is creating an object */
	u32 aliases;			/* links that know their device by an alternative name */
	u32 ifbs;			/* IFB devices that are up */
	u32 chained;			/* head-ends whose MTU depends on other labels */
	struct xarray daemons;		/* by owner */
	struct mprot_rtnl qdiscs;
	struct work_struct resize_work;
	struct work_struct punt_work;
	atomic_long_t denied;

	/* The stock routes, by label. Changed under the array's own lock, and read under RCU. */
	struct xarray routes;
	bool routes_known;		/* all have been read */
	bool routes_missed;		/* by the dump that is running */
	struct mprot_rtnl route_events;
	const struct mprot_route_ops *route_ops;
	bool ties_by_alias;		/* some binding's route may be named by an alternative name */

	/* See dev/input.h. */
	struct xarray inputs_off;	/* by ifindex */
	struct mprot_rtnl input_events;
	void (*inputs_changed)(struct mprot_net *mn);

	/* The state lock: guards what follows, and the run-time state of every object. */
	spinlock_t lock ____cacheline_aligned_in_smp;
	u64 now;			/* when it was taken */
	u64 path_events;		/* a serial number for failures, and for reroutes of paths */
	u64 next_handshake;		/* see oam/bfd.c */
	struct mprot_touched touched;
	struct mprot_backlog backlog;
	bool sending;			/* some CPU is emptying @outbox */
	spinlock_t sender;		/* guards nothing: see mprot_state_hurry() */
	enum mprot_audience_check audience;
	bool news;			/* @events has grown */
	bool calm_due;			/* @calm_work has yet to begin */
	struct list_head fis_neighs;	/* those that a FIS or FRS is due to */
	struct sk_buff_head outbox;
	unsigned long last_ticket;	/* these two are of packets in it; see outbox.h */
	unsigned long last_sent;
	struct list_head events;
	struct mprot_clock clock;
	struct mprot_timer carrier_timer;
	struct list_head polled;	/* links */
	u32 carrier_poll;		/* also under RTNL */
	u32 poll_users;			/* see carrier.h */

	atomic64_t n_signed;		/* messages: see proto/trailer.h */
	u32 signer;			/* never changes */
	struct work_struct event_work;
	u32 owner_generation[MPROT_OWNERS];	/* under RTNL; 0 before the first change */
};

extern unsigned int mprot_net_id;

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
