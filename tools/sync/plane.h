/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The daemon as bfdd's data plane. This part finds bfdd, and joins the others to the rounds:
 *
 *	bfdd <-> relay.c <-> the table, sessions.c <-> plane.c <-> a round, offload.c
 *
 * The relay's thread puts bfdd's sessions into the table. A round gives each a trigger, whose name
 * goes into the table too. From then on the relay needs nothing more of the rounds.
 */
#ifndef PLANE_H
#define PLANE_H

#include "daemon/loop.h"
#include "holder.h"
#include "relay.h"
#include "wanted.h"

struct plane {
	struct wanted *wanted;
	mp_callback_fn *news;		/* is called when a round is due */
	void *ctx;

	sd_event *loop;
	struct holding held;
	struct session_table *table;
	pthread_mutex_t lock;		/* guards the table while the thread runs */
	bool outdated;			/* the survey's copy of it */
	uint64_t replay_until;		/* bfdd is naming the sessions that it had already */
	bool standalone;		/* as in the survey */

	struct relay relay;
	pthread_t thread;
	bool stopping;			/* for the thread to read */
	enum relay_end end;		/* and to write: RELAY_WOKEN while it runs */
	int wake, changes;		/* eventfds, to the thread and from it */

	struct mp_watch changes_watch, leash_watch;
	struct mp_timer retry, expiry;
	struct mp_error trouble;
	struct mp_arena warned_arena;
	struct mp_names warned;		/* by the last round */
};

/* The first three members are set already. It takes over from a holder, if there is one. */
bool plane_start(struct plane *p, sd_event *loop, struct mp_error *err);
/* Leaves the connection to the holder. Harmless if it was never started. */
void plane_stop(struct plane *p);

void plane_reconfigured(struct plane *p);

/* Before a round; and after one that has installed the shared objects. */
void plane_update_survey(struct plane *p);
void plane_end_round(struct plane *p);

/* For a process that looks only once. The survey has its settings. */
void plane_look(struct survey *s);

/* "flush" also ends the connection that a holder has, and so the holder. */
enum mp_status run_flush(const struct mp_invocation *inv);

#endif /* PLANE_H */
