// SPDX-License-Identifier: GPL-2.0-only

#include <linux/if_arp.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "datapath/intercept.h"
#include "datapath/output.h"

/* The longest tunnel that a packet is sure to get through, however low its IP TTL. */
#define TUNNEL_HOPS	16

static bool propagates(const struct mprot_arrival *arrival, const struct mprot_action *action)
{
	return mprot_action_propagates(arrival->mn->net, action);
}

/* These return MPROT_NO_DROP, or an enum mprot_drop. */

static int expose_ip(const struct mprot_arrival *arrival, struct sk_buff *skb,
		     const struct mprot_action *action, unsigned int headroom)
{
	u8 version;

	if (!pskb_may_pull(skb, 1))
		return MPROT_DROP_TRUNCATED;

	version = skb->data[0] >> 4;
	if (version != 4 && version != 6)
		return MPROT_DROP_PAYLOAD;
	if (!pskb_may_pull(skb, version == 4 ? sizeof(struct iphdr) : sizeof(struct ipv6hdr)))
		return MPROT_DROP_TRUNCATED;
	if (skb_cow_head(skb, headroom))
		return MPROT_DROP_NO_MEMORY;

	skb_reset_network_header(skb);
	mprot_expose_ip(skb, propagates(arrival, action), mprot_lse_ttl(arrival->marks));
	return MPROT_NO_DROP;
}

/* Of a payload that looks like IP. Any other gets the greatest. */
static u8 peek_ip_ttl(struct sk_buff *skb)
{
	if (!pskb_may_pull(skb, sizeof(struct iphdr)))
		return U8_MAX;

	switch (skb->data[0] >> 4) {
	case 4:
		return skb->data[offsetof(struct iphdr, ttl)];
	case 6:
		return skb->data[offsetof(struct ipv6hdr, hop_limit)];
	default:
		return U8_MAX;
	}
}

/*
 * The binding pops the last label and is not to propagate its TTL. But a tunnel follows,
 * whose tail may do so, and therefore its labels get no higher TTL than IP has. Returns
 * their marks. The TTL never rises, or a loop would be endless. The payload is left for
 * the tail to count a hop in: it may only look like IP, and a loop is known by it.
 */
static noinline u32 pop_into_tunnel(const struct mprot_arrival *arrival, struct sk_buff *skb)
{
	u8 most = peek_ip_ttl(skb);

	most = max_t(u8, most, TUNNEL_HOPS);
	return (arrival->marks & ~MPLS_LS_TTL_MASK) | min_t(u8, mprot_lse_ttl(arrival->marks), most);
}

/* The label beneath keeps its class, TTL and bottom bit. */
static int swap_inner(const struct mprot_arrival *arrival, struct sk_buff *skb,
		      const struct mprot_action *action)
{
	const struct mprot_label_pair *pair;
	u32 lse, label = action->inner_label;

	if (arrival->bottom)
		return MPROT_DROP_NO_INNER;

	/* The LSP's own channel is no service: its GAL has to reach the far end. */
	lse = mprot_get32(skb->data);
	if (mprot_lse_label(lse) == MPLS_LABEL_GAL)
		return MPROT_NO_DROP;

	if (action->inner == MPROT_INNER_MAP) {
		pair = mprot_action_find(action, mprot_lse_label(lse));
		if (!pair)
			return MPROT_DROP_UNKNOWN_INNER;
		label = pair->to;
	} else if (!mprot_label_is_ordinary(mprot_lse_label(lse)) &&
		   !mprot_label_is_explicit_null(mprot_lse_label(lse))) {
		/* In place of an entropy label indicator, it would expose a random label. */
		return MPROT_DROP_NO_INNER;
	}

	mprot_put_entry(skb->data, label << MPLS_LS_LABEL_SHIFT | (lse & ~MPLS_LS_LABEL_MASK));
	return MPROT_NO_DROP;
}

