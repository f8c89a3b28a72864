// SPDX-License-Identifier: GPL-2.0-only
/*
 * A port takes packets at its device's netfilter ingress hook. Two things get in the way.
 *
 * A member of a bond or a bridge sees frames before its master does, though the
 * neighbours and their BFD sessions are known by the master's name. So a member
 * leaves to the master what is the master's.
 *
 * To shape what a device receives, tc sends it through an IFB device, which hands it
 * back beyond the hook. The only place left before stock MPLS is the device's receive
 * handler. There is one of those, and a macvlan or a master needs it too, so a port
 * takes it only while an IFB device is up and its own has something that could redirect.
 */

#include <linux/if_arp.h>
#include <linux/rtnetlink.h>
#include <net/sch_generic.h>

#include "core/event.h"
#include "core/state.h"
#include "datapath/express.h"
#include "datapath/port.h"
#include "dev/device.h"
#include "dev/input.h"
#include "oam/gach_rx.h"

static bool is_for_master(const struct mprot_port *port, const struct sk_buff *skb)
{
	if (!READ_ONCE(port->member))
		return false;
	if (skb->protocol != htons(ETH_P_MPLS_UC))
		return READ_ONCE(port->covered);
	if (skb->pkt_type != PACKET_HOST && READ_ONCE(port->bridged))
		return true;
	if (mprot_gach_is_unlabelled(skb))
		return !mprot_gach_has_session(port->obj.mn, skb);
	return READ_ONCE(port->covered);
}

static unsigned int either_hook(const struct mprot_port *port, struct sk_buff *skb)
{
	struct mprot_net *mn = port->obj.mn;

	if (READ_ONCE(port->input_off) && skb->protocol == htons(ETH_P_MPLS_UC))
		return mprot_express_untied(mn, skb);
	/* Pairs with mprot_ports_set_punting(), so that the hook finds the punter. */
	if (smp_load_acquire(&mn->punting))
		return mprot_express_punting_hook(mn, skb, NULL);
	return mprot_express_hook(mn, skb, NULL);
}

static unsigned int mprot_port_hook(void *priv, struct sk_buff *skb,
				    const struct nf_hook_state *state)
{
	const struct mprot_port *port = priv;

	/* The receive handler is not to take this packet a second time. */
	mprot_skb_take_ifb_mark(skb);
	if (is_for_master(port, skb))
		return NF_ACCEPT;
	return either_hook(port, skb);
}

static rx_handler_result_t mprot_port_handle_frame(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	const struct mprot_port *port = rcu_dereference(skb->dev->rx_handler_data);

	if (mprot_skb_take_ifb_mark(skb) && either_hook(port, skb) == NF_STOLEN)
		return RX_HANDLER_CONSUMED;
	return RX_HANDLER_PASS;
}

/* The port that serves @dev: the one that has its real name, or else the oldest. */
static struct mprot_port *port_of(struct mprot_net *mn, const struct net_device *dev)
{
	struct mprot_obj *obj = mprot_obj_find(mn, MPROT_KIND_PORT, dev->name);
	unsigned long id;

	if (obj)
		return mprot_port(obj);
	if (mn->aliases)
		xa_for_each(&mn->objects[MPROT_KIND_PORT], id, obj)
			if (rtnl_dereference(mprot_port(obj)->link->dev) == dev)
				return mprot_port(obj);
	return NULL;
}

static bool has_master_port(struct mprot_net *mn, struct net_device *dev)
{
	while ((dev = mprot_dev_master(dev)))
		if (port_of(mn, dev))
			return true;
	return false;
}

/* A bond only joins links. Any other master may pass frames on to other routers. */
static bool is_bridged(struct net_device *dev)
{
	while ((dev = mprot_dev_master(dev)))
		if (!netif_is_lag_master(dev))
			return true;
	return false;
}

static bool has_other_hooks(const struct mprot_port *port)
{
	const struct nf_hook_entries *entries;
	unsigned int hooks;

	rcu_read_lock();
	entries = rcu_dereference(port->dev->nf_hooks_ingress);
	hooks = entries ? entries->num_hook_entries : 0;
	rcu_read_unlock();
	return hooks > !!port->hook;
}

