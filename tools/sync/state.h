/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Files that outlast the program, and the boot. Network namespaces share them, so each is named
 * after its own: by the name that "ip netns" knows, or "default".
 */
#ifndef STATE_H
#define STATE_H

#include <stdio.h>

#include "base/util.h"

#define STATE_DIR	"/var/lib/mplsprot-sync"

/* To be freed. */
char *state_path(const char *suffix);

/* Replaces the file whole with what @print writes, or leaves it as it was. */
bool state_write(const char *path, void (*print)(const void *ctx, FILE *to), const void *ctx,
		 struct mp_error *err);

/* Returns a descriptor that holds off other writers until it is closed, or -1. */
int state_lock(struct mp_error *err);

/* One that becomes readable when a file has been replaced or removed, or -1. */
int state_watch(struct mp_error *err);

#endif /* STATE_H */
