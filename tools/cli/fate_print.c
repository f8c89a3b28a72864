// SPDX-License-Identifier: GPL-2.0-only
/* The steps of fate/fate.h, in words and in JSON. */
#include <string.h>

#include "fate_print.h"
#include "out.h"
#include "text/values.h"

#define INDENT	4

static const struct {
	const char *name, *text;
} fates[] = {
	[FATE_SENT] = { "sent", "sent" },
	[FATE_UNRESOLVED] = { "unresolved", "held, and lost unless the next hop answers:" },
	[FATE_DROPPED] = { "dropped", "dropped" },
	[FATE_LOCAL] = { "local", "received here, and goes on by what lies beneath:" },
	[FATE_ADMITTED] = { "admitted", "admitted" },
	[FATE_CHAINED] = { "chained", "to the next binding," },
	[FATE_STOCK] = { "stock", "to the stock route," },
	[FATE_UNKNOWN] = { "unknown", "not known" },
};

static bool is_active(const struct fate_step *step)
{
	return step->path && mp_group_uses(step->group, step->path->name);
}

static bool has_labels(const struct fate_step *step)
{
	return step->fate != FATE_DROPPED && step->fate != FATE_ADMITTED && step->fate != FATE_UNKNOWN;
}

static void json_change(const char *name, const struct mp_change *change)
{
	const struct mp_schema *group = mp_kinds[MPROT_KIND_GROUP].schema;

	if (!change)
		return;
	out_open(name, '{');
	out_fields(group->fields[MPROT_A_GROUP_SWITCH].nest, change, MP_ALL);
	out_close('}');
}

static void json_packet(const struct packet *packet)
{
	out_open("labels", '[');
	mp_for_each(label, &packet->labels)
		out_number(NULL, *label);
	out_close(']');
	if (packet->replaced)
		out_number("inner-replaced", packet->replaced);
	out_flag("inner-mapped", packet->mapped);
	out_flag("control-word", packet->numbered);
}

static void json_step(const struct fate_step *step, void *ctx __always_unused)
{
	out_open(NULL, '{');
	out_number("depth", step->depth);
	if (step->label)
		out_number("label", step->label);
	out_string("fate", fates[step->fate].name);
	if (step->reason)
		out_string("reason", fate_reasons[step->reason].name);
	if (step->error)
		out_string("error", step->error);
	out_open("unless", '[');
	for (int reason = 0; reason < REASONS; reason++)
		if (step->unless & 1U << reason)
			out_string(NULL, fate_reasons[reason].name);
	out_close(']');

	if (step->group) {
		out_string("group", step->group->name);
		out_string("state", mp_enum_name(mp_group_state_names, step->group->state));
		json_change("switch", step->group->last_switch);
	}
	if (step->path) {
		out_string("path", step->path->name);
		out_flag("from", step->from);
		out_flag("active", is_active(step));
		json_change("failure", step->path->failed ? step->path->change : NULL);
		if (step->path->holder)
			out_string("holder", step->path->holder);
	}
	if (step->hop)
		out_string("dev", step->hop->dev);
	if (step->hop && mp_has_address(step->hop))
		out_string("via", mp_address_text(MP_BUF, step->hop));
	if (step->choices)
		out_number("choices", step->choices);
	if (has_labels(step))
		json_packet(&step->packet);
	out_close('}');
}

static void put_all(const char *const *texts)
{
	while (*texts)
		fputs_unlocked(*texts++, stdout);
}

/* Prints its strings. With printf() a long listing takes half as long again. */
#define put(...)	put_all((const char *const []){ __VA_ARGS__, NULL })

static void put_indent(int indent)
{
	while (indent--)
		putchar_unlocked(' ');
}

/* Most bindings share their group, and so its time, with the one before. */
static const char *date_of(const struct mp_change *change)
{
	static char text[MP_TEXT_SIZE];
	static uint64_t time;

	if (change->time != time || !*text)
		mp_date_text(text, change->time);
	time = change->time;
	return text;
}

static void print_packet(const struct packet *packet)
{
	fputs_unlocked(packet->labels.count || packet->mapped ? " labels " : " labels none", stdout);
	mp_for_each(label, &packet->labels)
		printf(label == packet->labels.items ? "%u" : "/%u", *label);
	if (packet->mapped)
		fputs(packet->labels.count ? "/MAPPED" : "MAPPED", stdout);
	if (packet->replaced)
		printf(", replacing %u beneath", packet->replaced);
	if (packet->numbered)
		fputs(", with a control word", stdout);
}

static void print_change(int indent, const char *what, const struct mp_change *change)
{
	put_indent(indent);
	put(what, " ", date_of(change), " ", mp_enum_name(mp_cause_names, change->cause));
	if (change->source)
		put(" (", MP_SAFE(change->source), ")");
	putchar_unlocked('\n');
}

static void print_subject(const struct fate_step *step)
{
	if (step->group)
		put(step->from ? "from " : "group ", step->group->name, " (",
		    mp_enum_name(mp_group_state_names, step->group->state), ")");
	else
		printf("label %u", step->label);
	if (step->path)
		put(" path ", step->path->name);
	if (step->choices > 1)
		put(", for some flows");
}

static void print_notes(const struct fate_step *step, int indent)
{
	for (int reason = 0; reason < REASONS && step->fate != FATE_DROPPED; reason++)
		if (step->unless & 1U << reason)
			printf("%*sunless %s\n", indent, "", fate_reasons[reason].unless);
	if (step->path && step->group->carrying.count > 1)
		printf("%*sfor about 1 flow in %u\n", indent, "", step->group->carrying.count);
	if (step->reason == REASON_PREEMPTED)
		printf("%*sheld by %s\n", indent, "", step->path->holder);
	if (step->path && step->path->failed && step->path->change)
		print_change(indent, "the path has failed:", step->path->change);
	if (step->path && step->group->last_switch && (step->from || is_active(step)))
		print_change(indent, "last switch", step->group->last_switch);
}

static void print_step(const struct fate_step *step, void *ctx __always_unused)
{
	int indent = INDENT * (step->depth + 1);

	put_indent(indent);
	print_subject(step);
	put(": ", fates[step->fate].text);
	if (step->hop)
		put(step->fate == FATE_DROPPED ? " at dev " : " dev ", MP_SAFE(step->hop->dev));
	if (step->hop && mp_has_address(step->hop))
		put(" via ", mp_address_text(MP_BUF, step->hop));
	if (has_labels(step))
		print_packet(&step->packet);
	if (step->reason)
		put(", since ", fate_reasons[step->reason].since);
	if (step->error)
		put(": ", step->error);
	putchar_unlocked('\n');
	print_notes(step, indent + INDENT / 2);
}

void fate_print(struct router *r, const struct mp_lsp *lsp, struct mp_arena *arena)
{
	out_open("now", '[');
	fate_follow(r, lsp, arena, out.json ? json_step : print_step);
	out_close(']');
}
