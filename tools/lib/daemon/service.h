/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A daemon's "run": its event loop, its signals and its tie to the module.
 *
 * The service reads the file, takes the lock, and runs the loop until SIGTERM or SIGINT. On SIGHUP
 * it has the file read again. Every second it tells the module that the daemon is alive. It keeps
 * a store of the module's objects, but leaves it to the daemon when to catch up, so that a burst
 * of changes is dealt with at once. It tells systemd, if that has started it, how it is doing.
 *
 * A daemon that owns no objects has neither the store nor the heartbeat.
 */
#ifndef MP_SERVICE_H
#define MP_SERVICE_H

#include "config/store.h"
#include "daemon/control.h"
#include "daemon/program.h"

/* Each gets the service's @ctx. */
struct mp_service_ops {
	/* Reads the file and, only if it is right, adopts it. The first call is before start(). */
	mp_read_fn *configure;
	/* Sets up timers and watches. Call mp_service_report() when the first work is done. */
	bool (*start)(void *ctx, struct mp_error *err);
	/* Undoes that, even after a failure. */
	void (*stop)(void *ctx);
	/* After SIGHUP has brought a new file. */
	void (*reconfigured)(void *ctx);
	/* The module has news. Comes only once until mp_service_catch_up() is called. */
	void (*outdated)(void *ctx);
	mp_answer_fn *answer;
};

struct mp_service {
	/* For the caller to set, with the callbacks of the store. The others start as zero. */
	const struct mp_service_ops *ops;
	void *ctx;

	const struct mp_invocation *inv;
	sd_event *loop;
	struct mp_client client;
	struct mp_store store;
	struct mp_control control;
	struct mp_watch events;
	struct mp_timer heartbeat;
	struct mp_error status;		/* as last reported */
};

enum mp_status mp_service_run(struct mp_service *s, const struct mp_invocation *inv);

/* Updates the store. False with the cause in the client; the loop ends if the module has gone. */
bool mp_service_catch_up(struct mp_service *s);

/* Logs how things stand if that is news, and tells systemd; the first time, that we are ready. */
void mp_service_report(struct mp_service *s, int priority, const char *status);

#endif /* MP_SERVICE_H */
