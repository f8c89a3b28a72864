/* SPDX-License-Identifier: GPL-2.0-only */
/* Exclusive backups: who may have one, who has, and telling the other routers that share it. */
#ifndef _MPROT_CLAIM_H
#define _MPROT_CLAIM_H

#include "model/group.h"
#include "oam/fis.h"

/*
 * Under the state lock. A "bid" is a claim as one number, in which the greater
 * wins: need, then priority, then a random tie-breaker. 0 is no claim.
 */

/* The group's paths, a bit each, that others keep from it. @doubtful ones might not deliver. */
u32 mprot_claim_denied(const struct mprot_group *group, u32 failed, u32 doubtful);
/* Take or give up a path, as the group's selector has just decided. */
void mprot_claim_update(struct mprot_group *group, u32 failed);
void mprot_claim_release(struct mprot_group *group, struct mprot_why why);

/* The bid of this router's holder. */
u64 mprot_claim_bid(const struct mprot_path *path);
/* The trigger with the greatest bid of another router, or NULL. */
const struct mprot_trigger *mprot_claim_rival(const struct mprot_path *path);
void mprot_claim_follow_rivals(struct mprot_path *path);
void mprot_claim_hear(struct mprot_trigger *trigger, u64 bid);
void mprot_claim_send(const struct mprot_fis_target *target, const struct mprot_claim *claim);

/* The message fills @len bytes from @offset of @skb, which the caller keeps. Under RCU. */
int mprot_claim_receive(struct mprot_net *mn, const struct mprot_key *key,
			const struct sk_buff *skb, int offset, unsigned int len);

#endif /* _MPROT_CLAIM_H */
