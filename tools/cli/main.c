// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "format.h"
#include "lock.h"
#include "out.h"

#define NETNS_DIR	"/run/netns/"

bool cli_no_flush;

static const char *netns;
static struct mp_client client;

static void enter_netns(void)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s%s", strchr(netns, '/') ? "" : NETNS_DIR, netns);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 && errno == ENOENT)
		errx(STATUS_REFUSED, "there is no network namespace \"%s\": see \"ip netns list\"",
		     MP_SAFE(netns));
	if (fd >= 0 && !setns(fd, CLONE_NEWNET)) {
		close(fd);
		return;
	}
	errx(STATUS_REFUSED, "cannot enter network namespace \"%s\": %s", MP_SAFE(netns),
	     errno == EPERM ? "that needs CAP_SYS_ADMIN: run as root" :
	     errno == EINVAL ? "it is not one" : strerror(errno));
}

struct mp_client *cli_client(void)
{
	if (client.sock)
		return &client;
	if (netns)
		enter_netns();
	if (mp_open(&client))
		exit(cli_refused(&client));
	return &client;
}

static void say_waiting(void)
{
	warnx("waiting for another mplsprot, which is changing this network namespace");
}

static struct mp_lock lock = { .waiting = say_waiting, .fd = -1 };

void cli_lock(bool shared)
{
	struct mp_client *c = cli_client();
	int ret;

	lock.shared = shared;
	ret = mp_lock(&lock, &c->err);

	/* Without privilege nothing can be changed, and the module will say so. */
	if (ret && ret != -EPERM)
		warnx("warning: going on without the lock that keeps changes apart: %s", c->err.text);
}

void cli_unlock(void)
{
	mp_unlock(&lock);
}

int cli_fetch_named(struct mp_config *live)
{
	int ret = 0;

	for (int kind = 0; kind < MP_KINDS && !ret; kind++)
		if (kind != MPROT_KIND_LSP)
			ret = mp_fetch_kind(cli_client(), live, kind);
	return ret;
}

enum status cli_refused(const struct mp_client *c)
{
	warnx("%s", c->err.text);
	return STATUS_REFUSED;
}

enum status cli_syntax_error(const struct command *cmd, const struct mp_parser *p)
{
	warnx("%s", p->err->text);
	if (p->err->refusal)
		return STATUS_REFUSED;
	fprintf(stderr, "Try \"mplsprot %s%s%s help\".\n", cmd->object ?: "",
		cmd->object ? " " : "", cmd->verb);
	return STATUS_SYNTAX;
}

static enum status dispatch(struct mp_parser *p, bool help)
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
	return help ? STATUS_OK : STATUS_SYNTAX;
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
			netns = optarg;
		} else if (option == 'j') {
			out.json = true;
		} else if (option == 's') {
			out.stats = true;
		} else if (option == 'F') {
			cli_no_flush = true;
		} else if (option == 'V') {
			puts("mplsprot " MPROT_VERSION);
			exit(STATUS_OK);
		} else if (option == 'h') {
			help = true;
		} else {
			fputs("Try \"mplsprot help\".\n", stderr);
			exit(STATUS_SYNTAX);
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
	enum status status = dispatch(&parser, help);

	if (client.sock)
		mp_close(&client);
	mp_arena_free(&arena);
	if (fflush(stdout) || ferror(stdout))
		err(STATUS_REFUSED, "cannot write the output");
	return status;
}
