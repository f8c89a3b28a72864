// SPDX-License-Identifier: GPL-2.0-only
/* "mplsprot show": the whole namespace at a glance. */
#include <limits.h>
#include <string.h>

#include "advice.h"
#include "cli.h"
#include "host/health.h"
#include "out.h"
#include "text/values.h"
#include "verdicts.h"

#define MAX_ROWS	40
#define MAX_WARNINGS	20

/* The order of the table, so that cutting it short hides the least. */
enum rank {
	RANK_ALARM,
	RANK_SWITCHED,
	RANK_UNPROTECTED,
	RANK_UNVERIFIED,
	RANK_NORMAL,
	RANKS
};

struct overview {
	struct mp_config live;
	struct stock stock;
	struct verdicts verdicts;
	struct advice advice;
};

/* What probes have shown of the path that is next in line, or NULL. */
static const char *probe_text(const struct overview *o, const struct mp_group *group)
{
	const struct mp_path *spare = probed_spare(&o->live, group);

	return spare ? mp_enum_name(mp_probe_state_names, spare->probe) : NULL;
}

static const struct mp_path *unverified_spare(const struct overview *o, const struct mp_group *group)
{
	const struct mp_path *spare = probed_spare(&o->live, group);

	return spare && spare->probe == MPROT_PROBE_STATE_UNVERIFIED ? spare : NULL;
}

static enum rank rank_of(const struct overview *o, const struct mp_entry *entry)
{
	const struct mp_group *group = &entry->obj->group;

	if (group->alarm)
		return RANK_ALARM;
	if (group->state != MPROT_GROUP_STATE_NORMAL)
		return RANK_SWITCHED;
	if (o->verdicts.reasons[entry->id])
		return RANK_UNPROTECTED;
	return unverified_spare(o, group) ? RANK_UNVERIFIED : RANK_NORMAL;
}

static void print_count(const char *before, uint32_t count, const char *one, const char *many)
{
	printf("%s%u %s", before, count, count == 1 ? one : many);
}

static void print_totals(const struct overview *o)
{
	const struct mp_object *net = mp_config_object(&o->live, MPROT_KIND_NET, "");
	const struct mp_entries *named = o->live.named;
	uint32_t unprotected = 0, alarms = 0, unverified = 0;

	mp_for_each_entry(entry, &o->live, MPROT_KIND_GROUP) {
		unprotected += !!o->verdicts.reasons[entry->id];
		alarms += entry->obj->group.alarm;
		unverified += !o->verdicts.reasons[entry->id] && unverified_spare(o, &entry->obj->group);
	}
	print_count("", named[MPROT_KIND_GROUP].count, "group", "groups");
	if (unprotected && alarms)
		printf(" (%u unprotected, %u in alarm)", unprotected, alarms);
	else if (unprotected)
		printf(" (%u unprotected)", unprotected);
	if (unverified)
		printf(" (%u unverified)", unverified);
	print_count(", ", net ? net->net.lsps : 0, "LSP", "LSPs");
	print_count(", ", named[MPROT_KIND_PATH].count, "path", "paths");
	print_count(", ", named[MPROT_KIND_TRIGGER].count, "trigger", "triggers");
	print_count(", ", named[MPROT_KIND_PORT].count, "port", "ports");
	print_count(", ", named[MPROT_KIND_NOTIFY].count, "notify", "notifies");
	if (named[MPROT_KIND_INGRESS].count)
		print_count(", ", named[MPROT_KIND_INGRESS].count, "ingress", "ingresses");
	putchar('\n');
}

static const char *state_text(char *buf, const struct mp_group *group)
{
	const char *state = mp_enum_name(mp_group_state_names, group->state);
	uint32_t second = 1000000, left = group->remaining;

	if (!left)
		return state;
	snprintf(buf, MP_TEXT_SIZE, "%s %s", state,
		 mp_time_text(MP_BUF, left > second ? left - left % second : left));
	return buf;
}

