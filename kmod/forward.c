// SPDX-License-Identifier: GPL-2.0-only

#include <linux/if_vlan.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <net/dst.h>

#include "forward.h"
#include "gach.h"
#include "output.h"
#include "state.h"
#include "trigger.h"

/* How many bindings one packet may pass through on local paths. */
#define MAX_ROUNDS	16

enum fate {
	GONE,		/* sent or dropped */
	UNTOUCHED,	/* the stock path's, as it came */
	REWRITTEN,	/* for this router, with other labels or none */
};

/* Where one copy of a packet goes. */
struct leg {
	const struct mprot_path *path;
	const struct mprot_path_setup *setup;
	const struct mprot_action *action;
};

static __always_inline bool has_carrier(const struct mprot_path_setup *setup)
{
	int i;

	if (setup->link && !mprot_link_has_carrier(setup->link))
		return false;

	for (i = 0; i < setup->conf.n_triggers; i++) {
		const struct mprot_link *link = rcu_dereference(setup->conf.triggers[i]->carrier);

		if (link && !mprot_link_has_carrier(link))
			return false;
	}
	return true;
}

/*
 * The kernel may keep a loss of carrier to itself for a second, so the packet
 * that finds it makes the switch. If another CPU is doing so, the lock waits
 * for that. Each round fails a link, so this ends.
 */
static noinline struct mprot_path *switch_on_carrier(struct mprot_group *group,
						     struct mprot_path *path)
{
	struct mprot_path *tried = NULL;
	int rounds = MPROT_MAX_PATHS;

	while (rounds-- && path && path != tried && !has_carrier(rcu_dereference(path->setup))) {
		mprot_state_lock(group->obj.mn);
		mprot_path_poll(path);
		mprot_state_unlock(group->obj.mn);
		tried = path;
		path = rcu_dereference(group->active);
	}
	return path;
}

static __always_inline void set_leg(struct leg *leg, const struct mprot_branch *branch,
				    const struct mprot_path *path)
{
	leg->path = path;
	leg->setup = rcu_dereference(path->setup);
	leg->action = mprot_branch_action(branch, path);
}

/* Returns false if the group has no path at all. */
static __always_inline bool select_leg(struct leg *leg, const struct mprot_branch *branch)
{
	struct mprot_group *group = branch->group;
	struct mprot_path *path = rcu_dereference(group->active);

	if (likely(path) && unlikely(!has_carrier(rcu_dereference(path->setup))) &&
	    !READ_ONCE(group->stranded))
		path = switch_on_carrier(group, path);
	if (unlikely(!path))
		return false;

	set_leg(leg, branch, path);
	return true;
}

/* What a packet brought from its way in must not follow it out. */
static void detach(struct sk_buff *skb)
{
	skb_orphan(skb);
	skb_dst_drop(skb);
	skb_forward_csum(skb);
	skb_clear_tstamp(skb);
	__vlan_hwaccel_clear_tag(skb);
}

static __always_inline enum fate take_leg(const struct mprot_arrival *arrival, struct sk_buff *skb,
					  const struct leg *leg)
{
	enum mprot_drop drop;

	if (leg->action->type == MPROT_ACTION_TYPE_KERNEL) {
		mprot_stats_add(leg->path->stats, skb->len);
		return UNTOUCHED;
	}

	if (leg->action->type == MPROT_ACTION_TYPE_DROP) {
		drop = MPROT_DROP_ACTION;
	} else if (unlikely(!mprot_lse_ttl(arrival->marks))) {
		drop = MPROT_DROP_TTL;
	} else if (unlikely(skb_is_gso(skb) && !skb_shinfo(skb)->gso_type)) {
		drop = MPROT_DROP_LRO;
	} else {
		if (arrival->consumed)
			detach(skb);
		if (!leg->setup->neigh)
			return mprot_output_local(arrival, skb, leg->path, leg->action) ?
			       REWRITTEN : GONE;
		mprot_output_send(arrival, skb, leg->path, leg->setup, leg->action);
		return GONE;
	}

	mprot_drop(arrival->mn, skb, drop);
	return GONE;
}

static void receive_anew(struct sk_buff *skb)
{
	skb_scrub_packet(skb, false);
	skb_orphan(skb);
	netif_rx(skb);
}

/* How much a leg needs the packet itself. A copy for the stock path would only come back here. */
static int claim_on_original(const struct leg *leg)
{
	if (leg->action->type == MPROT_ACTION_TYPE_KERNEL)
		return 2;
	return !leg->setup->neigh;
}

/* One leg is always held back in @last, and the rest are served with clones. */
static void add_leg(const struct mprot_arrival *arrival, struct sk_buff *skb, struct leg *last,
		    struct leg leg)
{
	struct sk_buff *clone;

