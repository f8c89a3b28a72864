// SPDX-License-Identifier: GPL-2.0-only
/* A namespace's set-up and teardown, and the events in it that concern several layers. */

#include <linux/rhashtable.h>
#include <linux/rtnetlink.h>

#include "core/daemon.h"
#include "core/keys.h"
#include "core/listener.h"
#include "core/net.h"
#include "core/state.h"
#include "datapath/carrier_delay.h"
#include "datapath/divert.h"
#include "datapath/headend.h"
#include "datapath/lookahead.h"
#include "datapath/port.h"
#include "datapath/punt.h"
#include "dev/carrier.h"
#include "dev/device.h"
#include "dev/input.h"
#include "dev/route.h"
#include "model/calm.h"
#include "model/group.h"
#include "model/ingress.h"
#include "model/label_table.h"
#include "model/lsp.h"
#include "model/path.h"
#include "model/trigger.h"
#include "namespace.h"
#include "netlink/family.h"
#include "oam/notify.h"

static void route_changed(struct mprot_net *mn, u32 label)
{
	mprot_tie_review(mn, label);
	mprot_room_review(mn, label);
	mprot_headends_resize_later(mn);
}

static void routes_read(struct mprot_net *mn)
{
	mprot_ties_review(mn);
	mprot_rooms_review(mn);
	mprot_headends_follow_chains(mn);
}

static const struct mprot_route_ops route_ops = {
	.changed = route_changed,
	.all_read = routes_read,
};

static bool concerns_us(unsigned long event, void *info)
{
	switch (event) {
	case NETDEV_CHANGEUPPER:
		return ((struct netdev_notifier_changeupper_info *)info)->master;
	case NETDEV_REGISTER:
	case NETDEV_UNREGISTER:
	case NETDEV_CHANGENAME:
	case NETDEV_UP:
	case NETDEV_GOING_DOWN:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
		return true;
	default:
		return false;
	}
}

static int mprot_device_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct mprot_net *mn = mprot_net(dev_net(dev));
	struct mprot_link_news news;

	if (event == NETDEV_CHANGEMTU)
		mprot_punt_mtu_changed(mn);
	if (!concerns_us(event, info) || mprot_dev_is_headend(dev))
		return NOTIFY_DONE;

	news = mprot_links_see_event(mn, event, dev);
	if (news.moved)
		mprot_calm_review(mn);
	if (news.renamed || (news.may_alias && READ_ONCE(mn->ties_by_alias)))
		mprot_ties_review(mn);
	if (news.resized)
		mprot_headends_resize(mn);
	else if (news.renamed || event == NETDEV_CHANGEMTU)
		mprot_headends_follow_chains(mn);
	mprot_ports_see_event(mn, event, dev);
	return mprot_carrier_delay_event(mn, block, event, info);
}

struct notifier_block mprot_device_notifier = {
	.notifier_call = mprot_device_event,
	/* Traffic should move before routing walks its tables for the same event. */
	.priority = 10,
};

static int mprot_socket_event(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *closed = data;

	/* The kernel's own sockets may outlive our part of a namespace. */
	if (event != NETLINK_URELEASE || closed->protocol != NETLINK_GENERIC ||
	    !maybe_get_net(closed->net))
		return NOTIFY_DONE;

	mprot_daemon_socket_closed(mprot_net(closed->net), closed->portid);
	mprot_punt_socket_closed(mprot_net(closed->net), closed->portid);
	put_net(closed->net);
	return NOTIFY_DONE;
}

struct notifier_block mprot_socket_notifier = {
	.notifier_call = mprot_socket_event,
};

