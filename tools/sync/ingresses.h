/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The ingresses, which protect this router's own IP and VPN routes.
 *
 * A route that pushes a neighbour's label for some destination can go wherever this router's label
 * for that destination can, so each binding with a backup of its own gives an ingress. All other
 * routes through a neighbour share one, with a tunnel to that neighbour.
 */
#ifndef INGRESSES_H
#define INGRESSES_H

#include "claims.h"
#include "needs.h"
#include "neighbours.h"

bool ingresses_are_wanted(const struct settings *s, const struct mp_config *have);

void ingresses_begin(struct claims *c);

/* Their groups are in @c already. */
void ingresses_add_for_binding(struct claims *c, const struct mp_entry *binding);
void ingresses_add_for_neighbour(struct claims *c, const struct neighbour *n, const char *group);

/* Last: those that routes may still be using, though they would not be made now. */
void ingresses_keep(struct claims *c, const struct neighbours *neighbours, const struct needs *needs);

#endif /* INGRESSES_H */
