/* SPDX-License-Identifier: GPL-2.0-only */
/* Asking one of FRR's daemons. It may be stopped, so nothing here waits for it unasked. */
#ifndef VTYSH_H
#define VTYSH_H

#include <sys/types.h>

#include "igp/frr_socket.h"

#define VTYSH_TIMEOUT_MS	10000

struct vtysh {
	/* For the caller to set. */
	const char *daemon, *command;
	const char *pathspace;	/* or NULL; needed only to start */
	const struct frr_socket *socket;	/* likewise: to use in place of vtysh, if it can be */
	bool plain;		/* the answer need not be JSON */

	pid_t pid;		/* or 0 */
	int ended;		/* becomes readable */
	int output, errors;
};

bool vtysh_start(struct vtysh *v, struct mp_error *err);
bool vtysh_has_ended(const struct vtysh *v, int wait_ms);

/* Kills it if it has not ended. Returns what it has printed, to be freed; or NULL. */
char *vtysh_finish(struct vtysh *v, struct mp_error *err);

void vtysh_cancel(struct vtysh *v);

/* Start and finish, and the wait between. */
char *vtysh_run(struct vtysh *v, struct mp_error *err);

/* The same. Without @pathspace, it prefers the daemon that runs in this network namespace. */
char *vtysh_ask(const char *pathspace, const char *daemon, const char *command,
		struct mp_error *err);

#endif /* VTYSH_H */
