/* SPDX-License-Identifier: GPL-2.0-only */
/* The ingress hook of a port. It serves the commonest packets, and leaves the rest to forward.c. */
#ifndef _MPROT_EXPRESS_H
#define _MPROT_EXPRESS_H

#include <linux/netfilter.h>

/* @priv is the namespace. */
unsigned int mprot_express_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);

#endif /* _MPROT_EXPRESS_H */
