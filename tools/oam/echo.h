/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The responder to LSP ping.
 *
 * The library decides on the reply (echo/answer.h), from the module's objects and the stock routes
 * as they are at that moment. What the labels stand for has to be asked of other programs
 * (echo_sources.c). A request is held while that is too old, and others go past it.
 */
#ifndef OAM_ECHO_H
#define OAM_ECHO_H

#include "echo_reply.h"
#include "echo_sources.h"
#include "fate/lsr.h"
#include "packet.h"

#define OAM_ECHO_MAX_HELD	64

/* A zeroed one is closed. */
struct oam_echo {
	/* For the caller to set, with the first members of @sources. */
	uint64_t *counts;			/* by enum oam_count */
	const struct echo_mappings *configured;
	struct echo_sources sources;

	bool is_open;
	struct lsr lsr;
	struct echo_replier replier;
	struct mp_arena arena;
	struct mp_error trouble;		/* as last logged */
	struct echo_request *held[OAM_ECHO_MAX_HELD];
	unsigned int n_held;
};

bool oam_echo_open(struct oam_echo *e, sd_event *loop, struct mp_error *err);
void oam_echo_close(struct oam_echo *e);

/* Counts the request once, now or later. */
void oam_echo_answer(struct oam_echo *e, const struct oam_packet *p);

#endif /* OAM_ECHO_H */
