// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "daemon/log.h"
#include "daemon/service.h"

#define HEARTBEAT_INTERVAL	1000000		/* microseconds */

void mp_service_report(struct mp_service *s, int priority, const char *status)
{
	if (strcmp(s->status.text, status))
		sd_notifyf(false, "%sSTATUS=%s", *s->status.text ? "" : "READY=1\n", status);
	mp_log_change(&s->status, priority, status);
}

bool mp_service_catch_up(struct mp_service *s)
{
	int ret = mp_store_update(&s->store);

	mp_watch_pause(&s->events, false);
	if (ret == -ENOENT) {
		mp_fail(&s->client.err, "the module was unloaded");
		mp_service_report(s, LOG_ERR, s->client.err.text);
		sd_event_exit(s->loop, MP_STATUS_REFUSED);
	}
	return !ret;
}

static void on_events(void *arg)
{
	struct mp_service *s = arg;

	mp_watch_pause(&s->events, true);
	s->ops->outdated(s->ctx);
}

/* A module from before heartbeats refuses them, which does no harm. */
static void send_heartbeat(void *arg)
{
	struct mp_service *s = arg;
	struct mp_object net = { .kind = MPROT_KIND_NET };

	net.net.has = MP_BIT(MPROT_A_NET_HEARTBEAT);
	net.net.heartbeat = s->inv->program->owner;
	mp_change(&s->client, MP_VERB_SET, &net);
	mp_timer_set(&s->heartbeat, mp_now() + HEARTBEAT_INTERVAL);
}

static void reload(struct mp_service *s)
{
	if (!mp_read_settings(s->inv, s->ops->configure, s->ctx)) {
		mp_log(LOG_WARNING, "keeping the previous configuration");
		return;
	}
	mp_log(LOG_INFO, "read %s again", s->inv->file);
	s->ops->reconfigured(s->ctx);
}

static int on_signal(struct sd_event_source *source __always_unused,
		     const struct signalfd_siginfo *info, void *arg)
{
	struct mp_service *s = arg;

	if (info->ssi_signo == SIGHUP)
		reload(s);
	else
		sd_event_exit(s->loop, MP_STATUS_OK);
	return 0;
}

static void catch_signals(struct mp_service *s)
{
	static const int signals[] = { SIGHUP, SIGINT, SIGTERM };
	sigset_t blocked;

	/* A log that has gone must not end the daemon in the middle of a change. */
	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&blocked);
	sigaddset(&blocked, SIGCHLD);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		sigaddset(&blocked, signals[i]);
		sigprocmask(SIG_BLOCK, &blocked, NULL);
		mp_loop_need(sd_event_add_signal(s->loop, NULL, signals[i], on_signal, s));
	}
}

/* Protection does not depend on it. */
static void open_control(struct mp_service *s)
{
	char *path = mp_control_path(s->inv->program);
	struct mp_error err;

	s->control = (struct mp_control){ .answer = s->ops->answer, .ctx = s->ctx };
	if (!mp_control_open(&s->control, s->loop, path, &err))
		mp_log(LOG_WARNING, "warning: %s", err.text);
	free(path);
}

static void follow_module(struct mp_service *s)
{
	mp_watch_start(&s->events, s->loop, mp_store_fd(&s->store), on_events, s);
	mp_timer_init(&s->heartbeat, s->loop, send_heartbeat, s);
	send_heartbeat(s);
}

static enum mp_status serve(struct mp_service *s)
{
	int ret;

	s->store.client = &s->client;
	s->store.owner = s->inv->program->owner;
	s->store.ctx = s->ctx;
	/* Whoever hears that we are ready may ask at once. */
	open_control(s);
	if ((s->store.owner && mp_store_open(&s->store)) || !s->ops->start(s->ctx, &s->client.err)) {
		mp_log(LOG_ERR, "%s", s->client.err.text);
		return MP_STATUS_REFUSED;
	}
	if (s->store.owner)
		follow_module(s);

	ret = sd_event_loop(s->loop);
	mp_loop_need(ret);
	return ret;
}

enum mp_status mp_service_run(struct mp_service *s, const struct mp_invocation *inv)
{
	enum mp_status status;

	s->inv = inv;
	if (!mp_read_settings(inv, s->ops->configure, s->ctx))
		return MP_STATUS_SYNTAX;
	mp_take_lock(inv->program);
	mp_need_module(&s->client);
	mp_loop_need(sd_event_new(&s->loop));
	catch_signals(s);

	status = serve(s);

	s->ops->stop(s->ctx);
	mp_control_close(&s->control);
	mp_watch_stop(&s->events);
	mp_store_close(&s->store);
	mp_close(&s->client);
	sd_event_unref(s->loop);
	return status;
}
