/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The state machine of Bidirectional Forwarding Detection (RFC 5880, whose sections are cited
 * here) in asynchronous mode. A handshake takes both ends from Down through Init to Up. Each says
 * how fast it wants to send and to receive, and a change of that is confirmed by a Poll and a Final.
 *
 * Pure: it has no timers or I/O, and is also built in userspace. Times are in microseconds.
 */
#ifndef _MPROT_BFD_FSM_H
#define _MPROT_BFD_FSM_H

#include <linux/minmax.h>
#include <linux/types.h>

#include "mpls_protect.h"

#define MPROT_BFD_LEN		24
#define MPROT_BFD_LEN_AT	3	/* offsets in a packet */
#define MPROT_BFD_YOUR_DISCR_AT	8
#define MPROT_BFD_SLOW_INTERVAL	1000000	/* section 6.8.3: while not Up */

/* Section 4.1 */
#define MPROT_BFD_POLL		0x20
#define MPROT_BFD_FINAL		0x10
#define MPROT_BFD_INDEPENDENT	0x08
#define MPROT_BFD_AUTH		0x04
#define MPROT_BFD_DEMAND	0x02
#define MPROT_BFD_MULTIPOINT	0x01

enum mprot_bfd_diag {
	MPROT_BFD_DIAG_NONE = 0,
	MPROT_BFD_DIAG_TIMEOUT = 1,
	MPROT_BFD_DIAG_PEER_DOWN = 3,
	MPROT_BFD_DIAG_PATH_DOWN = 5,
	MPROT_BFD_DIAG_ADMIN_DOWN = 7,
	MPROT_BFD_DIAG_MISCONNECTED = 9,	/* RFC 6428 */
};

struct mprot_bfd_packet {
	u8 diag;
	u8 state;
	u8 flags;
	u8 multiplier;
	u8 len;
	u32 my_discr;
	u32 your_discr;
	u32 desired_tx;
	u32 required_rx;
};

enum mprot_bfd_poll {
	MPROT_BFD_POLL_IDLE,
	MPROT_BFD_POLL_SENDING,
	MPROT_BFD_POLL_DRAINING,	/* more Finals may be on their way */
};

struct mprot_bfd_fsm {
	/* As configured */
	u32 interval;
	u8 multiplier;
	bool slow_start;

	enum mprot_bfd_state state;
	enum mprot_bfd_poll poll;
	u8 since_final;
	u8 diag;
	u32 discr;

	/* As advertised */
	u32 desired_tx;
	u32 required_rx;

	/* In force: these lag where a change is safe only once the peer knows of it. */
	u32 active_tx;
	u32 active_rx;

	/* As last heard */
	enum mprot_bfd_state remote_state;
	u8 remote_diag;
	u8 remote_multiplier;
	bool remote_demand;
	u32 remote_discr;
	u32 remote_tx;
	u32 remote_rx;
};

/* Makes the checks of section 6.8.6 that need no session. */
bool mprot_bfd_parse(const u8 *data, size_t len, struct mprot_bfd_packet *packet);
/* The same, but whatever the state is (RFC 6428, section 3.6). */
bool mprot_bfd_parse_cv(const u8 *data, size_t len, struct mprot_bfd_packet *packet);
void mprot_bfd_build(u8 *data, const struct mprot_bfd_packet *packet);

void mprot_bfd_fsm_init(struct mprot_bfd_fsm *fsm, u32 discr, u32 interval, u8 multiplier);
/* RFC 6428, section 3.7.1: until Up, ask the peer to be slow too. Call right after init. */
void mprot_bfd_fsm_start_slowly(struct mprot_bfd_fsm *fsm);
void mprot_bfd_fsm_configure(struct mprot_bfd_fsm *fsm, u32 interval, u8 multiplier);
void mprot_bfd_fsm_receive(struct mprot_bfd_fsm *fsm, const struct mprot_bfd_packet *packet);
/* Of the @packet that was last received: whether more like it would change nothing, and need no answer. */
bool mprot_bfd_fsm_is_steady(const struct mprot_bfd_fsm *fsm, const struct mprot_bfd_packet *packet);
/* Section 6.8.3: a round trip has passed since the last Final, so no more can be on its way. */
void mprot_bfd_fsm_drained(struct mprot_bfd_fsm *fsm);
void mprot_bfd_fsm_timeout(struct mprot_bfd_fsm *fsm);
/* Something other than BFD has shown the path to be bad. */
void mprot_bfd_fsm_defect(struct mprot_bfd_fsm *fsm, enum mprot_bfd_diag diag);
void mprot_bfd_fsm_shut_down(struct mprot_bfd_fsm *fsm);
void mprot_bfd_fsm_packet(const struct mprot_bfd_fsm *fsm, bool final,
			  struct mprot_bfd_packet *packet);

/* 0 while no periodic packet may be sent. */
static inline u32 mprot_bfd_fsm_tx_interval(const struct mprot_bfd_fsm *fsm)
{
	if (!fsm->remote_rx)
		return 0;
	if (fsm->remote_demand && fsm->state == MPROT_BFD_STATE_UP &&
	    fsm->remote_state == MPROT_BFD_STATE_UP && fsm->poll != MPROT_BFD_POLL_SENDING)
		return 0;

	return max(fsm->active_tx, fsm->remote_rx);
}

/* Section 6.8.7: packets are 75 to 100 % of the interval apart, but at most 90 % with a multiplier of 1. */
static inline u32 mprot_bfd_least_delay(u32 interval)
{
	return interval - interval / 4;
}

/* The transmit interval, shortened by the share of its jitter that @random picks. */
static inline u32 mprot_bfd_fsm_tx_delay(const struct mprot_bfd_fsm *fsm, u16 random)
{
	u32 interval = mprot_bfd_fsm_tx_interval(fsm);
	u32 longest = fsm->multiplier == 1 ? interval / 10 * 9 : interval;

	return longest - ((u64)(longest - mprot_bfd_least_delay(interval)) * random >> 16);
}

/* The longest that the peer may take between two packets. */
static inline u32 mprot_bfd_fsm_rx_interval(const struct mprot_bfd_fsm *fsm)
{
	return max(fsm->active_rx, fsm->remote_tx);
}

/* 0 while no peer is known. */
static inline u64 mprot_bfd_fsm_detection_time(const struct mprot_bfd_fsm *fsm)
{
	return (u64)fsm->remote_multiplier * mprot_bfd_fsm_rx_interval(fsm);
}

#endif /* _MPROT_BFD_FSM_H */
