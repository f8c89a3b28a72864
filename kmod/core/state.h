/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The state lock. Under it an input changes its own object and touches that
 * object's users. Releasing it settles them, and then sends what became due.
 */
#ifndef _MPROT_STATE_H
#define _MPROT_STATE_H

#include "core/net.h"

struct mprot_neigh;

void mprot_state_init(struct mprot_net *mn);

/* Also enters an RCU read-side section, and reads the clock into mn->now. */
void mprot_state_lock(struct mprot_net *mn) __acquires(&mn->lock) __acquires(RCU);
/* For requests: no backlog remains, neither on taking the lock nor on releasing it. */
void mprot_state_lock_settled(struct mprot_net *mn) __acquires(&mn->lock) __acquires(RCU);
void mprot_state_unlock(struct mprot_net *mn) __releases(&mn->lock) __releases(RCU);

/* Wait for whoever is sending control packets, if that may have been preempted. */
void mprot_state_hurry(struct mprot_net *mn);

/* An empty control packet with room for @len bytes and any headers, or NULL and a counted drop. */
struct sk_buff *mprot_control_alloc(struct mprot_neigh *neigh, unsigned int len);
/* Send it when the lock is released. Its network header is at skb->data. */
void mprot_control_queue(struct mprot_neigh *neigh, struct sk_buff *skb, u16 protocol);

#endif /* _MPROT_STATE_H */
