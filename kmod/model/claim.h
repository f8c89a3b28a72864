/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An exclusive path is a backup that several groups share, but that only one may use at a
 * time: its holder. Groups that work on it carry extra traffic, which is dropped while it is
 * held. A group claims the path when its selector chooses it, and is denied it while a stronger
 * one holds it. The holder may be on another router: see oam/claim_msg.h.
 */
#ifndef _MPROT_CLAIM_H
#define _MPROT_CLAIM_H

#include "model/group.h"
#include "model/trigger.h"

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

/* Whether another group, here or on another router, holds @path. Packets may ask, under RCU. */
static inline bool mprot_claim_is_preempted(const struct mprot_group *group, const struct mprot_path *path)
{
	const struct mprot_group *holder = READ_ONCE(path->holder);

	return (holder || READ_ONCE(path->rival_bid)) && holder != group;
}

#endif /* _MPROT_CLAIM_H */
