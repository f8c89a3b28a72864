/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A copy of what each source of mappings knows. It is read only when a request needs it, so an
 * idle router never runs vtysh; and in a child process, so a source that hangs holds up nothing else.
 */
#ifndef OAM_ECHO_SOURCES_H
#define OAM_ECHO_SOURCES_H

#include "daemon/loop.h"
#include "mappings/sources.h"

struct echo_source {
	struct echo_sources *all;
	struct echo_mappings table;
	bool was_read;
	uint64_t as_of;			/* when that reading began */
	struct mp_error trouble;	/* as last logged */

	sd_event_source *child;		/* or NULL */
	uint64_t started;
	int result;			/* the file that the child writes */
};

struct echo_sources {
	/* For the caller to set. The others start as zero. */
	const char *program;		/* this one, which is not asked */
	mp_callback_fn *news;		/* a child has finished */
	void *ctx;

	sd_event *loop;
	struct echo_source of[SOURCES];
};

void echo_sources_start(struct echo_sources *s, sd_event *loop);
void echo_sources_stop(struct echo_sources *s);

/* Whether those with a bit in @which were at most @age old at @time. If not, news will come. */
bool echo_sources_need(struct echo_sources *s, unsigned int which, uint64_t time, uint64_t age);

/* Their tables, until the next call. */
const struct echo_mappings *echo_sources_chain(struct echo_sources *s, unsigned int which);

#endif /* OAM_ECHO_SOURCES_H */
