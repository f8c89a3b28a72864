/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a receiver knows of the router whose messages have to be signed. Under the state lock, but
 * that of a BFD session is under the session's.
 */
#ifndef _MPROT_SIGNER_H
#define _MPROT_SIGNER_H

#include "core/keys.h"
#include "core/object.h"

struct mprot_signer {
	struct mprot_replay_guard guard;
	u64 accepted_at;	/* 0 before the first message */
	int refusal;		/* of the latest message: an enum mprot_drop, or MPROT_NO_DROP */
	u8 key_id;		/* of the latest that was accepted */
	bool deaf;		/* it has refused one while overdue, and accepted none since */
	bool quiet;		/* of that, no event tells */
};

/* A receiver is new, or has had no keys so far. */
static inline void mprot_signer_begin(struct mprot_signer *signer, u64 now)
{
	*signer = (struct mprot_signer){ .refusal = MPROT_NO_DROP };
	mprot_replay_begin(&signer->guard, now);
}

/* All that mprot_signer_note() does for a message that is accepted, unless it was deaf. */
static inline void mprot_signer_accept(struct mprot_signer *signer, u64 now, u8 key_id)
{
	signer->refusal = MPROT_NO_DROP;
	signer->accepted_at = now;
	signer->key_id = key_id;
}

/* Until it is, a refusal is no news: anybody can send a forgery. */
bool mprot_signer_is_overdue(const struct mprot_signer *signer, u64 now);
/* @obj has accepted a message, or refused it. Returns @drop. */
int mprot_signer_note(struct mprot_signer *signer, struct mprot_obj *obj, int drop, u8 key_id);

#endif /* _MPROT_SIGNER_H */