static void widen(int *width, const char *text)
{
	if ((int)strlen(text) > *width)
		*width = strlen(text);
}

static void print_switch(const struct mp_change *change)
{
	if (!change) {
		puts("never");
		return;
	}
	printf("%s %s", mp_date_text(MP_BUF, change->time),
	       mp_enum_name(mp_cause_names, change->cause));
	if (change->source)
		printf(" (%s)", MP_SAFE(change->source));
	putchar('\n');
}

/* Of the table's columns. That for probes is left out if none of the rows has any. */
struct widths {
	int name, state, active, probe;
};

static void print_group(const struct overview *o, const struct mp_entry *entry,
			const struct widths *w)
{
	const struct mp_group *group = &entry->obj->group;
	const struct mp_path *unverified = unverified_spare(o, group);

	printf("%-*s  %-*s  %-*s  ", w->name, group->name, w->state, state_text(MP_BUF, group),
	       w->active, group->active ?: "-");
	if (w->probe)
		printf("%-*s  ", w->probe, probe_text(o, group) ?: "-");
	printf("%7u  ", group->lsps);
	print_switch(group->last_switch);

	if (o->verdicts.reasons[entry->id])
		printf("    %s: %s\n", group->alarm ? "ALARM" : "unprotected",
		       o->verdicts.reasons[entry->id]);
	else if (unverified)
		printf("    unverified: no probe has come back from path %s\n", unverified->name);
}

static void print_groups(const struct overview *o)
{
	struct widths w = { strlen("GROUP"), strlen("STATE"), strlen("ACTIVE"), 0 };
	uint32_t total = o->live.named[MPROT_KIND_GROUP].count, count = 0;
	const struct mp_entry *rows[MAX_ROWS];

	for (enum rank rank = 0; rank < RANKS; rank++)
		mp_for_each_entry(entry, &o->live, MPROT_KIND_GROUP)
			if (count < MAX_ROWS && rank_of(o, entry) == rank)
				rows[count++] = entry;
	if (!count)
		return;

	for (uint32_t i = 0; i < count; i++) {
		const struct mp_group *group = &rows[i]->obj->group;

		widen(&w.name, group->name);
		widen(&w.state, state_text(MP_BUF, group));
		widen(&w.active, group->active ?: "-");
		widen(&w.probe, probe_text(o, group) ?: "");
	}
	printf("\n%-*s  %-*s  %-*s  ", w.name, "GROUP", w.state, "STATE", w.active, "ACTIVE");
	if (w.probe)
		printf("%-*s  ", w.probe, "SPARE");
	printf("%7s  LAST SWITCH\n", "LSPS");
	for (uint32_t i = 0; i < count; i++)
		print_group(o, rows[i], &w);
	if (count < total)
		printf("and %u more: \"mplsprot group show\" lists them all\n", total - count);
}

static const char *measured_text(char *buf, const struct mp_measured *measured, int attr)
{
	const struct mp_schema *trigger = mp_kinds[MPROT_KIND_TRIGGER].schema;
	const struct mp_field *field = &trigger->fields[MPROT_A_TRIGGER_MEASURED].nest->fields[attr];

	return MP_HAS(measured, attr) ? mp_value_text(buf, field, mp_field_get(field, measured)) : "-";
}

