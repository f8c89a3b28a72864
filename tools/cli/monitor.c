// SPDX-License-Identifier: GPL-2.0-only
/* "mplsprot monitor": a line for each event. */
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <time.h>

#include "cli.h"
#include "history.h"
#include "host/health.h"
#include "journal.h"
#include "module/events.h"
#include "out.h"
#include "text/phrases.h"
#include "text/values.h"

/* Room for 10,000 groups that switch at once. */
#define DEFAULT_BUFFER	(16 * 1024 * 1024)
/* Of the journal: entries of each class in a minute. */
#define DEFAULT_LIMIT	300
#define MAX_LIMIT	1000000

static uint64_t now(void)
{
	struct timespec ts;

	clock_gettime(CLOCK_REALTIME, &ts);
	return ts.tv_sec * 1000000000ULL + ts.tv_nsec;
}

static void start_line(const char *event, uint64_t time)
{
	out_open(NULL, '{');
	if (out.json) {
		out_string("event", event);
		out_number("time", time);
	} else {
		printf("%s %s", mp_date_text(MP_BUF, time), event);
	}
}

static void end_line(void)
{
	out_close('}');
	if (!out.json)
		putchar('\n');
}

static void print_state_text(const struct mp_object *obj)
{
	printf(" %s", MP_KEY_TEXT(obj));
	if (obj->kind == MPROT_KIND_TRIGGER) {
		fputs(obj->trigger.failed ? " failed" : " ok", stdout);
		out_flag("unmonitored", obj->trigger.unmonitored);
		out_flag("unsure", obj->trigger.unsure);
		out_flag("misconnected", obj->trigger.misconnected);
		out_flag("clash", obj->trigger.clash);
		out_flag("slowed", mp_trigger_is_slowed(&obj->trigger));
		out_flag("refusing", signer_trouble(obj->trigger.signer));
		if (obj->trigger.bfd)
			out_string("bfd", mp_enum_name(mp_bfd_state_names,
						       obj->trigger.bfd->state));
		if (obj->trigger.probe)
			out_string("probe", mp_enum_name(mp_probe_state_names,
							 obj->trigger.probe->state));
	} else if (obj->kind == MPROT_KIND_GROUP) {
		printf(" %s", mp_enum_name(mp_group_state_names, obj->group.state));
		out_string("active", obj->group.active ?: "-");
		mp_for_each(name, &obj->group.carrying)
			out_string("carrying", *name);
		out_flag("alarm", obj->group.alarm);
		out_flag("unprotected", obj->group.unprotected);
		if (obj->group.psc) {
			out_string("psc", mp_enum_name(mp_psc_state_names, obj->group.psc->state));
			out_flag("mismatch", obj->group.psc->mismatch);
			out_flag("silent", obj->group.psc->silent);
			out_flag("refusing", signer_trouble(obj->group.signer));
		}
	} else if (obj->kind == MPROT_KIND_PATH) {
		fputs(obj->path.failed ? " failed" : " ok", stdout);
		out_flag("degraded", obj->path.degraded);
		out_flag("damped", obj->path.damped);
		out_flag("drained", obj->path.drained);
		out_flag("unresolved", obj->path.hop && !obj->path.hop->resolved);
		if (MP_HAS(&obj->path, MPROT_A_PATH_PROBE))
			out_string("probe", mp_enum_name(mp_probe_state_names, obj->path.probe));
		if (obj->path.holder)
			out_string("holder", obj->path.holder);
	} else {
		fputs(obj->notify.failed ? " failed" : " ok", stdout);
	}
}

static void print_object(const struct mp_object *obj, bool resync)
{
	const struct mp_change *change = history_change_of(obj);

	start_line(mp_kind_names[obj->kind], change ? change->time : now());
	if (out.json) {
		out_object_fields(obj);
	} else {
		print_state_text(obj);
		if (change)
			out_string("cause", mp_enum_name(mp_cause_names, change->cause));
		if (change && change->source)
			out_string("source", change->source);
		if (change && change->missed)
			printf(" (missed %u before this)", change->missed);
	}
	out_flag("resync", resync);
	end_line();
}

