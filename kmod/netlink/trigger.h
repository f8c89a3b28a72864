/* SPDX-License-Identifier: GPL-2.0-only */
/* What the API knows of each kind of trigger. trigger.c has the list. */
#ifndef _MPROT_NL_TRIGGER_H
#define _MPROT_NL_TRIGGER_H

#include "model/trigger.h"
#include "netlink/auth.h"

/* The attributes of a request as a set, with two more for what its hop holds. */
#define MPROT_HAS(attr)		BIT_ULL(MPROT_A_TRIGGER_##attr)
#define MPROT_HAS_VIA		BIT_ULL(62)
#define MPROT_HAS_PUSH		BIT_ULL(63)
#define MPROT_HAS_NEIGHBOUR	(MPROT_HAS(HOP) | MPROT_HAS_VIA)
#define MPROT_HAS_KEYS		(MPROT_HAS(AUTH) | MPROT_HAS(KEY_ID) | MPROT_HAS(KEY) | \
				 MPROT_HAS(ACCEPT_KEY_ID) | MPROT_HAS(ACCEPT_KEY))

/* One way to describe a trigger. */
struct mprot_trigger_form {
	u64 required;
	u64 optional;
};

struct mprot_nl_trigger_kind {
	const struct mprot_trigger_ops *ops;
	struct mprot_trigger_form form;
	struct mprot_trigger_form other_form;	/* if it requires anything */
	const char *usage;			/* for a request that has neither form */
	bool can_be_shared;
	bool in_may_be_popped;			/* IN may be implicit null */

	/* Optional: for all but its type, hop, labels and state. */
	int (*parse)(struct mprot_req *req, struct mprot_trigger_conf *conf);
	int (*put)(struct sk_buff *skb, const struct mprot_trigger *trigger, bool privileged);
};

extern const struct mprot_nl_trigger_kind mprot_nl_bfd, mprot_nl_probe, mprot_nl_degrade;

/* What probes have shown of the trigger or path that has @condition; nothing if it has none. */
int mprot_put_probe_state(struct sk_buff *skb, int type, u32 condition);

#endif /* _MPROT_NL_TRIGGER_H */
