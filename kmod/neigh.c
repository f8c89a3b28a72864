// SPDX-License-Identifier: GPL-2.0-only

#include <linux/etherdevice.h>
#include <linux/rtnetlink.h>
#include <net/arp.h>
#include <net/ndisc.h>

#include "compat.h"
#include "neigh.h"
#include "quota.h"
#include "state.h"

#define CHECK_INTERVAL	HZ
#define MAX_RETRY	(HZ / 10UL)

/*
 * Whether the neighbour may be the link-layer source of a frame that came in on
 * its link. While it is being resolved anew, its last address serves.
 */
bool mprot_neigh_sent(const struct mprot_neigh *neigh, const struct sk_buff *skb)
{
	struct neighbour *entry = rcu_dereference(neigh->entry);
	char source[MAX_ADDR_LEN] __aligned(2);

	if (skb->dev->type != ARPHRD_ETHER || skb->dev->flags & IFF_NOARP || !entry)
		return true;
	if (skb_mac_header_len(skb) < ETH_HLEN)
		return false;

	neigh_ha_snapshot(source, entry, skb->dev);
	return is_zero_ether_addr(source) ||
	       ether_addr_equal_unaligned(source, eth_hdr(skb)->h_source);
}

bool mprot_neigh_xmit(const struct mprot_neigh *neigh, struct sk_buff *skb)
{
	int table = neigh->addr.family == AF_INET ? NEIGH_ARP_TABLE : NEIGH_ND_TABLE;
	struct neighbour *entry = mprot_neigh_entry(neigh);
	int ret;

	if (likely(entry && mprot_is_ethernet(skb->dev)))
		return mprot_ethernet_xmit(entry, skb);

	ret = neigh_xmit(table, skb->dev, &neigh->addr.v6, skb);
	return !net_xmit_eval(ret);
}

static void set_entry(struct mprot_neigh *neigh, struct neighbour *entry)
{
	struct neighbour *old = rcu_replace_pointer(neigh->entry, entry, true);

	if (old)
		neigh_release(old);
}

/* Holding the entry keeps it from the garbage collector, and using it keeps it probed. */
static void use_entry(struct mprot_neigh *neigh, struct net_device *dev)
{
	struct neigh_table *table = neigh->addr.family == AF_INET ? &arp_tbl : &nd_tbl;
	struct neighbour *entry = rcu_dereference(neigh->entry);

	if (!entry || READ_ONCE(entry->dead)) {
		entry = __neigh_lookup(table, &neigh->addr.v6, dev, true);
		set_entry(neigh, entry);
	}
	if (entry)
		neigh_event_send(entry, NULL);
}

static void refresh(struct mprot_neigh *neigh)
{
	struct mprot_link *link = neigh->link;
	struct net_device *dev;
	unsigned long delay;
	bool resolved;

	rcu_read_lock();
	dev = rcu_dereference(link->dev);
	if (dev && netif_running(dev) && netif_carrier_ok(dev))
		use_entry(neigh, dev);
	rcu_read_unlock();

	mprot_state_lock(link->mn);
	resolved = link->state == MPROT_LINK_STATE_UP && mprot_neigh_entry(neigh);
	if (resolved != neigh->resolved) {
		neigh->resolved = resolved;
		neigh->retry = 1;
		if (resolved)
			mprot_link_repaired(link);
		else
			mprot_link_tell_users(link);
	}
	mprot_state_unlock(link->mn);

	delay = resolved ? CHECK_INTERVAL : neigh->retry;
	neigh->retry = min(2 * neigh->retry, MAX_RETRY);
	queue_delayed_work(mprot_unbound_wq(), &neigh->work, delay);
}

static void mprot_neigh_work(struct work_struct *work)
{
	refresh(container_of(work, struct mprot_neigh, work.work));
}

static void stop(struct mprot_neigh *neigh)
{
	cancel_delayed_work_sync(&neigh->work);
	set_entry(neigh, NULL);
}

/* The entry holds the device, so it is given up whenever the link is not up. */
void mprot_neigh_restart(struct mprot_neigh *neigh)
{
	ASSERT_RTNL();

	stop(neigh);
	if (READ_ONCE(neigh->link->state) == MPROT_LINK_STATE_UP) {
		neigh->retry = 1;
		refresh(neigh);
	}
}

int mprot_neigh_get(struct mprot_net *mn, const struct mprot_hop *hop, struct mprot_neigh **result,
		    struct mprot_err *err)
{
	struct mprot_link *link = mprot_link_get(mn, hop->dev);
	struct mprot_neigh *neigh;
	int ret;

	if (!link)
		return -ENOMEM;

	list_for_each_entry(neigh, &link->neighs, node) {
		if (!memcmp(&neigh->addr, &hop->via, sizeof(hop->via))) {
			neigh->holders++;
			*result = neigh;
			return 0;
		}
	}

	ret = mprot_quota_check_hop(mn, HZ / MAX_RETRY, err);
	neigh = ret ? NULL : kzalloc(sizeof(*neigh), GFP_KERNEL_ACCOUNT);
	if (!neigh) {
		mprot_link_put(link);
		return ret ?: -ENOMEM;
	}

	neigh->link = link;
	neigh->addr = hop->via;
	neigh->holders = 1;
	mprot_quota_charge(mn, &neigh->rate, HZ / MAX_RETRY);
	mprot_quota_count_hops(mn, 1);
	INIT_LIST_HEAD(&neigh->fis_node);
	INIT_LIST_HEAD(&neigh->fis_due[0]);
	INIT_LIST_HEAD(&neigh->fis_due[1]);
	INIT_DELAYED_WORK(&neigh->work, mprot_neigh_work);

	mprot_state_lock(mn);
	list_add_tail(&neigh->node, &link->neighs);
	mprot_state_unlock(mn);

	mprot_neigh_restart(neigh);
	*result = neigh;
	return 0;
}

void mprot_neigh_put(struct mprot_neigh *neigh)
{
	struct mprot_link *link;

	if (!neigh)
		return;

	link = neigh->link;
	if (!--neigh->holders) {
		mprot_quota_charge(link->mn, &neigh->rate, 0);
		mprot_quota_count_hops(link->mn, -1);
		stop(neigh);
		mprot_state_lock(link->mn);
		list_del(&neigh->node);
		mprot_state_unlock(link->mn);
		kfree_rcu(neigh, rcu);
	}
	mprot_link_put(link);
}
