/* SPDX-License-Identifier: GPL-2.0-only */
/* The labels, IP and UDP around a request (RFC 8029, section 4.3). */
#ifndef ECHO_DATAGRAM_H
#define ECHO_DATAGRAM_H

#include "echo/message.h"

#define ECHO_MAX_FLOW	0xffffff

struct echo_envelope {
	struct mp_labels stack;		/* whole entries */
	struct neighbour source;
	uint16_t port;
	uint32_t flow;			/* the destination, within 127.0.0.0/8 */
};

/* The Router Alert option: for IPv4, and as a hop-by-hop header before UDP for IPv6. */
struct echo_bytes echo_router_alert(int family);

/* What IP and UDP add to a request. */
size_t echo_overhead(int family);

void echo_wrap(struct echo_writer *w, const struct echo_envelope *e, struct echo_bytes message);

/* Finds the message and the sender's port in @udp. False if a length or the checksum is wrong. */
bool echo_unwrap(const struct neighbour *source, const struct neighbour *destination,
		 struct echo_bytes udp, struct echo_bytes *message, uint16_t *port);

#endif /* ECHO_DATAGRAM_H */
