// SPDX-License-Identifier: GPL-2.0-only

#include "core/compat.h"
#include "datapath/replicate.h"
#include "datapath/sequence.h"

/* Each copy has this much of the packet to itself: room for labels and an IP header. */
#define PRIVATE_BYTES	128U

/* One leg is always held back, to be served last and with the packet itself. */
struct fan {
	const struct mprot_arrival *arrival;
	struct sk_buff *skb;
	struct sk_buff_head *local;	/* the copies that are for this router */
	struct mprot_leg held;
	bool counted;			/* it has gone somewhere, or been counted as dropped */
	enum skb_drop_reason lost;	/* why, if the latter */
};

/* Few devices can checksum under labels, and the stack would flatten each copy to do it. */
static bool finish_checksum(struct sk_buff *skb)
{
	if (skb->ip_summed != CHECKSUM_PARTIAL)
		return true;
	return !skb_csum_is_sctp(skb) && !skb_checksum_help(skb);
}

/*
 * Copies share pages, but each has its own linear part. So a large one is
 * moved into a page, once. If that fails the copies are only dearer.
 */
static void page_payload(struct sk_buff *skb)
{
	unsigned int len, order;
	struct page *page;

	if (skb->len < 2 * PRIVATE_BYTES || skb_is_gso(skb) || !finish_checksum(skb))
		return;
	if (skb_is_nonlinear(skb) || skb_zcopy(skb) || skb_unclone(skb, GFP_ATOMIC))
		return;

	len = skb->len - PRIVATE_BYTES;
	order = get_order(len);
	page = alloc_pages(GFP_ATOMIC | __GFP_NOWARN | __GFP_COMP, order);
	if (!page)
		return;

	memcpy(page_address(page), skb->data + PRIVATE_BYTES, len);
	skb_set_tail_pointer(skb, PRIVATE_BYTES);
	skb_fill_page_desc(skb, 0, page, 0, len);
	skb->data_len = len;

	/* A socket that is charged for the packet must get back what it paid. */
	if (!skb->destructor)
		skb->truesize += PAGE_SIZE << order;
}

static struct sk_buff *copy_for(struct sk_buff *skb, const struct mprot_leg *leg)
{
	struct sk_buff *copy;

	/* Only a clone keeps the link-layer header, which local delivery needs. */
	if (!leg->setup->neigh) {
		copy = skb_clone(skb, GFP_ATOMIC);
	} else {
		page_payload(skb);
		copy = pskb_copy(skb, GFP_ATOMIC);
	}

	/* Nobody may decrypt or checksum in place what others are still to send. */
	if (copy && skb_shinfo(copy)->nr_frags) {
		skb_shinfo(skb)->flags |= SKBFL_SHARED_FRAG;
		skb_shinfo(copy)->flags |= SKBFL_SHARED_FRAG;
	}
	return copy;
}

/*
 * A branch leads to the same neighbour whichever path is active. The first hop
 * of a bypass tunnel is not that neighbour, and what it sends must get there.
 */
static bool leads_back(const struct mprot_group_conf *conf, const struct sk_buff *skb)
{
	int i;

	for (i = 0; i < conf->n_paths; i++) {
		const struct mprot_path_setup *setup = rcu_dereference(conf->paths[i]->setup);

		if (!setup->neigh || (i >= mprot_group_n_working(conf) && setup->conf.hop.push.n))
			continue;
		if (rcu_access_pointer(setup->link->dev) == skb->dev &&
		    mprot_neigh_sent(setup->neigh, skb))
			return true;
	}
	return false;
}

/* How much a leg needs the packet itself. A copy for the stock path would only come back here. */
static int claim_on_original(const struct mprot_leg *leg)
{
	if (leg->action->type == MPROT_ACTION_TYPE_KERNEL)
		return 2;
	return !leg->setup->neigh;
}

static void add_leg(struct fan *fan, struct mprot_leg leg)
{
	struct mprot_net *mn = fan->arrival->mn;
	struct sk_buff *copy;

	if (leg.action->type == MPROT_ACTION_TYPE_DROP)
		return;

	if (!fan->held.path || claim_on_original(&leg) >= claim_on_original(&fan->held))
		swap(leg, fan->held);
	if (!leg.path || leg.action->type == MPROT_ACTION_TYPE_KERNEL)
		return;

	copy = copy_for(fan->skb, &leg);
	if (!copy)
		mprot_count_drop(mn, MPROT_DROP_NO_MEMORY);
	else if (mprot_leg_take(fan->arrival, copy, &leg) == MPROT_REWRITTEN)
		__skb_queue_tail(fan->local, copy);
}

