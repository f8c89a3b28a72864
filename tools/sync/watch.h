/* SPDX-License-Identifier: GPL-2.0-only */
/* The trigger of each neighbour. */
#ifndef WATCH_H
#define WATCH_H

#include "claims.h"

/* The trigger that bfdd's session with a neighbour has had so far. */
struct loan {
	struct neighbour to;
	const char *trigger;
};

struct watcher {
	struct claims *claims;
	const struct survey *survey;
	struct mp_arena arena;

	MP_LIST(struct neighbour) neighbours;	/* sorted */
	MP_LIST(struct loan) loans;
};

bool watch_needs_bfd(const struct settings *settings);

/* Call this for every neighbour before the others. */
void watch_meet(struct watcher *w, const struct neighbour *n);

/* Whether the file asks for BFD with this neighbour. */
bool watch_has_bfd(const struct watcher *w, const struct neighbour *n);

/*
 * As watch_meet(), for the peer of one of bfdd's sessions, which has had @present or NULL so far.
 * @n may become another address of the same router.
 */
void watch_meet_for_bfdd(struct watcher *w, struct neighbour *n, const struct mp_trigger *present);

/* The other end of a BFD session needs this one, whether or not a path here does. */
void watch_add_sessions(struct watcher *w);

/* Adds the trigger, and returns its name; or NULL while it is not known which it is. */
const char *watch_trigger(struct watcher *w, const struct neighbour *n);

#endif /* WATCH_H */
