/* SPDX-License-Identifier: GPL-2.0-only */
/* The ports, triggers, paths, groups and ingresses that the labels and the neighbours need. */
#ifndef SHARED_H
#define SHARED_H

#include "wanted.h"

/*
 * Fills @w->shared, which is zeroed but for what the module has, after the labels of a round have
 * been seen. Returns whether that has changed the @name_taken of some need.
 */
bool shared_build(struct wanted *w, uint64_t now);

#endif /* SHARED_H */
