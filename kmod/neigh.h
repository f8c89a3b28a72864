/* SPDX-License-Identifier: GPL-2.0-only */
/* A next hop on a link. It is kept resolved, so that an idle backup's first packet doesn't wait. */
#ifndef _MPROT_NEIGH_H
#define _MPROT_NEIGH_H

#include <linux/in6.h>
#include <linux/workqueue.h>

#include "link.h"
#include "wire.h"

/* Unused bytes are 0 here and below, so that these can be compared and hashed whole. */
struct mprot_addr {
	u32 family;
	union {
		__be32 v4;
		struct in6_addr v6;
	};
};

struct mprot_hop {
	char dev[IFNAMSIZ];
	struct mprot_addr via;
	struct mprot_stack push;
};

struct mprot_neigh {
	struct mprot_link *link;
	struct neighbour __rcu *entry;	/* held; changed by @work, or with @work stopped */
	struct mprot_addr addr;

	/* Under the state lock. */
	bool resolved;
	struct list_head fis_node;
	struct list_head fis_due[2];	/* targets owed an FRS, and a FIS */

	/* Under RTNL. */
	struct list_head node;
	unsigned int holders;
	u32 rate;

	struct delayed_work work;
	unsigned long retry;
	struct rcu_head rcu;
};

/* Under RTNL. */
struct mprot_neigh *mprot_neigh_get(struct mprot_net *mn, const struct mprot_hop *hop);
void mprot_neigh_put(struct mprot_neigh *neigh);
void mprot_neigh_restart(struct mprot_neigh *neigh);

/* Under RCU. */
bool mprot_neigh_is_valid(const struct mprot_neigh *neigh);
bool mprot_neigh_sent(const struct mprot_neigh *neigh, const struct sk_buff *skb);
/* Consumes @skb, whose device and protocol are set. Returns false if it was dropped. */
bool mprot_neigh_xmit(const struct mprot_neigh *neigh, struct sk_buff *skb);

#endif /* _MPROT_NEIGH_H */
