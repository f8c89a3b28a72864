/* SPDX-License-Identifier: GPL-2.0-only */
/* What a receiver knows of the router whose messages have to be signed. Under the state lock. */
#ifndef _MPROT_SIGNER_H
#define _MPROT_SIGNER_H

#include "core/keys.h"

struct mprot_signer {
	struct mprot_replay_guard guard;
	u64 accepted_at;	/* 0 before the first message */
	int refusal;		/* of the latest message: an enum mprot_drop, or MPROT_NO_DROP */
	u8 key_id;		/* of the latest that was accepted */
};

/* A receiver is new, or has had no keys so far. */
static inline void mprot_signer_begin(struct mprot_signer *signer, u64 now)
{
	*signer = (struct mprot_signer){ .refusal = MPROT_NO_DROP };
	mprot_replay_begin(&signer->guard, now);
}

static inline int mprot_signer_note(struct mprot_signer *signer, int drop, u8 key_id, u64 now)
{
	signer->refusal = drop;
	if (drop == MPROT_NO_DROP) {
		signer->accepted_at = now;
		signer->key_id = key_id;
	}
	return drop;
}

#endif /* _MPROT_SIGNER_H */
