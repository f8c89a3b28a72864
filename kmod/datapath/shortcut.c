// SPDX-License-Identifier: GPL-2.0-only

#include "datapath/forward.h"
#include "datapath/leg.h"
#include "datapath/shortcut.h"

/* The next hop's entry, if that can take @skb when it has grown by @growth bytes; or else NULL. */
static __always_inline struct neighbour *way_out(const struct mprot_path_setup *setup,
						 const struct sk_buff *skb, int growth)
{
	const struct mprot_link *link = READ_ONCE(setup->plain_link);
	struct net_device *lower;
	struct neighbour *entry;

	if (unlikely(!link))
		return NULL;

	/* The entry holds the device, and is given up before that is closed. */
	entry = mprot_neigh_entry(setup->neigh);
	lower = rcu_dereference(link->lower);
	if (unlikely(!entry || !lower || !netif_carrier_ok(lower) || !netif_carrier_ok(entry->dev) ||
		     !mprot_is_ethernet(entry->dev)))
		return NULL;
	if (unlikely(skb_shared(skb) || skb_header_cloned(skb) || skb_is_gso(skb) ||
		     skb_headroom(skb) < ETH_HLEN + growth || skb->len + growth > READ_ONCE(entry->dev->mtu)))
		return NULL;
	return entry;
}

/* Its network header is at skb->data. */
static __always_inline unsigned int transmit(struct mprot_net *mn, struct sk_buff *skb,
					     const struct mprot_path *path, struct neighbour *entry)
{
	u32 len = skb->len;

	skb_reset_network_header(skb);
	skb->dev = entry->dev;
	if (likely(mprot_ethernet_xmit(entry, skb)))
		mprot_stats_add(path->stats, len);
	else
		mprot_count_drop(mn, MPROT_DROP_TRANSMIT);
	return NF_STOLEN;
}

static __always_inline u32 marks_after(u32 lse)
{
	return (lse & ~MPLS_LS_LABEL_MASK) - 1;
}

static __always_inline void push_all(struct sk_buff *skb, const struct mprot_path_setup *setup,
				     const struct mprot_action *action, u32 marks)
{
	marks = mprot_push_labels(skb, action->labels, action->n_labels, marks);
	mprot_push_labels(skb, setup->conf.hop.push.label, setup->conf.hop.push.n, marks);
}

static noinline unsigned int swap_and_push(struct mprot_net *mn, struct sk_buff *skb,
					   const struct mprot_lsp *lsp, u32 lse,
					   const struct mprot_path *path, const struct mprot_action *action)
{
	const struct mprot_path_setup *setup = rcu_dereference(path->setup);
	int growth = (setup->conf.hop.push.n + action->n_labels - 1) * MPROT_LSE_LEN;
	struct neighbour *entry = way_out(setup, skb, growth);

	if (unlikely(!entry || skb->cloned))
		return mprot_forward_bound(mn, skb, lsp, lse);

	mprot_detach(skb);
	__skb_pull(skb, MPROT_LSE_LEN);
	push_all(skb, setup, action, marks_after(lse));
	return transmit(mn, skb, path, entry);
}

static __always_inline bool has_ip_header(const struct sk_buff *skb)
{
	unsigned int len = skb_headlen(skb) - MPROT_LSE_LEN;
	u8 version = skb->data[MPROT_LSE_LEN] >> 4;

	return version == 4 ? len >= sizeof(struct iphdr) : version == 6 && len >= sizeof(struct ipv6hdr);
}

static noinline unsigned int pop(struct mprot_net *mn, struct sk_buff *skb, const struct mprot_lsp *lsp,
				 u32 lse, const struct mprot_path *path, const struct mprot_action *action)
{
	const struct mprot_path_setup *setup = rcu_dereference(path->setup);
	struct neighbour *entry = way_out(setup, skb, -MPROT_LSE_LEN);

	if (unlikely(!entry || skb->cloned || setup->conf.hop.push.n || action->type != MPROT_ACTION_TYPE_POP ||
		     (mprot_lse_is_bottom(lse) && !has_ip_header(skb))))
		return mprot_forward_bound(mn, skb, lsp, lse);

	mprot_detach(skb);
	__skb_pull(skb, MPROT_LSE_LEN);
	if (mprot_lse_is_bottom(lse))
		mprot_expose_ip(skb, mprot_action_propagates(mn->net, action), mprot_lse_ttl(lse) - 1);
	return transmit(mn, skb, path, entry);
}