	if (leg.action->type == MPROT_ACTION_TYPE_DROP) {
		mprot_count_drop(arrival->mn, MPROT_DROP_ACTION);
		return;
	}

	if (!last->path || claim_on_original(&leg) >= claim_on_original(last))
		swap(leg, *last);
	if (!leg.path || leg.action->type == MPROT_ACTION_TYPE_KERNEL)
		return;

	clone = skb_clone(skb, GFP_ATOMIC);
	if (!clone)
		mprot_count_drop(arrival->mn, MPROT_DROP_NO_MEMORY);
	else if (take_leg(arrival, clone, &leg) == REWRITTEN)
		receive_anew(clone);
}

static noinline enum fate replicate(const struct mprot_arrival *arrival, struct sk_buff *skb,
				    const struct mprot_lsp *lsp)
{
	const struct mprot_branch *branch;
	struct leg last = {}, leg;
	int i;

	mprot_for_each_branch(branch, lsp) {
		const struct mprot_group_conf *conf = mprot_group_conf(branch->group);

		if (conf->duplicate) {
			for (i = 0; i < conf->n_paths; i++) {
				set_leg(&leg, branch, conf->paths[i]);
				add_leg(arrival, skb, &last, leg);
			}
		} else if (select_leg(&leg, branch)) {
			add_leg(arrival, skb, &last, leg);
		} else {
			mprot_count_drop(arrival->mn, MPROT_DROP_PREEMPTED);
		}
	}

	if (last.path)
		return take_leg(arrival, skb, &last);

	kfree_skb(skb);
	return GONE;
}

static __always_inline enum fate follow(const struct mprot_arrival *arrival, struct sk_buff *skb,
					const struct mprot_lsp *lsp)
{
	struct leg leg;

	if (lsp->stats)
		mprot_stats_add(lsp->stats, skb->len);

	if (unlikely(lsp->n_branches > 1 || READ_ONCE(lsp->branches[0].group->duplicate)))
		return replicate(arrival, skb, lsp);
	if (likely(select_leg(&leg, lsp->branches)))
		return take_leg(arrival, skb, &leg);

	mprot_drop(arrival->mn, skb, MPROT_DROP_PREEMPTED);
	return GONE;
}

/* Leaves the packet alone: it may be shared, and may not be ours. */
static __always_inline bool peek_lse(const struct sk_buff *skb, int offset, u32 *lse)
{
	const __be32 *entry;
	__be32 buffer;

	entry = skb_header_pointer(skb, offset, sizeof(buffer), &buffer);
	if (unlikely(!entry))
		return false;

	*lse = ntohl(*entry);
	return true;
}

static bool is_gal_at(const struct sk_buff *skb, int offset)
{
	u32 lse;

	return peek_lse(skb, offset, &lse) && mprot_lse_label(lse) == MPLS_LABEL_GAL;
}

/*
 * Returns the packet's binding, NULL if it has none, or an error pointer if it
 * was a control packet that ends here. Those have been consumed.
 */
static __always_inline const struct mprot_lsp *classify(struct mprot_arrival *arrival,
							struct sk_buff *skb)
{
	u32 top, lse, label, offset = 0;

	if (unlikely(!peek_lse(skb, 0, &top)))
		return NULL;

	/* A tunnel's last hop may leave explicit null where another would pop. */
	lse = top;
	if (unlikely(mprot_label_is_explicit_null(mprot_lse_label(top)))) {
		offset = MPROT_LSE_LEN;
		if (mprot_lse_is_bottom(top) || !peek_lse(skb, offset, &lse))
			return NULL;
	}

	label = mprot_lse_label(lse);
	if (unlikely(label == MPLS_LABEL_GAL)) {
		mprot_gach_receive_unlabelled(arrival->mn, skb, offset);
		return ERR_PTR(-ENOMSG);
	}

	offset += MPROT_LSE_LEN;
	arrival->bottom = mprot_lse_is_bottom(lse);
	if (!arrival->bottom && unlikely(is_gal_at(skb, offset)) &&
	    mprot_gach_receive_labelled(arrival->mn, skb, lse, offset))
		return ERR_PTR(-ENOMSG);

	arrival->consumed = offset;
	arrival->marks = lse & MPLS_LS_TC_MASK;
	if (likely(mprot_lse_ttl(top) > 1 && mprot_lse_ttl(lse) > 1))
		arrival->marks |= mprot_lse_ttl(lse) - 1;
	return mprot_label_lookup(&arrival->mn->labels, label);
}

