/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Signal degrade: the "link degraded" and "path degraded" of draft-chang-mpls-path-protection-01.
 * Each end of a link or an LSP has a degrade trigger, which sends queries of RFC 6374 and answers
 * the other's. A response tells how many of our messages have arrived, and how many the peer has
 * sent. proto/meter.c makes a verdict of that. This file has the timer and the messages.
 */
#ifndef _MPROT_DEGRADE_H
#define _MPROT_DEGRADE_H

#include "oam/auth.h"
#include "proto/meter.h"

/* Under the state lock. */
struct mprot_degrade {
	struct mprot_trigger *trigger;
	struct mprot_meter meter;
	struct mprot_timer timer;
	u64 sent;		/* queries and responses alike */
	u64 received;
	u64 answered_until;	/* the responses that were sent have used up the time until then */
	u32 window;		/* that @meter is configured for */
	u32 session;
	u32 peer_session;
	u32 peer_interval;	/* the shortest that it can do with, in ms; or 0 */
	bool has_peer_session;
};

extern const struct mprot_trigger_ops mprot_degrade_trigger;

static inline struct mprot_degrade *mprot_degrade(const struct mprot_trigger *trigger)
{
	return trigger->parts.state;
}

/* Under RCU. */
int mprot_degrade_receive(struct mprot_net *mn, const struct mprot_key *key,
			  struct mprot_message *msg);

#endif /* _MPROT_DEGRADE_H */
