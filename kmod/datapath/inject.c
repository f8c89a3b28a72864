// SPDX-License-Identifier: GPL-2.0-only

#include <linux/etherdevice.h>
#include <linux/if_arp.h>

#include "datapath/forward.h"
#include "datapath/inject.h"
#include "datapath/leg.h"

/* It comes from no neighbour, so its source address is all zero. */
static void set_arrival(struct sk_buff *skb, struct net_device *dev)
{
	skb->dev = dev;
	skb->protocol = htons(ETH_P_MPLS_UC);
	skb_reset_network_header(skb);
	skb_set_mac_header(skb, dev->type == ARPHRD_ETHER ? -ETH_HLEN : 0);
	skb_reset_mac_len(skb);
	if (dev->type == ARPHRD_ETHER) {
		*eth_hdr(skb) = (struct ethhdr){ .h_proto = skb->protocol };
		memcpy(eth_hdr(skb)->h_dest, dev->dev_addr, ETH_ALEN);
	}
}

static void receive(struct mprot_net *mn, struct sk_buff *skb, struct net_device *dev)
{
	set_arrival(skb, dev);
	if (mprot_forward_receive(mn, skb) != NF_ACCEPT)
		return;

	/* A bridge would refuse that address. */
	if (netif_is_bridge_port(dev))
		skb->dev = netdev_master_upper_dev_get_rcu(dev) ?: dev;
	mprot_receive_anew(skb);
}

int mprot_inject(struct mprot_net *mn, int ifindex, const void *data, unsigned int len,
		 struct mprot_err *err)
{
	struct sk_buff *skb = alloc_skb(LL_MAX_HEADER + len, GFP_KERNEL_ACCOUNT);
	struct net_device *dev;
	int ret = 0;

	if (!skb)
		return -ENOMEM;
	skb_reserve(skb, LL_MAX_HEADER);
	skb_put_data(skb, data, len);

	local_bh_disable();
	rcu_read_lock();
	dev = dev_get_by_index_rcu(mn->net, ifindex);
	if (!dev)
		ret = mprot_refuse(err, -ENODEV, "no device has the index %d", ifindex);
	else if (!netif_running(dev))
		ret = mprot_refuse(err, -ENETDOWN, "device %s is down", dev->name);
	else
		receive(mn, skb, dev);
	rcu_read_unlock();
	local_bh_enable();

	if (ret)
		kfree_skb_reason(skb, SKB_DROP_REASON_DEV_READY);
	return ret;
}
