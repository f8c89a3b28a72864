/* SPDX-License-Identifier: GPL-2.0-only */
/* Receiving from the G-ACh (see dev/gach.h): finding whom a message is for. */
#ifndef _MPROT_GACH_RX_H
#define _MPROT_GACH_RX_H

#include "dev/neigh.h"

/* Under RCU. @offset is that of the GAL, and @skb may be shared. */

/* Whether the top label is the GAL. */
bool mprot_gach_is_unlabelled(const struct sk_buff *skb);
/* Whether any trigger on its device waits for packets like that one. */
bool mprot_gach_has_session(struct mprot_net *mn, const struct sk_buff *skb);

/* The GAL came with no label above it. Consumes @skb. */
void mprot_gach_receive_unlabelled(struct mprot_net *mn, struct sk_buff *skb, int offset);
/* The GAL came under @lse. Consumes @skb and returns true if the channel ends here. */
bool mprot_gach_receive_labelled(struct mprot_net *mn, struct sk_buff *skb, u32 lse, int offset);

#endif /* _MPROT_GACH_RX_H */
