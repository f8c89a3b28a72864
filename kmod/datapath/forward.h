/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The packet path, from a port or a head-end to the wire. forward.c looks the top label up. If a
 * G-ACh message lies beneath, that may end here. Otherwise each branch of the binding asks its
 * group for the active path, which makes a "leg" (leg.h), and output.c rewrites the labels and
 * sends. A local path leads to the next label's binding instead, for a limited number of rounds.
 * A packet that has no binding goes on to the stock stack untouched.
 */
#ifndef _MPROT_FORWARD_H
#define _MPROT_FORWARD_H

#include <linux/netfilter.h>

#include "model/lsp.h"

/* How many bindings one packet may pass through on local paths. */
#define MPROT_MAX_ROUNDS	16

/* @skb is labelled, and came to a port for this host. Returns the hook's verdict. */
unsigned int mprot_forward_receive(struct mprot_net *mn, struct sk_buff *skb);

/* The same, but a binding that is tied counts as none. */
unsigned int mprot_forward_untied(struct mprot_net *mn, struct sk_buff *skb);
/*
 * As the first, where its top entry @lse is known to be all that needs a look: it has the binding
 * @lsp, TTL to spare and no GAL beneath, and neither a VLAN tag nor a misconnection is in the way.
 */
unsigned int mprot_forward_bound(struct mprot_net *mn, struct sk_buff *skb,
				 const struct mprot_lsp *lsp, u32 lse);

/* Consumes @skb, which was routed into the head-end of @lsp. Under RCU. */
void mprot_forward_enter(struct mprot_net *mn, const struct mprot_lsp *lsp, struct sk_buff *skb);

#endif /* _MPROT_FORWARD_H */
