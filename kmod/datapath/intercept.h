/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which packets are handed up (punt.h): IP packets from a port that expire here or are too big
 * for their way out, and LSP echo requests (RFC 8029) that end here. The calls are made where a
 * packet is about to be dropped, or to leave the module for the stock stack. A packet that would
 * have been forwarded still is.
 *
 * Those that return true have consumed the packet. None changes it. Under RCU.
 */
#ifndef _MPROT_INTERCEPT_H
#define _MPROT_INTERCEPT_H

#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>

#include "datapath/lookahead.h"
#include "datapath/output.h"
#include "datapath/punt.h"

/* A label that the module has looked at has no TTL left. */
bool mprot_intercept_expired(struct mprot_net *mn, struct sk_buff *skb, bool rewritten);
/* @room is for @skb with the labels that it has now. */
void mprot_intercept_too_big(const struct mprot_arrival *arrival, const struct sk_buff *skb,
			     int room);
/* Takes it if it is an echo request, whatever its labels would do. */
bool mprot_intercept_echo(struct mprot_net *mn, struct sk_buff *skb, bool rewritten);
/* @skb is labelled, and for the stock routes. */
bool mprot_intercept_stock(struct mprot_net *mn, struct sk_buff *skb, bool rewritten);
/* @skb has come to a port with no label. */
bool mprot_intercept_unlabelled(struct mprot_net *mn, struct sk_buff *skb);

/* The labels that a packet came with, once a local path has rewritten them. */
struct mprot_origin {
	u32 n_labels;	/* 0 if it is not to be handed up */
	__be32 stack[MPROT_MAX_PUNT_REWRITTEN];
};

static inline struct mprot_origin *mprot_origin(const struct sk_buff *skb)
{
	return (struct mprot_origin *)skb->cb;
}

void mprot_intercept_save_origin(struct sk_buff *skb);

static __always_inline bool mprot_has_listener(const struct mprot_net *mn)
{
	return rcu_access_pointer(mn->punter);
}

/* Call before a local path rewrites @skb. A listener may come before the next round. */
static __always_inline void mprot_intercept_remember(const struct mprot_arrival *arrival,
						     struct sk_buff *skb)
{
	if (arrival->rewritten)
		return;
	if (mprot_has_listener(arrival->mn) && arrival->consumed)
		mprot_intercept_save_origin(skb);
	else
		mprot_origin(skb)->n_labels = 0;
}

/* Whether the stock route of @lse, which is on top, is sure to send @skb on. */
static __always_inline bool mprot_passes_stock(const struct mprot_punter *punter,
					       const struct sk_buff *skb, u32 lse)
{
	return mprot_lse_ttl(lse) > 1 && skb->len <= READ_ONCE(punter->rooms[mprot_lse_label(lse)]);
}

static __always_inline bool mprot_pops_stock(const struct mprot_punter *punter, u32 lse)
{
	return mprot_lse_ttl(lse) > 1 && READ_ONCE(punter->rooms[mprot_lse_label(lse)]) == MPROT_ROOM_POPS;
}

/* The first byte of its destination tells nearly any IP packet from an echo request. */
static __always_inline bool mprot_may_be_echo(const u8 *ip, unsigned int len, bool ipv4)
{
	unsigned int at = ipv4 ? offsetof(struct iphdr, daddr) : offsetof(struct ipv6hdr, daddr);

	return unlikely(len <= at || ip[at] == (ipv4 ? IN_LOOPBACKNET : 0));
}

/* Whether @lse, at @offset, is the last label of ordinary IP traffic whose stock route ends here. */
static __always_inline bool mprot_ends_plainly(const struct mprot_punter *punter,
					       const struct sk_buff *skb, unsigned int offset, u32 lse)
{
	unsigned int at = offset + MPROT_LSE_LEN;
	const u8 *ip = skb->data + at;

	return mprot_lse_is_bottom(lse) && mprot_pops_stock(punter, lse) && skb_headlen(skb) > at &&
	       !mprot_may_be_echo(ip, skb_headlen(skb) - at, *ip >> 4 == 4);
}

static __always_inline bool mprot_skb_may_be_echo(const struct sk_buff *skb)
{
	if (likely(skb->protocol == htons(ETH_P_IP)))
		return mprot_may_be_echo(skb->data, skb_headlen(skb), true);
	return skb->protocol == htons(ETH_P_IPV6) &&
	       mprot_may_be_echo(skb->data, skb_headlen(skb), false);
}

#endif /* _MPROT_INTERCEPT_H */
