// SPDX-License-Identifier: GPL-2.0-only

#include "core/quota.h"
#include "dev/carrier.h"

static void reschedule(struct mprot_net *mn)
{
	if (!mn->carrier_poll || !mn->poll_users || list_empty(&mn->polled))
		mprot_timer_stop(mn, &mn->carrier_timer);
	else if (!mprot_timer_pending(&mn->carrier_timer))
		mprot_timer_set(mn, &mn->carrier_timer, mn->now + mprot_ns(mn->carrier_poll));
}

static void carrier_expire(struct mprot_timer *timer)
{
	struct mprot_net *mn = container_of(timer, struct mprot_net, carrier_timer);
	struct mprot_link *link;

	list_for_each_entry(link, &mn->polled, polled)
		mprot_link_poll(link);
	reschedule(mn);
}

void mprot_carrier_init(struct mprot_net *mn)
{
	mn->carrier_poll = MPROT_DEFAULT_CARRIER_POLL;
	INIT_LIST_HEAD(&mn->polled);
	mprot_timer_init(&mn->carrier_timer, MPROT_TIMER_DETECT, carrier_expire);
}

/*
 * As linkwatch_urgent_event() has it, a device that names another as its link is
 * reported at once. A bond or a bridge may come to depend on any of its members.
 */
static bool events_are_delayed(const struct mprot_link *link)
{
	struct net_device *lower = rcu_dereference(link->lower);
	struct net_device *dev = rcu_dereference(link->dev);

	return dev_get_iflink(lower) == lower->ifindex || netif_is_bridge_master(dev) ||
	       netif_is_lag_master(dev);
}

void mprot_carrier_follow(struct mprot_link *link, bool gone)
{
	list_del_init(&link->polled);
	if (!gone && link->state == MPROT_LINK_STATE_UP && events_are_delayed(link))
		list_add_tail(&link->polled, &link->mn->polled);
	reschedule(link->mn);
}

static u32 rate_of(u32 interval)
{
	return interval ? mprot_per_second(interval) : 0;
}

u32 mprot_carrier_user_rate(const struct mprot_net *mn)
{
	return mn->poll_users ? 0 : rate_of(mn->carrier_poll);
}

int mprot_carrier_check_interval(struct mprot_net *mn, u32 interval, struct mprot_err *err)
{
	if (!mn->poll_users || rate_of(interval) <= mn->carrier_rate)
		return 0;
	return mprot_quota_check(mn, NULL, rate_of(interval) - mn->carrier_rate, err);
}

static void reconfigure(struct mprot_net *mn)
{
	mprot_quota_charge(mn, &mn->carrier_rate, mn->poll_users ? rate_of(mn->carrier_poll) : 0);
	reschedule(mn);
}

void mprot_carrier_count_users(struct mprot_net *mn, int delta)
{
	mn->poll_users += delta;
	reconfigure(mn);
}

void mprot_carrier_set_interval(struct mprot_net *mn, u32 interval)
{
	mn->carrier_poll = interval;
	mprot_timer_stop(mn, &mn->carrier_timer);
	reconfigure(mn);
}
