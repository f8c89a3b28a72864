// SPDX-License-Identifier: GPL-2.0-only
/*
 * "mplsprot monitor journal": the lines of "monitor" that history.c picks, as entries in
 * systemd's journal. It outlasts the module, and never causes that to be loaded.
 */
#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

/* The place in our source means nothing to an operator. */
#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "cli.h"
#include "daemon/loop.h"
#include "history.h"
#include "journal.h"
#include "model/names.h"
#include "module/events.h"
#include "module/presence.h"
#include "text/values.h"

#define JOURNAL_SOCKET	"/run/systemd/journal/socket"
#define IDENTIFIER	"SYSLOG_IDENTIFIER=mplsprot"
/* Events in a row, before signals and timers have their turn. */
#define BATCH		256

struct journal {
	sd_event *loop;
	journal_print_fn *print;
	int buffer;
	struct history history;
	struct mp_timer tick;

	struct mp_presence presence;
	struct mp_watch presence_watch;

	/* While the module is loaded. */
	bool attached;
	struct mp_listener listener;
	struct mp_watch events;
	struct mp_client client;
	enum history_source source;	/* of the dump that is running */
	bool overrun;
};

static void say(int priority, const char *event, const char *text)
{
	sd_journal_send("MESSAGE=%s", text, "PRIORITY=%d", priority, IDENTIFIER,
			"MPLSPROT_EVENT=%s", event, NULL);
}

/* To be freed. The C library lets a program point stdout elsewhere. */
static char *line_of(const struct journal *j, const struct history_entry *entry)
{
	FILE *real = stdout;
	size_t len;
	char *line;

	stdout = mp_need(open_memstream(&line, &len));
	j->print(entry->obj, entry->resync);
	fclose(stdout);
	stdout = real;
	*strchrnul(mp_need(line), '\n') = '\0';
	return line;
}

struct fields {
	struct iovec items[16];
	int count;
};

static void __printf(2, 3) add_field(struct fields *fields, const char *fmt, ...)
{
	va_list args;
	char *text;
	int len;

	va_start(args, fmt);
	len = vasprintf(&text, fmt, args);
	va_end(args);
	fields->items[fields->count++] = (struct iovec){ mp_need(len < 0 ? NULL : text), len };
}

static void write_entry(const struct history_entry *entry, void *ctx)
{
	const struct mp_object *obj = entry->obj;
	const struct mp_change *change = history_change_of(obj);
	struct fields fields = { .count = 0 };
	char *line = line_of(ctx, entry);

	add_field(&fields, "MESSAGE=%s", line);
	add_field(&fields, "PRIORITY=%d", entry->priority);
	add_field(&fields, IDENTIFIER);
	add_field(&fields, "MPLSPROT_EVENT=%s", history_class_names[entry->class]);
	add_field(&fields, "MPLSPROT_KIND=%s", mp_kind_names[obj->kind]);
	add_field(&fields, "MPLSPROT_NAME=%s", MP_KEY_TEXT(obj));
	add_field(&fields, "MPLSPROT_TIME=%" PRIu64, change->time);
	add_field(&fields, "MPLSPROT_CAUSE=%s", mp_enum_name(mp_cause_names, change->cause));
	if (change->source)
		add_field(&fields, "MPLSPROT_SOURCE=%s", change->source);
	if (change->missed)
		add_field(&fields, "MPLSPROT_MISSED=%u", change->missed);
	if (obj->kind == MPROT_KIND_GROUP)
		add_field(&fields, "MPLSPROT_STATE=%s", mp_enum_name(mp_group_state_names, obj->group.state));
	if (obj->kind == MPROT_KIND_GROUP && obj->group.active)
		add_field(&fields, "MPLSPROT_ACTIVE=%s", obj->group.active);

	sd_journal_sendv(fields.items, fields.count);
	while (fields.count)
		free(fields.items[--fields.count].iov_base);
	free(line);
}

static void write_left_out(enum history_class class, uint64_t count, void *ctx)
{
	const struct journal *j = ctx;

	sd_journal_send("MESSAGE=left out %" PRIu64 " %s %s over the limit of %u a minute; \"mplsprot show\" has the present state",
			count, history_class_names[class], count == 1 ? "entry" : "entries",
			j->history.limit,
			"PRIORITY=%d", class == HISTORY_ALARM ? LOG_ERR : LOG_WARNING, IDENTIFIER,
			"MPLSPROT_EVENT=left-out", "MPLSPROT_LEFT_OUT=%" PRIu64, count, NULL);
}

static void tick(void *ctx)
{
	struct journal *j = ctx;

	mp_timer_set(&j->tick, history_tick(&j->history, mp_now()));
}

static void see_event(struct mp_object *obj, void *ctx)
{
	history_see(&((struct journal *)ctx)->history, obj, HISTORY_EVENT, mp_now());
}

static void see_dumped(struct mp_object *obj, void *ctx)
{
	struct journal *j = ctx;

	history_see(&j->history, obj, j->source, mp_now());
}