/* Without news of qdiscs, it has to assume one. Of chains and BPF programs there is none. */
static bool may_be_shaped(const struct mprot_port *port)
{
	struct netdev_queue *queue = dev_ingress_queue(port->dev);
	struct mprot_net *mn = port->obj.mn;

	if (!mn->ifbs)
		return false;
	if (mprot_rtnl_listen(&mn->qdiscs))
		return true;

	mprot_rtnl_catch_up_later(&mn->qdiscs);
	return has_other_hooks(port) || mprot_dev_has_tcx_ingress(port->dev) ||
	       (queue && rtnl_dereference(queue->qdisc_sleeping)->flags & TCQ_F_INGRESS);
}

/* The new one comes first, so that no packet finds neither. */
static int set_hook(struct mprot_port *port, struct nf_hook_ops *hook)
{
	struct net *net = port->obj.mn->net;

	if (hook == port->hook)
		return 0;

	if (hook) {
		int ret;

		hook->dev = port->dev;
		ret = nf_register_net_hook(net, hook);
		if (ret)
			return ret;
	}
	if (port->hook)
		nf_unregister_net_hook(net, port->hook);
	port->hook = hook;
	return 0;
}

static struct nf_hook_ops *hook_for(struct mprot_port *port)
{
	if (port->member || port->shaped || port->input_off)
		return &port->careful_hook;
	return port->obj.mn->punting ? &port->punting_hook : &port->plain_hook;
}

static void release_handler(struct mprot_port *port)
{
	if (port->handler)
		netdev_rx_handler_unregister(port->dev);
	port->handler = false;
}

static void detach(struct mprot_port *port)
{
	release_handler(port);
	set_hook(port, NULL);
	if (port->joined)
		dev_mc_del(port->dev, mprot_tp_address);
	port->joined = false;
	port->shaped = false;
	port->dev = NULL;
}

/* Brings the port into line with its device. It is left detached if that fails. */
static int attach(struct mprot_port *port)
{
	struct net_device *dev = rtnl_dereference(port->link->dev);
	struct mprot_net *mn = port->obj.mn;
	int ret;

	port->twin = dev && port_of(mn, dev) != port;
	if (dev != port->dev || port->twin)
		detach(port);
	if (!dev || port->twin)
		return 0;

	port->dev = dev;
	WRITE_ONCE(port->member, mprot_dev_master(dev));
	WRITE_ONCE(port->bridged, is_bridged(dev));
	WRITE_ONCE(port->input_off, mprot_input_is_off(mn, dev));
	WRITE_ONCE(port->covered, has_master_port(mn, dev));
	/* What a member gets back from an IFB device goes on to its master's hook. */
	port->shaped = !port->covered && may_be_shaped(port);
	if (!port->shaped)
		release_handler(port);

	ret = set_hook(port, hook_for(port));
	if (!ret && !port->joined && dev->type == ARPHRD_ETHER) {
		ret = dev_mc_add(dev, mprot_tp_address);
		port->joined = !ret;
	}
	if (ret)
		detach(port);
	else if (mprot_port_is_diverted(port))
		port->handler = !netdev_rx_handler_register(dev, mprot_port_handle_frame, port);
	return ret;
}

static void review(struct mprot_port *port)
{
	if (attach(port))
		net_err_ratelimited(KBUILD_MODNAME ": no memory to attach port %s; add it anew\n",
				    port->link->name);
}

void mprot_ports_review(struct mprot_net *mn)
{
	struct mprot_obj *obj;
	unsigned long id;

	/* Twins let go first, since the port that takes over may need the receive handler. */
	xa_for_each(&mn->objects[MPROT_KIND_PORT], id, obj)
		if (mprot_port(obj)->dev && port_of(mn, mprot_port(obj)->dev) != mprot_port(obj))
			detach(mprot_port(obj));
	xa_for_each(&mn->objects[MPROT_KIND_PORT], id, obj)
		review(mprot_port(obj));
}

