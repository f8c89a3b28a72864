// SPDX-License-Identifier: GPL-2.0-only

#include "dev/gach.h"

static void push_entry(struct sk_buff *skb, u32 label, u32 marks)
{
	mprot_put32(__skb_push(skb, MPROT_LSE_LEN), label << MPLS_LS_LABEL_SHIFT |
		    MPROT_CONTROL_CLASS << MPLS_LS_TC_SHIFT | marks);
}

void mprot_control_push_labels(struct sk_buff *skb, const struct mprot_stack *labels, bool bottom)
{
	unsigned int i = labels->n;

	for (; i--; bottom = false)
		push_entry(skb, labels->label[i], (bottom ? MPLS_LS_S_MASK : 0) | MPROT_LSP_TTL);
}

struct sk_buff *mprot_gach_wrap(struct mprot_neigh *neigh, struct sk_buff *skb,
				const struct mprot_stack *labels, const struct mprot_ach *ach,
				const struct mprot_keys *keys)
{
	if (keys)
		mprot_keys_sign(neigh->link->mn, keys, mprot_ach_context(ach), skb);
	mprot_ach_build(__skb_push(skb, MPROT_ACH_LEN), ach);
	push_entry(skb, MPLS_LABEL_GAL, MPLS_LS_S_MASK | (labels->n ? MPROT_LSP_TTL : MPROT_LINK_TTL));
	mprot_control_push_labels(skb, labels, false);
	mprot_control_address(skb, neigh, ETH_P_MPLS_UC);
	return skb;
}
