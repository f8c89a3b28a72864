// SPDX-License-Identifier: GPL-2.0-only
/*
 * The control word lies beneath the whole label stack, whatever that holds.
 * G-ACh packets have their own header there, and go unnumbered.
 */

#include "datapath/intercept.h"
#include "datapath/output.h"
#include "datapath/sequence.h"

static bool drop(const struct mprot_arrival *arrival, struct sk_buff *skb, enum mprot_drop reason)
{
	mprot_drop(arrival->mn, skb, reason);
	return false;
}

/* Returns the bytes of labels, which are linear afterwards, or -1 if there is no bottom. */
static int measure_stack(const struct mprot_arrival *arrival, struct sk_buff *skb, bool *gach)
{
	u32 lse;
	int len;

	*gach = false;
	if (arrival->bottom)
		return pskb_may_pull(skb, arrival->consumed) ? arrival->consumed : -1;

	len = arrival->consumed;
	do {
		if (!pskb_may_pull(skb, len + MPROT_LSE_LEN))
			return -1;
		lse = mprot_get32(skb->data + len);
		len += MPROT_LSE_LEN;
	} while (!mprot_lse_is_bottom(lse));

	*gach = mprot_lse_label(lse) == MPLS_LABEL_GAL;
	return len;
}

/* Move the link-layer header and @stack bytes of labels towards the payload, or away. */
static void slide_headers(struct sk_buff *skb, int stack, int by)
{
	u8 *mac = skb_mac_header(skb);

	memmove(mac + by, mac, skb->data - mac + stack);
	skb->mac_header += by;
	if (by > 0)
		__skb_pull(skb, by);
	else
		__skb_push(skb, -by);
	skb_reset_network_header(skb);
	skb_forward_csum(skb);
}

bool mprot_sequence_number(const struct mprot_arrival *arrival, struct sk_buff *skb,
			   struct mprot_group *group, u8 bits)
{
	bool gach;
	int stack = measure_stack(arrival, skb, &gach);

	if (stack < 0)
		return drop(arrival, skb, MPROT_DROP_TRUNCATED);
	if (gach)
		return true;

	/* No device knows how to find a checksum behind a control word. */
	if (skb->ip_summed == CHECKSUM_PARTIAL && skb_checksum_help(skb))
		return drop(arrival, skb, MPROT_DROP_NO_MEMORY);
	if (skb_cow_head(skb, skb->data - skb_mac_header(skb) + MPROT_CW_LEN))
		return drop(arrival, skb, MPROT_DROP_NO_MEMORY);

	slide_headers(skb, stack, -MPROT_CW_LEN);
	mprot_put32(skb->data + stack, atomic_fetch_inc(&group->next_number) & GENMASK(bits - 1, 0));
	return true;
}

static enum mprot_sighting look_up(struct mprot_merge *merge, const struct mprot_group_conf *conf,
				   const struct mprot_path *path, u32 number)
{
	unsigned long patience = usecs_to_jiffies(conf->resync);
	enum mprot_sighting sighting = MPROT_SIGHTING_STALE;
	int source;

	spin_lock(&merge->lock);

	/* A path that has just left the group serves on, until its binding has followed. */
	source = mprot_merge_source(merge, path);
	if (source < 0)
		source = mprot_merge_source(merge, NULL);

	if (source >= 0)
		sighting = mprot_window_sight(&merge->window, number, source,
					      jiffies - merge->last_delivery > patience);
	if (sighting == MPROT_SIGHTING_FIRST)
		merge->last_delivery = jiffies;

	spin_unlock(&merge->lock);
	return sighting;
}

bool mprot_merge_admit(struct mprot_merge *merge, const struct mprot_group_conf *conf,
		       const struct mprot_path *path, const struct mprot_arrival *arrival,
		       struct sk_buff *skb)
{
	bool gach;
	int stack = measure_stack(arrival, skb, &gach);
	u32 word;

	if (gach)
		return true;
	if (stack < 0 || !pskb_may_pull(skb, stack + MPROT_CW_LEN))
		return drop(arrival, skb, MPROT_DROP_TRUNCATED);

	word = mprot_get32(skb->data + stack);
	if (word >> conf->sequence) {
		/* An echo request tests one path, and so has no number. */
		if (mprot_intercept_echo(arrival->mn, skb, arrival->rewritten))
			return false;
		return drop(arrival, skb, MPROT_DROP_CONTROL_WORD);
	}

	/* Before the number is spent: if this copy is lost here, the other can still serve. */
	if (skb_cow_head(skb, 0))
		return drop(arrival, skb, MPROT_DROP_NO_MEMORY);

	switch (look_up(merge, conf, path, word)) {
	case MPROT_SIGHTING_AGAIN:
		return drop(arrival, skb, MPROT_DROP_DUPLICATE);
	case MPROT_SIGHTING_STALE:
		return drop(arrival, skb, MPROT_DROP_STALE);
	case MPROT_SIGHTING_FIRST:
		break;
	}

	slide_headers(skb, stack, MPROT_CW_LEN);
	return true;
}
