/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Sending on the generic associated channel (G-ACh, RFC 5586) of a link or an LSP. A message
 * goes under the LSP's own labels, and so shares its fate. Beneath them the G-ACh label (GAL)
 * marks it as no data, and the associated channel header (ACH) says what it is.
 */
#ifndef _MPROT_GACH_H
#define _MPROT_GACH_H

#include "dev/outbox.h"

/*
 * With its label popped by the last hop, an LSP's channel looks like the link's.
 * Before the discriminators are known, the GAL's TTL tells them apart.
 */
#define MPROT_LINK_TTL	1
#define MPROT_LSP_TTL	255

/* Put an LSP's labels on a control packet. @bottom: it has no label yet. */
void mprot_control_push_labels(struct sk_buff *skb, const struct mprot_stack *labels, bool bottom);
/* Make the message in @skb ready to be sent under @labels, signed if @keys say so. Returns @skb. */
struct sk_buff *mprot_gach_wrap(struct mprot_neigh *neigh, struct sk_buff *skb,
				const struct mprot_stack *labels, const struct mprot_ach *ach,
				const struct mprot_keys *keys);

/* The same, and queue it. Under the state lock. */
static inline void mprot_gach_send(struct mprot_neigh *neigh, struct sk_buff *skb,
				   const struct mprot_stack *labels, const struct mprot_ach *ach,
				   const struct mprot_keys *keys)
{
	mprot_outbox_add(neigh->link->mn, mprot_gach_wrap(neigh, skb, labels, ach, keys));
}

#endif /* _MPROT_GACH_H */
