/* SPDX-License-Identifier: GPL-2.0-only */
/* For a netfilter hook of IPv4 or IPv6 that takes a packet which later hooks should still see. */
#ifndef _MPROT_HOOKS_H
#define _MPROT_HOOKS_H

#include <linux/netfilter.h>

/* Run those that follow @own. Returns false if one of them has taken @skb. Under RCU. */
bool mprot_pass_later_hooks(nf_hookfn own, const struct nf_hook_state *state, struct sk_buff *skb);

#endif /* _MPROT_HOOKS_H */
