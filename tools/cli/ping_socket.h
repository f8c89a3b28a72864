/* SPDX-License-Identifier: GPL-2.0-only */
/* Sending requests to a target, and receiving the replies. */
#ifndef PING_SOCKET_H
#define PING_SOCKET_H

#include "cli.h"
#include "echo/trace.h"
#include "ping_target.h"

/* The exit status if the LSP has failed the test. */
#define PING_STATUS_FAILED	((enum mp_status)3)

struct pinger {
	struct ping_words words;
	struct ping_target target;
	struct mp_arena *arena;
	int frames, replies, signals;
	uint16_t port;
	uint32_t handle;
	bool interrupted;		/* by SIGINT or SIGTERM */
	struct mp_error err;		/* if not empty, the test cannot go on */

	MP_LIST(uint64_t) sent_at;	/* by sequence number, which starts at 1 */
};

/* Reads the words and gets ready, or says why not. Close it only if this succeeds. */
enum mp_status pinger_open(struct pinger *p, const struct command *cmd, struct mp_parser *parser,
			   bool is_trace);
/* Returns @status, unless there is an error to tell. */
enum mp_status pinger_close(struct pinger *p, enum mp_status status);

bool pinger_must_stop(const struct pinger *p);

/* Nanoseconds of CLOCK_MONOTONIC. */
uint64_t pinger_now(void);

/* Fills in the header and the padding of @request. @ttls has one for each label. */
bool pinger_send(struct pinger *p, struct echo_message *request, const uint8_t *ttls);

/* The size of the IP packet that @request would be. */
size_t pinger_size(const struct pinger *p, const struct echo_message *request);

/* Waits until @deadline for a reply to any request so far. It is put in @arena. */
bool pinger_receive(struct pinger *p, uint64_t deadline, struct echo_response *response,
		    struct mp_arena *arena);

#endif /* PING_SOCKET_H */
