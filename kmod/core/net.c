// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rhashtable.h>
#include <linux/rtnetlink.h>

#include "core/daemon.h"
#include "core/listener.h"
#include "core/net.h"
#include "core/state.h"
#include "datapath/headend.h"
#include "datapath/port.h"
#include "dev/carrier.h"
#include "dev/route.h"
#include "model/group.h"
#include "model/lsp.h"
#include "model/path.h"
#include "model/trigger.h"
#include "netlink/family.h"
#include "oam/notify.h"

unsigned int mprot_net_id __read_mostly;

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
	for (kind = 0; kind < MPROT_KINDS; kind++) {
		xa_init_flags(&mn->objects[kind], XA_FLAGS_ALLOC | XA_FLAGS_ACCOUNT);
		INIT_LIST_HEAD(&mn->touched[kind]);
	}
	xa_init_flags(&mn->headends, XA_FLAGS_ACCOUNT);
	INIT_LIST_HEAD(&mn->links);
	INIT_LIST_HEAD(&mn->rebound);

	INIT_LIST_HEAD(&mn->fis_neighs);
	__skb_queue_head_init(&mn->outbox);
	INIT_LIST_HEAD(&mn->events);
	mprot_clock_init(&mn->clock);
	mprot_state_init(mn);
	mprot_carrier_init(mn);
	mprot_ports_init(mn);
	mprot_routes_init(mn);
	xa_init_flags(&mn->daemons, XA_FLAGS_ACCOUNT);
	INIT_WORK(&mn->resize_work, mprot_headends_resize_work);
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
	mprot_clock_destroy(&mn->clock);
	cancel_work_sync(&mn->event_work);
	mprot_daemons_destroy(mn);
	mprot_label_table_destroy(&mn->labels);
	/* A store that ran out of memory half-way leaves nodes in an empty array. */
	for (kind = 0; kind < MPROT_KINDS; kind++)
		xa_destroy(&mn->objects[kind]);
	xa_destroy(&mn->headends);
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
	mprot_lsp_flush(mn);
	destroy_all(mn, MPROT_KIND_GROUP, mprot_group_destroy);
	destroy_all(mn, MPROT_KIND_PATH, mprot_path_destroy);
	destroy_all(mn, MPROT_KIND_TRIGGER, mprot_trigger_destroy);
	destroy_all(mn, MPROT_KIND_PORT, mprot_port_destroy);
	rtnl_unlock();

	mprot_routes_destroy(mn);
	cancel_work_sync(&mn->resize_work);
}

/* The core lets a grace period pass after pre_exit: no packet outlasts it. */
struct pernet_operations mprot_net_flush_ops = {
	.pre_exit = mprot_net_flush,
};
