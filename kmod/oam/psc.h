/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Protection state coordination (PSC, RFC 6378) makes the two ends of a bidirectional LSP
 * switch together. Each sends its highest request, such as "the working path has failed", over
 * the backup, and acts on the higher of its own and the far end's. proto/psc_fsm.c has that
 * state machine. This file makes it a group's chooser: hold-off, timers, and the messages.
 */
#ifndef _MPROT_PSC_H
#define _MPROT_PSC_H

#include "model/group.h"
#include "oam/auth.h"
#include "proto/psc_fsm.h"

/* What users are told. */
struct mprot_psc_status {
	u8 state;
	u8 request;
	u8 remote_request;
	bool heard;
	bool mismatch;
	bool silent;
};

/* Under the state lock. Packets reach it only through @listener, and with that lock. */
struct mprot_psc {
	struct mprot_group *group;
	struct mprot_listener *listener;
	struct mprot_psc_fsm fsm;
	struct mprot_psc_local local;
	struct mprot_psc_status status;
	struct mprot_signer signer;

	/* By path: when its failure began. 0 while it is sound. */
	u64 failed_since[2];
	u32 unwatched;		/* paths that are new to the group get no hold-off */

	struct mprot_psc_msg msg;
	u8 burst;		/* rapid messages still to send */
	bool urgent;		/* a burst is to begin, whether or not @msg has changed */
	bool deliverable;
	struct mprot_timer transmit;
	struct mprot_timer silence;
	u64 last_heard;
};

extern const struct mprot_chooser mprot_psc_chooser;

/* NULL unless the group runs PSC. */
static inline struct mprot_psc *mprot_psc(const struct mprot_group *group)
{
	return group->chooser == &mprot_psc_chooser ? group->chooser_state : NULL;
}

/* Under RCU. */
int mprot_psc_receive(struct mprot_net *mn, const struct mprot_key *key,
		      struct mprot_message *msg);

#endif /* _MPROT_PSC_H */