/* Follow local paths from binding to binding. Returns whether the packet is for the stack. */
static noinline bool follow_local(struct mprot_net *mn, struct sk_buff *skb)
{
	struct mprot_arrival arrival = { .mn = mn };
	const struct mprot_lsp *lsp;
	enum fate fate = REWRITTEN;
	int rounds = 1;

	while (fate == REWRITTEN && skb->protocol == htons(ETH_P_MPLS_UC)) {
		/* It is for the LSP that ended here, where nobody listened, not for the link. */
		if (is_gal_at(skb, 0)) {
			mprot_drop(mn, skb, MPROT_DROP_GACH_CHANNEL);
			return false;
		}

		lsp = classify(&arrival, skb);
		if (IS_ERR_OR_NULL(lsp))
			return !lsp;
		if (rounds++ == MAX_ROUNDS) {
			mprot_drop(mn, skb, MPROT_DROP_LOOP);
			return false;
		}
		fate = follow(&arrival, skb, lsp);
	}
	return fate != GONE;
}

/* A hook cannot hand back another skb than it was given, so a rewritten copy starts over. */
static noinline unsigned int follow_shared(const struct mprot_arrival *arrival,
					   struct sk_buff *skb, const struct mprot_lsp *lsp)
{
	struct sk_buff *clone = skb_clone(skb, GFP_ATOMIC);

	if (!clone) {
		mprot_drop(arrival->mn, skb, MPROT_DROP_NO_MEMORY);
		return NF_STOLEN;
	}

	switch (follow(arrival, clone, lsp)) {
	case UNTOUCHED:
		consume_skb(clone);
		return NF_ACCEPT;
	case REWRITTEN:
		if (follow_local(arrival->mn, clone))
			receive_anew(clone);
		break;
	case GONE:
		break;
	}

	consume_skb(skb);
	return NF_STOLEN;
}

unsigned int mprot_forward_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	struct mprot_arrival arrival = { .mn = priv };
	const struct mprot_lsp *lsp;
	enum fate fate;

	if (skb->protocol != htons(ETH_P_MPLS_UC) || unlikely(skb->pkt_type != PACKET_HOST))
		return NF_ACCEPT;

	/* A frame in a VLAN is that device's. One with only a priority tag is ours. */
	if (unlikely(skb_vlan_tag_present(skb)) && skb_vlan_tag_get_id(skb))
		return NF_ACCEPT;

	lsp = classify(&arrival, skb);
	if (IS_ERR_OR_NULL(lsp))
		return lsp ? NF_STOLEN : NF_ACCEPT;
	if (unlikely(skb_shared(skb)))
		return follow_shared(&arrival, skb, lsp);

	fate = follow(&arrival, skb, lsp);
	if (fate == UNTOUCHED || (fate == REWRITTEN && follow_local(arrival.mn, skb)))
		return NF_ACCEPT;
	return NF_STOLEN;
}

/* Returns false if the packet is neither IP nor labelled. */
static bool inspect_entering(struct mprot_arrival *arrival, struct sk_buff *skb)
{
	const struct net *net = arrival->mn->net;
	u32 lse;

	if (skb->protocol == htons(ETH_P_MPLS_UC)) {
		if (!peek_lse(skb, 0, &lse))
			return false;
		arrival->marks = lse & (MPLS_LS_TC_MASK | MPLS_LS_TTL_MASK);
		return true;
	}

	if (skb->protocol == htons(ETH_P_IP) && pskb_may_pull(skb, sizeof(struct iphdr)))
		arrival->marks = ip_hdr(skb)->ttl;
	else if (skb->protocol == htons(ETH_P_IPV6) && pskb_may_pull(skb, sizeof(struct ipv6hdr)))
		arrival->marks = ipv6_hdr(skb)->hop_limit;
	else
		return false;

	if (!mprot_ttl_propagates(net))
		arrival->marks = READ_ONCE(net->mpls.default_ttl);
	arrival->bottom = true;

	/* Segmentation finds the end of the labels by these. */
	skb_set_inner_protocol(skb, skb->protocol);
	skb_reset_inner_network_header(skb);
	return true;
}

void mprot_forward_enter(struct mprot_net *mn, const struct mprot_lsp *lsp, struct sk_buff *skb)
{
	struct mprot_arrival arrival = { .mn = mn };

	skb = skb_share_check(skb, GFP_ATOMIC);
	if (!skb) {
		mprot_count_drop(mn, MPROT_DROP_NO_MEMORY);
		return;
	}

	skb_reset_network_header(skb);
	if (!inspect_entering(&arrival, skb)) {
		mprot_drop(mn, skb, MPROT_DROP_PAYLOAD);
		return;
	}

	if (follow(&arrival, skb, lsp) == REWRITTEN && follow_local(mn, skb))
		receive_anew(skb);
}
