/* SPDX-License-Identifier: GPL-2.0-only */
/* The ports, triggers, paths and groups that the labels need. */
#ifndef SHARED_H
#define SHARED_H

#include "claims.h"
#include "needs.h"

/*
 * Fills @c, which is zeroed but for what the module has. Returns whether that has changed the
 * @name_taken of some need.
 */
bool shared_build(struct claims *c, const struct survey *s, const struct needs *needs);

#endif /* SHARED_H */
