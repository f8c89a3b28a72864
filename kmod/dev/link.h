/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A link is a device as the configuration knows it: by its name or an alternative one,
 * whether or not it exists. It follows the kernel's device events, and turns them into a
 * state, on which its watchers act at once. Its users are only touched, like those of an object.
 * A link holds no reference to its device, but lets go when that unregisters.
 */
#ifndef _MPROT_LINK_H
#define _MPROT_LINK_H

#include <linux/netdevice.h>

#include "core/object.h"

/* Each is optional. */
struct mprot_link_ops {
	/* Under the state lock, and before the users are touched. */
	void (*state_changed)(struct mprot_obj *watcher);
	/* The link has an alternative name, or had, so its device's real one may have changed. */
	void (*renamed)(struct mprot_obj *watcher);
	/* It has another device, or none. Both of these are under RTNL alone. */
	void (*moved)(struct mprot_obj *watcher);
};

struct mprot_link_watch {
	struct list_head node;
	struct mprot_obj *watcher;
	const struct mprot_link_ops *ops;
};

/* What a device event has meant for a namespace's links. */
struct mprot_link_news {
	bool may_alias;	/* the event is one that a change of alternative names raises */
	bool renamed;	/* some name may stand for another device now */
	bool moved;	/* some link has another device, or none */
	bool resized;	/* some link's MTU has changed */
};

struct mprot_link {
	/* Changed under both RTNL and the state lock. */
	struct net_device __rcu *dev;
	unsigned int mtu;		/* the last that was known */
	bool ip_only;			/* see mprot_dev_is_ip_only() */
	struct mprot_users users;
	struct list_head watchers;
	struct list_head neighs;

	struct mprot_net *mn;
	char name[IFNAMSIZ];

	/* Under the state lock. */
	struct net_device __rcu *lower;	/* see mprot_dev_carrier_source(); @dev hears of it late */
	struct net_device __rcu *sole;	/* @dev, if that is @lower too */
	enum mprot_link_state state;
	u64 last_failure;		/* a value of mn->path_events; also read by packets */
	struct list_head polled;
	struct mprot_timer repair_timer;	/* runs while news of repairs is held back */
	bool repair_due;
	u32 repairs;			/* how often a neighbour came back within reach */

	unsigned long diverted_at;	/* jiffies; written by IP packets that were routed here */

	/* Under RTNL. */
	struct list_head node;
	struct list_head stacked;	/* while @dev stands on other devices */
	bool alias;			/* @name is an alternative name of @dev */
	unsigned int holders;

	struct rcu_head rcu;
};

/* Under RTNL. */
int mprot_link_check(struct mprot_net *mn, const char *name, bool missing_ok,
		     struct mprot_err *err);
struct mprot_link *mprot_link_get(struct mprot_net *mn, const char *name);
void mprot_link_put(struct mprot_link *link);
struct mprot_link_news mprot_links_see_event(struct mprot_net *mn, unsigned long event,
					     struct net_device *dev);

/* Under RTNL and the state lock. To stop a watch that has not begun does nothing. */
void mprot_link_watch(struct mprot_link *link, struct mprot_link_watch *watch,
		      struct mprot_obj *watcher, const struct mprot_link_ops *ops);
void mprot_link_unwatch(struct mprot_link_watch *watch);

/* Under the state lock. */
struct mprot_why mprot_link_why(const struct mprot_link *link);
void mprot_link_tell_users(struct mprot_link *link, struct mprot_why why);
/* Act on a loss of carrier that the kernel has not announced yet. */
void mprot_link_poll(struct mprot_link *link);
/* Something on the link is reachable again: those who send there should repeat themselves. */
void mprot_link_repaired(struct mprot_link *link);
/* The same, but many in quick succession count as one: each touches all of the link's users. */
void mprot_link_repaired_lazily(struct mprot_link *link);

/* Asks the driver, not link->state. Under RCU. */
static inline bool mprot_link_has_carrier(const struct mprot_link *link)
{
	struct net_device *lower = rcu_dereference(link->lower);
	struct net_device *dev = rcu_dereference(link->dev);

	return dev && lower && netif_carrier_ok(dev) && netif_carrier_ok(lower);
}

#endif /* _MPROT_LINK_H */
