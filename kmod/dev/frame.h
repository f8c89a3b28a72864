/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A control packet that is sent again and again is kept as a whole Ethernet frame, and cloned.
 * That takes a fraction of the time that a new one does. Under RCU, with bottom halves off.
 */
#ifndef _MPROT_FRAME_H
#define _MPROT_FRAME_H

#include "dev/outbox.h"

/* A copy of @skb, which is ready for mprot_control_xmit(); or NULL if it cannot be kept. */
struct sk_buff *mprot_frame_keep(const struct mprot_neigh *neigh, const struct sk_buff *skb);
/* One more for mprot_control_xmit(), or NULL if the frame no longer suits its link. */
struct sk_buff *mprot_frame_clone(const struct mprot_neigh *neigh, struct sk_buff *frame);

#endif /* _MPROT_FRAME_H */
