/* SPDX-License-Identifier: GPL-2.0-only */
/* Keyed and meticulous keyed SHA-1 (RFC 5880, section 6.7.4). */
#ifndef _MPROT_BFD_AUTH_H
#define _MPROT_BFD_AUTH_H

#include "proto/bfd_fsm.h"
#include "proto/secret.h"

#define MPROT_BFD_SIGNED_LEN	52

struct mprot_auth_state {
	u32 next_tx;
	u32 last_rx;
	u64 known_until;	/* @last_rx counts up to then, in ns */
	u8 key_id;		/* of the packet that had @last_rx */
};

enum mprot_auth_verdict {
	MPROT_AUTH_GENUINE,
	MPROT_AUTH_FORGED,
	MPROT_AUTH_REPLAYED,
};

/* @data holds a packet whose header is built, with room for the rest. */
void mprot_auth_sign(const struct mprot_auth_conf *conf, struct mprot_auth_state *state, u8 *data);
/* @data holds MPROT_BFD_SIGNED_LEN bytes, if @packet claims as many. @conf may be NULL. */
enum mprot_auth_verdict mprot_auth_check(const struct mprot_auth_conf *conf,
					 struct mprot_auth_state *state,
					 const struct mprot_bfd_packet *packet, const u8 *data,
					 u64 now);

#endif /* _MPROT_BFD_AUTH_H */
