// SPDX-License-Identifier: GPL-2.0-only

#include <linux/ip.h>
#include <linux/ipv6.h>

#include "datapath/forward.h"
#include "datapath/intercept.h"
#include "datapath/replicate.h"
#include "datapath/sequence.h"
#include "oam/cccv.h"
#include "oam/gach_rx.h"
#include "oam/traffic.h"

/* How many branches a packet's copies may take on local paths, together. Loops double them. */
#define COPY_BUDGET	(4 * MPROT_MAX_BRANCHES)

/* The copies of one packet that are for this router. */
struct copies {
	struct sk_buff_head queue;
	int budget;
};

static bool follow_local(const struct mprot_arrival *first, struct sk_buff *skb, struct copies *copies);

/*
 * The kernel may keep a loss of carrier to itself for a second, so the packet
 * that finds it makes the switch. If another CPU is doing so, the lock waits
 * for that. Each round fails a link, so this ends.
 */
struct mprot_path *mprot_switch_on_carrier(struct mprot_group *group, struct mprot_path *path)
{
	struct mprot_path *tried = NULL;
	int rounds = MPROT_MAX_PATHS;

	while (rounds-- && path && path != tried && !mprot_path_has_carrier(path)) {
		mprot_group_poll(group, path);
		tried = path;
		path = mprot_group_path(group->obj.mn, group);
	}
	return path;
}

/*
 * A backup stands in for the working path. Returns where the packet is to go: if the backup
 * is known to lose it, where it would go without one. While the working path has failed, one
 * that is too large stays for the backup to drop, so that it is counted.
 */
const struct mprot_path *mprot_vet_backup(const struct mprot_arrival *arrival,
					  const struct sk_buff *skb, const struct mprot_branch *branch,
					  const struct mprot_path *backup)
{
	const struct mprot_group *group = branch->group;
	const struct mprot_path *working = rcu_dereference(group->setup)->conf.paths[0];

	if (mprot_stop_loop(arrival, skb, branch, backup))
		return READ_ONCE(group->working_taken) ? NULL : working;
	if (READ_ONCE(group->working_sound) &&
	    !mprot_output_fits(arrival, skb, backup, mprot_branch_action(branch, backup)))
		return working;
	return backup;
}

/* The tail of 1+1. Frees @skb on returning false. */
static noinline bool admit(const struct mprot_arrival *arrival, struct sk_buff *skb,
			   const struct mprot_gate *gate)
{
	const struct mprot_path_conf *path = &rcu_dereference(gate->path->setup)->conf;
	const struct mprot_group_setup *group = rcu_dereference(gate->group->setup);
	int i;

	for (i = 0; i < path->n_triggers; i++)
		mprot_traffic_feed(path->triggers[i]);

	if (group->merge)
		return mprot_merge_admit(group->merge, &group->conf, gate->path, arrival, skb);
	if (mprot_active_path(gate->group) == gate->path)
		return true;

	/* LSP ping is how a standby path is tested. */
	if (!mprot_intercept_echo(arrival->mn, skb, arrival->rewritten))
		mprot_drop(arrival->mn, skb, MPROT_DROP_STANDBY);
	return false;
}

/* Copies of copies join the same queue, so this recurses no further. */
static noinline enum mprot_fate branch_out(const struct mprot_arrival *arrival,
					   struct sk_buff *skb, const struct mprot_lsp *lsp)
{
	struct copies copies = { .budget = COPY_BUDGET };
	enum mprot_fate fate;
	struct sk_buff *copy;

	__skb_queue_head_init(&copies.queue);
	fate = mprot_replicate(arrival, skb, lsp, &copies.queue);

	while ((copy = __skb_dequeue(&copies.queue)))
		if (follow_local(arrival, copy, &copies))
			mprot_receive_anew(copy);
	return fate;
}

/* @copies is NULL, unless @skb is itself one of them. */
static __always_inline enum mprot_fate follow(const struct mprot_arrival *arrival,
					      struct sk_buff *skb, const struct mprot_lsp *lsp,
					      struct copies *copies)
{
	const struct mprot_path *path;
	struct mprot_leg leg;

