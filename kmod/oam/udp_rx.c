// SPDX-License-Identifier: GPL-2.0-only
/*
 * There is no socket. Datagrams are taken at LOCAL_IN, behind the firewall, and
 * BFD only from our own peers, so that a BFD daemon can serve the others on the
 * same port.
 */

#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <linux/rtnetlink.h>
#include <net/ip.h>
#include <net/netfilter/nf_conntrack.h>
#include <net/udp.h>

#include "core/hooks.h"
#include "dev/udp.h"
#include "oam/bfd_rx.h"
#include "oam/clash.h"
#include "oam/fis.h"
#include "oam/multihop.h"
#include "oam/udp_rx.h"

struct datagram {
	struct mprot_key key;
	int ifindex;	/* the device itself, not its VRF */
	int offset;	/* of the UDP header */
	u16 port;	/* its destination */
	u8 ttl;
};

static bool is_our_bfd(struct mprot_net *mn, const struct sk_buff *skb, const struct datagram *dgram)
{
	const int your_discr_offset = sizeof(struct udphdr) + MPROT_BFD_YOUR_DISCR_AT;
	bool multihop = dgram->key.type == MPROT_LISTEN_BFD_MULTIHOP;
	const __be32 *discr;
	__be32 buffer;

	if (!multihop && mprot_listener_first(mn, &dgram->key))
		return true;

	discr = skb_header_pointer(skb, dgram->offset + your_discr_offset, sizeof(buffer), &buffer);
	if (discr && mprot_bfd_has_discr(mn, ntohl(*discr)))
		return true;

	/* A daemon may have a session with the same peer, from another address or VRF. */
	return multihop && mprot_multihop_has_session(mn, &dgram->key, skb);
}

static bool is_intact(struct sk_buff *skb, const struct udphdr *udp, const struct datagram *dgram)
{
	bool v4 = dgram->key.addr.family == AF_INET;

	if (ntohs(udp->len) != skb->len - dgram->offset)
		return false;
	if (!udp->check)
		return v4;
	return skb_csum_unnecessary(skb) ||
	       !nf_checksum(skb, NF_INET_LOCAL_IN, dgram->offset, IPPROTO_UDP,
			    dgram->key.addr.family);
}

/*
 * GRO may have joined datagrams, and UDP would part them only after this hook.
 * Returns what became of the last, and counts the others that were dropped.
 */
static int deliver(struct mprot_net *mn, const struct sk_buff *skb, struct datagram *dgram)
{
	bool joined = skb_is_gso(skb) && skb_shinfo(skb)->gso_type & SKB_GSO_UDP_L4;
	unsigned int step = joined ? skb_shinfo(skb)->gso_size : skb->len;
	unsigned int offset = dgram->offset + sizeof(struct udphdr);
	int drop = MPROT_NO_DROP;

	do {
		struct mprot_message msg = {
			.skb = skb,
			.context = dgram->port,
			.offset = offset,
			.room = min(step, skb->len - offset),
		};

		if (drop != MPROT_NO_DROP)
			mprot_count_drop(mn, drop);
		if (dgram->key.type == MPROT_LISTEN_FIS_UDP)
			drop = mprot_fis_receive(mn, &dgram->key, &msg);
		else
			drop = mprot_bfd_receive(mn, &dgram->key, NULL, MPROT_CHANNEL_BFD, &msg);
		offset += msg.room;
	} while (offset < skb->len);
	return drop;
}

static unsigned int mprot_udp_hook4(void *priv, struct sk_buff *skb,
				    const struct nf_hook_state *state);
static unsigned int mprot_udp_hook6(void *priv, struct sk_buff *skb,
				    const struct nf_hook_state *state);

/*
 * Connection tracking enters a flow in its table at the very last hook. Without that
 * each packet would need a new entry, and be dropped whenever the table is full. And
 * a full table gives up the entries that are not assured, as these would never be:
 * our packets are no replies to them. Returns false if a hook has taken @skb.
 */
static bool pass_later_hooks(const struct nf_hook_state *state, struct sk_buff *skb)
{
	nf_hookfn *own = state->pf == NFPROTO_IPV4 ? mprot_udp_hook4 : mprot_udp_hook6;
	enum ip_conntrack_info info;
	struct nf_conn *flow;

	flow = nf_ct_get(skb, &info);
	if (!flow)
		return true;
	if (!test_bit(IPS_ASSURED_BIT, &flow->status))
		set_bit(IPS_ASSURED_BIT, &flow->status);

	return mprot_pass_later_hooks(own, state, skb);
}

static unsigned int receive(const struct nf_hook_state *state, struct sk_buff *skb,
			    struct datagram *dgram)
{
	struct net *net = state->net;
	struct mprot_net *mn = mprot_net(net);
	const struct udphdr *udp;
	struct net_device *dev;
	struct udphdr buffer;
	bool single_hop;
	int drop;

