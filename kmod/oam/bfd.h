/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The BFD session (RFC 5880) of a trigger. Both ends send packets at a short interval, and
 * a session goes Down when several in a row fail to arrive. proto/bfd_fsm.c has the state
 * machine. This file runs its timers, sends its packets, and decides what it means for the fault
 * bit: a session that has been Up fails the trigger by going Down, and only an Up clears it.
 */
#ifndef _MPROT_BFD_H
#define _MPROT_BFD_H

#include "oam/alert.h"
#include "oam/cccv.h"
#include "proto/bfd_auth.h"

/* Under the state lock. */
struct mprot_bfd {
	struct mprot_trigger *trigger;
	struct mprot_listener *by_discr;
	struct mprot_bfd_fsm fsm;
	struct mprot_announcer announcer;
	struct mprot_auth_state auth;
	struct mprot_cccv cccv;
	struct mprot_timer tx_timer;
	struct mprot_timer detect_timer;
	u64 last_rx;
	u64 last_tx;
	u64 clash_until;	/* see clash.h */
	u64 rx_packets;
	u64 tx_packets;
	u32 repairs;	/* the link's count when we last looked */
	u16 jitter;	/* drawn for the next periodic packet */
	u16 port;	/* UDP source */
	u8 sent_diag;
	bool urgent;	/* a packet is to leave when the state has settled */
	bool final;	/* and it is to answer a Poll */
	bool detect_time_extended;	/* after a stall; only once until the next packet */
};

extern const struct mprot_trigger_ops mprot_bfd_trigger;

static inline struct mprot_bfd *mprot_bfd(const struct mprot_trigger *trigger)
{
	return trigger->parts.state;
}

/* NULL unless the session has one of RFC 5880's own types of authentication. */
static inline const struct mprot_auth_conf *mprot_bfd_sha1(const struct mprot_bfd *bfd)
{
	const struct mprot_keys *keys = bfd->trigger->conf.keys;

	return keys && !mprot_keys_use_trailer(keys) ? &keys->conf : NULL;
}

void mprot_bfd_init_timers(struct mprot_bfd *bfd);

/* Under the state lock. */
void mprot_bfd_start(struct mprot_trigger *trigger, bool was_failed);
void mprot_bfd_reconfigure(struct mprot_trigger *trigger);
void mprot_bfd_stop(struct mprot_trigger *trigger);
void mprot_bfd_settle(struct mprot_trigger *trigger);
/* Adjust how many groups announce on the session and how many have switched, and alert. */
void mprot_bfd_count_groups(struct mprot_trigger *trigger, int groups, int switched);
/* Take a packet that has passed every check. */
void mprot_bfd_accept(struct mprot_bfd *bfd, const struct mprot_bfd_packet *packet);
/* The peer has been heard: start the detection time afresh. */
void mprot_bfd_heard(struct mprot_bfd *bfd);
/* Take the session Down and fail the trigger, on other evidence than BFD's. */
void mprot_bfd_defect(struct mprot_bfd *bfd, enum mprot_bfd_diag diag, enum mprot_cause cause);
void mprot_bfd_send_cv(struct mprot_bfd *bfd);

#endif /* _MPROT_BFD_H */