	if (lsp->stats)
		mprot_stats_add(lsp->stats, skb->len);
	if (unlikely(mprot_lsp_gate(lsp)) && !admit(arrival, skb, lsp->gate))
		return MPROT_GONE;
	if (unlikely(lsp->n_branches > 1 || lsp->split_horizon ||
		     READ_ONCE(lsp->branches[0].group->duplicate)))
		return copies ? mprot_replicate(arrival, skb, lsp, &copies->queue) :
				branch_out(arrival, skb, lsp);

	path = mprot_path_for(arrival, skb, lsp->branches);
	if (unlikely(!path)) {
		mprot_drop(arrival->mn, skb, MPROT_DROP_PREEMPTED);
		return MPROT_GONE;
	}

	leg = mprot_leg(lsp->branches, path);
	if (leg.action->type == MPROT_ACTION_TYPE_KERNEL && unlikely(mprot_lsp_stands_in(lsp)))
		leg.action = lsp->branches->actions;
	return mprot_leg_take(arrival, skb, &leg);
}

/* Negative if the packet ends before it. */
static noinline s64 peek_paged_lse(const struct sk_buff *skb, int offset)
{
	__be32 entry;

	if (skb_copy_bits(skb, offset, &entry, sizeof(entry)))
		return -1;
	return ntohl(entry);
}

/* Leaves the packet alone: it may be shared, and may not be ours. */
static __always_inline bool peek_lse(const struct sk_buff *skb, int offset, u32 *lse)
{
	s64 paged;

	if (likely(skb_headlen(skb) >= offset + MPROT_LSE_LEN)) {
		*lse = ntohl(*(const __be32 *)(skb->data + offset));
		return true;
	}

	paged = peek_paged_lse(skb, offset);
	*lse = paged;
	return paged >= 0;
}

static bool is_gal_at(const struct sk_buff *skb, int offset)
{
	u32 lse;

	return peek_lse(skb, offset, &lse) && mprot_lse_label(lse) == MPLS_LABEL_GAL;
}

/*
 * Returns the packet's binding, NULL if it has none, or an error pointer if it
 * has been consumed: it was a control packet that ends here, was misconnected,
 * or has expired and been handed up.
 */
static __always_inline const struct mprot_lsp *classify(struct mprot_arrival *arrival,
							struct sk_buff *skb)
{
	u32 top, lse, label, offset = 0;
	const struct mprot_lsp *lsp;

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

	if (unlikely(READ_ONCE(arrival->mn->misconnected)) && mprot_cccv_blocks(arrival->mn, label)) {
		mprot_drop(arrival->mn, skb, MPROT_DROP_MISCONNECTED);
		return ERR_PTR(-ENOMSG);
	}

	arrival->consumed = offset;
	arrival->marks = lse & MPLS_LS_TC_MASK;
	if (likely(mprot_lse_ttl(top) > 1 && mprot_lse_ttl(lse) > 1))
		arrival->marks |= mprot_lse_ttl(lse) - 1;
	else if (mprot_intercept_expired(arrival->mn, skb, arrival->rewritten))
		return ERR_PTR(-ENOMSG);

	lsp = mprot_label_lookup(&arrival->mn->labels, label);
	return lsp && !(arrival->untied && lsp->tied) && mprot_lsp_applies_to(lsp, skb) ? lsp : NULL;
}

/* No binding has any more to do with @skb. Returns false if it was for the listener instead. */
static __always_inline bool is_for_stack(struct mprot_net *mn, struct sk_buff *skb, bool rewritten)
{
	const struct mprot_punter *punter = rcu_dereference(mn->punter);
	u32 lse;

	if (!punter)
		return true;
	if (rewritten && skb->protocol != htons(ETH_P_MPLS_UC))
		return !mprot_skb_may_be_echo(skb) || !mprot_intercept_echo(mn, skb, true);
	return !peek_lse(skb, 0, &lse) || mprot_passes_stock(punter, skb, lse) ||
	       !mprot_intercept_stock(mn, skb, rewritten);
}

static __always_inline unsigned int leave_untouched(struct mprot_net *mn, struct sk_buff *skb)
{
	return is_for_stack(mn, skb, false) ? NF_ACCEPT : NF_STOLEN;
}

