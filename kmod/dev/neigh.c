// SPDX-License-Identifier: GPL-2.0-only

#include <linux/etherdevice.h>
#include <linux/rtnetlink.h>
#include <net/arp.h>
#include <net/ndisc.h>

#include "core/compat.h"
#include "core/quota.h"
#include "core/state.h"
#include "dev/neigh.h"
#include "dev/route.h"

#define CHECK_INTERVAL	HZ
#define MAX_RETRY	(HZ / 10UL)
/* RFC 4861, section 10: three solicitations, a second apart. Linux does the same for ARP. */
#define PATIENCE	(3 * HZ)

/*
 * Whether the neighbour may be the link-layer source of a frame that came in on
 * its link. While it is being resolved anew, its last address serves. A group
 * address, as in RFC 7213, stands for whoever is at the other end.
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
	return !is_valid_ether_addr(source) ||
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

	neigh->exempt = false;
	if (old)
		neigh_release(old);
}

static void solicit_again(struct neighbour *entry)
{
	if (READ_ONCE(entry->nud_state) != NUD_INCOMPLETE || !entry->ops->solicit)
		return;

	local_bh_disable();
	entry->ops->solicit(entry, NULL);
	local_bh_enable();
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
	if (!entry)
		return;

	if (READ_ONCE(neigh->awaited)) {
		WRITE_ONCE(neigh->awaited, false);
		solicit_again(entry);
	}
	neigh_event_send(entry, NULL);
}

/*
 * Without us a neighbour is solicited by the first packet for it. But we have been asking since
 * before the link worked, so the kernel would queue that packet, and drop those that follow,
 * until its next try: for up to a second after a routing daemon has returned to the link.
 */
void mprot_neighs_hasten(struct mprot_net *mn, const struct mprot_route *route)
{
	struct mprot_neigh *neigh;

	if (list_empty(&mn->unresolved))
		return;

	mprot_state_lock(mn);
	list_for_each_entry(neigh, &mn->unresolved, unresolved) {
		const struct net_device *dev = rcu_dereference(neigh->link->dev);

		if (!dev || time_before(jiffies, neigh->next_haste) ||
		    !mprot_route_leaves_by(route, dev->ifindex))
			continue;
		neigh->next_haste = jiffies + MAX_RETRY;
		WRITE_ONCE(neigh->awaited, true);
		mod_delayed_work(mprot_unbound_wq(), &neigh->work, 0);
	}
	mprot_state_unlock(mn);
}

/* Changes that flag alone, unless the entry is permanent. RTNL keeps it from becoming so. */
static void set_learned(struct neighbour *entry, bool learned)
{
	u32 flags = NEIGH_UPDATE_F_ADMIN | NEIGH_UPDATE_F_USE;

	ASSERT_RTNL();

	if (READ_ONCE(entry->nud_state) & NUD_PERMANENT)
		return;
	if (learned)
		flags |= NEIGH_UPDATE_F_EXT_LEARNED;
	if (READ_ONCE(entry->flags) & NTF_MANAGED)
		flags |= NEIGH_UPDATE_F_MANAGED;
	neigh_update(entry, NULL, NUD_NONE, flags, 0);
}

/* With @work stopped, or from it. */
static struct neighbour *held_entry(const struct mprot_neigh *neigh)
{
	return rcu_dereference_protected(neigh->entry, true);
}

/*
 * A table refuses new entries beyond gc_thresh3, to every namespace of the host, and
 * those that we hold can never be collected to make room. Ones marked as externally
 * learned do not count, so ours are marked once the table is half full.
 */
static bool crowds_table(const struct mprot_neigh *neigh)
{
	struct neighbour *entry = held_entry(neigh);

	return entry && !(READ_ONCE(entry->flags) & NTF_EXT_LEARNED) &&
	       !(READ_ONCE(entry->nud_state) & NUD_PERMANENT) &&
	       atomic_read(&entry->tbl->gc_entries) > READ_ONCE(entry->tbl->gc_thresh3) / 2;
}

