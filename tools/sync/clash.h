/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Living with a bfdd that has no data plane. Two programs cannot both run BFD over UDP with one
 * neighbour, since neither can tell which packets are its own. The module settles it for the
 * trigger: it takes all that come in, and drops those of the other program. That would take down a
 * session of bfdd's, and an adjacency with it, so where bfdd has one, the trigger yields.
 */
#ifndef CLASH_H
#define CLASH_H

#include "claims.h"

/* Whether BFD over UDP with @n is to be left to bfdd. */
bool clash_yields(const struct claims *c, const struct neighbour *n);

/* These add to the warnings in the claims' offloads. */
void clash_warn_of_yielding(struct claims *c, const struct neighbour *n);
void clash_warn_of_rivals(struct claims *c);

#endif /* CLASH_H */
