/* SPDX-License-Identifier: GPL-2.0-only */
/* Rewriting a packet's labels for one path, and sending it there. Under RCU. */
#ifndef _MPROT_OUTPUT_H
#define _MPROT_OUTPUT_H

#include <net/checksum.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "core/compat.h"
#include "model/lsp.h"

/* What is known of a packet on reaching its binding. The labels are still on it. */
struct mprot_arrival {
	struct mprot_net *mn;
	u32 marks;	/* class and TTL for the labels that we write, placed as in an entry */
	u8 consumed;	/* bytes of labels that the binding takes off; 0 at a head-end */
	bool bottom;	/* no label lies beneath those */
	bool rewritten;	/* a local path has led to this binding */
	bool untied;	/* a tied binding counts as none: see dev/input.h */
};

static __always_inline bool mprot_fits(const struct sk_buff *skb, s64 room)
{
	return likely(skb->len <= room) ||
	       (room > 0 && skb_is_gso(skb) && skb_gso_validate_network_len(skb, room));
}

/* Whether @skb, with the labels that it came with, is small enough for the path's link. */
bool mprot_output_fits(const struct mprot_arrival *arrival, const struct sk_buff *skb,
		       const struct mprot_path *path, const struct mprot_action *action);

/* Consumes @skb, which is not shared. */
void mprot_output_send(const struct mprot_arrival *arrival, struct sk_buff *skb,
		       const struct mprot_path *path, const struct mprot_path_setup *setup,
		       const struct mprot_action *action);

/* Make @skb look as if it had arrived with the action applied. Frees it on returning false. */
bool mprot_output_local(const struct mprot_arrival *arrival, struct sk_buff *skb,
			const struct mprot_path *path, const struct mprot_action *action);

static __always_inline void mprot_put_entry(u8 *at, u32 lse)
{
	*(__be32 *)at = htonl(lse);
}

/* Returns the marks for the labels above these. */
static __always_inline u32 mprot_push_labels(struct sk_buff *skb, const u32 *labels, unsigned int n,
					     u32 marks)
{
	while (n--) {
		mprot_put_entry(__skb_push(skb, MPROT_LSE_LEN),
				labels[n] << MPLS_LS_LABEL_SHIFT | marks);
		marks &= ~MPLS_LS_S_MASK;
	}
	return marks;
}

/* The stock sysctl net.mpls.ip_ttl_propagate, which exists only once mpls_router is loaded. */
static inline bool mprot_ttl_propagates(const struct net *net)
{
	return READ_ONCE(net->mpls.ip_ttl_propagate) || !READ_ONCE(net->mpls.ctl);
}

static inline bool mprot_action_propagates(const struct net *net, const struct mprot_action *action)
{
	if (action->ttl_propagate == MPROT_TTL_BY_SYSCTL)
		return mprot_ttl_propagates(net);
	return action->ttl_propagate;
}

/*
 * The last label is off, and skb->data is a whole IPv4 or IPv6 header that may be written. As stock
 * MPLS does, copy @label_ttl down, or count the whole LSP as one hop.
 */
static __always_inline void mprot_expose_ip(struct sk_buff *skb, bool propagates, u8 label_ttl)
{
	struct ipv6hdr *v6 = (struct ipv6hdr *)skb->data;
	struct iphdr *v4 = (struct iphdr *)skb->data;
	u8 old = v4->version == 4 ? v4->ttl : v6->hop_limit;
	u8 ttl = propagates ? label_ttl : old - !!old;

	if (v4->version == 4) {
		csum_replace2(&v4->check, htons(old << 8), htons(ttl << 8));
		v4->ttl = ttl;
		skb->protocol = htons(ETH_P_IP);
	} else {
		v6->hop_limit = ttl;
		skb->protocol = htons(ETH_P_IPV6);
	}
}

#endif /* _MPROT_OUTPUT_H */
