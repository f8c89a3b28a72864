/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Alerts on a bypass (draft-kini-mpls-ring-frr-facility-backup-00): when the
 * PLR's BFD session sets the alert bit, and what transit routers make of it.
 * Under the state lock.
 */
#ifndef _MPROT_ALERT_H
#define _MPROT_ALERT_H

#include "core/listener.h"
#include "proto/bfd_fsm.h"

struct mprot_announcer {
	u32 groups;	/* that announce on the session */
	u32 switched;	/* those of them that are on a backup */
	u8 burst;	/* packets still to be sent in quick succession */
	u64 until;	/* every packet alerts up to then */
	u64 refresh;	/* when the next routine alert is due */
};

/* Something has happened that the bypass must hear of at once. */
void mprot_announcer_raise(struct mprot_announcer *announcer, const struct mprot_bfd_fsm *fsm,
			   u64 now);
/* Give an outgoing packet its diagnostic, and return whether it alerts. */
bool mprot_announcer_mark(struct mprot_announcer *announcer, const struct mprot_bfd_fsm *fsm,
			  struct mprot_bfd_packet *packet, u8 idle_diag, u64 now);
/* The latest time for the packet after one sent at @sent, or U64_MAX. */
u64 mprot_announcer_deadline(const struct mprot_announcer *announcer,
			     const struct mprot_bfd_fsm *fsm, u64 sent);

/* An alert has passed under @label. Under RCU, without the state lock. */
void mprot_alert_receive(struct mprot_net *mn, u32 label, const struct mprot_bfd_packet *packet);

#endif /* _MPROT_ALERT_H */
