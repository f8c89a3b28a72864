/* SPDX-License-Identifier: GPL-2.0-only */
/* Tracing an LSP hop by hop: RFC 8029, sections 4.6 and 4.8, and RFC 8287, section 7.5. */
#ifndef ECHO_TRACE_H
#define ECHO_TRACE_H

#include "echo/message.h"

#define ECHO_TRACE_TRIES	2	/* requests before a hop counts as silent */
#define ECHO_TRACE_SILENCE	4	/* silent hops in a row before the trace ends */

struct echo_response {
	struct echo_message message;
	struct neighbour from;
	uint64_t rtt;		/* nanoseconds */
	size_t size;		/* of the message */
};

enum echo_step_kind {
	ECHO_STEP_ANSWERED,
	ECHO_STEP_SILENT,
	ECHO_STEP_HIDDEN,	/* behind a tunnel, where no TTL can be made to run out */
};

struct echo_step {
	uint32_t number;
	enum echo_step_kind kind;
	const struct echo_downstream *expected;	/* by the hop before; NULL if that did not say */
	struct echo_response response;
	bool confirmed;		/* the router has checked the FEC against its label */
	bool unmapped;		/* it switches the label, and does not know the FEC */
};

enum echo_trace_end {
	ECHO_TRACE_REACHED,
	ECHO_TRACE_FAULT,	/* the last step has the code */
	ECHO_TRACE_SILENT,
	ECHO_TRACE_TOO_LONG,
};

struct echo_trace {
	/* For the caller to set. The others start as zero. */
	struct echo_fecs fecs;		/* before the changes in @first */
	struct echo_downstream first;	/* what the sender itself does */
	int family;
	uint32_t max_hops;
	struct mp_arena *arena;
	/*
	 * Completes and sends @request, under the labels of @first with these TTLs, and waits. What it
	 * puts in @response must last as long as the arena.
	 */
	bool (*ask)(void *ctx, struct echo_message *request, const uint8_t *ttls,
		    struct echo_response *response);
	void (*tell)(void *ctx, const struct echo_step *step);	/* or NULL */
	void *ctx;

	MP_LIST(struct echo_step) steps;
};

enum echo_trace_end echo_trace_run(struct echo_trace *t);

/* Whether the reply is that of a router that passes the packet on. */
bool echo_is_switched(const struct echo_message *reply);

#endif /* ECHO_TRACE_H */
