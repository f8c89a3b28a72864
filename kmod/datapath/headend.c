// SPDX-License-Identifier: GPL-2.0-only

#include <linux/ethtool.h>
#include <linux/if_arp.h>
#include <net/addrconf.h>
#include <net/sch_generic.h>

#include "core/compat.h"
#include "core/event.h"
#include "datapath/forward.h"
#include "datapath/headend.h"
#include "datapath/mtu.h"
#include "datapath/shortcut.h"
#include "dev/device.h"
#include "model/lsp.h"

/* Left to the last moment: the device that the packet leaves by may do them in hardware. */
#define OFFLOADS (NETIF_F_SG | NETIF_F_HW_CSUM | NETIF_F_HIGHDMA | NETIF_F_ALL_TSO | \
		  NETIF_F_GSO_UDP_L4)

/*
 * For Ethernet and eight labels, which a received packet has room for. To ask for more would have
 * IP copy each one that it forwards. What needs more is copied later.
 */
#define HEADROOM (ETH_HLEN + 8 * MPROT_LSE_LEN)

static struct rtnl_link_ops mprot_headend_ops;

struct watch {
	struct mprot_group_watch group;
	struct net_device *dev;
};

struct mprot_headend {
	struct mprot_net *mn;
	struct mprot_lsp __rcu *lsp;
	unsigned int room;	/* see mprot_mtu_room(); read by packets */

	/* Under RTNL. */
	struct mprot_mtu_basis basis;
	struct watch *watches;	/* on the groups that the MTU depends on */
	unsigned int n_watches;	/* that the latest walk asked for */
	unsigned int max_watches;
	bool chained;
	char name[IFNAMSIZ];	/* as last reported */
};

static struct mprot_headend *headend_of(const struct net_device *dev)
{
	return netdev_priv(dev);
}

struct mprot_lsp *mprot_headend_lsp(const struct net_device *dev)
{
	return rtnl_dereference(headend_of(dev)->lsp);
}

static int enter(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	struct net_device *dev = skb->dev;
	struct mprot_headend *headend = headend_of(dev);
	struct mprot_lsp *lsp = rcu_dereference(headend->lsp);

	if (likely(lsp)) {
		skb_dst_drop(skb);
		dev_sw_netstats_tx_add(dev, 1, skb->len);
		if (!mprot_shortcut_enter(headend->mn, lsp, skb))
			mprot_forward_enter(headend->mn, lsp, skb);
	} else {
		dev_core_stats_tx_dropped_inc(dev);
		kfree_skb_reason(skb, SKB_DROP_REASON_DEV_READY);
	}
	return 0;
}

static netdev_tx_t mprot_headend_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct mprot_headend *headend = headend_of(dev);
	unsigned int room = READ_ONCE(headend->room);

	rcu_read_lock();
	if (likely(room >= IPV6_MIN_MTU) || !mprot_mtu_enforce(headend->mn, skb, room, enter))
		enter(NULL, NULL, skb);
	rcu_read_unlock();
	return NETDEV_TX_OK;
}

/*
 * Whether dev_queue_xmit() would only hand @skb to us. It finishes a tunnel's offloads, which use
 * the fields that labels need. A device that is down has a qdisc that drops.
 */
static bool would_pass(struct net_device *dev, const struct sk_buff *skb)
{
	return !skb->encapsulation && dev->features & NETIF_F_HW_CSUM &&
	       !rcu_dereference(netdev_get_tx_queue(dev, 0)->qdisc)->enqueue &&
	       !mprot_dev_has_egress_hooks(dev) && !dev_nit_active(dev);
}

/*
 * To pass through dev_queue_xmit() twice would make a head-end dearer than a stock route that pushes
 * labels. So IP's packets skip the first time, if they can take the short cut, and the device has no
 * qdisc, filter or capture.
 */
static int mprot_headend_output(struct neighbour *neighbour, struct sk_buff *skb)
{
	struct net_device *dev = neighbour->dev;
	struct mprot_headend *headend = headend_of(dev);
	unsigned int len = skb->len;
	struct mprot_lsp *lsp;
	bool sent;

	rcu_read_lock();
	local_bh_disable();
	lsp = rcu_dereference(headend->lsp);
	sent = lsp && READ_ONCE(headend->room) >= IPV6_MIN_MTU && would_pass(dev, skb) &&
	       mprot_shortcut_enter(headend->mn, lsp, skb);
	if (sent)
		dev_sw_netstats_tx_add(dev, 1, len);
	local_bh_enable();
	rcu_read_unlock();
	return sent ? NET_XMIT_SUCCESS : dev_queue_xmit(skb);
}

