/* SPDX-License-Identifier: GPL-2.0-only */
/* The ingress hook of a port. It lets most packets pass, or sends them to shortcut.c, and the rest to forward.c. */
#ifndef _MPROT_EXPRESS_H
#define _MPROT_EXPRESS_H

#include <linux/if_ether.h>
#include <linux/netfilter.h>

struct mprot_net;

/* RFC 7213, section 2: "whoever is at the other end of this point-to-point link". */
extern const u8 mprot_tp_address[ETH_ALEN];

/* @priv is the namespace. */
unsigned int mprot_express_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);
/* The same, but it also hands packets up. The namespace must have a punter. */
unsigned int mprot_express_punting_hook(void *priv, struct sk_buff *skb,
					const struct nf_hook_state *state);

/* The same for a labelled packet, to which no tied binding is to apply. */
unsigned int mprot_express_untied(struct mprot_net *mn, struct sk_buff *skb);

#endif /* _MPROT_EXPRESS_H */
