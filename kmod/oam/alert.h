/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Alerts on a bypass (draft-kini-mpls-ring-frr-facility-backup-00). On a ring, a bypass runs
 * back past the routers that sent the traffic. So the router that repairs a fault (the point
 * of local repair, PLR) marks the BFD packets that it sends down the bypass, and the routers
 * on the way, each with an alert trigger, switch too. That spares the traffic a U-turn.
 *
 * The announcer is the PLR's part, and is used under the state lock.
 */
#ifndef _MPROT_ALERT_H
#define _MPROT_ALERT_H

#include "oam/auth.h"
#include "proto/bfd_fsm.h"

extern const struct mprot_trigger_ops mprot_alert_trigger;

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

/* After a packet that did not alert: when one next will, unless anything happens. */
static inline u64 mprot_announcer_next(const struct mprot_announcer *announcer)
{
	return announcer->groups ? announcer->refresh : U64_MAX;
}

/* An alert has passed under @label. Under RCU, without the state lock. */
void mprot_alert_receive(struct mprot_net *mn, u32 label, const struct mprot_bfd_packet *packet,
			 struct mprot_message *msg);

#endif /* _MPROT_ALERT_H */
