/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A daemon's control socket, which only its own user can reach.
 *
 * A client sends one line of JSON, such as {"command":"show"}, and reads until the socket is
 * closed: a newline at once, as a sign of life, and then one JSON object. That has "error" alone
 * if the request was refused.
 *
 * Each request is answered by a forked copy of the daemon. So neither a long answer nor a client
 * that stalls holds the daemon up, and a request can change nothing.
 */
#ifndef MP_CONTROL_H
#define MP_CONTROL_H

#include <json.h>
#include <stdio.h>

#include "daemon/loop.h"

#define MP_CONTROL_CLIENTS	4	/* at a time; others wait */

/* Writes one JSON object, or nothing if it fails. */
typedef bool mp_answer_fn(void *ctx, const char *command, json_object *request, FILE *to,
			  struct mp_error *err);

struct mp_control {
	/* For the caller to set. The others start as zero. */
	mp_answer_fn *answer;
	void *ctx;

	char *path;
	int fd;
	sd_event *loop;
	struct mp_watch watch;
	struct sd_event_source *children[MP_CONTROL_CLIENTS];
};

/* Replaces whatever is at @path. SIGCHLD must be blocked. */
bool mp_control_open(struct mp_control *c, sd_event *loop, const char *path, struct mp_error *err);
/* Harmless if it is not open. */
void mp_control_close(struct mp_control *c);

/*
 * Returns 0 and an @answer for json_object_put(), or a negative errno with its sentence: that of
 * the socket, or -EPROTO if the request was refused or the answer cut short.
 */
int mp_control_ask(const char *path, json_object *request, json_object **answer,
		   struct mp_error *err);

#endif /* MP_CONTROL_H */
