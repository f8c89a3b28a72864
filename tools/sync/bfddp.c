// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "bfddp.h"

#define VERSION		1

/* Whole messages, with the padding that bfdd's structures have. */
#define HEADER_LEN	8
#define ECHO_LEN	24
#define SESSION_LEN	140
#define STATE_LEN	36
#define REQUEST_LEN	12
#define COUNTERS_LEN	80

#define CONTROL_LEN	24	/* RFC 5880, section 4.1 */

static uint64_t take(const uint8_t **at, size_t size)
{
	uint64_t value = 0;

	while (size--)
		value = value << 8 | *(*at)++;
	return value;
}

/* An IPv4 address is at the start of the room for an IPv6 one. */
static void take_address(const uint8_t **at, uint32_t flags, struct neighbour *n)
{
	size_t size = flags & BFDDP_IPV6 ? sizeof(n->v6) : sizeof(n->v4);

	if (memcmp(*at, &in6addr_any, size))
		neighbour_set_address(n, flags & BFDDP_IPV6 ? AF_INET6 : AF_INET, *at, size);
	*at += sizeof(n->v6);
}

static void parse_session(const uint8_t *at, struct bfddp_session *s)
{
	s->flags = take(&at, 4);
	take_address(&at, s->flags, &s->source);
	take_address(&at, s->flags, &s->peer);
	s->discr = take(&at, 4);
	s->min_tx = take(&at, 4);
	s->min_rx = take(&at, 4);
	at += 12;	/* the two intervals of Echo, and a delay that bfdd never sets */
	s->min_ttl = take(&at, 1);
	s->multiplier = take(&at, 1);
	at += 6;	/* padding, and the index of the device */
	neighbour_set_dev(&s->peer, (const char *)at);
}

static size_t least_length(uint16_t type)
{
	switch (type) {
	case BFDDP_ECHO_REQUEST:
		return ECHO_LEN;
	case BFDDP_ADD:
	case BFDDP_DELETE:
		return SESSION_LEN;
	case BFDDP_COUNTERS_REQUEST:
		return REQUEST_LEN;
	default:
		return HEADER_LEN;
	}
}

int bfddp_parse(const uint8_t *data, size_t len, struct bfddp_request *request)
{
	const uint8_t *at = data + 2;
	size_t length;

	if (len < HEADER_LEN)
		return 0;
	memset(request, 0, sizeof(*request));
	request->type = take(&at, 2);
	request->id = take(&at, 2);
	length = take(&at, 2);
	if (*data != VERSION || length < least_length(request->type) || length > BFDDP_MAX_LEN)
		return -1;
	if (len < length)
		return 0;

	if (request->type == BFDDP_ADD || request->type == BFDDP_DELETE) {
		parse_session(at, &request->session);
	} else if (request->type == BFDDP_COUNTERS_REQUEST) {
		request->session.discr = take(&at, 4);
	} else if (request->type == BFDDP_ECHO_REQUEST) {
		at += 8;	/* room for our own time */
		request->time = take(&at, 8);
	}
	return length;
}

static void put(uint8_t **at, size_t size, uint64_t value)
{
	while (size--)
		*(*at)++ = value >> 8 * size;
}

/* Returns where the body goes, which is zero so far. */
static uint8_t *put_header(struct bfddp_output *out, uint16_t type, uint16_t id, size_t length)
{
	uint8_t *at = out->bytes + out->len;

	out->len += length;
	put(&at, 1, VERSION);
	put(&at, 1, 0);
	put(&at, 2, type);
	put(&at, 2, id);
	put(&at, 2, length);
	return at;
}

void bfddp_put_state(struct bfddp_output *out, uint32_t discr, const struct bfddp_state *state)
{
	uint8_t *at = put_header(out, BFDDP_STATE, 0, STATE_LEN);

	put(&at, 4, discr);
	put(&at, 4, state->remote_discr);
	put(&at, 4, 0);		/* the peer's flags, which the module does not report */
	put(&at, 4, state->remote_min_tx);
	put(&at, 4, state->remote_min_rx);
	put(&at, 4, 0);		/* no Echo */
	put(&at, 1, state->state);
	put(&at, 1, state->remote_diag);
	put(&at, 1, state->remote_multiplier);
}

void bfddp_put_echo_reply(struct bfddp_output *out, const struct bfddp_request *request, uint64_t now)
{
	uint8_t *at = put_header(out, BFDDP_ECHO_REPLY, request->id, ECHO_LEN);

	put(&at, 8, now);
	put(&at, 8, request->time);
}

/*
 * While bfdd waits for counters, it makes room in its buffer only after three messages in a row.
 * After a hundred lone answers it would take the full buffer for the end of the stream. So two
 * echo replies, which it ignores, go first.
 */
void bfddp_put_counters(struct bfddp_output *out, const struct bfddp_request *request,
			uint64_t received, uint64_t sent)
{
	uint8_t *at;

	put_header(out, BFDDP_ECHO_REPLY, 0, ECHO_LEN);
	put_header(out, BFDDP_ECHO_REPLY, 0, ECHO_LEN);
	at = put_header(out, BFDDP_COUNTERS, request->id, COUNTERS_LEN);
	put(&at, 4, request->session.discr);
	put(&at, 4, 0);
	put(&at, 8, received * CONTROL_LEN);
	put(&at, 8, received);
	put(&at, 8, sent * CONTROL_LEN);
	put(&at, 8, sent);
}
