/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A next hop on a link, shared by all who send to it. The module holds its entry in the kernel's
 * neighbour table, and a work item uses that once a second. So it stays resolved, and an idle
 * backup's first packet does not wait for ARP. One that stays unresolved fails its paths.
 */
#ifndef _MPROT_NEIGH_H
#define _MPROT_NEIGH_H

#include <linux/etherdevice.h>
#include <linux/workqueue.h>
#include <net/neighbour.h>

#include "core/hop.h"
#include "dev/link.h"

struct mprot_route;

struct mprot_neigh {
	struct mprot_link *link;
	struct neighbour __rcu *entry;	/* held; changed by @work, or with @work stopped */
	struct mprot_addr addr;

	/* Under the state lock. */
	bool resolved;
	bool unreachable;		/* it has stayed unresolved on a link that is up */
	bool running;			/* @work may be queued */
	bool awaited;			/* a new route has its device; @work clears it */
	unsigned long next_haste;	/* when that may cost another solicitation */
	struct list_head unresolved;	/* in mn->unresolved */
	struct list_head fis_node;
	struct list_head fis_due[2];	/* targets owed an FRS, and a FIS */

	/* Under RTNL. */
	struct list_head node;
	unsigned int holders;
	u32 rate;

	struct delayed_work work;
	unsigned long retry;
	unsigned long give_up;		/* when it will count as unreachable */
	bool exempt;			/* we have taken @entry out of its table's count */
	struct rcu_head rcu;
};

/* Under RTNL. */
/* Sets *@result only if it succeeds. */
int mprot_neigh_get(struct mprot_net *mn, const struct mprot_hop *hop, struct mprot_neigh **result,
		    struct mprot_err *err);
void mprot_neigh_put(struct mprot_neigh *neigh);
void mprot_neigh_restart(struct mprot_neigh *neigh);

/* @route is new: solicit now those on its devices that are unresolved. */
void mprot_neighs_hasten(struct mprot_net *mn, const struct mprot_route *route);

/* Under RCU. */
bool mprot_neigh_sent(const struct mprot_neigh *neigh, const struct sk_buff *skb);
/* Consumes @skb, whose device and protocol are set. Returns false if it was dropped. */
bool mprot_neigh_xmit(const struct mprot_neigh *neigh, struct sk_buff *skb);

/* NULL unless it is valid. An entry that was flushed while we held it keeps a valid state. */
static __always_inline struct neighbour *mprot_neigh_entry(const struct mprot_neigh *neigh)
{
	struct neighbour *entry = rcu_dereference(neigh->entry);

	if (likely(entry && !READ_ONCE(entry->dead) && READ_ONCE(entry->nud_state) & NUD_VALID))
		return entry;
	return NULL;
}

static __always_inline bool mprot_is_ethernet(const struct net_device *dev)
{
	return dev->header_ops && dev->header_ops->create == eth_header;
}

/* The entry's own cached header is no use: it has IP's Ethernet type built in. */
static __always_inline void mprot_ethernet_push(struct neighbour *entry, struct sk_buff *skb)
{
	struct ethhdr *eth = __skb_push(skb, ETH_HLEN);
	unsigned int seq;

	do {
		seq = read_seqbegin(&entry->ha_lock);
		ether_addr_copy(eth->h_dest, entry->ha);
	} while (read_seqretry(&entry->ha_lock, seq));
	ether_addr_copy(eth->h_source, skb->dev->dev_addr);
	eth->h_proto = skb->protocol;
}

static __always_inline bool mprot_ethernet_xmit(struct neighbour *entry, struct sk_buff *skb)
{
	int ret;

	mprot_ethernet_push(entry, skb);
	ret = dev_queue_xmit(skb);
	return !net_xmit_eval(ret);
}

#endif /* _MPROT_NEIGH_H */
