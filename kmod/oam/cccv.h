/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * MPLS-TP's continuity check (CC) is BFD on a channel of its own. Connectivity verification
 * (CV) adds a packet a second that names its sender, a maintenance end point (MEP), and so
 * shows when an LSP leads to the wrong place. Both are RFC 6428, whose sections are cited here.
 */
#ifndef _MPROT_CCCV_H
#define _MPROT_CCCV_H

#include "model/trigger.h"

struct mprot_bfd;

struct mprot_cccv {
	struct mprot_timer tx_timer;
	struct mprot_timer defect_timer;
	struct mprot_signer ais_signer;
};

/* Under the state lock and the session's, but that to send takes only the latter. */
void mprot_cccv_start(struct mprot_bfd *bfd);
void mprot_cccv_stop(struct mprot_bfd *bfd);
/* Append our MEP-ID to a CV message. */
void mprot_cccv_put_mep(const struct mprot_trigger_conf *conf, struct sk_buff *skb);
/* The length of the TLV at @offset, of any type, or 0 if it is not whole. Needs no lock. */
unsigned int mprot_cccv_mep_len(const struct sk_buff *skb, int offset);
/* Whether the peer's MEP-ID stands at @offset. */
bool mprot_cccv_is_peer(const struct mprot_trigger_conf *conf, const struct sk_buff *skb,
			int offset);
/* A CV message has come from the wrong place. */
void mprot_cccv_misconnected(struct mprot_bfd *bfd);

/* Whether data under @label is to be dropped. Under RCU. */
bool mprot_cccv_blocks(struct mprot_net *mn, u32 label);

#endif /* _MPROT_CCCV_H */
