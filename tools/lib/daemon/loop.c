// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <string.h>
#include <time.h>

#include "daemon/loop.h"

/* Microseconds. Left to itself, the loop may fire a timer a quarter of a second late. */
#define ACCURACY	1

uint64_t mp_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

void mp_loop_need(int ret)
{
	if (ret < 0)
		errx(MP_STATUS_REFUSED, "the event loop has failed: %s", strerror(-ret));
}

static int on_time(struct sd_event_source *source __always_unused,
		   uint64_t at __always_unused, void *arg)
{
	struct mp_timer *t = arg;

	t->at = MP_NEVER;
	t->fire(t->ctx);
	return 0;
}

void mp_timer_init(struct mp_timer *t, sd_event *loop, mp_callback_fn *fire, void *ctx)
{
	*t = (struct mp_timer){ .at = MP_NEVER, .fire = fire, .ctx = ctx };
	mp_loop_need(sd_event_add_time(loop, &t->source, CLOCK_MONOTONIC, t->at, ACCURACY, on_time, t));

	/* The loop keeps it. */
	mp_loop_need(sd_event_source_set_floating(t->source, true));
	sd_event_source_unref(t->source);
}

void mp_timer_set(struct mp_timer *t, uint64_t at)
{
	t->at = at;
	mp_loop_need(sd_event_source_set_time(t->source, at));
	mp_loop_need(sd_event_source_set_enabled(t->source, SD_EVENT_ONESHOT));
}

void mp_timer_by(struct mp_timer *t, uint64_t at)
{
	if (at < t->at)
		mp_timer_set(t, at);
}

static int on_input(struct sd_event_source *source __always_unused,
		    int fd __always_unused, uint32_t events __always_unused, void *arg)
{
	struct mp_watch *w = arg;

	w->readable(w->ctx);
	return 0;
}

void mp_watch_start(struct mp_watch *w, sd_event *loop, int fd, mp_callback_fn *readable, void *ctx)
{
	*w = (struct mp_watch){ .readable = readable, .ctx = ctx };
	mp_loop_need(sd_event_add_io(loop, &w->source, fd, EPOLLIN, on_input, w));
}

void mp_watch_pause(struct mp_watch *w, bool paused)
{
	mp_loop_need(sd_event_source_set_enabled(w->source, paused ? SD_EVENT_OFF : SD_EVENT_ON));
}

void mp_watch_stop(struct mp_watch *w)
{
	w->source = sd_event_source_disable_unref(w->source);
}
