// SPDX-License-Identifier: GPL-2.0-only

#include <linux/if_arp.h>

#include "datapath/express.h"
#include "datapath/forward.h"
#include "datapath/intercept.h"
#include "datapath/leg.h"
#include "datapath/shortcut.h"

const u8 mprot_tp_address[ETH_ALEN] __aligned(2) = { 0x01, 0x00, 0x5e, 0x90, 0x00, 0x00 };

/*
 * Makes a frame to that address this host's, for the stock routes as well. One that
 * reaches a bridge may be on its way between two other routers.
 */
static bool adopt(struct sk_buff *skb)
{
	if (skb->pkt_type != PACKET_MULTICAST || skb->dev->type != ARPHRD_ETHER ||
	    netif_is_bridge_master(skb->dev) || skb_mac_header_len(skb) < ETH_HLEN ||
	    (skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)) ||
	    !ether_addr_equal_unaligned(eth_hdr(skb)->h_dest, mprot_tp_address))
		return false;

	skb->pkt_type = PACKET_HOST;
	return true;
}

static noinline unsigned int receive_for_others(struct mprot_net *mn, struct sk_buff *skb)
{
	return adopt(skb) ? mprot_forward_receive(mn, skb) : NF_ACCEPT;
}

unsigned int mprot_express_untied(struct mprot_net *mn, struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_HOST || adopt(skb) ? mprot_forward_untied(mn, skb) : NF_ACCEPT;
}

static __always_inline bool has_expired(u32 lse)
{
	return unlikely(mprot_lse_ttl(lse) <= 1);
}

/* A packet that is left to its stock route is done with here, at the cost of no call. */
static __always_inline unsigned int follow_plain(struct mprot_net *mn, struct sk_buff *skb,
						 const struct mprot_lsp *lsp, u32 lse, bool punting)
{
	const struct mprot_path *path = rcu_dereference(lsp->branches->group->plain_path);
	const struct mprot_action *action;
	const struct mprot_link *link;
	struct net_device *dev;

	if (unlikely(!path))
		return has_expired(lse) ? mprot_forward_receive(mn, skb) :
					  mprot_shortcut_choose(mn, skb, lsp, lse);

	action = mprot_branch_action(lsp->branches, path);
	if (action->type != MPROT_ACTION_TYPE_KERNEL)
		return has_expired(lse) ? mprot_forward_receive(mn, skb) :
					  mprot_shortcut_send(mn, skb, lsp, lse, path, action);

	link = READ_ONCE(rcu_dereference(path->setup)->plain_link);
	dev = likely(link) ? rcu_dereference(link->sole) : NULL;
	if (unlikely(!dev || !netif_carrier_ok(dev) ||
		     (punting && !mprot_passes_stock(rcu_dereference(mn->punter), skb, lse))))
		return mprot_forward_receive(mn, skb);

	mprot_stats_add(path->stats, skb->len);
	return NF_ACCEPT;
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
	if (unlikely(skb_headlen(skb) < 2 * MPROT_LSE_LEN || mprot_is_wary(mn)))
		goto full;

	lse = ntohl(stack[0]);
	if (unlikely(!mprot_lse_is_bottom(lse) && mprot_lse_label(ntohl(stack[1])) == MPLS_LABEL_GAL))
		goto full;

	lsp = mprot_label_lookup(&mn->labels, mprot_lse_label(lse));
	if (lsp) {
		if (unlikely(skb_vlan_tag_present(skb)))
			goto full;
		if (likely(READ_ONCE(lsp->plain)))
			return follow_plain(mn, skb, lsp, lse, punting);
		if (has_expired(lse))
			goto full;
		return mprot_forward_bound(mn, skb, lsp, lse);
	}

	if (punting)
		return likely(mprot_passes_stock(rcu_dereference(mn->punter), skb, lse)) ?
		       NF_ACCEPT : inspect_unbound(mn, skb, lse);
	if (likely(lse >= MPLS_LABEL_FIRST_UNRESERVED << MPLS_LS_LABEL_SHIFT))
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
