/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The messages between FRR's bfdd and its data plane, the program that runs BFD sessions for it.
 * They go over a stream, in network order, and are the same from FRR 8 to 10.
 */
#ifndef BFDDP_H
#define BFDDP_H

#include "host/nexthop.h"

#define BFDDP_MAX_LEN	1024	/* the longest that is known has 140 bytes */

enum bfddp_type {
	BFDDP_ECHO_REQUEST,
	BFDDP_ECHO_REPLY,
	BFDDP_ADD,		/* or change */
	BFDDP_DELETE,
	BFDDP_STATE,
	BFDDP_COUNTERS_REQUEST,
	BFDDP_COUNTERS,
};

#define BFDDP_MULTIHOP	0x01
#define BFDDP_DEMAND	0x02
#define BFDDP_ECHO	0x08
#define BFDDP_IPV6	0x10
#define BFDDP_PASSIVE	0x20
#define BFDDP_SHUTDOWN	0x40

/* Times are in microseconds. This and the next are part of the table in sessions.h. */
struct bfddp_session {
	uint32_t discr;			/* bfdd's own, which is never on the wire */
	uint32_t flags;
	struct neighbour peer;		/* may lack the device */
	struct neighbour source;	/* lacks it, and may lack the address */
	uint32_t min_tx, min_rx;
	uint32_t multiplier, min_ttl;
};

struct bfddp_state {
	uint32_t state;			/* enum mprot_bfd_state, which is RFC 5880's */
	uint32_t remote_discr, remote_diag;
	uint32_t remote_min_tx, remote_min_rx, remote_multiplier;
};

struct bfddp_request {
	uint16_t type, id;
	struct bfddp_session session;	/* of a request for counters, only the discriminator */
	uint64_t time;			/* of an echo request */
};

/* Messages to be sent together. A zeroed one is empty, and there is room for any four. */
struct bfddp_output {
	uint8_t bytes[320];
	size_t len;
};

/*
 * Reads the first message. Returns its length, 0 if it is not all there yet, or -1 if it makes no
 * sense, and so neither will what follows. One of an unknown type has just its type and ID.
 */
int bfddp_parse(const uint8_t *data, size_t len, struct bfddp_request *request);

void bfddp_put_state(struct bfddp_output *out, uint32_t discr, const struct bfddp_state *state);
void bfddp_put_echo_reply(struct bfddp_output *out, const struct bfddp_request *request, uint64_t now);
void bfddp_put_counters(struct bfddp_output *out, const struct bfddp_request *request,
			uint64_t received, uint64_t sent);

#endif /* BFDDP_H */
