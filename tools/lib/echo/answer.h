/* SPDX-License-Identifier: GPL-2.0-only */
/* The reply to a request: RFC 8029, sections 4.4 and 4.5, with RFC 8287, section 7. */
#ifndef ECHO_ANSWER_H
#define ECHO_ANSWER_H

#include "echo/follow.h"

/* How a request came. */
struct echo_arrival {
	int index;		/* of the interface; that of a bond or a bridge, not of its member */
	int family;
	struct mp_labels stack;	/* whole entries */
	uint64_t time;
};

enum echo_answered {
	ECHO_ANSWERED,
	ECHO_NOT_WANTED,	/* by its reply mode, or its flag T */
	ECHO_NO_REQUEST,	/* too short, of another type, or under too many labels */
	ECHO_STATE_UNKNOWN,	/* the router's look_up() has failed */
};

/* @parsed is what echo_parse() said of @request. @reply points into that, and into @arena. */
enum echo_answered echo_answer(const struct echo_router *r, const struct echo_arrival *arrival,
			       const struct echo_message *request, enum echo_parsed parsed,
			       struct echo_message *reply, struct mp_arena *arena);

#endif /* ECHO_ANSWER_H */
