// SPDX-License-Identifier: GPL-2.0-only

#include <linux/if_vlan.h>
#include <linux/rtnetlink.h>

#include "carrier.h"
#include "headend.h"
#include "link.h"
#include "neigh.h"
#include "path.h"
#include "port.h"
#include "state.h"
#include "trigger.h"

#define REPAIR_PAUSE	(250 * NSEC_PER_MSEC)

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

void mprot_link_tell_users(struct mprot_link *link)
{
	struct mprot_why why = mprot_link_why(link);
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
				mprot_path_evacuate(mprot_path(ref->user));
		list_for_each_entry(neigh, &link->neighs, node)
			neigh->resolved = false;
	}
	mprot_link_tell_users(link);
}

void mprot_link_repaired(struct mprot_link *link)
{
	link->repairs++;
	mprot_link_tell_users(link);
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
	if (link->state == MPROT_LINK_STATE_UP && !mprot_link_has_carrier(link))
		set_state(link, MPROT_LINK_STATE_NO_CARRIER);
}

/* @closing, if any, is on its way down though it does not look so yet. */
static enum mprot_link_state read_state(const struct mprot_link *link,
					const struct net_device *closing)
{
	struct net_device *lower = rtnl_dereference(link->lower);
	struct net_device *dev = rtnl_dereference(link->dev);

	if (!dev)
		return MPROT_LINK_STATE_MISSING;
	if (dev == closing || !netif_running(dev))
		return MPROT_LINK_STATE_DOWN;
	if (lower == closing || !netif_running(lower) || !mprot_link_has_carrier(link))
		return MPROT_LINK_STATE_NO_CARRIER;
	return MPROT_LINK_STATE_UP;
}

/* Events of another namespace would not reach this link. */
static struct net_device *lower_of(struct net_device *dev, const struct net_device *closing)
{
	struct net_device *real;

	if (!dev || !is_vlan_dev(dev))
		return dev;

	real = vlan_dev_real_dev(dev);
	if (!net_eq(dev_net(real), dev_net(dev)))
		return dev;
	return real == closing && !netif_running(real) ? dev : real;
}

static void update(struct mprot_link *link, struct net_device *dev,
		   const struct net_device *closing)
{
	bool moved = dev != rtnl_dereference(link->dev);
	enum mprot_link_state state;
	struct mprot_neigh *neigh;
	bool changed;

	mprot_state_lock(link->mn);
	rcu_assign_pointer(link->dev, dev);
	rcu_assign_pointer(link->lower, lower_of(dev, closing));
	if (dev)
		link->mtu = dev->mtu;
	state = read_state(link, closing);
	changed = state != link->state;
	if (changed)
		set_state(link, state);
	mprot_carrier_follow(link, false);
	mprot_state_unlock(link->mn);

	if (moved && link->port)
		mprot_port_follow(link->port);
	if (moved || changed)
		list_for_each_entry(neigh, &link->neighs, node)
			mprot_neigh_restart(neigh);
}

/* Returns whether the link's MTU has changed. */
static bool handle_event(struct mprot_link *link, unsigned long event, struct net_device *dev)
{
	bool closing = event == NETDEV_GOING_DOWN || event == NETDEV_UNREGISTER;
	struct net_device *mine = rtnl_dereference(link->dev);
	unsigned int mtu = link->mtu;
	bool named;

	/* Other notifiers may raise more events for a device that we have let go. */
	if (event == NETDEV_REGISTER || event == NETDEV_CHANGENAME)
		named = !strcmp(link->name, dev->name);
	else
		named = dev == mine && event != NETDEV_UNREGISTER;

	if (named)
		mine = dev;
	else if (mine == dev)
		mine = NULL;
	else if (rtnl_dereference(link->lower) != dev)
		return false;

	update(link, mine, closing ? dev : NULL);
	return link->mtu != mtu;
}

static int mprot_link_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct mprot_net *mn = mprot_net(dev_net(dev));
	struct mprot_link *link;
	bool resized = false;

	switch (event) {
	case NETDEV_REGISTER:
	case NETDEV_UNREGISTER:
	case NETDEV_CHANGENAME:
	case NETDEV_UP:
	case NETDEV_GOING_DOWN:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
		break;
	default:
		return NOTIFY_DONE;
	}

	if (mprot_is_headend(dev)) {
		if (event == NETDEV_CHANGENAME)
			mprot_headend_renamed(dev);
		return NOTIFY_DONE;
	}

	list_for_each_entry(link, &mn->links, node)
		resized |= handle_event(link, event, dev);
	if (resized)
		mprot_headends_resize(mn);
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
	if (strcmp(dev->name, name))
		return mprot_refuse(err, -EINVAL, "%s is an alternative name; use %s",
				    name, dev->name);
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
	mprot_timer_init(&link->repair_timer, repair_expire);
	list_add_tail(&link->node, &mn->links);

	dev = __dev_get_by_name(mn->net, name);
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

	list_del(&link->node);
	kfree_rcu(link, rcu);
}