/* The entry holds the device, so it cannot outlast the module. */
static int mprot_headend_neigh_construct(struct net_device *dev, struct neighbour *neighbour)
{
	neighbour->output = mprot_headend_output;
	return 0;
}

static int mprot_headend_init(struct net_device *dev)
{
	dev->tstats = __netdev_alloc_pcpu_stats(struct pcpu_sw_netstats, GFP_KERNEL_ACCOUNT);
	return dev->tstats ? 0 : -ENOMEM;
}

static void mprot_headend_free(struct net_device *dev)
{
	free_percpu(dev->tstats);
}

static const struct net_device_ops headend_netdev_ops = {
	.ndo_init = mprot_headend_init,
	.ndo_start_xmit = mprot_headend_xmit,
	.ndo_neigh_construct = mprot_headend_neigh_construct,
	.ndo_get_stats64 = dev_get_tstats64,
};

static const struct ethtool_ops headend_ethtool_ops = {
	.get_link = ethtool_op_get_link,
};

static void headend_setup(struct net_device *dev)
{
	dev->netdev_ops = &headend_netdev_ops;
	dev->ethtool_ops = &headend_ethtool_ops;
	dev->rtnl_link_ops = &mprot_headend_ops;
	dev->needs_free_netdev = true;
	dev->priv_destructor = mprot_headend_free;

	dev->type = ARPHRD_NONE;
	dev->flags = IFF_POINTOPOINT | IFF_NOARP;
	/* Netpoll would send with interrupts off, and a packet may take the state lock. */
	dev->priv_flags |= IFF_NO_QUEUE | IFF_DISABLE_NETPOLL;
	dev->needed_headroom = HEADROOM;
	dev->min_mtu = ETH_MIN_MTU;

	dev->features = OFFLOADS;
	dev->hw_features = OFFLOADS;
	dev->mpls_features = OFFLOADS;
	mprot_netdev_set_lockless_local(dev);
}

/*
 * Below IPv6's minimum the kernel would delete the device's IPv6 routes, even if only
 * an idle backup is that narrow. IPv4 is then held to the real limit as it is sent.
 */
static void set_room(struct net_device *dev, unsigned int room)
{
	/* That takes each packet's route, which is otherwise not worth a reference. */
	if (room < IPV6_MIN_MTU)
		netif_keep_dst(dev);
	WRITE_ONCE(headend_of(dev)->room, room);
	dev->max_mtu = max_t(unsigned int, room, IPV6_MIN_MTU);
}

/* If the stock routes cannot be followed, the MTU rests on a guess until the next change. */
static void set_chained(struct net_device *dev, bool chained)
{
	struct mprot_headend *headend = headend_of(dev);
	struct mprot_net *mn = headend->mn;

	WRITE_ONCE(mn->chained, mn->chained + chained - headend->chained);
	if (chained)
		mprot_rtnl_listen(&mn->route_events);
	/* A route may have changed since the walk, while nothing was listening for that. */
	if (chained && !headend->chained)
		mprot_headends_resize_later(mn);
	headend->chained = chained;
}

static void watch_group(struct mprot_mtu_basis *basis, struct mprot_group *group)
{
	struct mprot_headend *headend = container_of(basis, struct mprot_headend, basis);

	if (headend->n_watches < headend->max_watches)
		list_add_tail(&headend->watches[headend->n_watches].group.node, &group->watches);
	headend->n_watches++;
}

static void unwatch_groups(struct mprot_headend *headend)
{
	unsigned int i;

	for (i = 0; i < min(headend->n_watches, headend->max_watches); i++)
		list_del_init(&headend->watches[i].group.node);
	headend->n_watches = 0;
}

static void forget_groups(struct mprot_headend *headend)
{
	unwatch_groups(headend);
	kvfree(headend->watches);
	headend->watches = NULL;
	headend->max_watches = 0;
}

static void resize(struct net_device *dev);

static void group_changed(struct mprot_group_watch *watch)
{
	resize(container_of(watch, struct watch, group)->dev);
}

/* Make room for the watches that the latest walk asked for, which are all ended. */
static bool grow_watches(struct net_device *dev)
{
	struct mprot_headend *headend = headend_of(dev);
	unsigned int i, n = headend->n_watches;
	struct watch *watches = kvcalloc(n, sizeof(*watches), GFP_KERNEL_ACCOUNT);

	if (!watches)
		return false;

	for (i = 0; i < n; i++)
		watches[i] = (struct watch){ .group.changed = group_changed, .dev = dev };
	forget_groups(headend);
	headend->watches = watches;
	headend->max_watches = n;
	return true;
}