/* Leaves the network header at skb->data, and @headroom writable bytes before it. */
static __always_inline int relabel(const struct mprot_arrival *arrival, struct sk_buff *skb,
				   const struct mprot_action *action, const u32 *push,
				   unsigned int n_push, unsigned int headroom)
{
	unsigned int depth = n_push + mprot_action_depth(action);
	u32 marks = arrival->marks;

	if (!pskb_may_pull(skb, arrival->consumed + (arrival->bottom ? 0 : MPROT_LSE_LEN)))
		return MPROT_DROP_TRUNCATED;
	__skb_pull(skb, arrival->consumed);

	if (arrival->bottom) {
		if (!depth && !action->inner && arrival->consumed)
			return expose_ip(arrival, skb, action, headroom);
		if (!action->n_labels && !action->inner && arrival->consumed &&
		    !propagates(arrival, action))
			marks = pop_into_tunnel(arrival, skb);
		marks |= MPLS_LS_S_MASK;
	}

	if (skb_cow_head(skb, headroom + depth * MPROT_LSE_LEN))
		return MPROT_DROP_NO_MEMORY;

	if (unlikely(action->inner == MPROT_INNER_PUSH)) {
		marks = mprot_push_labels(skb, &action->inner_label, 1, marks);
	} else if (unlikely(action->inner)) {
		int drop = swap_inner(arrival, skb, action);

		if (drop != MPROT_NO_DROP)
			return drop;
	}

	marks = mprot_push_labels(skb, action->labels, action->n_labels, marks);
	mprot_push_labels(skb, push, n_push, marks);
	if (depth)
		skb->protocol = htons(ETH_P_MPLS_UC);
	skb_reset_network_header(skb);
	return MPROT_NO_DROP;
}

/* The longest packet that fits @dev, measured with the labels that it came with. May be negative. */
static __always_inline s64 room_on(const struct net_device *dev, const struct mprot_arrival *arrival,
				   const struct mprot_path_setup *setup,
				   const struct mprot_action *action)
{
	unsigned int added = (setup->conf.hop.push.n + mprot_action_depth(action)) * MPROT_LSE_LEN;

	return (s64)(READ_ONCE(dev->mtu) + arrival->consumed) - added;
}

bool mprot_output_fits(const struct mprot_arrival *arrival, const struct sk_buff *skb,
		       const struct mprot_path *path, const struct mprot_action *action)
{
	const struct mprot_path_setup *setup = rcu_dereference(path->setup);
	const struct net_device *dev = setup->link ? rcu_dereference(setup->link->dev) : NULL;

	if (!dev || action->type == MPROT_ACTION_TYPE_DROP || action->type == MPROT_ACTION_TYPE_KERNEL)
		return true;
	return mprot_fits(skb, room_on(dev, arrival, setup, action));
}

void mprot_output_send(const struct mprot_arrival *arrival, struct sk_buff *skb,
		       const struct mprot_path *path, const struct mprot_path_setup *setup,
		       const struct mprot_action *action)
{
	struct net_device *dev = rcu_dereference(setup->link->dev);
	const struct mprot_stack *push = &setup->conf.hop.push;
	unsigned int len;
	int drop;

	if (unlikely(!dev || !netif_running(dev) || !netif_carrier_ok(dev))) {
		drop = MPROT_DROP_NO_CARRIER;
	} else if (unlikely(!mprot_fits(skb, room_on(dev, arrival, setup, action)))) {
		mprot_intercept_too_big(arrival, skb, room_on(dev, arrival, setup, action));
		drop = MPROT_DROP_MTU;
	} else {
		drop = relabel(arrival, skb, action, push->label, push->n, LL_RESERVED_SPACE(dev));
	}
	if (unlikely(READ_ONCE(setup->link->ip_only)) && drop == MPROT_NO_DROP &&
	    skb->protocol == htons(ETH_P_MPLS_UC))
		drop = MPROT_DROP_NO_LABELS;
	if (unlikely(drop != MPROT_NO_DROP)) {
		mprot_drop(arrival->mn, skb, drop);
		return;
	}

	skb->dev = dev;
	len = skb->len;
	if (likely(mprot_neigh_xmit(setup->neigh, skb)))
		mprot_stats_add(path->stats, len);
	else
		mprot_count_drop(arrival->mn, MPROT_DROP_TRANSMIT);
}

bool mprot_output_local(const struct mprot_arrival *arrival, struct sk_buff *skb,
			const struct mprot_path *path, const struct mprot_action *action)
{
	bool ethernet = skb->dev->type == ARPHRD_ETHER && skb_mac_header_len(skb) >= ETH_HLEN;
	struct ethhdr eth;
	int drop;

	if (ethernet)
		eth = *eth_hdr(skb);

	mprot_intercept_remember(arrival, skb);
	drop = relabel(arrival, skb, action, NULL, 0, ETH_HLEN);
	if (drop != MPROT_NO_DROP) {
		mprot_drop(arrival->mn, skb, drop);
		return false;
	}

	/* Firewalls and packet sockets look for the link-layer header right before this one. */
	skb_set_mac_header(skb, ethernet ? -ETH_HLEN : 0);
	skb_reset_mac_len(skb);
	if (ethernet) {
		eth.h_proto = skb->protocol;
		*eth_hdr(skb) = eth;
	}
	skb_clear_hash_if_not_l4(skb);

	mprot_stats_add(path->stats, skb->len);
	return true;
}
