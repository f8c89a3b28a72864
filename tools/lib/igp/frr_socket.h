/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The socket on which one of FRR's daemons takes commands. vtysh is only a front for these, and
 * takes many times longer to start than a daemon does to answer.
 */
#ifndef FRR_SOCKET_H
#define FRR_SOCKET_H

#include <sys/un.h>

#include "base/util.h"

struct frr_socket {
	struct sockaddr_un address;
	char pathspace[sizeof(struct sockaddr_un)];	/* "" if it has none */
};

/* For vtysh: NULL if it has none. */
static inline const char *frr_pathspace(const struct frr_socket *socket)
{
	return *socket->pathspace ? socket->pathspace : NULL;
}

/* That of the daemon which runs in this network namespace, if one does. */
bool frr_find_socket(const char *daemon, struct frr_socket *found);
/* The same, but false too if @pathspace is given and is not that daemon's. */
bool frr_find_socket_in(const char *pathspace, const char *daemon, struct frr_socket *found);

/*
 * Gives it @commands, a line each, and writes the answers to @output. It waits for as long as that
 * takes, and allocates nothing. Returns 0, or a negative errno.
 */
int frr_converse(const struct frr_socket *to, const char *commands, int output);

#endif /* FRR_SOCKET_H */
