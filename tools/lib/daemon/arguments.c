// SPDX-License-Identifier: GPL-2.0-only
/* A daemon's command line, and its help. */
#include <err.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/program.h"

#define COMMAND_WIDTH	13

static void print_command(FILE *to, const struct mp_command *cmd)
{
	const char *line = cmd->help;
	char words[32];

	snprintf(words, sizeof(words), cmd->flag ? "%s [%s]" : "%s", cmd->word, cmd->flag);
	do {
		int len = strcspn(line, "\n");

		fprintf(to, "  %-*s  %.*s\n", COMMAND_WIDTH, line == cmd->help ? words : "", len, line);
		line += len;
	} while (*line++);
}

static void print_help(FILE *to, const struct mp_invocation *defaults)
{
	const struct mp_program *program = defaults->program;

	fprintf(to, "Usage: %s [-c FILE] [-j] COMMAND\n\n%s\n\n", program->name, program->summary);
	for (const struct mp_command *cmd = program->commands; cmd->word; cmd++)
		if (cmd->help)
			print_command(to, cmd);
	fprintf(to, "\n"
		"  -c, --config FILE  in place of %s\n"
		"  -j, --json         list in JSON\n", defaults->file);
}

static _Noreturn void bad_usage(const struct mp_program *program, const char *cause)
{
	if (cause)
		warnx("%s", cause);
	fprintf(stderr, "Try \"%s help\".\n", program->name);
	exit(MP_STATUS_SYNTAX);
}

/* Returns whether help was asked for. */
static bool read_options(struct mp_invocation *inv, int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 }
	};
	bool help = false;
	int option;

	while ((option = getopt_long(argc, argv, "c:jh", options, NULL)) != -1) {
		if (option == 'c') {
			inv->file = optarg;
			inv->file_given = true;
		} else if (option == 'j') {
			inv->json = true;
		} else if (option == 'h') {
			help = true;
		} else {
			bad_usage(inv->program, NULL);
		}
	}
	return help;
}

static const struct mp_command *take_command(struct mp_parser *p, struct mp_invocation *inv)
{
	const struct mp_command *cmd = inv->program->commands;
	struct mp_names words = { 0 };
	uint32_t index;

	do
		*mp_append(p->arena, &words) = cmd->word;
	while (cmd++->word);
	if (!mp_take_choice(p, words.items, &index))
		bad_usage(inv->program, p->err->text);

	cmd = &inv->program->commands[index];
	inv->words = p->word;
	if (cmd->flag && !strcmp(cmd->flag, MP_ANY_WORDS))
		return cmd;
	inv->flag = cmd->flag && mp_accept(p, cmd->flag);
	if (!mp_take_end(p))
		bad_usage(inv->program, p->err->text);
	return cmd;
}

int mp_program_main(const struct mp_program *program, int argc, char **argv)
{
	char file[64];
	const struct mp_invocation defaults = { .program = program, .file = file };
	struct mp_invocation inv = defaults;
	bool help = read_options(&inv, argc, argv);
	struct mp_arena arena = { 0 };
	struct mp_error error;
	struct mp_parser p = { .word = argv + optind, .arena = &arena, .err = &error };
	enum mp_status status;

	snprintf(file, sizeof(file), "/etc/%s.conf", program->name);
	if (help || !*p.word || mp_accept(&p, "help")) {
		help |= optind < argc;
		print_help(help ? stdout : stderr, &defaults);
		return help ? MP_STATUS_OK : MP_STATUS_SYNTAX;
	}

	status = take_command(&p, &inv)->run(&inv);
	mp_arena_free(&arena);
	if (fflush(stdout) || ferror(stdout))
		err(MP_STATUS_REFUSED, "cannot write the output");
	return status;
}
