// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two kinds of packet are worth a short cut: one with no binding, and a plain
 * swap that needs no new memory. Nothing is dropped here, and nothing is touched
 * before every test has passed, so the full path can always start afresh.
 */

#include <linux/if_arp.h>

#include "datapath/express.h"
#include "datapath/forward.h"
#include "datapath/intercept.h"
#include "datapath/leg.h"

const u8 mprot_tp_address[ETH_ALEN] __aligned(2) = { 0x01, 0x00, 0x5e, 0x90, 0x00, 0x00 };

/*
 * Makes a frame to that address this host's, for the stock routes as well. One that
 * reaches a bridge may be on its way between two other routers.
 */
static noinline unsigned int receive_for_others(struct mprot_net *mn, struct sk_buff *skb)
{
	if (skb->pkt_type != PACKET_MULTICAST || skb->dev->type != ARPHRD_ETHER ||
	    netif_is_bridge_master(skb->dev) || skb_mac_header_len(skb) < ETH_HLEN ||
	    (skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)) ||
	    !ether_addr_equal_unaligned(eth_hdr(skb)->h_dest, mprot_tp_address))
		return NF_ACCEPT;

	skb->pkt_type = PACKET_HOST;
	return mprot_forward_receive(mn, skb);
}

static __always_inline bool is_writable(const struct sk_buff *skb, unsigned int headroom)
{
	return !skb_shared(skb) && !skb->cloned && skb_headroom(skb) >= headroom;
}

static noinline unsigned int swap_label(struct mprot_net *mn, struct sk_buff *skb,
					const struct mprot_lsp *lsp, u32 lse)
{
	const struct mprot_branch *branch = lsp->branches;
	const struct mprot_path *path = mprot_group_path(mn, branch->group);
	const struct mprot_stack *push;
	struct neighbour *entry;
	struct net_device *dev;
	struct mprot_leg leg;
	u32 growth, len, marks;

	if (unlikely(!path || READ_ONCE(branch->group->uses_several)))
		goto full;

	leg = mprot_leg(branch, path);
	if (unlikely(!leg.action->n_labels || leg.action->inner || !leg.setup->neigh))
		goto full;

	/* The entry holds the device, and is given up before that is closed. */
	entry = mprot_neigh_entry(leg.setup->neigh);
	if (unlikely(!entry || !mprot_setup_has_carrier(leg.setup)))
		goto full;

	dev = entry->dev;
	push = &leg.setup->conf.hop.push;
	growth = (push->n + leg.action->n_labels - 1) * MPROT_LSE_LEN;
	if (unlikely(!mprot_is_ethernet(dev) || !is_writable(skb, ETH_HLEN + growth) ||
		     skb_is_gso(skb) || skb->len + growth > READ_ONCE(dev->mtu)))
		goto full;
	if (unlikely(READ_ONCE(branch->group->repairing)) &&
	    mprot_backup_loops(skb, lse - 1, branch, path))
		goto full;

	mprot_detach(skb);
	__skb_pull(skb, MPROT_LSE_LEN);
	marks = mprot_push_labels(skb, leg.action->labels, leg.action->n_labels,
				  (lse & ~MPLS_LS_LABEL_MASK) - 1);
	mprot_push_labels(skb, push->label, push->n, marks);
	skb_reset_network_header(skb);
	skb->dev = dev;

	len = skb->len;
	if (likely(mprot_ethernet_xmit(entry, skb)))
		mprot_stats_add(path->stats, len);
	else
		mprot_count_drop(mn, MPROT_DROP_TRANSMIT);
	return NF_STOLEN;

full:
	return mprot_forward_bound(mn, skb, lsp, lse);
}

static noinline unsigned int inspect_unlabelled(struct mprot_net *mn, struct sk_buff *skb)
{
	return mprot_intercept_unlabelled(mn, skb) ? NF_STOLEN : NF_ACCEPT;
}

static noinline unsigned int inspect_unbound(struct mprot_net *mn, struct sk_buff *skb, u32 lse)
{
	if (mprot_ends_plainly(rcu_dereference(mn->punter), skb, 0, lse))
		return NF_ACCEPT;
	if (unlikely(!mprot_label_is_ordinary(mprot_lse_label(lse)) || skb_vlan_tag_present(skb)))
		return mprot_forward_receive(mn, skb);
	return mprot_intercept_stock(mn, skb, false) ? NF_STOLEN : NF_ACCEPT;
}

/*
 * Each kind of packet is put only to the tests that concern it. A reserved label has no
 * binding and no room, and a frame in a VLAN passes by either way if it has no binding.
 */
static __always_inline unsigned int hook(struct mprot_net *mn, struct sk_buff *skb, bool punting)
{
	const __be32 *stack = (const __be32 *)skb->data;
	const struct mprot_lsp *lsp;
	u32 lse;

	if (skb->protocol != htons(ETH_P_MPLS_UC))
		return punting && mprot_skb_may_be_echo(skb) ? inspect_unlabelled(mn, skb) : NF_ACCEPT;
	if (unlikely(skb->pkt_type != PACKET_HOST))
		return receive_for_others(mn, skb);
	if (unlikely(skb_headlen(skb) < 2 * MPROT_LSE_LEN || READ_ONCE(mn->misconnected)))
		goto full;

	lse = ntohl(stack[0]);
	if (unlikely(!mprot_lse_is_bottom(lse) && mprot_lse_label(ntohl(stack[1])) == MPLS_LABEL_GAL))
		goto full;

	lsp = mprot_label_lookup(&mn->labels, mprot_lse_label(lse));
	if (lsp) {
		if (unlikely(mprot_lse_ttl(lse) <= 1 || skb_vlan_tag_present(skb)))
			goto full;
		if (likely(lsp->plain))
			return swap_label(mn, skb, lsp, lse);
		return mprot_forward_bound(mn, skb, lsp, lse);
	}

	if (punting)
		return likely(mprot_passes_stock(rcu_dereference(mn->punter), skb, lse)) ?
		       NF_ACCEPT : inspect_unbound(mn, skb, lse);
	if (likely(mprot_label_is_ordinary(mprot_lse_label(lse))))
		return NF_ACCEPT;

full:
	return mprot_forward_receive(mn, skb);
}

unsigned int mprot_express_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return hook(priv, skb, false);
}

unsigned int mprot_express_punting_hook(void *priv, struct sk_buff *skb,
					const struct nf_hook_state *state)
{
	return hook(priv, skb, true);
}