/* Work out the room for @lsp, and watch all that it rests on. False if that needs more memory. */
static bool measure(struct net_device *dev, const struct mprot_lsp *lsp)
{
	struct mprot_headend *headend = headend_of(dev);

	do {
		unwatch_groups(headend);
		set_room(dev, mprot_mtu_room(headend->mn, lsp, &headend->basis));
		if (headend->n_watches <= headend->max_watches)
			return true;
	} while (grow_watches(dev));
	return false;
}

/* An operator may set a smaller MTU, which stands for as long as it fits. */
static void resize(struct net_device *dev)
{
	struct mprot_headend *headend = headend_of(dev);
	bool follow = dev->mtu == dev->max_mtu;

	if (!measure(dev, mprot_headend_lsp(dev)))
		netdev_err(dev, "no memory to have the MTU follow every group; add it anew\n");
	set_chained(dev, headend->basis.chained);

	if ((follow || dev->mtu > dev->max_mtu) && dev_set_mtu(dev, dev->max_mtu))
		netdev_err(dev, "cannot change the MTU to %u\n", dev->max_mtu);
	cond_resched();
}

unsigned int mprot_headend_room(const struct net_device *dev)
{
	return READ_ONCE(headend_of(dev)->room);
}

void mprot_headends_resize(struct mprot_net *mn)
{
	struct mprot_lsp *lsp;
	unsigned long ifindex;

	xa_for_each(&mn->headends, ifindex, lsp)
		resize(lsp->dev);
}

void mprot_headends_follow_chains(struct mprot_net *mn)
{
	struct mprot_lsp *lsp;
	unsigned long ifindex;

	if (mn->chained)
		xa_for_each(&mn->headends, ifindex, lsp)
			if (headend_of(lsp->dev)->chained)
				resize(lsp->dev);
}

void mprot_headends_resize_later(struct mprot_net *mn)
{
	if (READ_ONCE(mn->chained))
		queue_work(mprot_unbound_wq(), &mn->resize_work);
}

void mprot_headends_resize_work(struct work_struct *work)
{
	rtnl_lock();
	mprot_headends_follow_chains(container_of(work, struct mprot_net, resize_work));
	rtnl_unlock();
}

static void bind(struct net_device *dev, struct mprot_lsp *lsp)
{
	struct mprot_headend *headend = headend_of(dev);
	struct mprot_lsp *old = mprot_headend_lsp(dev);

	if (lsp) {
		lsp->dev = dev;
		mprot_lsp_enter(headend->mn, lsp, old);
	}
	rcu_assign_pointer(headend->lsp, lsp);
	/* Its place is reserved, so this cannot fail. NULL erases it. */
	xa_store(&headend->mn->headends, dev->ifindex, lsp, GFP_KERNEL);
	mprot_lsp_retire(headend->mn, old);
	mprot_lsps_announce(headend->mn);
}

/* Nothing is to go down the LSP unasked: IPv6 makes itself no address, and looks for no router. */
static void quieten_ipv6(struct net_device *dev)
{
	struct inet6_dev *idev = __in6_dev_get(dev);

	if (idev) {
		WRITE_ONCE(idev->cnf.addr_gen_mode, IN6_ADDR_GEN_MODE_NONE);
		WRITE_ONCE(idev->cnf.rtr_solicits, 0);
	}
}

static int start(struct mprot_net *mn, struct net_device *dev)
{
	int ret;

	quieten_ipv6(dev);

	/* Set any sooner, it would have a router join ff02::2 and report that down the LSP. */
	dev->flags |= IFF_MULTICAST;

	ret = dev_open(dev, NULL);
	if (ret)
		return ret;
	return xa_reserve(&mn->headends, dev->ifindex, GFP_KERNEL);
}

static int create(struct mprot_net *mn, const char *name, struct mprot_lsp *lsp)
{
	struct mprot_headend *headend;
	struct net_device *dev;
	int ret;

	dev = alloc_netdev(sizeof(*headend), name, NET_NAME_USER, headend_setup);
	if (!dev)
		return -ENOMEM;

	dev_net_set(dev, mn->net);
	headend = headend_of(dev);
	headend->mn = mn;
	headend->basis.uses = watch_group;
	ret = measure(dev, lsp) ? 0 : -ENOMEM;
	dev->mtu = dev->max_mtu;

	ret = ret ?: register_netdevice(dev);
	if (ret) {
		forget_groups(headend);
		free_netdev(dev);
		return ret;
	}

	ret = start(mn, dev);
	if (ret) {
		forget_groups(headend);
		unregister_netdevice(dev);
		return ret;
	}

	bind(dev, lsp);
	set_chained(dev, headend->basis.chained);
	return 0;
}

