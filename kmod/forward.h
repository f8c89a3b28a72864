/* SPDX-License-Identifier: GPL-2.0-only */
/* The packet path: from a port or a head-end to the branches of a binding. */
#ifndef _MPROT_FORWARD_H
#define _MPROT_FORWARD_H

#include <linux/netfilter.h>

#include "lsp.h"

/* The ingress hook of a port; @priv is the namespace. */
unsigned int mprot_forward_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);

/* Consumes @skb, which was routed into the head-end of @lsp. Under RCU. */
void mprot_forward_enter(struct mprot_net *mn, const struct mprot_lsp *lsp, struct sk_buff *skb);

#endif /* _MPROT_FORWARD_H */
