/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Timers and watched descriptors, on libsystemd's event loop, which needs no systemd running.
 * Times are microseconds of CLOCK_MONOTONIC. If the loop refuses a source, which takes a lack of
 * memory or descriptors, the program ends.
 */
#ifndef MP_LOOP_H
#define MP_LOOP_H

#include <systemd/sd-event.h>

#include "base/util.h"

#define MP_NEVER	UINT64_MAX

typedef void mp_callback_fn(void *ctx);

/* It lasts as long as its loop. */
struct mp_timer {
	sd_event_source *source;
	uint64_t at;		/* MP_NEVER while it is stopped */
	mp_callback_fn *fire;
	void *ctx;
};

/* A zeroed one watches nothing. */
struct mp_watch {
	sd_event_source *source;
	mp_callback_fn *readable;
	void *ctx;
};

uint64_t mp_now(void);

/* Takes what a call of libsystemd has returned. */
void mp_loop_need(int ret);

void mp_timer_init(struct mp_timer *t, sd_event *loop, mp_callback_fn *fire, void *ctx);
/* It fires once. */
void mp_timer_set(struct mp_timer *t, uint64_t at);
/* The same, unless it is set for earlier. */
void mp_timer_by(struct mp_timer *t, uint64_t at);

void mp_watch_start(struct mp_watch *w, sd_event *loop, int fd, mp_callback_fn *readable, void *ctx);
void mp_watch_pause(struct mp_watch *w, bool paused);
/* Call it before the descriptor is closed. */
void mp_watch_stop(struct mp_watch *w);

#endif /* MP_LOOP_H */