/* @old_owner is that of the binding before a replace. */
static void report(struct net_device *dev, enum mprot_op op, u8 old_owner)
{
	struct mprot_headend *headend = headend_of(dev);
	struct mprot_lsp *lsp = mprot_headend_lsp(dev);
	struct mprot_edit edit = {
		.kind = MPROT_KIND_LSP,
		.op = op,
		.name = dev->name,
		.lsps = &lsp,
		.n_lsps = 1,
	};

	if (op == MPROT_OP_REPLACE && strcmp(headend->name, dev->name))
		edit.old_name = headend->name;
	__set_bit(old_owner, edit.owners.bits);
	__set_bit(lsp->owner, edit.owners.bits);
	mprot_event_edit(headend->mn, &edit);
	strscpy(headend->name, dev->name, sizeof(headend->name));
}

int mprot_headend_apply(struct mprot_net *mn, const char *name, struct mprot_lsp *lsp,
			struct mprot_err *err)
{
	struct net_device *dev = __dev_get_by_name(mn->net, name);
	int ret;

	if (dev && !mprot_dev_is_headend(dev))
		return mprot_refuse(err, -EEXIST, "device %s exists, and is no head-end", name);
	if (dev && mprot_lsp_equal(mprot_headend_lsp(dev), lsp)) {
		mprot_lsp_discard(lsp);
		return 0;
	}

	if (dev) {
		u8 old_owner = mprot_headend_lsp(dev)->owner;

		bind(dev, lsp);
		resize(dev);
		report(dev, MPROT_OP_REPLACE, old_owner);
		return 0;
	}

	ret = create(mn, name, lsp);
	if (!ret)
		report(lsp->dev, MPROT_OP_ADD, lsp->owner);
	return ret;
}

static void remove(struct net_device *dev, struct list_head *unregister)
{
	forget_groups(headend_of(dev));
	set_chained(dev, false);
	bind(dev, NULL);
	unregister_netdevice_queue(dev, unregister);
}

void mprot_headend_delete(struct net_device *dev, struct list_head *unregister)
{
	report(dev, MPROT_OP_DEL, mprot_headend_lsp(dev)->owner);
	remove(dev, unregister);
}

void mprot_headends_flush(struct mprot_net *mn)
{
	struct mprot_lsp *lsp;
	unsigned long ifindex;
	LIST_HEAD(unregister);

	xa_for_each(&mn->headends, ifindex, lsp)
		remove(lsp->dev, &unregister);
	unregister_netdevice_many(&unregister);
}

/* Without a setup function rtnetlink can delete a head-end, but not make one. */
static struct rtnl_link_ops mprot_headend_ops __read_mostly = {
	.kind = KBUILD_MODNAME,
	.dellink = mprot_headend_delete,
};

static int mprot_headend_event(struct notifier_block *block, unsigned long event, void *data)
{
	struct net_device *dev = netdev_notifier_info_to_dev(data);
	const struct netdev_notifier_info_ext *info = data;

	if (!mprot_dev_is_headend(dev))
		return NOTIFY_DONE;

	if (event == NETDEV_CHANGENAME)
		report(dev, MPROT_OP_REPLACE, mprot_headend_lsp(dev)->owner);
	if (event == NETDEV_CHANGEMTU) {
		/* An operator had set it too low for IPv6, which has just started afresh. */
		if (info->ext.mtu < IPV6_MIN_MTU)
			quieten_ipv6(dev);
		/* A stock route may lead from another head-end into this one. */
		mprot_headends_resize_later(headend_of(dev)->mn);
	}
	return NOTIFY_DONE;
}

static struct notifier_block headend_notifier = {
	.notifier_call = mprot_headend_event,
	.priority = ADDRCONF_NOTIFY_PRIORITY - 1,
};

int mprot_headends_init(void)
{
	int ret = register_netdevice_notifier(&headend_notifier);

	if (ret)
		return ret;
	ret = rtnl_link_register(&mprot_headend_ops);
	if (ret)
		unregister_netdevice_notifier(&headend_notifier);
	return ret;
}

void mprot_headends_exit(void)
{
	rtnl_link_unregister(&mprot_headend_ops);
	unregister_netdevice_notifier(&headend_notifier);
}
