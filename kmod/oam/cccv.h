/* SPDX-License-Identifier: GPL-2.0-only */
/* Connectivity verification (RFC 6428): the part of a CC/CV session that knows who the peer is. */
#ifndef _MPROT_CCCV_H
#define _MPROT_CCCV_H

#include "model/trigger.h"

struct mprot_cccv {
	struct mprot_timer tx_timer;
	struct mprot_timer defect_timer;
};

/* Under the state lock. */
void mprot_cccv_start(struct mprot_bfd *bfd);
void mprot_cccv_stop(struct mprot_bfd *bfd);
/* Append our MEP-ID to a CV message. */
void mprot_cccv_put_mep(const struct mprot_trigger_conf *conf, struct sk_buff *skb);
/* Whether a whole TLV, of any type, stands at @offset. Needs no lock. */
bool mprot_cccv_has_mep(const struct sk_buff *skb, int offset);
/* Whether the peer's MEP-ID stands at @offset. */
bool mprot_cccv_is_peer(const struct mprot_trigger_conf *conf, const struct sk_buff *skb,
			int offset);
/* A CV message has come from the wrong place. */
void mprot_cccv_misconnected(struct mprot_bfd *bfd);

/* Whether data under @label is to be dropped. Under RCU. */
bool mprot_cccv_blocks(struct mprot_net *mn, u32 label);

#endif /* _MPROT_CCCV_H */