	udp = skb_header_pointer(skb, dgram->offset, sizeof(buffer), &buffer);
	if (!udp)
		return NF_ACCEPT;

	dgram->port = ntohs(udp->dest);
	if (dgram->port == MPROT_BFD_PORT)
		dgram->key.type = MPROT_LISTEN_BFD_UDP;
	else if (dgram->port == READ_ONCE(mn->fis_port) && READ_ONCE(mn->fis_udp_listeners))
		dgram->key.type = MPROT_LISTEN_FIS_UDP;
	else if (dgram->port == MPROT_BFD_MULTIHOP_PORT)
		dgram->key.type = MPROT_LISTEN_BFD_MULTIHOP;
	else
		return NF_ACCEPT;

	dev = dev_get_by_index_rcu(net, dgram->ifindex);
	if (!dev)
		return NF_ACCEPT;
	single_hop = dgram->key.type != MPROT_LISTEN_BFD_MULTIHOP;
	if (single_hop)
		strscpy(dgram->key.dev, dev->name, sizeof(dgram->key.dev));
	if (dgram->key.type != MPROT_LISTEN_FIS_UDP && !is_our_bfd(mn, skb, dgram))
		return NF_ACCEPT;

	if (single_hop && dgram->ttl != MPROT_SINGLE_HOP_TTL)
		drop = MPROT_DROP_UDP_TTL;
	else if (!is_intact(skb, udp, dgram))
		drop = MPROT_DROP_UDP_MALFORMED;
	else
		drop = deliver(mn, skb, dgram);

	if (drop != MPROT_NO_DROP || pass_later_hooks(state, skb))
		mprot_finish(mn, skb, drop);
	return NF_STOLEN;
}

static unsigned int mprot_udp_hook4(void *priv, struct sk_buff *skb,
				    const struct nf_hook_state *state)
{
	const struct iphdr *ip = ip_hdr(skb);
	struct datagram dgram = {};

	if (ip->protocol != IPPROTO_UDP)
		return NF_ACCEPT;

	dgram.key.addr.family = AF_INET;
	dgram.key.addr.v4 = ip->saddr;
	dgram.ifindex = IPCB(skb)->iif;
	dgram.offset = skb_network_offset(skb) + ip_hdrlen(skb);
	dgram.ttl = ip->ttl;
	return receive(state, skb, &dgram);
}

static unsigned int mprot_udp_hook6(void *priv, struct sk_buff *skb,
				    const struct nf_hook_state *state)
{
	const struct ipv6hdr *ip = ipv6_hdr(skb);
	struct datagram dgram = {};

	if (ip->nexthdr != IPPROTO_UDP)
		return NF_ACCEPT;

	dgram.key.addr.family = AF_INET6;
	dgram.key.addr.v6 = ip->saddr;
	dgram.ifindex = IP6CB(skb)->iif;
	dgram.offset = skb_network_offset(skb) + sizeof(*ip);
	dgram.ttl = ip->hop_limit;
	return receive(state, skb, &dgram);
}

static const struct nf_hook_ops udp_hooks[] = {
	{
		.hook = mprot_udp_hook4,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = NF_IP_PRI_LAST - 1,
	}, {
		.hook = mprot_udp_hook6,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = NF_IP6_PRI_LAST - 1,
	}, {
		.hook = mprot_clash_hook,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_LOCAL_OUT,
		.priority = NF_IP_PRI_LAST,
	}, {
		.hook = mprot_clash_hook,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_LOCAL_OUT,
		.priority = NF_IP6_PRI_LAST,
	},
};

static void count_listeners(struct mprot_net *mn, enum mprot_listen type, int delta)
{
	ASSERT_RTNL();

	mn->udp_listeners += delta;
	if (type == MPROT_LISTEN_FIS_UDP)
		WRITE_ONCE(mn->fis_udp_listeners, mn->fis_udp_listeners + delta);
}

static bool is_udp(enum mprot_listen type)
{
	return type == MPROT_LISTEN_BFD_UDP || type == MPROT_LISTEN_BFD_MULTIHOP ||
	       type == MPROT_LISTEN_FIS_UDP;
}

int mprot_udp_get(struct mprot_net *mn, const struct mprot_listener *listener)
{
	int ret = 0;

	if (!is_udp(listener->key.type))
		return 0;

	if (!mn->udp_listeners)
		ret = nf_register_net_hooks(mn->net, udp_hooks, ARRAY_SIZE(udp_hooks));
	if (!ret)
		count_listeners(mn, listener->key.type, 1);
	return ret;
}

void mprot_udp_put(struct mprot_net *mn, const struct mprot_listener *listener)
{
	if (!is_udp(listener->key.type))
		return;

	count_listeners(mn, listener->key.type, -1);
	if (!mn->udp_listeners)
		nf_unregister_net_hooks(mn->net, udp_hooks, ARRAY_SIZE(udp_hooks));
}