static void lose_leg(struct fan *fan, enum mprot_drop reason)
{
	fan->lost = mprot_count_drop(fan->arrival->mn, reason);
	fan->counted = true;
}

/* A branch that is switched off loses nothing: only a packet that goes nowhere is dropped. */
static enum mprot_fate finish(struct fan *fan)
{
	if (fan->held.path)
		return mprot_leg_take(fan->arrival, fan->skb, &fan->held);

	if (fan->lost)
		kfree_skb_reason(fan->skb, fan->lost);
	else if (fan->counted)
		consume_skb(fan->skb);
	else
		mprot_drop(fan->arrival->mn, fan->skb, MPROT_DROP_ACTION);
	return MPROT_GONE;
}

/* Each packet on the wire needs a number of its own, so segmentation cannot wait. */
static struct sk_buff *wire_packets(struct sk_buff *skb)
{
	struct sk_buff *segments, *clone = skb_clone(skb, GFP_ATOMIC);

	if (!clone || !skb_is_gso(clone))
		return clone;

	segments = skb_gso_segment(clone, 0);
	consume_skb(clone);
	return IS_ERR(segments) ? NULL : segments;
}

/* Only a label can tell the next router that a control word follows. */
static bool can_carry_number(const struct mprot_arrival *arrival, const struct mprot_leg *leg)
{
	if (leg->action->type == MPROT_ACTION_TYPE_KERNEL)
		return false;
	return leg->action->type == MPROT_ACTION_TYPE_DROP || !arrival->bottom ||
	       mprot_action_depth(leg->action) || leg->setup->conf.hop.push.n;
}

static void send_numbered(const struct fan *whole, const struct mprot_branch *branch,
			  const struct mprot_group_conf *conf)
{
	struct sk_buff *skb, *next, *packets = wire_packets(whole->skb);
	const struct mprot_arrival *arrival = whole->arrival;
	int i;

	if (!packets)
		mprot_count_drop(arrival->mn, MPROT_DROP_NO_MEMORY);

	skb_list_walk_safe(packets, skb, next) {
		struct fan fan = { .arrival = arrival, .skb = skb, .local = whole->local };

		skb_mark_not_on_list(skb);
		if (!mprot_sequence_number(arrival, skb, branch->group, conf->sequence))
			continue;

		for (i = 0; i < conf->n_paths; i++) {
			struct mprot_leg leg = mprot_leg(branch, conf->paths[i]);

			if (can_carry_number(arrival, &leg))
				add_leg(&fan, leg);
			else
				lose_leg(&fan, MPROT_DROP_CONTROL_WORD);
		}
		if (finish(&fan) == MPROT_REWRITTEN)
			__skb_queue_tail(fan.local, skb);
	}
}

static void add_branch(struct fan *fan, const struct mprot_branch *branch)
{
	const struct mprot_group_conf *conf = mprot_group_conf(branch->group);
	const struct mprot_path *path;
	int i;

	if (conf->duplicate && conf->sequence) {
		send_numbered(fan, branch, conf);
		fan->counted = true;
	} else if (READ_ONCE(branch->group->duplicate)) {
		for (i = 0; i < conf->n_paths; i++)
			add_leg(fan, mprot_leg(branch, conf->paths[i]));
	} else {
		path = mprot_path_for(fan->arrival, fan->skb, branch);
		if (path)
			add_leg(fan, mprot_leg(branch, path));
		else
			lose_leg(fan, MPROT_DROP_PREEMPTED);
	}
}

enum mprot_fate mprot_replicate(const struct mprot_arrival *arrival, struct sk_buff *skb,
				const struct mprot_lsp *lsp, struct sk_buff_head *local)
{
	struct fan fan = { .arrival = arrival, .skb = skb, .local = local };
	const struct mprot_branch *branch;

	mprot_for_each_branch(branch, lsp)
		if (!lsp->split_horizon || !leads_back(mprot_group_conf(branch->group), skb))
			add_branch(&fan, branch);
	return finish(&fan);
}
