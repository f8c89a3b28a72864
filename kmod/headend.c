// SPDX-License-Identifier: GPL-2.0-only

#include <linux/ethtool.h>
#include <linux/if_arp.h>
#include <net/addrconf.h>

#include "compat.h"
#include "event.h"
#include "forward.h"
#include "headend.h"
#include "lsp.h"

/* Left to the last moment: the device that the packet leaves by may do them in hardware. */
#define OFFLOADS (NETIF_F_SG | NETIF_F_HW_CSUM | NETIF_F_HIGHDMA | NETIF_F_ALL_TSO | \
		  NETIF_F_GSO_UDP_L4)

struct mprot_headend {
	struct mprot_net *mn;
	struct mprot_lsp __rcu *lsp;
};

static struct mprot_headend *headend_of(const struct net_device *dev)
{
	return netdev_priv(dev);
}

struct mprot_lsp *mprot_headend_lsp(const struct net_device *dev)
{
	return rtnl_dereference(headend_of(dev)->lsp);
}

static netdev_tx_t mprot_headend_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct mprot_headend *headend = headend_of(dev);
	struct mprot_lsp *lsp;

	rcu_read_lock();
	lsp = rcu_dereference(headend->lsp);
	if (likely(lsp)) {
		dev_sw_netstats_tx_add(dev, 1, skb->len);
		mprot_forward_enter(headend->mn, lsp, skb);
	} else {
		dev_core_stats_tx_dropped_inc(dev);
		kfree_skb(skb);
	}
	rcu_read_unlock();
	return NETDEV_TX_OK;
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
	dev->needed_headroom = LL_MAX_HEADER;
	dev->min_mtu = ETH_MIN_MTU;

	dev->features = OFFLOADS;
	dev->hw_features = OFFLOADS;
	dev->mpls_features = OFFLOADS;
	mprot_netdev_set_lockless_local(dev);
}

/* The largest packet that fits under the labels on every path. */
static unsigned int fitting_mtu(const struct mprot_lsp *lsp)
{
	const struct mprot_branch *branch;
	int i, mtu = ETH_MAX_MTU;

	mprot_for_each_branch(branch, lsp) {
		const struct mprot_group_conf *group = mprot_group_conf(branch->group);

		for (i = 0; i < group->n_paths; i++) {
			const struct mprot_path_setup *path = mprot_path_setup(group->paths[i]);
			const struct mprot_action *action;
			int depth;

			action = mprot_branch_action(branch, group->paths[i]);
			if (!path->link || action->type == MPROT_ACTION_TYPE_DROP)
				continue;

			depth = (path->conf.hop.push.n + mprot_action_depth(action)) * MPROT_LSE_LEN;
			if (group->duplicate && group->sequence)
				depth += MPROT_CW_LEN;
			mtu = min(mtu, (int)path->link->mtu - depth);
		}
	}
	return max(mtu, ETH_MIN_MTU);
}

/* An operator may set a smaller MTU, which stands for as long as it fits. */
static void resize(struct net_device *dev)
{
	unsigned int mtu = fitting_mtu(mprot_headend_lsp(dev));
	bool follow = dev->mtu == dev->max_mtu || dev->mtu > mtu;

	dev->max_mtu = mtu;
	if (follow && dev_set_mtu(dev, mtu))
		netdev_err(dev, "cannot change the MTU to %u\n", mtu);
}

void mprot_headends_resize(struct mprot_net *mn)
{
	struct net_device *dev;
	unsigned long ifindex;

	xa_for_each(&mn->headends, ifindex, dev)
		resize(dev);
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
	mprot_lsp_retire(headend->mn, old);
	mprot_lsps_announce(headend->mn);
}

static int start(struct mprot_net *mn, struct net_device *dev)
{
	struct inet6_dev *idev = __in6_dev_get(dev);
	int ret;

	/* With an address of its own it would send router solicitations down the LSP. */
	if (idev)
		idev->cnf.addr_gen_mode = IN6_ADDR_GEN_MODE_NONE;

	/* Set any sooner, it would have a router join ff02::2 and report that down the LSP. */
	dev->flags |= IFF_MULTICAST;

	ret = dev_open(dev, NULL);
	if (ret)
		return ret;
	return xa_err(xa_store(&mn->headends, dev->ifindex, dev, GFP_KERNEL));
}

static int create(struct mprot_net *mn, const char *name, struct mprot_lsp *lsp)
{
	struct net_device *dev;
	int ret;

	dev = alloc_netdev(sizeof(struct mprot_headend), name, NET_NAME_USER, headend_setup);
	if (!dev)
		return -ENOMEM;

	dev_net_set(dev, mn->net);
	headend_of(dev)->mn = mn;
	dev->max_mtu = fitting_mtu(lsp);
	dev->mtu = dev->max_mtu;

	ret = register_netdevice(dev);
	if (ret) {
		free_netdev(dev);
		return ret;
	}

	ret = start(mn, dev);
	if (ret) {
		unregister_netdevice(dev);
		return ret;
	}

	bind(dev, lsp);
	return 0;
}

int mprot_headend_apply(struct mprot_net *mn, const char *name, struct mprot_lsp *lsp,
			struct mprot_err *err)
{
	struct net_device *dev = __dev_get_by_name(mn->net, name);
	int ret;

	if (dev && !mprot_is_headend(dev))
		return mprot_refuse(err, -EEXIST, "device %s exists, and is no head-end", name);
	if (dev && mprot_lsp_equal(mprot_headend_lsp(dev), lsp)) {
		mprot_lsp_discard(lsp);
		return 0;
	}

	if (dev) {
		bind(dev, lsp);
		resize(dev);
	} else {
		ret = create(mn, name, lsp);
		if (ret)
			return ret;
	}

	mprot_event_config(mn, MPROT_KIND_LSP, dev ? MPROT_OP_REPLACE : MPROT_OP_ADD, name);
	return 0;
}

static void remove(struct net_device *dev, struct list_head *unregister)
{
	xa_erase(&headend_of(dev)->mn->headends, dev->ifindex);
	bind(dev, NULL);
	unregister_netdevice_queue(dev, unregister);
}

void mprot_headend_delete(struct net_device *dev, struct list_head *unregister)
{
	mprot_event_config(headend_of(dev)->mn, MPROT_KIND_LSP, MPROT_OP_DEL, dev->name);
	remove(dev, unregister);
}

void mprot_headend_renamed(struct net_device *dev)
{
	mprot_event_config(headend_of(dev)->mn, MPROT_KIND_LSP, MPROT_OP_REPLACE, dev->name);
}

void mprot_headends_flush(struct mprot_net *mn)
{
	struct net_device *dev;
	unsigned long ifindex;
	LIST_HEAD(unregister);

	xa_for_each(&mn->headends, ifindex, dev)
		remove(dev, &unregister);
	unregister_netdevice_many(&unregister);
}

/* Without a setup function rtnetlink can delete a head-end, but not make one. */
struct rtnl_link_ops mprot_headend_ops __read_mostly = {
	.kind = KBUILD_MODNAME,
	.dellink = mprot_headend_delete,
};
