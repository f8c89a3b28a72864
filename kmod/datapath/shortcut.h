/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Short cuts for what most packets need: labels swapped, popped or pushed, for an Ethernet next hop
 * that is resolved, in memory that the packet already has. Nothing is dropped here, and nothing is
 * touched before every test has passed, so forward.c can always start afresh. Under RCU.
 */
#ifndef _MPROT_SHORTCUT_H
#define _MPROT_SHORTCUT_H

#include "model/lsp.h"

/*
 * These are for a packet as for mprot_forward_bound(), whose binding is plain, while the namespace
 * is not wary. They return the hook's verdict.
 */
/* It is to take @path, and @action is the one for that. */
unsigned int mprot_shortcut_send(struct mprot_net *mn, struct sk_buff *skb, const struct mprot_lsp *lsp,
				 u32 lse, const struct mprot_path *path, const struct mprot_action *action);
/* Its group has no plain path. */
unsigned int mprot_shortcut_choose(struct mprot_net *mn, struct sk_buff *skb,
				   const struct mprot_lsp *lsp, u32 lse);

/* As mprot_forward_enter(), but returns false if it has left @skb alone. */
bool mprot_shortcut_enter(struct mprot_net *mn, const struct mprot_lsp *lsp, struct sk_buff *skb);

#endif /* _MPROT_SHORTCUT_H */
