// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "out.h"

static enum mp_status dispatch(struct mp_parser *p, bool help)
{
	const struct command *cmd;
	const char *object;

	cmd = cli_find_command(p, &object);
	if (cmd && !help)
		return cmd->run(cmd, p);

	if (cmd)
		help_command(stdout, cmd);
	else if (*p->word)
		return cli_unknown_command(object, p->word);
	else if (object)
		help_object(help ? stdout : stderr, object);
	else
		help_program(help ? stdout : stderr);
	return help ? MP_STATUS_OK : MP_STATUS_SYNTAX;
}

/* Returns whether help was asked for. */
static bool read_options(int argc, char **argv)
{
	static const struct option options[] = {
		{ "netns", required_argument, NULL, 'n' },
		{ "json", no_argument, NULL, 'j' },
		{ "stats", no_argument, NULL, 's' },
		{ "no-flush", no_argument, NULL, 'F' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 }
	};
	const char *last = argv[argc - 1];
	bool help = false;
	int option;

	while ((option = getopt_long(argc, argv, "+n:jsVh", options, NULL)) != -1) {
		if (option == 'n') {
			cli_netns = optarg;
		} else if (option == 'j') {
			out.json = true;
		} else if (option == 's') {
			out.stats = true;
		} else if (option == 'F') {
			cli_no_flush = true;
		} else if (option == 'V') {
			puts("mplsprot " MPROT_VERSION);
			exit(MP_STATUS_OK);
		} else if (option == 'h') {
			help = true;
		} else {
			fputs("Try \"mplsprot help\".\n", stderr);
			exit(MP_STATUS_SYNTAX);
		}
	}

	/* After "--", an object may be called "help". */
	if (optind == argc || !strcmp(argv[optind - 1], "--"))
		return help;
	if (!strcasecmp(last, "help") || !strcmp(last, "--help") || !strcmp(last, "-h"))
		argv[argc - 1] = NULL;
	else if (!strcasecmp(argv[optind], "help"))
		optind++;
	else
		return help;
	return true;
}

int main(int argc, char **argv)
{
	bool help = read_options(argc, argv);
	struct mp_arena arena = { 0 };
	struct mp_error error;
	struct mp_parser parser = { .word = argv + optind, .arena = &arena, .err = &error };
	enum mp_status status = dispatch(&parser, help);

	cli_close();
	mp_arena_free(&arena);
	if (fflush(stdout) || ferror(stdout))
		err(MP_STATUS_REFUSED, "cannot write the output");
	return status;
}