unsigned int mprot_shortcut_send(struct mprot_net *mn, struct sk_buff *skb, const struct mprot_lsp *lsp,
				 u32 lse, const struct mprot_path *path, const struct mprot_action *action)
{
	const struct mprot_path_setup *setup = rcu_dereference(path->setup);
	struct neighbour *entry;

	if (unlikely(action->inner))
		return mprot_forward_bound(mn, skb, lsp, lse);
	if (action->n_labels != 1 || setup->conf.hop.push.n)
		return action->n_labels ? swap_and_push(mn, skb, lsp, lse, path, action) :
					  pop(mn, skb, lsp, lse, path, action);

	entry = way_out(setup, skb, 0);
	if (unlikely(!entry || skb->cloned))
		return mprot_forward_bound(mn, skb, lsp, lse);

	mprot_put_entry(skb->data, *action->labels << MPLS_LS_LABEL_SHIFT | marks_after(lse));
	mprot_detach(skb);
	return transmit(mn, skb, path, entry);
}

unsigned int mprot_shortcut_choose(struct mprot_net *mn, struct sk_buff *skb,
				   const struct mprot_lsp *lsp, u32 lse)
{
	const struct mprot_branch *branch = lsp->branches;
	struct mprot_group *group = branch->group;
	const struct mprot_path *path = NULL;

	if (READ_ONCE(group->shares)) {
		path = mprot_spread_pick(group, mprot_flow_hash(skb, 0));
	} else if (READ_ONCE(group->repairing) && !READ_ONCE(group->duplicate)) {
		path = rcu_dereference(group->active);
		if (path && mprot_backup_loops(skb, lse - 1, branch, path))
			path = NULL;
	}

	if (!path)
		return mprot_forward_bound(mn, skb, lsp, lse);
	return mprot_shortcut_send(mn, skb, lsp, lse, path, mprot_branch_action(branch, path));
}

/* 0 if it has no whole IP header. */
static __always_inline u8 ip_ttl(const struct sk_buff *skb)
{
	if (skb->protocol == htons(ETH_P_IP) && skb_headlen(skb) >= sizeof(struct iphdr))
		return skb->data[offsetof(struct iphdr, ttl)];
	if (skb->protocol == htons(ETH_P_IPV6) && skb_headlen(skb) >= sizeof(struct ipv6hdr))
		return skb->data[offsetof(struct ipv6hdr, hop_limit)];
	return 0;
}

/* What a head-end takes in is new, so on a backup it need not be watched for loops. */
bool mprot_shortcut_enter(struct mprot_net *mn, const struct mprot_lsp *lsp, struct sk_buff *skb)
{
	const struct mprot_group *group = lsp->branches->group;
	const struct mprot_path_setup *setup;
	const struct mprot_action *action;
	const struct mprot_path *path;
	struct neighbour *entry;
	u8 ttl = ip_ttl(skb);

	if (unlikely(mprot_is_wary(mn) || !READ_ONCE(lsp->plain) || !ttl))
		return false;
	path = rcu_dereference(group->active);
	if (unlikely(!path || READ_ONCE(group->duplicate) || READ_ONCE(group->shares)))
		return false;

	setup = rcu_dereference(path->setup);
	action = mprot_branch_action(lsp->branches, path);
	entry = way_out(setup, skb, (setup->conf.hop.push.n + action->n_labels) * MPROT_LSE_LEN);
	if (unlikely(!entry || !action->n_labels || action->inner))
		return false;

	if (!mprot_ttl_propagates(mn->net))
		ttl = READ_ONCE(mn->net->mpls.default_ttl);
	skb_dst_drop(skb);
	/* The device's offloads find the end of the labels by these. */
	skb_set_inner_protocol(skb, skb->protocol);
	skb_reset_inner_network_header(skb);
	push_all(skb, setup, action, MPLS_LS_S_MASK | ttl);
	skb->protocol = htons(ETH_P_MPLS_UC);
	transmit(mn, skb, path, entry);
	return true;
}
