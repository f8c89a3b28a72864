/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Finding the session that a BFD packet is for, and whether to believe it. Once the peer knows
 * our discriminator, that names the session. Until then the way that the packet came does: its
 * label, or its device and sender. Under RCU.
 */
#ifndef _MPROT_BFD_RX_H
#define _MPROT_BFD_RX_H

#include "oam/auth.h"
#include "proto/bfd_fsm.h"

/*
 * @key is how it came, and @listener the one that has that key, if the caller knows it. Like
 * every receiver, it returns MPROT_NO_DROP or why the packet is dropped.
 */
int mprot_bfd_receive(struct mprot_net *mn, const struct mprot_key *key,
		      const struct mprot_listener *listener, u16 channel, struct mprot_message *msg);
bool mprot_bfd_extract(struct mprot_message *msg, struct mprot_bfd_packet *packet);
bool mprot_bfd_has_discr(struct mprot_net *mn, u32 discr);

#endif /* _MPROT_BFD_RX_H */
