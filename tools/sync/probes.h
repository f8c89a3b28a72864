/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The probe of each bypass that pushes labels, and of each computed backup that has any.
 *
 * It has the name of the path. That of a bypass exists whether or not a label needs that path:
 * what it has found must outlast the routes, which come and go with every failure. Nothing is kept
 * here between rounds, so a new process wants the same triggers, and leaves their state alone.
 */
#ifndef PROBES_H
#define PROBES_H

#include "claims.h"

/* Adds the triggers, and to @c->unprobed the reason for each that cannot be had. */
void probes_add(struct claims *c, const struct survey *s);

void probes_add_computed(struct claims *c, const struct leg *leg, const char *name);

/* Whether either has made one for the path called @name. */
bool probes_cover(const struct claims *c, const char *name);

bool is_probe(const struct mp_entry *trigger);		/* which may be NULL */

#endif /* PROBES_H */