/* Follow local paths from binding to binding. Returns whether the packet is for the stack. */
static noinline bool follow_local(const struct mprot_arrival *first, struct sk_buff *skb,
				  struct copies *copies)
{
	struct mprot_arrival arrival = { .mn = first->mn, .rewritten = true, .untied = first->untied };
	struct mprot_net *mn = first->mn;
	const struct mprot_lsp *lsp;
	enum mprot_fate fate = MPROT_REWRITTEN;
	int rounds = 1;

	while (fate == MPROT_REWRITTEN && skb->protocol == htons(ETH_P_MPLS_UC)) {
		/* It is for the LSP that ended here, where nobody listened, not for the link. */
		if (is_gal_at(skb, 0)) {
			mprot_drop(mn, skb, MPROT_DROP_GACH_CHANNEL);
			return false;
		}

		lsp = classify(&arrival, skb);
		if (IS_ERR_OR_NULL(lsp))
			return !lsp && is_for_stack(mn, skb, true);
		if (copies)
			copies->budget -= lsp->n_branches;
		if (rounds++ == MPROT_MAX_ROUNDS || (copies && copies->budget < 0)) {
			mprot_drop(mn, skb, MPROT_DROP_LOOP);
			return false;
		}
		fate = follow(&arrival, skb, lsp, copies);
	}
	return fate != MPROT_GONE && is_for_stack(mn, skb, true);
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

	switch (follow(arrival, clone, lsp, NULL)) {
	case MPROT_UNTOUCHED:
		consume_skb(clone);
		return leave_untouched(arrival->mn, skb);
	case MPROT_REWRITTEN:
		if (follow_local(arrival, clone, NULL))
			mprot_receive_anew(clone);
		break;
	case MPROT_GONE:
		break;
	}

	consume_skb(skb);
	return NF_STOLEN;
}

static __always_inline unsigned int follow_received(const struct mprot_arrival *arrival,
						    struct sk_buff *skb, const struct mprot_lsp *lsp)
{
	struct mprot_net *mn = arrival->mn;
	enum mprot_fate fate;

	if (unlikely(skb_shared(skb)))
		return follow_shared(arrival, skb, lsp);

	fate = follow(arrival, skb, lsp, NULL);
	if (fate == MPROT_UNTOUCHED)
		return leave_untouched(mn, skb);
	return fate == MPROT_REWRITTEN && follow_local(arrival, skb, NULL) ? NF_ACCEPT : NF_STOLEN;
}

unsigned int mprot_forward_bound(struct mprot_net *mn, struct sk_buff *skb,
				 const struct mprot_lsp *lsp, u32 lse)
{
	struct mprot_arrival arrival = {
		.mn = mn,
		.marks = (lse & (MPLS_LS_TC_MASK | MPLS_LS_TTL_MASK)) - 1,
		.consumed = MPROT_LSE_LEN,
		.bottom = mprot_lse_is_bottom(lse),
	};

	if (unlikely(!mprot_lsp_applies_to(lsp, skb)))
		return leave_untouched(mn, skb);
	return follow_received(&arrival, skb, lsp);
}

static unsigned int receive(struct mprot_net *mn, struct sk_buff *skb, bool untied)
{
	struct mprot_arrival arrival = { .mn = mn, .untied = untied };
	const struct mprot_lsp *lsp;

	/* A frame in a VLAN is that device's. One with only a priority tag is ours. */
	if (unlikely(skb_vlan_tag_present(skb)) && skb_vlan_tag_get_id(skb))
		return NF_ACCEPT;

	lsp = classify(&arrival, skb);
	if (IS_ERR_OR_NULL(lsp))
		return lsp ? NF_STOLEN : leave_untouched(mn, skb);
	return follow_received(&arrival, skb, lsp);
}

unsigned int mprot_forward_receive(struct mprot_net *mn, struct sk_buff *skb)
{
	return receive(mn, skb, false);
}

unsigned int mprot_forward_untied(struct mprot_net *mn, struct sk_buff *skb)
{
	return receive(mn, skb, true);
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

	skb_reset_mac_header(skb);
	skb_reset_network_header(skb);
	if (!inspect_entering(&arrival, skb)) {
		mprot_drop(mn, skb, MPROT_DROP_PAYLOAD);
		return;
	}

	if (follow(&arrival, skb, lsp, NULL) == MPROT_REWRITTEN && follow_local(&arrival, skb, NULL))
		mprot_receive_anew(skb);
}
