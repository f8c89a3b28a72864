// SPDX-License-Identifier: GPL-2.0-only

#include "dev/frame.h"

static struct neighbour *ethernet_entry(const struct mprot_neigh *neigh)
{
	struct neighbour *entry = mprot_neigh_entry(neigh);

	if (!entry || !mprot_is_ethernet(entry->dev) || READ_ONCE(neigh->link->state) != MPROT_LINK_STATE_UP)
		return NULL;
	return entry;
}

struct sk_buff *mprot_frame_keep(const struct mprot_neigh *neigh, const struct sk_buff *skb)
{
	struct neighbour *entry = ethernet_entry(neigh);
	struct sk_buff *frame;

	if (!entry || entry->dev != skb->dev)
		return NULL;

	/* As TCP does: its first clone then needs no allocation. */
	frame = alloc_skb_fclone(skb_end_offset(skb), GFP_ATOMIC | __GFP_NOWARN);
	if (!frame)
		return NULL;

	skb_reserve(frame, skb_headroom(skb));
	skb_put_data(frame, skb->data, skb->len);
	skb_copy_header(frame, skb);
	mprot_ethernet_push(entry, frame);
	mprot_outbox_cb(frame)->framed = true;
	/* It may outlast the device. */
	frame->dev = NULL;
	return frame;
}

struct sk_buff *mprot_frame_clone(const struct mprot_neigh *neigh, struct sk_buff *frame)
{
	const struct ethhdr *eth = (const struct ethhdr *)frame->data;
	struct neighbour *entry = ethernet_entry(neigh);
	struct sk_buff *skb;

	/* An address that is read as it changes can only fail to match, or be the old one. */
	if (!entry || !data_race(ether_addr_equal(eth->h_dest, entry->ha)) ||
	    !ether_addr_equal(eth->h_source, entry->dev->dev_addr))
		return NULL;

	skb = skb_clone(frame, GFP_ATOMIC | __GFP_NOWARN);
	if (skb)
		skb->dev = entry->dev;
	return skb;
}
