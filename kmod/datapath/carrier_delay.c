// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/compat.h"
#include "datapath/carrier_delay.h"
#include "model/ingress.h"

#define REVIEW_INTERVAL	(HZ / 4)

/* By the index of @dev. It holds no reference to that, but ends with any event that takes it away. */
struct delay {
	struct net_device *dev;
	unsigned long since;
	bool needed;	/* within a review */
	bool over;	/* the event that comes now is its own */
};

/* Built into the kernel, so it never goes. */
static struct notifier_block *nexthop_notifier __ro_after_init;

#define for_each_later_notifier(block, own) \
	for (block = rtnl_dereference((own)->next); block; block = rtnl_dereference((block)->next))

void __init mprot_carrier_delay_register(struct notifier_block *own)
{
	struct notifier_block *block;

	rtnl_lock();
	for_each_later_notifier(block, own)
		if (mprot_is_nexthop_notifier(block))
			nexthop_notifier = block;
	rtnl_unlock();
}

bool mprot_can_delay_carrier(void)
{
	return nexthop_notifier;
}

static struct delay *delay_of(struct mprot_net *mn, const struct net_device *dev)
{
	return dev ? xa_load(&mn->carrier_delays, dev->ifindex) : NULL;
}

bool mprot_carrier_is_delayed(struct mprot_net *mn, const struct net_device *dev)
{
	return delay_of(mn, dev);
}

static bool is_wanted(struct mprot_net *mn, const struct net_device *dev)
{
	struct mprot_obj *obj;
	unsigned long id;

	xa_for_each(&mn->objects[MPROT_KIND_INGRESS], id, obj) {
		const struct mprot_ingress_setup *ingress = mprot_ingress(obj)->setup;

		if (ingress->conf.carrier_delay && rtnl_dereference(ingress->link->dev) == dev)
			return true;
	}
	return false;
}

/* Without memory the routes go, as they would without us. */
static bool begin(struct mprot_net *mn, struct net_device *dev)
{
	struct delay *delay = kzalloc(sizeof(*delay), GFP_KERNEL);

	if (!delay || xa_insert(&mn->carrier_delays, dev->ifindex, delay, GFP_KERNEL)) {
		kfree(delay);
		return false;
	}

	delay->dev = dev;
	delay->since = jiffies;
	queue_delayed_work(mprot_unbound_wq(), &mn->carrier_delay_work, REVIEW_INTERVAL);
	return true;
}

/* Nexthop objects make nothing of the carrier's return, so then nothing is owed to them. */
static bool is_held_back(struct mprot_net *mn, unsigned long event, struct net_device *dev)
{
	bool lost = event == NETDEV_CHANGE && !netif_carrier_ok(dev);
	struct delay *delay = delay_of(mn, dev);

	if (!delay)
		return lost && is_wanted(mn, dev) && begin(mn, dev);
	if (lost && !delay->over)
		return true;

	kfree(xa_erase(&mn->carrier_delays, dev->ifindex));
	return false;
}

int mprot_carrier_delay_event(struct mprot_net *mn, struct notifier_block *own, unsigned long event,
			      void *info)
{
	struct notifier_block *block;

	if ((event != NETDEV_CHANGE && event != NETDEV_DOWN && event != NETDEV_UNREGISTER) ||
	    !is_held_back(mn, event, netdev_notifier_info_to_dev(info)))
		return NOTIFY_DONE;

	for_each_later_notifier(block, own)
		if (block != nexthop_notifier &&
		    block->notifier_call(block, event, info) & NOTIFY_STOP_MASK)
			break;
	return NOTIFY_STOP;
}

static void note_need(struct mprot_net *mn, const struct mprot_ingress_setup *ingress)
{
	struct delay *delay = delay_of(mn, rtnl_dereference(ingress->link->dev));
	unsigned long time = usecs_to_jiffies(ingress->conf.carrier_delay);
	unsigned long diverted_at = READ_ONCE(ingress->link->diverted_at);

	if (delay && (jiffies - delay->since < time || jiffies - diverted_at < time))
		delay->needed = true;
}

void mprot_carrier_delays_review(struct mprot_net *mn)
{
	struct mprot_obj *obj;
	struct delay *delay;
	unsigned long id;

	xa_for_each(&mn->objects[MPROT_KIND_INGRESS], id, obj)
		note_need(mn, mprot_ingress(obj)->setup);

	xa_for_each(&mn->carrier_delays, id, delay) {
		delay->over = !delay->needed;
		delay->needed = false;
		if (delay->over)
			netdev_state_change(delay->dev);
	}
}

static void mprot_carrier_delay_work(struct work_struct *work)
{
	struct mprot_net *mn = container_of(work, struct mprot_net, carrier_delay_work.work);

	rtnl_lock();
	mprot_carrier_delays_review(mn);
	if (xa_find(&mn->carrier_delays, &(unsigned long){ 0 }, ULONG_MAX, XA_PRESENT))
		queue_delayed_work(mprot_unbound_wq(), &mn->carrier_delay_work, REVIEW_INTERVAL);
	rtnl_unlock();
}

void mprot_carrier_delays_init(struct mprot_net *mn)
{
	xa_init(&mn->carrier_delays);
	INIT_DELAYED_WORK(&mn->carrier_delay_work, mprot_carrier_delay_work);
}
