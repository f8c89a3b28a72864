/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The BFD sessions that bfdd has asked for. bfdd names each only once, so the table is a memfd that
 * passes from run to run with the connection (see holder.h). A process may be killed anywhere, so
 * every change can be made twice, and leaves the table usable if it is cut short.
 */
#ifndef SESSIONS_H
#define SESSIONS_H

#include <sys/un.h>

#include "bfddp.h"

/* Raise it if the layout changes. A run that finds another must connect anew, at a cost. */
#define SESSIONS_VERSION	1

/*
 * How long a session stays when bfdd has deleted it, in microseconds. The IGPs have theirs deleted
 * whenever it goes Down, and added again with the adjacency.
 */
#define SESSION_GRACE		30000000

struct session {
	uint32_t used;
	uint32_t owed;			/* bfdd is to be told the state, even if that is no news */
	uint64_t deleted;		/* when, on CLOCK_MONOTONIC; or 0 */
	struct bfddp_session asked;
	struct bfddp_state told;
	char trigger[MPROT_MAX_NAME + 1];	/* "" while it has none */
};

struct session_table {
	uint32_t version;
	uint32_t count;			/* no item beyond these has been used */
	struct sockaddr_un bfdd;
	struct session items[MPROT_MAX_SESSIONS];
};

/* A copy of the table, for the survey. A zeroed one is that of a router without a data plane. */
struct bfdd_sessions {
	bool offloaded;			/* bfdd leaves its sessions to us */
	bool standalone;		/* it is there, and runs them itself */
	struct session *items;		/* in their places, so some are not used */
	uint32_t count;
};

/* Returns the descriptor of an empty table, or -1. */
int sessions_create(void);
/* NULL if it is no table of this version. */
struct session_table *sessions_map(int fd);
void sessions_unmap(struct session_table *t);

/* Of those that bfdd has now. */
struct session *sessions_find(struct session_table *t, uint32_t discr);
bool session_is_live(const struct session *s);

/* Returns NULL if the table is full. */
struct session *sessions_add(struct session_table *t, const struct bfddp_session *asked);
void sessions_delete_all(struct session_table *t, uint64_t now);

/* Forgets those whose grace is over. Returns when the next one's is, or UINT64_MAX. */
uint64_t sessions_expire(struct session_table *t, uint64_t now);

/* Replaces the items of @copy, which are to be freed. */
void sessions_copy(const struct session_table *t, struct bfdd_sessions *copy);

/* What bfdd is to hear of @s. @trigger is NULL if the module has none for it. */
struct bfddp_state session_verdict(const struct session *s, const struct mp_trigger *trigger);

#endif /* SESSIONS_H */