void mprot_ports_set_punting(struct mprot_net *mn, bool punting)
{
	/* Pairs with either_hook(). */
	smp_store_release(&mn->punting, punting);
	mprot_ports_review(mn);
}

/* Whether a port on @dev makes a difference to other ports: its members, or its twins. */
static bool concerns_others(const struct mprot_net *mn, const struct net_device *dev)
{
	return mn->aliases || (dev && (netif_is_bridge_master(dev) || netif_is_lag_master(dev)));
}

static void follow_device(struct mprot_obj *obj)
{
	struct mprot_port *port = mprot_port(obj);
	struct mprot_net *mn = port->obj.mn;
	bool others = concerns_others(mn, port->dev);

	review(port);
	if (others || concerns_others(mn, port->dev))
		mprot_ports_review(mn);
}

static const struct mprot_link_ops link_ops = {
	.moved = follow_device,
};

void mprot_ports_see_event(struct mprot_net *mn, unsigned long event, struct net_device *dev)
{
	if (mprot_dev_is_ifb(dev) && (event == NETDEV_UP || event == NETDEV_DOWN)) {
		mn->ifbs += event == NETDEV_UP ? 1 : -1;
		mprot_ports_review(mn);
	} else if (event == NETDEV_CHANGEUPPER) {
		mprot_ports_review(mn);
	} else if (event == NETDEV_UNREGISTER && mn->ifbs) {
		/* The last macvlan of a device gives its handler back, but not just yet. */
		mprot_rtnl_catch_up(&mn->qdiscs);
	}
}

static void hear_qdisc(struct mprot_rtnl *rtnl, const struct nlmsghdr *nlh)
{
	if (nlh->nlmsg_type == RTM_NEWQDISC || nlh->nlmsg_type == RTM_DELQDISC)
		mprot_rtnl_catch_up(rtnl);
}

static int follow_qdiscs(struct mprot_rtnl *rtnl)
{
	rtnl_lock();
	mprot_ports_review(container_of(rtnl, struct mprot_net, qdiscs));
	rtnl_unlock();
	return 0;
}

void mprot_ports_init(struct mprot_net *mn)
{
	static const struct mprot_rtnl_ops ops = { RTNLGRP_TC, hear_qdisc, follow_qdiscs };

	mprot_rtnl_init(&mn->qdiscs, mn->net, &ops);
}

void mprot_port_destroy(struct mprot_obj *obj)
{
	struct mprot_port *port = mprot_port(obj);
	struct mprot_net *mn = obj->mn;
	bool others = concerns_others(mn, port->dev);

	detach(port);
	mprot_state_lock(mn);
	mprot_link_unwatch(&port->link_watch);
	mprot_state_unlock(mn);
	mprot_link_put(port->link);
	mprot_obj_destroy(obj);
	if (others)
		mprot_ports_review(mn);
}

int mprot_port_add(struct mprot_net *mn, const char *name)
{
	struct mprot_port *port = mprot_obj_create(mn, MPROT_KIND_PORT, name, sizeof(*port));
	int ret;

	if (!port)
		return -ENOMEM;

	port->plain_hook = (struct nf_hook_ops){
		.hook = mprot_express_hook,
		.priv = mn,
		.pf = NFPROTO_NETDEV,
		.hooknum = NF_NETDEV_INGRESS,
		/* The operator's own ingress filters come first. */
		.priority = INT_MAX,
	};
	port->punting_hook = port->plain_hook;
	port->punting_hook.hook = mprot_express_punting_hook;
	port->careful_hook = port->plain_hook;
	port->careful_hook.hook = mprot_port_hook;
	port->careful_hook.priv = port;

	port->link = mprot_link_get(mn, name);
	ret = port->link ? attach(port) : -ENOMEM;
	if (ret) {
		mprot_port_destroy(&port->obj);
		return ret;
	}

	mprot_state_lock(mn);
	mprot_link_watch(port->link, &port->link_watch, &port->obj, &link_ops);
	mprot_state_unlock(mn);
	if (concerns_others(mn, port->dev))
		mprot_ports_review(mn);
	return MPROT_CHANGED;
}
