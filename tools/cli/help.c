// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>

#include "cli.h"
#include "text/values.h"
#include "triggers/trigger.h"

/* A term may use those after it. */
struct term {
	const char *name, *meaning;
};

static const struct term object_terms[] = {
	{ "BRANCH", "group NAME ACTION [on PATH ACTION]..." },
	{ "ACTION", "as LABELS [INNER] | pop [INNER] | drop | kernel" },
	{ "ONWARD", "as LABELS | pop | drop" },
	{ "ROUTE", "route dev DEV via ADDR [as LABELS]" },
	{ "INNER", "inner swap LABEL | inner push LABEL | inner map FROM:TO[,FROM:TO]..." },
	{ "MEPS", "mep ID peer-mep ID" },
	{ "ID", "GLOBAL:A.B.C.D:IF on a link, GLOBAL:A.B.C.D:TUNNEL:LSP on an LSP" },
	{ "KEY", "{key TEXT | key-hex HEX} [accept-key TEXT | accept-key-hex HEX]" },
	{ "SOURCE", "trigger NAME | path NAME | group NAME" },
	{ "TARGET", "to dev DEV via ADDR {label LABEL | push LABELS}" },
	{ "LABELS", "100/200, outermost first" },
	{ "ADDR", "an IPv4 or IPv6 address" },
	{ 0 }
};

static const struct term ping_terms[] = {
	{ "TARGET", "PREFIX | lsp {LABEL | dev NAME} [on PATH] | dev DEV via ADDR push LABELS" },
	{ "OPTION", "fec FEC | source ADDR | dev DEV | via ADDR | size N | timeout TIME | hops N | flow N | tc N | reply-tos N | router-alert" },
	{ "FEC", "[generic] PREFIX | ldp PREFIX | sr [ospf | isis] PREFIX | nil | others: see mplsprot-ping(8)" },
	{ "LABELS", "100/200, outermost first" },
	{ 0 }
};

static const char *syntax_of(const struct command *cmd)
{
	return cmd->syntax ?: mp_trigger_syntax();
}

static void print_forms(FILE *to, const struct command *cmd)
{
	const char *form = syntax_of(cmd);

	do {
		int len = strcspn(form, "\n");

		fprintf(to, "  mplsprot %s%s%s%s%.*s\n", cmd->object ?: "", cmd->object ? " " : "",
			cmd->verb, len ? " " : "", len, form);
		form += len;
	} while (*form++);
	fprintf(to, "      %s\n", cmd->help);
}

static void print_terms(FILE *to, const struct term *terms, const char *syntax)
{
	bool used[MAX(ARRAY_SIZE(object_terms), ARRAY_SIZE(ping_terms))], any = false;

	for (size_t i = 0; terms[i].name; i++) {
		used[i] = strstr(syntax, terms[i].name);
		for (size_t j = 0; j < i; j++)
			used[i] |= used[j] && strstr(terms[j].meaning, terms[i].name);
		if (used[i])
			fprintf(to, "%s  %-6s := %s\n", any ? "" : "\n", terms[i].name,
				terms[i].meaning);
		any |= used[i];
	}
}

/* The completion script reads this too. */
static void print_trigger_types(FILE *to, const struct mp_field *field)
{
	char separator = '[';

	for (struct mp_trigger each = { 0 }; mp_trigger_type_names[each.type]; each.type++) {
		if (!(mp_trigger_type(&each)->options & MP_BIT(field->attr)))
			continue;
		fprintf(to, "%c%s", separator, mp_trigger_type_names[each.type]);
		separator = ',';
	}
	fputs("] ", to);
}

static void print_option(FILE *to, enum mprot_kind kind, const struct mp_field *field)
{
	static const char *const values[] = {
		[MP_FLAG] = "", [MP_STRING] = "NAME", [MP_IPV4] = "A.B.C.D", [MP_NUMBER] = "N",
		[MP_HEX] = "N", [MP_ENUM] = "WORD", [MP_TIME] = "TIME", [MP_PERCENT] = "PERCENT",
	};
	const struct mp_option *option = field->option;

	fprintf(to, "  %s %-*s ", field->name, 15 - (int)strlen(field->name), values[field->type]);
	if (kind == MPROT_KIND_TRIGGER)
		print_trigger_types(to, field);
	fputs(option->help, to);
	for (const char *const *name = field->names; name && *name; name++)
		fprintf(to, "%s%s", name == field->names ? ": " : " | ", *name);
	if (mp_has_preset(field) && field->names)
		fprintf(to, " (default %s)", MP_VALUE(field, option->preset));
	else if (mp_has_preset(field))
		fprintf(to, " (%s to %s; default %s)", MP_VALUE(field, option->min),
			MP_VALUE(field, option->max), MP_VALUE(field, option->preset));
	fputc('\n', to);
}

static void print_details(FILE *to, const struct command *cmd)
{
	print_terms(to, cmd->object ? object_terms : ping_terms, syntax_of(cmd));
	if (!cmd->object || !strstr(syntax_of(cmd), "OPTION"))
		return;
	fputs("\nOptions:\n", to);
	mp_for_each_field(field, mp_kinds[cmd->kind].schema)
		if (field->option)
			print_option(to, cmd->kind, field);
}

void help_command(FILE *to, const struct command *cmd)
{
	fputs("Usage:\n", to);
	/* "replace" follows "add" in the table, and has its syntax. */
	if (cmd->request == MP_VERB_REPLACE) {
		print_forms(to, cmd - 1);
		print_forms(to, cmd--);
	} else {
		print_forms(to, cmd);
	}
	print_details(to, cmd);
}

void help_object(FILE *to, const char *object)
{
	const struct command *first = NULL;

	fputs("Usage:\n", to);
	for (const struct command *cmd = commands; cmd->verb; cmd++) {
		if (!cmd->object || strcmp(cmd->object, object))
			continue;
		first = first ?: cmd;
		print_forms(to, cmd);
	}
	if (first)
		print_details(to, first);
}

void help_program(FILE *to)
{
	const struct command *cmd;

	fputs("Usage: mplsprot [-n NETNS] [-j] [-s] COMMAND\n\n", to);
	for (cmd = commands; cmd->object; cmd++) {
		if (cmd > commands && !strcmp(cmd->object, cmd[-1].object))
			fprintf(to, "|%s", cmd->verb);
		else
			fprintf(to, "%s  mplsprot %s %s", cmd > commands ? " ...\n" : "",
				cmd->object, cmd->verb);
	}
	fputs(" ...\n\n", to);
	for (; cmd->verb; cmd++)
		print_forms(to, cmd);

	fputs("\n"
	      "  -n, --netns NETNS  work in this network namespace\n"
	      "  -j, --json         print JSON\n"
	      "  -s, --stats        print counters too\n"
	      "      --no-flush     refuse to apply a file that defines nothing\n"
	      "  -V, --version      print the version\n"
	      "\n"
	      "The verb may come first, and an object be plural: \"show groups\", \"list lsps\".\n"
	      "End any command with \"help\" to see its syntax.\n", to);
}
