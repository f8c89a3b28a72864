/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Control packets that are built under the state lock wait in the namespace's outbox until it is
 * released. To build one takes only RCU, and that must last until it has been transmitted.
 */
#ifndef _MPROT_OUTBOX_H
#define _MPROT_OUTBOX_H

#include "core/keys.h"
#include "dev/neigh.h"

struct mprot_outbox_cb {
	struct mprot_neigh *neigh;	/* NULL if the packet has a route */
	bool framed;			/* see frame.h */
};

static inline struct mprot_outbox_cb *mprot_outbox_cb(struct sk_buff *skb)
{
	return (struct mprot_outbox_cb *)skb->cb;
}

/* An empty control packet with room for @len bytes, headers and trailer; or NULL and a counted drop. */
struct sk_buff *mprot_control_alloc(struct mprot_neigh *neigh, unsigned int len);
/* The same for an IP packet that follows a route. */
struct sk_buff *mprot_routed_alloc(struct mprot_net *mn, unsigned int len);
/* Its network header is at skb->data. @neigh is NULL if it has a route. */
void mprot_control_address(struct sk_buff *skb, struct mprot_neigh *neigh, u16 protocol);
/* With bottom halves off, and no lock. */
void mprot_control_xmit(struct mprot_net *mn, struct sk_buff *skb);

/* Under the state lock: send it when that is released. Returns its ticket, which is not 0. */
unsigned long mprot_outbox_add(struct mprot_net *mn, struct sk_buff *skb);

static inline bool mprot_outbox_has_sent(const struct mprot_net *mn, unsigned long ticket)
{
	/* Pairs with empty_outbox(). */
	return (long)(smp_load_acquire(&mn->last_sent) - ticket) >= 0;
}

/* See struct mprot_state_ops. */
void mprot_outbox_send(struct mprot_net *mn, struct sk_buff_head *outbox);

#endif /* _MPROT_OUTBOX_H */
