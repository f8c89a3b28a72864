// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/state.h"
#include "datapath/headend.h"
#include "datapath/port.h"
#include "dev/carrier.h"
#include "dev/device.h"
#include "dev/link.h"
#include "dev/neigh.h"
#include "model/path.h"
#include "model/tie.h"
#include "model/trigger.h"

#define REPAIR_PAUSE	(250 * NSEC_PER_MSEC)

/* Of all namespaces, since a device may stand on one that is in another. Under RTNL. */
static LIST_HEAD(stacked_links);

struct mprot_why mprot_link_why(const struct mprot_link *link)
{
	static const enum mprot_cause causes[] = {
		[MPROT_LINK_STATE_UP] = MPROT_CAUSE_CARRIER_BACK,
		[MPROT_LINK_STATE_NO_CARRIER] = MPROT_CAUSE_CARRIER_LOST,
		[MPROT_LINK_STATE_DOWN] = MPROT_CAUSE_ADMIN_DOWN,
		[MPROT_LINK_STATE_MISSING] = MPROT_CAUSE_DEVICE_GONE,
	};

	return MPROT_WHY(causes[link->state], link->name);
}

void mprot_link_tell_users(struct mprot_link *link, struct mprot_why why)
{
	struct mprot_ref *ref;

	list_for_each_entry(ref, &link->users, node) {
		struct mprot_obj *user = ref->user;

		if (user->name.kind == MPROT_KIND_TRIGGER)
			mprot_trigger_link_changed(mprot_trigger(user));
		else
			mprot_obj_touch(user, why);
	}
}

static void set_state(struct mprot_link *link, enum mprot_link_state state)
{
	struct mprot_neigh *neigh;
	struct mprot_ref *ref;

	lockdep_assert_held(&link->mn->lock);

	link->state = state;
	if (state != MPROT_LINK_STATE_UP) {
		list_for_each_entry(ref, &link->users, node)
			if (ref->user->name.kind == MPROT_KIND_PATH)
				mprot_path_evacuate(mprot_path(ref->user), MPROT_FAULT_LINK);
		list_for_each_entry(neigh, &link->neighs, node)
			neigh->resolved = false;
	}
	mprot_link_tell_users(link, mprot_link_why(link));
}

void mprot_link_repaired(struct mprot_link *link)
{
	link->repairs++;
	mprot_link_tell_users(link, mprot_link_why(link));
}

void mprot_link_repaired_lazily(struct mprot_link *link)
{
	link->repair_due = mprot_timer_pending(&link->repair_timer);
	if (link->repair_due)
		return;

	mprot_link_repaired(link);
	mprot_timer_set(link->mn, &link->repair_timer, link->mn->now + REPAIR_PAUSE);
}

static void repair_expire(struct mprot_timer *timer)
{
	struct mprot_link *link = container_of(timer, struct mprot_link, repair_timer);

	if (link->repair_due)
		mprot_link_repaired_lazily(link);
}

/*
 * Only losses are taken from here. A device is not fit to send until linkwatch
 * has restarted its queue, and linkwatch sends an event after every return of
 * the carrier, even one so quick that it never saw the loss.
 */
void mprot_link_poll(struct mprot_link *link)
{
	struct net_device *lower;

	if (link->state != MPROT_LINK_STATE_UP || mprot_link_has_carrier(link))
		return;

	/* A bond or a bridge may have other members. */
	lower = mprot_dev_carrier_source(rcu_dereference(link->dev), NULL);
	if (lower)
		rcu_assign_pointer(link->lower, lower);
	else
		set_state(link, MPROT_LINK_STATE_NO_CARRIER);
}

/* @closing, if any, is on its way down though it does not look so yet. */
static enum mprot_link_state read_state(const struct mprot_link *link,
					const struct net_device *closing)
{
	struct net_device *dev = rtnl_dereference(link->dev);

	if (!dev)
		return MPROT_LINK_STATE_MISSING;
	if (dev == closing || !netif_running(dev))
		return MPROT_LINK_STATE_DOWN;
	return rcu_access_pointer(link->lower) ? MPROT_LINK_STATE_UP : MPROT_LINK_STATE_NO_CARRIER;
}

/* Returns whether the link's state has changed. */
static bool read_device(struct mprot_link *link, struct net_device *dev,
			const struct net_device *closing)
{
	bool changed, ip_only = link->ip_only;
	enum mprot_link_state state;

	mprot_state_lock(link->mn);
	rcu_assign_pointer(link->dev, dev);
	rcu_assign_pointer(link->lower, dev ? mprot_dev_carrier_source(dev, closing) : NULL);
	if (dev)
		link->mtu = dev->mtu;
	WRITE_ONCE(link->ip_only, dev && mprot_dev_is_ip_only(dev));

	state = read_state(link, closing);
	changed = state != link->state;
	if (changed)
		set_state(link, state);
	else if (ip_only != link->ip_only)
		mprot_link_tell_users(link, MPROT_WHY(MPROT_CAUSE_CONFIG, link->name));
	mprot_carrier_follow(link, false);
	mprot_state_unlock(link->mn);
	return changed;
}

static void follow_real_name(struct mprot_link *link, const struct net_device *dev)
{
	bool was_alias = link->alias;
	struct mprot_ref *ref;

	link->alias = dev && strcmp(dev->name, link->name);
	link->mn->aliases += link->alias - was_alias;
	if (!link->alias && !was_alias)
		return;

	/* That moves no reference on this list. */
	list_for_each_entry(ref, &link->users, node)
		if (ref->user->name.kind == MPROT_KIND_TRIGGER)
			mprot_trigger_follow_name(mprot_trigger(ref->user));
}

