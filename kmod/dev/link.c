// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/state.h"
#include "dev/carrier.h"
#include "dev/device.h"
#include "dev/link.h"
#include "dev/neigh.h"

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

void mprot_link_watch(struct mprot_link *link, struct mprot_link_watch *watch,
		      struct mprot_obj *watcher, const struct mprot_link_ops *ops)
{
	watch->watcher = watcher;
	watch->ops = ops;

	/* The few that want every change come first, so that one need not walk the rest. */
	if (ops->state_changed)
		list_add(&watch->node, &link->watchers);
	else
		list_add_tail(&watch->node, &link->watchers);
}

void mprot_link_unwatch(struct mprot_link_watch *watch)
{
	if (watch->watcher)
		list_del(&watch->node);
	watch->watcher = NULL;
}

void mprot_link_tell_users(struct mprot_link *link, struct mprot_why why)
{
	mprot_touch_users(link->mn, &link->users, why);
}

static void set_state(struct mprot_link *link, enum mprot_link_state state)
{
	struct mprot_link_watch *watch;
	struct mprot_neigh *neigh;

	lockdep_assert_held(&link->mn->lock);

	if (link->state == MPROT_LINK_STATE_UP)
		mprot_evacuate_for(link->mn, &link->last_failure);
	WRITE_ONCE(link->state, state);
	list_for_each_entry(watch, &link->watchers, node) {
		if (!watch->ops->state_changed)
			break;
		watch->ops->state_changed(watch->watcher);
	}
	if (state != MPROT_LINK_STATE_UP)
		list_for_each_entry(neigh, &link->neighs, node)
			neigh->resolved = false;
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

static void set_lower(struct mprot_link *link, struct net_device *lower)
{
	rcu_assign_pointer(link->lower, lower);
	rcu_assign_pointer(link->sole, lower == rcu_access_pointer(link->dev) ? lower : NULL);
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
		set_lower(link, lower);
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
	set_lower(link, dev ? mprot_dev_carrier_source(dev, closing) : NULL);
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
	struct mprot_link_watch *watch;
	bool was_alias = link->alias;

	link->alias = dev && strcmp(dev->name, link->name);
	link->mn->aliases += link->alias - was_alias;
	if (!link->alias && !was_alias)
		return;

	list_for_each_entry(watch, &link->watchers, node)
		if (watch->ops->renamed)
			watch->ops->renamed(watch->watcher);
}

static void update(struct mprot_link *link, struct net_device *dev,
		   const struct net_device *closing)
{
	bool moved = dev != rtnl_dereference(link->dev);
	bool changed = read_device(link, dev, closing);
	struct mprot_link_watch *watch;
	struct mprot_neigh *neigh;

	if (!dev || !mprot_dev_is_stacked(dev))
		list_del_init(&link->stacked);
	else if (list_empty(&link->stacked))
		list_add_tail(&link->stacked, &stacked_links);

	follow_real_name(link, dev);
	if (moved)
		list_for_each_entry(watch, &link->watchers, node)
			if (watch->ops->moved)
				watch->ops->moved(watch->watcher);
	if (moved || changed)
		list_for_each_entry(neigh, &link->neighs, node)
			mprot_neigh_restart(neigh);
}

/* One that is unregistering has lost its names already, whatever events it still raises. */
static struct net_device *find_device(const struct mprot_link *link)
{
	struct net_device *dev = __dev_get_by_name(link->mn->net, link->name);

	return dev && !mprot_dev_is_headend(dev) ? dev : NULL;
}

/* Adding or deleting an alternative name raises only NETDEV_CHANGE, and only while it is up. */
static struct mprot_link_news follow_names(struct mprot_net *mn, unsigned long event,
					   struct net_device *dev, const struct net_device *closing)
{
	struct mprot_link_news news = {
		.may_alias = event == NETDEV_CHANGE || event == NETDEV_UP,
		.renamed = event == NETDEV_CHANGENAME,
	};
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
		news.moved |= had != has;
		news.resized |= link->mtu != mtu;
		news.renamed |= had != has && news.may_alias;
	}
	return news;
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

struct mprot_link_news mprot_links_see_event(struct mprot_net *mn, unsigned long event,
					     struct net_device *dev)
{
	bool closes = event == NETDEV_GOING_DOWN || event == NETDEV_UNREGISTER;
	const struct net_device *closing = closes ? dev : NULL;
	struct mprot_link_news news = follow_names(mn, event, dev, closing);

	follow_lower(event, dev, closing);
	return news;
}

int mprot_link_check(struct mprot_net *mn, const char *name, bool missing_ok,
		     struct mprot_err *err)
{
	struct net_device *dev = __dev_get_by_name(mn->net, name);

	if (!dev)
		return missing_ok ? 0 : mprot_refuse(err, -ENODEV, "there is no device %s", name);
	if (mprot_dev_is_headend(dev))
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
	mprot_users_init(&link->users);
	INIT_LIST_HEAD(&link->watchers);
	INIT_LIST_HEAD(&link->neighs);
	INIT_LIST_HEAD(&link->polled);
	INIT_LIST_HEAD(&link->stacked);
	mprot_timer_init(&link->repair_timer, MPROT_TIMER_REPEAT, repair_expire);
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
	mprot_forget_sources(link->mn);
	mprot_state_unlock(link->mn);

	link->mn->aliases -= link->alias;
	list_del(&link->stacked);
	list_del(&link->node);
	kfree_rcu(link, rcu);
}
