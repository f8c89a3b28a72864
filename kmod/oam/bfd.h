/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The BFD session (RFC 5880) of a trigger. Both ends send packets at a short interval, and
 * a session goes Down when several in a row fail to arrive. proto/bfd_fsm.c has the state
 * machine, and bfd_tx.c sends. This file decides what the session means for the fault
 * bit: one that has been Up fails the trigger by going Down, and only an Up clears it.
 *
 * Nearly every packet, in or out, is the same as the one before, and means nothing to anybody else.
 * So a session remembers those two, and to repeat them takes only its own lock, which is its
 * trigger's. For anything more the state lock is taken first, and both packets are forgotten.
 */
#ifndef _MPROT_BFD_H
#define _MPROT_BFD_H

#include <linux/prandom.h>

#include "oam/alert.h"
#include "oam/cccv.h"
#include "oam/pacer.h"
#include "proto/bfd_auth.h"

/* Under the session's lock. Times are in nanoseconds, and U64_MAX is never. */
struct mprot_bfd {
	struct mprot_trigger *trigger;
	struct mprot_pace pace;
	struct mprot_bfd_fsm fsm;
	struct mprot_announcer announcer;
	u64 now;		/* when the lock was taken */
	u64 last_rx;
	u64 last_tx;
	u64 tx_due;
	u64 detect_due;
	u64 drain_due;		/* see mprot_bfd_fsm_drained() */
	u64 recovered;		/* when what piled up during the latest stall has been received */
	u64 rx_packets;
	u64 tx_packets;
	u64 rx_lateness;	/* the worst, while Up, since it was last configured */
	u64 tx_lateness;

	/* What is repeated. */
	u8 heard[MPROT_BFD_LEN] __aligned(8);	/* if @steady; a signature is not part of it */
	bool steady;
	struct sk_buff *frame;			/* or NULL; see dev/frame.h */
	u64 frame_until;

	/* See bfd_tx.h. */
	struct sk_buff_head queue;	/* for the pacer to transmit, while it is @sending */
	unsigned long ticket;		/* of the latest packet in the outbox, or 0 */
	bool sending;

	struct rnd_state random;
	u16 jitter;	/* drawn for the next periodic packet */
	u16 port;	/* UDP source */
	u8 sent_diag;
	bool urgent;	/* a packet is to leave when the state has settled */
	bool final;	/* and it is to answer a Poll */
	bool detect_time_extended;	/* after a stall; only once until the next packet */
	bool hastened;	/* its next packet is due before the interval is over */
	bool stopped;
	struct mprot_auth_state auth;

	/* Under the state lock. */
	struct mprot_listener *by_discr;	/* its trigger is set under both */
	struct mprot_cccv cccv;
	u64 clash_until;	/* see clash.h */
	u32 repairs;		/* the link's count when we last looked */
	bool slowed;		/* as last reported */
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

/* Under both locks, before anything is changed. Another CPU may have read the clock later. */
static inline void mprot_bfd_forget_repeats(struct mprot_bfd *bfd)
{
	bfd->now = max(bfd->now, bfd->trigger->obj.mn->now);
	bfd->steady = false;
	bfd->frame_until = 0;
}

/* Under the state lock. */
static inline void mprot_bfd_lock(struct mprot_bfd *bfd)
	__acquires(&bfd->trigger->lock)
{
	spin_lock(&bfd->trigger->lock);
	mprot_bfd_forget_repeats(bfd);
}

static inline void mprot_bfd_unlock(struct mprot_bfd *bfd)
	__releases(&bfd->trigger->lock)
{
	spin_unlock(&bfd->trigger->lock);
}

/* See mprot_pacers_init(). */
void mprot_bfd_wake(struct mprot_pace *pace, struct mprot_tick *tick);

/* Under the state lock. These take the session's. */
void mprot_bfd_settle(struct mprot_trigger *trigger);
/* Adjust how many groups announce on the session and how many have switched, and alert. */
void mprot_bfd_count_groups(struct mprot_trigger *trigger, int groups, int switched);

/* Under both locks. */
void mprot_bfd_start(struct mprot_trigger *trigger, bool was_failed);
void mprot_bfd_reconfigure(struct mprot_trigger *trigger);
void mprot_bfd_stop(struct mprot_trigger *trigger);
/* Take a packet that has passed every check. */
void mprot_bfd_accept(struct mprot_bfd *bfd, const struct mprot_bfd_packet *packet);
/* Take the session Down and fail the trigger, on other evidence than BFD's. */
void mprot_bfd_defect(struct mprot_bfd *bfd, enum mprot_bfd_diag diag, enum mprot_cause cause);

/* Under the session's lock. */
/* Take one that is the same as @heard. */
void mprot_bfd_accept_repeat(struct mprot_bfd *bfd);
/* The peer has been heard: start the detection time afresh. The pacer is not told. */
void mprot_bfd_heard(struct mprot_bfd *bfd);

#endif /* _MPROT_BFD_H */
