// SPDX-License-Identifier: GPL-2.0-only

#include <linux/if_macvlan.h>
#include <linux/if_vlan.h>
#include <linux/rtnetlink.h>

#include "core/compat.h"
#include "datapath/carrier_delay.h"
#include "model/ingress.h"

#define REVIEW_INTERVAL	(HZ / 4)

/* It holds no reference to @dev, but ends with any event that takes that away. */
struct delay {
	struct list_head node;
	struct net_device *dev;
	unsigned long since;
	bool over;	/* the event that comes now is its own */
};

static struct delay *delay_of(struct mprot_net *mn, const struct net_device *dev)
{
	struct delay *delay;

	list_for_each_entry(delay, &mn->carrier_delays, node)
		if (delay->dev == dev)
			return delay;
	return NULL;
}

bool mprot_carrier_is_delayed(struct mprot_net *mn, const struct net_device *dev)
{
	return delay_of(mn, dev);
}

static bool is_needed(struct mprot_net *mn, const struct net_device *dev, unsigned long since)
{
	struct mprot_obj *obj;
	unsigned long id;

	xa_for_each(&mn->objects[MPROT_KIND_INGRESS], id, obj) {
		const struct mprot_ingress_setup *ingress = mprot_ingress(obj)->setup;
		unsigned long time = usecs_to_jiffies(ingress->conf.carrier_delay);

		if (rtnl_dereference(ingress->link->dev) == dev &&
		    (jiffies - since < time || jiffies - READ_ONCE(ingress->link->diverted_at) < time))
			return true;
	}
	return false;
}

static bool only_follows_carrier(const struct net_device *upper)
{
	return is_vlan_dev(upper) || netif_is_macvlan(upper);
}

/* Returns false, and does nothing, if one needs more than to lose its own carrier. */
static bool tell_uppers(struct net_device *dev)
{
	struct net_device *upper;
	struct list_head *iter;
	bool enough = true;

	rcu_read_lock();
	netdev_for_each_upper_dev_rcu(dev, upper, iter)
		enough &= only_follows_carrier(upper) || netif_is_l3_master(upper);
	netdev_for_each_upper_dev_rcu(dev, upper, iter)
		if (enough && only_follows_carrier(upper))
			netif_stacked_transfer_operstate(dev, upper);
	rcu_read_unlock();
	return enough;
}

static bool begin(struct mprot_net *mn, struct net_device *dev)
{
	struct delay *delay;

	if (!is_needed(mn, dev, jiffies) || !tell_uppers(dev))
		return false;
	delay = kzalloc(sizeof(*delay), GFP_KERNEL);
	if (!delay)
		return false;

	delay->dev = dev;
	delay->since = jiffies;
	list_add_tail(&delay->node, &mn->carrier_delays);
	queue_delayed_work(mprot_unbound_wq(), &mn->carrier_delay_work, REVIEW_INTERVAL);
	return true;
}

/* Any other change, such as the carrier's return, brings the subsystems up to date by itself. */
bool mprot_carrier_delay_event(struct mprot_net *mn, unsigned long event, void *info)
{
	const struct netdev_notifier_change_info *change = info;
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct delay *delay;
	bool lost;

	if (event != NETDEV_CHANGE && event != NETDEV_DOWN && event != NETDEV_UNREGISTER)
		return false;

	lost = event == NETDEV_CHANGE && !change->flags_changed && !netif_carrier_ok(dev);
	delay = delay_of(mn, dev);
	if (!delay)
		return lost && begin(mn, dev);
	if (lost && !delay->over)
		return true;

	list_del(&delay->node);
	kfree(delay);
	return false;
}

static struct delay *first_unneeded(struct mprot_net *mn)
{
	struct delay *delay;

	list_for_each_entry(delay, &mn->carrier_delays, node)
		if (!delay->over && !is_needed(mn, delay->dev, delay->since))
			return delay;
	return NULL;
}

void mprot_carrier_delays_review(struct mprot_net *mn)
{
	struct delay *delay;

	while ((delay = first_unneeded(mn))) {
		delay->over = true;
		netdev_state_change(delay->dev);
	}
}

static void mprot_carrier_delay_work(struct work_struct *work)
{
	struct mprot_net *mn = container_of(work, struct mprot_net, carrier_delay_work.work);

	rtnl_lock();
	mprot_carrier_delays_review(mn);
	if (!list_empty(&mn->carrier_delays))
		queue_delayed_work(mprot_unbound_wq(), &mn->carrier_delay_work, REVIEW_INTERVAL);
	rtnl_unlock();
}

void mprot_carrier_delays_init(struct mprot_net *mn)
{
	INIT_LIST_HEAD(&mn->carrier_delays);
	INIT_DELAYED_WORK(&mn->carrier_delay_work, mprot_carrier_delay_work);
}
