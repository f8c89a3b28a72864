/* SPDX-License-Identifier: GPL-2.0-only */
/* The trigger of each neighbour. */
#ifndef WATCH_H
#define WATCH_H

#include "claims.h"

struct watcher {
	struct claims *claims;
	const struct survey *survey;
	struct mp_arena arena;

	MP_LIST(struct neighbour) neighbours;	/* sorted */
};

bool watch_needs_bfd(const struct settings *settings);

/* Call this for every neighbour before the others. */
void watch_meet(struct watcher *w, const struct neighbour *n);

/* The other end of a BFD session needs this one, whether or not a path here does. */
void watch_add_sessions(struct watcher *w);

/* Adds the trigger, and returns its name; or NULL while it is not known which it is. */
const char *watch_trigger(struct watcher *w, const struct neighbour *n);

#endif /* WATCH_H */