static void see_config(const struct mp_config_event *event, void *ctx)
{
	if (event->op == MPROT_OP_DEL && event->name)
		history_forget(&((struct journal *)ctx)->history, event->kind, event->name);
}

/* It fails if the module is going, which the listener is about to hear. */
static void read_state(struct journal *j, enum history_source source)
{
	int ret = 0;

	j->source = source;
	for (int kind = 0; kind < MP_KINDS && !ret; kind++)
		if (mp_kinds[kind].event)
			ret = mp_dump_once(&j->client, kind, see_dumped, j);
	if (ret && ret != -ENOENT)
		warnx("warning: cannot read the present state: %s", j->client.err.text);
}

static void detach(struct journal *j)
{
	mp_watch_stop(&j->events);
	mp_close(&j->listener.client);
	mp_close(&j->client);
	history_forget_all(&j->history);
	j->listener.client = j->client = (struct mp_client){ 0 };
	j->attached = j->overrun = false;
}

static void give_up(struct journal *j, const struct mp_error *err)
{
	warnx("%s", err->text);
	sd_event_exit(j->loop, MP_STATUS_REFUSED);
}

static void read_events(void *ctx);

static void attach_if_loaded(void *ctx)
{
	struct journal *j = ctx;
	struct mp_error err;
	int ret = mp_presence_check(&j->presence, &err);

	if (j->attached)
		return;
	if (ret == -ENOENT) {
		sd_notify(false, "READY=1\nSTATUS=waiting for the module");
		return;
	}
	if (ret)
		return give_up(j, &err);

	/* If it has gone again already, there will be news of that. */
	ret = mp_listen(&j->listener, j->buffer) ?: mp_open(&j->client);
	if (ret && ret != -ENOENT)
		give_up(j, *j->client.err.text ? &j->client.err : &j->listener.client.err);
	if (ret)
		return detach(j);

	j->attached = true;
	mp_watch_start(&j->events, j->loop, nl_socket_get_fd(j->listener.client.sock), read_events, j);
	say(LOG_INFO, "start", "recording switches, faults and alarms");
	read_state(j, HISTORY_START);
	tick(j);
	sd_notify(false, "READY=1\nSTATUS=recording");
}

static void lose_module(struct journal *j)
{
	say(LOG_WARNING, "unload", "the " MPROT_FAMILY_NAME " module was unloaded, and protects nothing");
	detach(j);
	attach_if_loaded(j);
}

/* With the queue empty, no older event can follow. The news of an unloading may be lost too. */
static void resync(struct journal *j)
{
	struct mp_error err;

	j->overrun = false;
	say(LOG_WARNING, "overrun", "events were lost; the latest change of each object that they concerned follows");
	if (mp_presence_check(&j->presence, &err) == -ENOENT || j->presence.family != j->client.family)
		lose_module(j);
	else
		read_state(j, HISTORY_RESYNC);
}

static void read_events(void *ctx)
{
	struct journal *j = ctx;
	int ret = 0;

	/* After an overrun nothing more comes until the queue is empty, so that has an end. */
	for (int i = 0; (i < BATCH || j->overrun) && (!ret || ret == -ENOBUFS); i++) {
		ret = mp_listen_read(&j->listener);
		j->overrun |= ret == -ENOBUFS;
	}

	if (ret == -ENOENT)
		lose_module(j);
	else if (ret && ret != -EAGAIN)
		give_up(j, &j->listener.client.err);
	else if (j->overrun)
		resync(j);
	tick(j);
}

/* With no handler, a signal ends the loop. */
static void end_on(struct journal *j, int number)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, number);
	sigprocmask(SIG_BLOCK, &set, NULL);
	mp_loop_need(sd_event_add_signal(j->loop, NULL, number, NULL, NULL));
}

enum mp_status run_journal(journal_print_fn *print, int buffer, uint32_t limit)
{
	struct journal j = {
		.print = print,
		.buffer = buffer,
		.history = { .limit = limit, .write = write_entry, .left_out = write_left_out, .ctx = &j },
		.listener = { .state = see_event, .config = see_config, .ctx = &j },
	};
	struct mp_error error;
	int status;

	/* libsystemd would drop every entry without a word. */
	if (access(JOURNAL_SOCKET, W_OK))
		err(MP_STATUS_REFUSED, "cannot reach systemd's journal at " JOURNAL_SOCKET);
	cli_enter_netns();
	if (mp_presence_open(&j.presence, &error))
		errx(MP_STATUS_REFUSED, "%s", error.text);

	mp_loop_need(sd_event_new(&j.loop));
	end_on(&j, SIGTERM);
	end_on(&j, SIGINT);
	mp_timer_init(&j.tick, j.loop, tick, &j);
	mp_watch_start(&j.presence_watch, j.loop, mp_presence_fd(&j.presence), attach_if_loaded, &j);
	attach_if_loaded(&j);
	status = sd_event_loop(j.loop);
	mp_loop_need(status);

	history_tick(&j.history, MP_NEVER);
	detach(&j);
	mp_watch_stop(&j.presence_watch);
	mp_presence_close(&j.presence);
	sd_event_unref(j.loop);
	return status;
}