static void exempt(struct mprot_neigh *neigh)
{
	set_learned(held_entry(neigh), true);
	neigh->exempt = true;
}

static void judge(struct mprot_neigh *neigh)
{
	struct mprot_link *link = neigh->link;
	bool up = link->state == MPROT_LINK_STATE_UP;
	bool resolved = up && mprot_neigh_entry(neigh);
	bool unreachable = !resolved && neigh->unreachable;
	bool changed = resolved != neigh->resolved;

	if (changed)
		neigh->retry = 1;
	if (changed || !up)
		neigh->give_up = jiffies + PATIENCE;
	else if (!resolved && time_after_eq(jiffies, neigh->give_up))
		unreachable = true;

	if (resolved || !up || !neigh->running)
		list_del_init(&neigh->unresolved);
	else if (list_empty(&neigh->unresolved))
		list_add(&neigh->unresolved, &link->mn->unresolved);

	neigh->resolved = resolved;
	if (unreachable != neigh->unreachable || (changed && !resolved)) {
		neigh->unreachable = unreachable;
		mprot_link_tell_users(link, MPROT_WHY(resolved ? MPROT_CAUSE_RESOLVED :
								 MPROT_CAUSE_UNRESOLVED, link->name));
	}
	if (changed && resolved)
		mprot_link_repaired(link);
}

/* Use the entry, and see what has become of it. Returns when to do so again. */
static unsigned long refresh(struct mprot_neigh *neigh)
{
	struct mprot_link *link = neigh->link;
	struct net_device *dev;
	unsigned long delay;

	rcu_read_lock();
	dev = rcu_dereference(link->dev);
	if (dev && netif_running(dev) && netif_carrier_ok(dev))
		use_entry(neigh, dev);
	rcu_read_unlock();

	mprot_state_lock(link->mn);
	judge(neigh);
	delay = neigh->resolved ? CHECK_INTERVAL : neigh->retry;
	mprot_state_unlock(link->mn);

	neigh->retry = min(2 * neigh->retry, MAX_RETRY);
	return delay;
}

static void mprot_neigh_work(struct work_struct *work)
{
	struct mprot_neigh *neigh = container_of(work, struct mprot_neigh, work.work);
	unsigned long delay = refresh(neigh);

	/* Whoever holds RTNL may be waiting for this work to end. */
	if (crowds_table(neigh) && rtnl_trylock()) {
		exempt(neigh);
		rtnl_unlock();
	}
	queue_delayed_work(mprot_unbound_wq(), &neigh->work, delay);
}

static void set_running(struct mprot_neigh *neigh, bool running)
{
	mprot_state_lock(neigh->link->mn);
	neigh->running = running;
	list_del_init(&neigh->unresolved);
	mprot_state_unlock(neigh->link->mn);
}

static void stop(struct mprot_neigh *neigh)
{
	set_running(neigh, false);
	cancel_delayed_work_sync(&neigh->work);
	if (neigh->exempt)
		set_learned(held_entry(neigh), false);
	set_entry(neigh, NULL);
}

/*
 * The entry holds the device, so it is given up when a device event says that the link is not
 * up. A poll that finds the carrier lost leaves it: the event follows, before the device can go.
 */
void mprot_neigh_restart(struct mprot_neigh *neigh)
{
	unsigned long delay;

	ASSERT_RTNL();

	stop(neigh);
	if (READ_ONCE(neigh->link->state) != MPROT_LINK_STATE_UP)
		return;

	neigh->retry = 1;
	neigh->give_up = jiffies + PATIENCE;
	delay = refresh(neigh);
	if (crowds_table(neigh))
		exempt(neigh);
	set_running(neigh, true);
	queue_delayed_work(mprot_unbound_wq(), &neigh->work, delay);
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
	neigh->next_haste = jiffies;
	INIT_LIST_HEAD(&neigh->unresolved);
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
