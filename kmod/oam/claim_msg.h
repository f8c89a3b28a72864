/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Routers that share an exclusive backup tell each other who holds it. A notify sends the
 * holder's bid, and a claim trigger keeps the other router's until its lifetime has run out.
 * Such a trigger never fails: model/claim.c reads its bid.
 */
#ifndef _MPROT_CLAIM_MSG_H
#define _MPROT_CLAIM_MSG_H

#include "oam/fis.h"

extern const struct mprot_trigger_ops mprot_claim_trigger;

/* Under the state lock. */
void mprot_claim_send(const struct mprot_fis_target *target, const struct mprot_claim *claim);

/* Under RCU. */
int mprot_claim_receive(struct mprot_net *mn, const struct mprot_key *key,
			struct mprot_message *msg);

#endif /* _MPROT_CLAIM_MSG_H */
