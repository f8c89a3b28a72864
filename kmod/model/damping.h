/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Damping keeps traffic off a path that fails again and again. After each repair the path is
 * "damped" for a time, which doubles with each failure. It then ranks with degraded paths, so it
 * still serves where there is none better. Under the state lock.
 */
#ifndef _MPROT_DAMPING_H
#define _MPROT_DAMPING_H

#include "core/timer.h"

struct mprot_path;

struct mprot_damping {
	struct mprot_timer timer;	/* runs while the path is damped */
	u64 forgiven_at;		/* a failure after this starts from the shortest wait */
	u32 wait;			/* the latest, in microseconds */
};

void mprot_damping_init(struct mprot_path *path);
/* The path is about to have @condition. Returns that, with MPROT_DAMPED as it should be. */
u32 mprot_damping_follow(struct mprot_path *path, u32 condition);
/* Forget its failures, and end any wait. The path must be settled afterwards. */
void mprot_damping_reset(struct mprot_path *path);

#endif /* _MPROT_DAMPING_H */
