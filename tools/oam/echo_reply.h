/* SPDX-License-Identifier: GPL-2.0-only */
/* Sending echo replies by the routing table (RFC 8029, section 4.5). */
#ifndef OAM_ECHO_REPLY_H
#define OAM_ECHO_REPLY_H

#include "echo/message.h"

struct echo_replier {
	int v4, v6;	/* the second is -1 on a kernel without IPv6 */
};

struct echo_destination {
	struct neighbour address;
	uint16_t port;
	int index;	/* by which the request came */
	uint8_t tos;
};

bool echo_replier_open(struct echo_replier *r, struct mp_error *err);
void echo_replier_close(struct echo_replier *r);

/* It never waits. */
bool echo_replier_send(const struct echo_replier *r, const struct echo_destination *to,
		       const struct echo_message *reply);

#endif /* OAM_ECHO_REPLY_H */