static void print_state(struct mp_object *obj, void *is_resync)
{
	print_object(obj, is_resync);
}

static void print_config(const struct mp_config_event *event, void *ctx)
{
	struct mp_config_event rest = *event;

	(void)ctx;
	start_line("config", event->time);
	rest.has &= ~MP_BIT(MPROT_A_CONFIG_TIME);
	if (!out.json) {
		printf(" %s %s", mp_enum_name(mp_kind_names, event->kind),
		       mp_enum_name(mp_op_names, event->op));
		rest.has &= ~(MP_BIT(MPROT_A_CONFIG_KIND) | MP_BIT(MPROT_A_CONFIG_OP));
	}
	out_fields(&mp_config_event_schema, &rest, MP_STATE);
	end_line();
}

/* With the queue empty, no older event can follow and contradict this. */
static int resync(struct mp_client *c)
{
	bool is_resync = true;
	int ret = 0;

	start_line("overrun", now());
	if (!out.json)
		fputs(": missed events; the present state follows", stdout);
	end_line();

	for (int kind = 0; kind < MP_KINDS && !ret; kind++)
		if (mp_kinds[kind].event)
			ret = mp_dump(c, kind, print_state, &is_resync);
	return ret;
}

static enum mp_status follow(struct mp_listener *l, struct mp_client *c)
{
	struct pollfd input = { .fd = nl_socket_get_fd(l->client.sock), .events = POLLIN };
	bool overrun = false;

	while (!ferror(stdout)) {
		int ret = mp_listen_read(l);

		if (ret == -ENOBUFS) {
			overrun = true;
		} else if (ret == -EAGAIN) {
			if (overrun && resync(c))
				return cli_refused(c);
			overrun = false;
			poll(&input, 1, -1);
		} else if (ret) {
			return cli_refused(&l->client);
		}
	}
	return MP_STATUS_REFUSED;
}

struct options {
	uint64_t buffer, limit;
	bool journal, buffer_given, limit_given;
};

static bool parse_option(struct mp_parser *p, struct options *o)
{
	if (mp_accept(p, "buffer"))
		return mp_once(p, o->buffer_given) && (o->buffer_given = mp_take_number(p, &o->buffer));
	if (mp_accept(p, "limit"))
		return mp_once(p, o->limit_given) && (o->limit_given = mp_take_number(p, &o->limit));
	if (mp_accept(p, "journal"))
		return mp_once(p, o->journal) && (o->journal = true);
	return mp_take_end(p);
}

static bool parse(struct mp_parser *p, struct options *o)
{
	while (*p->word)
		if (!parse_option(p, o))
			return false;

	if (o->buffer > INT_MAX / 2)
		return mp_fail(p->err, "a buffer is at most %d bytes", INT_MAX / 2);
	if (o->limit_given && !o->journal)
		return mp_fail(p->err, "\"limit\" needs \"journal\"");
	if (!o->limit || o->limit > MAX_LIMIT)
		return mp_fail(p->err, "a limit is from 1 to %d entries a minute", MAX_LIMIT);
	if (o->journal && out.json)
		return mp_fail(p->err, "--json cannot go with \"journal\": use \"journalctl -o json\"");
	return true;
}

enum mp_status run_monitor(const struct command *cmd, struct mp_parser *p)
{
	struct mp_listener listener = { .state = print_state, .config = print_config };
	struct options options = { .buffer = DEFAULT_BUFFER, .limit = DEFAULT_LIMIT };
	struct mp_client *c;
	enum mp_status status;

	if (!parse(p, &options))
		return cli_syntax_error(cmd, p);
	if (options.journal)
		return run_journal(print_object, options.buffer, options.limit);

	c = cli_client();
	setvbuf(stdout, NULL, _IOLBF, 0);
	if (mp_listen(&listener, options.buffer)) {
		status = cli_refused(&listener.client);
	} else {
		warnx("listening");
		status = follow(&listener, c);
	}
	mp_close(&listener.client);
	return status;
}
