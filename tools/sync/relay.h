/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The conversation with bfdd: its requests go into the table of sessions, and the states of their
 * triggers go back. A relay has its own sockets to the module and makes no objects, so it can run
 * beside the daemon's rounds, in a thread, or without the daemon, in the holder.
 */
#ifndef RELAY_H
#define RELAY_H

#include <pthread.h>

#include "module/events.h"
#include "sessions.h"

enum relay_end {
	RELAY_WOKEN,
	RELAY_CLOSED,		/* by bfdd */
	RELAY_GARBLED,
};

struct relay {
	/* For the caller to set. The others start as zero. */
	int bfdd;
	struct session_table *table;
	pthread_mutex_t *lock;		/* guards the table */
	int wake;			/* ends relay_run() while it is readable */
	int news;			/* an eventfd that counts bfdd's changes, or -1 */

	int epoll;
	struct mp_client client;
	struct mp_listener listener;
	bool deaf;			/* the module has gone */
	bool blocked;			/* bfdd's socket is full */
	uint32_t next_to_check;		/* in the table */
	uint64_t check_at;		/* when all are to be checked again */
};

/* Close it whatever the result. Even after a failure it can run, but knows of no trigger. */
bool relay_open(struct relay *r, struct mp_error *err);
void relay_close(struct relay *r);

/* It starts by telling bfdd what has changed since a relay last ran. */
enum relay_end relay_run(struct relay *r);

/* Ends the connection, for all who have it, in such a way that no adjacency goes with it. */
void relay_hang_up(int bfdd, struct session_table *table);

#endif /* RELAY_H */