/* Those that have failed come first. */
static void print_measurements(const struct overview *o)
{
	const struct mp_trigger *rows[MAX_ROWS];
	uint32_t total = 0, count = 0;
	int name = strlen("TRIGGER");

	for (int failed = 1; failed >= 0; failed--) {
		mp_for_each_entry(entry, &o->live, MPROT_KIND_TRIGGER) {
			const struct mp_trigger *trigger = &entry->obj->trigger;

			if (!trigger->measured || trigger->failed != failed || total++ >= MAX_ROWS)
				continue;
			rows[count++] = trigger;
			widen(&name, trigger->name);
		}
	}
	if (count)
		printf("\n%-*s  %9s  %9s  %9s  %9s\n", name, "TRIGGER", "THRESHOLD", "LOSS OUT",
		       "LOSS IN", "DELAY");
	for (uint32_t i = 0; i < count; i++)
		printf("%-*s  %9s  %9s  %9s  %9s\n", name, rows[i]->name,
		       mp_percent_text(MP_BUF, rows[i]->loss),
		       measured_text(MP_BUF, rows[i]->measured, MPROT_A_MEASURED_TX_LOSS),
		       measured_text(MP_BUF, rows[i]->measured, MPROT_A_MEASURED_RX_LOSS),
		       measured_text(MP_BUF, rows[i]->measured, MPROT_A_MEASURED_DELAY));
	if (count < total)
		printf("and %u more: \"mplsprot trigger show\" lists them all\n", total - count);
}

static void print_verdict_json(const struct overview *o, const struct mp_entry *entry)
{
	const char *probe = probe_text(o, &entry->obj->group);

	out_flag("protected", !o->verdicts.reasons[entry->id]);
	if (o->verdicts.reasons[entry->id])
		out_string("reason", o->verdicts.reasons[entry->id]);
	if (probe)
		out_string("spare", probe);
}

static void print_json(const struct overview *o)
{
	const struct mp_object *net = mp_config_object(&o->live, MPROT_KIND_NET, "");

	out_open("net", '{');
	if (net)
		out_object_fields(net);
	out_close('}');

	for (int kind = MPROT_KIND_PORT; kind < MP_KINDS; kind++) {
		if (kind == MPROT_KIND_LSP)
			continue;
		out_open(mp_kind_names[kind], '[');
		mp_for_each_entry(entry, &o->live, kind) {
			out_open(NULL, '{');
			out_object_fields(entry->obj);
			if (kind == MPROT_KIND_GROUP)
				print_verdict_json(o, entry);
			out_close('}');
		}
		out_close(']');
	}
}

static void print_warning(const char *text)
{
	static bool started;

	if (out.json)
		out_string(NULL, text);
	else
		printf("%swarning: %s\n", started ? "" : "\n", text);
	started = true;
}

static void see_binding(struct mp_object *obj, void *ctx)
{
	struct overview *o = ctx;

	verdicts_see_binding(&o->verdicts, &obj->lsp);
	advice_see_binding(&o->advice, &obj->lsp);
}

static void print_all(struct overview *o)
{
	out_open(NULL, '{');
	if (out.json) {
		print_json(o);
	} else {
		print_totals(o);
		print_groups(o);
		print_measurements(o);
	}

	out_open("warning", '[');
	advice_on_state(&o->advice);
	advice_on_settings(&o->advice);
	advice_finish(&o->advice);
	out_close(']');
	out_close('}');
}

/* Bindings may come and go during a long dump. Each is judged by itself. */
static int show(struct overview *o, struct mp_client *c)
{
	int ret = cli_fetch_named(&o->live);

	if (ret)
		return ret;

	verdicts_start(&o->verdicts, &o->live, &o->stock);
	advice_start(&o->advice, &o->live, &o->stock, print_warning,
		     out.json ? UINT_MAX : MAX_WARNINGS);
	ret = mp_dump_once(c, MPROT_KIND_LSP, see_binding, o);
	if (ret) {
		advice_finish(&o->advice);
		return ret;
	}

	verdicts_finish(&o->verdicts);
	print_all(o);
	return 0;
}

enum mp_status run_overview(const struct command *cmd, struct mp_parser *p)
{
	struct overview o = { 0 };
	struct mp_client *c;
	int ret;

	if (!mp_take_end(p))
		return cli_syntax_error(cmd, p);
	c = cli_client();
	ret = show(&o, c);
	verdicts_free(&o.verdicts);
	stock_free(&o.stock);
	mp_config_free(&o.live);
	return ret ? cli_refused(c) : MP_STATUS_OK;
}
