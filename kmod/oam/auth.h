/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether to believe a control message that may have an authentication trailer (proto/trailer.h). */
#ifndef _MPROT_AUTH_H
#define _MPROT_AUTH_H

#include "model/trigger.h"

/* A control message on its way in. Whoever parses it sets @len, and the rest starts as 0. */
struct mprot_message {
	const struct sk_buff *skb;
	u32 context;		/* see core/keys.h */
	int offset;
	unsigned int room;	/* bytes from @offset that belong to it, its trailer or padding */
	unsigned int len;	/* its own */

	/* Triggers that have the same key share the work. */
	const struct mprot_secret *tried;	/* the latest */
	struct mprot_trailer trailer;
	bool genuine;
	u8 tries;
};

/* Of a message that needs a trailer. Returns MPROT_NO_DROP, or why not. It tells nobody. */
int mprot_auth_judge(struct mprot_net *mn, struct mprot_message *msg, const struct mprot_keys *keys,
		     struct mprot_replay_guard *guard, u64 now);

/* Under the state lock. Returns MPROT_NO_DROP, as it does without keys, or why not. */
int mprot_auth_admit(struct mprot_obj *obj, struct mprot_message *msg,
		     const struct mprot_keys *keys, struct mprot_signer *signer);

static inline int mprot_trigger_admit(struct mprot_trigger *trigger, struct mprot_message *msg)
{
	return mprot_auth_admit(&trigger->obj, msg, trigger->conf.keys, &trigger->signer);
}

/* For a message with several receivers: it counts as dropped if any of them has refused it. */
static inline bool mprot_trigger_believes(struct mprot_trigger *trigger, struct mprot_message *msg,
					  int *drop)
{
	int own = mprot_trigger_admit(trigger, msg);

	if (own != MPROT_NO_DROP)
		*drop = own;
	return own == MPROT_NO_DROP;
}

#endif /* _MPROT_AUTH_H */
