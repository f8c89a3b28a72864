/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Control packets are built under the state lock, but wait in the namespace's
 * outbox until it is released.
 */
#ifndef _MPROT_OUTBOX_H
#define _MPROT_OUTBOX_H

#include "core/keys.h"
#include "dev/neigh.h"

/* An empty control packet with room for @len bytes, headers and trailer; or NULL and a counted drop. */
struct sk_buff *mprot_control_alloc(struct mprot_neigh *neigh, unsigned int len);
/* Send it when the lock is released. Its network header is at skb->data. */
void mprot_control_queue(struct mprot_neigh *neigh, struct sk_buff *skb, u16 protocol);

/* The same two for an IP packet that follows a route, which it has by the time of the second. */
struct sk_buff *mprot_routed_alloc(struct mprot_net *mn, unsigned int len);
void mprot_routed_queue(struct mprot_net *mn, struct sk_buff *skb, u16 protocol);

/* See struct mprot_state_ops. */
void mprot_outbox_send(struct mprot_net *mn, struct sk_buff_head *outbox);

#endif /* _MPROT_OUTBOX_H */