static void update(struct mprot_link *link, struct net_device *dev,
		   const struct net_device *closing)
{
	bool moved = dev != rtnl_dereference(link->dev);
	bool changed = read_device(link, dev, closing);
	struct mprot_neigh *neigh;

	if (!dev || !mprot_dev_is_stacked(dev))
		list_del_init(&link->stacked);
	else if (list_empty(&link->stacked))
		list_add_tail(&link->stacked, &stacked_links);

	follow_real_name(link, dev);
	if (moved && link->port)
		mprot_port_follow(link->port);
	if (moved || changed)
		list_for_each_entry(neigh, &link->neighs, node)
			mprot_neigh_restart(neigh);
}

/* One that is unregistering has lost its names already, whatever events it still raises. */
static struct net_device *find_device(const struct mprot_link *link)
{
	struct net_device *dev = __dev_get_by_name(link->mn->net, link->name);

	return dev && !mprot_is_headend(dev) ? dev : NULL;
}

/* Adding or deleting an alternative name raises only NETDEV_CHANGE, and only while it is up. */
static void follow_names(struct mprot_net *mn, unsigned long event, struct net_device *dev,
			 const struct net_device *closing)
{
	bool may_alias = event == NETDEV_CHANGE || event == NETDEV_UP;
	bool renamed = event == NETDEV_CHANGENAME, resized = false;
	struct mprot_link *link;

	list_for_each_entry(link, &mn->links, node) {
		struct net_device *had = rtnl_dereference(link->dev), *has;
		unsigned int mtu = link->mtu;

		if (had && had != dev && !link->alias)
			continue;
		has = find_device(link);
		if (had != dev && has != dev)
			continue;

		update(link, has, closing);
		resized |= link->mtu != mtu;
		renamed |= had != has && may_alias;
	}

	if (renamed || (may_alias && READ_ONCE(mn->ties_by_alias)))
		mprot_ties_review(mn);
	if (resized)
		mprot_headends_resize(mn);
	else if (renamed || event == NETDEV_CHANGEMTU)
		mprot_headends_follow_chains(mn);
}

/* @dev may give, or have given, its carrier to the devices that stand on it. */
static void follow_lower(unsigned long event, struct net_device *dev,
			 const struct net_device *closing)
{
	bool has_upper = netdev_has_any_upper_dev(dev);
	struct mprot_link *link;

	list_for_each_entry(link, &stacked_links, stacked) {
		struct net_device *upper = rtnl_dereference(link->dev);
		bool may_gain = READ_ONCE(link->state) == MPROT_LINK_STATE_NO_CARRIER ||
				event == NETDEV_CHANGEUPPER;

		if (upper != dev &&
		    (rcu_access_pointer(link->lower) == dev || (has_upper && may_gain)))
			update(link, upper, closing);
	}
}

static int mprot_link_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct mprot_net *mn = mprot_net(dev_net(dev));
	const struct net_device *closing = NULL;

	switch (event) {
	case NETDEV_GOING_DOWN:
	case NETDEV_UNREGISTER:
		closing = dev;
		break;
	case NETDEV_CHANGEUPPER:
		if (!((struct netdev_notifier_changeupper_info *)info)->master)
			return NOTIFY_DONE;
		break;
	case NETDEV_REGISTER:
	case NETDEV_CHANGENAME:
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
		break;
	default:
		return NOTIFY_DONE;
	}

	if (mprot_is_headend(dev))
		return NOTIFY_DONE;

	follow_names(mn, event, dev, closing);
	follow_lower(event, dev, closing);
	mprot_ports_see_event(mn, event, dev);
	return NOTIFY_DONE;
}

struct notifier_block mprot_link_notifier = {
	.notifier_call = mprot_link_event,
	/* Traffic should move before routing walks its tables for the same event. */
	.priority = 10,
};

int mprot_link_check(struct mprot_net *mn, const char *name, bool missing_ok,
		     struct mprot_err *err)
{
	struct net_device *dev = __dev_get_by_name(mn->net, name);

	if (!dev)
		return missing_ok ? 0 : mprot_refuse(err, -ENODEV, "there is no device %s", name);
	if (mprot_is_headend(dev))
		return mprot_refuse(err, -EINVAL,
				    "%s is a head-end; to nest LSPs, use a local path", name);
	return 0;
}

struct mprot_link *mprot_link_get(struct mprot_net *mn, const char *name)
{
	struct mprot_link *link;
	struct net_device *dev;

	ASSERT_RTNL();

	list_for_each_entry(link, &mn->links, node) {
		if (!strcmp(link->name, name)) {
			link->holders++;
			return link;
		}
	}

	link = kzalloc(sizeof(*link), GFP_KERNEL_ACCOUNT);
	if (!link)
		return NULL;

	link->mn = mn;
	strscpy(link->name, name, sizeof(link->name));
	link->mtu = ETH_DATA_LEN;
	link->state = MPROT_LINK_STATE_MISSING;
	link->holders = 1;
	INIT_LIST_HEAD(&link->users);
	INIT_LIST_HEAD(&link->neighs);
	INIT_LIST_HEAD(&link->polled);
	INIT_LIST_HEAD(&link->stacked);
	mprot_timer_init(&link->repair_timer, repair_expire);
	list_add_tail(&link->node, &mn->links);

	dev = find_device(link);
	if (dev)
		update(link, dev, NULL);
	return link;
}

void mprot_link_put(struct mprot_link *link)
{
	ASSERT_RTNL();

	if (!link || --link->holders)
		return;

	mprot_state_lock(link->mn);
	mprot_carrier_follow(link, true);
	mprot_timer_stop(link->mn, &link->repair_timer);
	mprot_state_unlock(link->mn);

	link->mn->aliases -= link->alias;
	list_del(&link->stacked);
	list_del(&link->node);
	kfree_rcu(link, rcu);
}
