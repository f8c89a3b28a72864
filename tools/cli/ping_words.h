/* SPDX-License-Identifier: GPL-2.0-only */
/* The words of "ping" and "trace". */
#ifndef PING_WORDS_H
#define PING_WORDS_H

#include "echo/message.h"

struct ping_words {
	/* The target is the first of these that is there. */
	struct prefix prefix;
	uint32_t label;
	const char *head_end;
	struct mp_hop hop;	/* beside another target, it chooses among the next hops */

	const char *on;
	struct echo_fecs fecs;
	struct neighbour source;
	uint64_t count, size, interval, timeout, hops, flow, tc, reply_tos;	/* times in microseconds */
	bool has_reply_tos, router_alert;
};

bool ping_take_words(struct mp_parser *p, bool is_trace, struct ping_words *w);

#endif /* PING_WORDS_H */