static int __net_init mprot_net_init(struct net *net)
{
	struct mprot_net *mn = mprot_net(net);
	int kind, ret;

	mn->drops = alloc_percpu_gfp(struct mprot_drops, GFP_KERNEL_ACCOUNT);
	if (!mn->drops)
		return -ENOMEM;
	ret = mprot_names_init(mn);
	if (ret)
		goto free_drops;
	ret = mprot_listeners_init(mn);
	if (ret)
		goto destroy_names;

	mn->net = net;
	mn->fis_port = MPROT_DEFAULT_FIS_PORT;
	mn->fis_channel = MPROT_DEFAULT_FIS_CHANNEL;
	mn->generation = 1;
	mprot_label_table_init(&mn->labels);
	for (kind = 0; kind < MPROT_KINDS; kind++)
		xa_init_flags(&mn->objects[kind], XA_FLAGS_ALLOC | XA_FLAGS_ACCOUNT);
	xa_init_flags(&mn->headends, XA_FLAGS_ACCOUNT);
	INIT_LIST_HEAD(&mn->links);
	INIT_LIST_HEAD(&mn->unresolved);
	INIT_LIST_HEAD(&mn->to_announce);

	INIT_LIST_HEAD(&mn->fis_neighs);
	mprot_state_init(mn);
	mprot_keys_init(mn);
	mprot_calm_init(mn);
	mprot_carrier_init(mn);
	mprot_carrier_delays_init(mn);
	mprot_ports_init(mn);
	mprot_routes_init(mn, &route_ops);
	mprot_inputs_init(mn, mprot_ports_review);
	xa_init_flags(&mn->daemons, XA_FLAGS_ACCOUNT);
	INIT_WORK(&mn->resize_work, mprot_headends_resize_work);
	INIT_WORK(&mn->punt_work, mprot_punt_work);
	INIT_WORK(&mn->event_work, mprot_event_work);
	return 0;

destroy_names:
	rhashtable_destroy(&mn->names);
free_drops:
	free_percpu(mn->drops);
	return ret;
}

static void __net_exit mprot_net_exit(struct net *net)
{
	struct mprot_net *mn = mprot_net(net);
	int kind;

	WARN_ON_ONCE(!list_empty(&mn->links));
	/* Not sooner: its work is started by device events too. */
	mprot_rtnl_close(&mn->qdiscs);
	mprot_state_destroy(mn);
	cancel_work_sync(&mn->event_work);
	mprot_daemons_destroy(mn);
	mprot_label_table_destroy(&mn->labels);
	/* A store that ran out of memory half-way leaves nodes in an empty array. */
	for (kind = 0; kind < MPROT_KINDS; kind++)
		xa_destroy(&mn->objects[kind]);
	xa_destroy(&mn->headends);
	xa_destroy(&mn->carrier_delays);
	rhltable_destroy(&mn->listeners);
	rhashtable_destroy(&mn->names);
	free_percpu(mn->drops);
}

struct pernet_operations mprot_net_ops = {
	.init = mprot_net_init,
	.exit = mprot_net_exit,
	.id = &mprot_net_id,
	.size = sizeof(struct mprot_net),
};

static void destroy_all(struct mprot_net *mn, enum mprot_kind kind,
			void (*destroy)(struct mprot_obj *obj))
{
	struct mprot_obj *obj;
	unsigned long id;

	xa_for_each(&mn->objects[kind], id, obj) {
		destroy(obj);
		cond_resched();
	}
}

/* Users go before what they use. Devices still work, so BFD peers hear AdminDown. */
static void __net_exit mprot_net_flush(struct net *net)
{
	struct mprot_net *mn = mprot_net(net);

	rtnl_lock();
	destroy_all(mn, MPROT_KIND_NOTIFY, mprot_notify_destroy);
	destroy_all(mn, MPROT_KIND_INGRESS, mprot_ingress_destroy);
	mprot_divert_review(mn);
	mprot_carrier_delays_review(mn);
	mprot_headends_flush(mn);
	mprot_labels_flush(mn);
	destroy_all(mn, MPROT_KIND_GROUP, mprot_group_destroy);
	destroy_all(mn, MPROT_KIND_PATH, mprot_path_destroy);
	destroy_all(mn, MPROT_KIND_TRIGGER, mprot_trigger_destroy);
	destroy_all(mn, MPROT_KIND_PORT, mprot_port_destroy);
	mprot_punt_stop(mn);
	rtnl_unlock();

	mprot_calm_destroy(mn);
	mprot_routes_destroy(mn);
	mprot_inputs_destroy(mn);
	cancel_work_sync(&mn->resize_work);
	cancel_work_sync(&mn->punt_work);
	cancel_delayed_work_sync(&mn->carrier_delay_work);
}

/* The core lets a grace period pass after pre_exit: no packet outlasts it. */
struct pernet_operations mprot_net_flush_ops = {
	.pre_exit = mprot_net_flush,
};
