// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "sync.h"
#include "text/values.h"
#include "vtysh.h"
#include "watch.h"

#define DEFAULT_FILE	"/etc/mplsprot-sync.conf"
#define LOCK_DIR	"/run/mplsprot-sync"

enum command { RUN, ONCE, LIST, CHECK, FLUSH, SHOW, STATUS };

struct request {
	uint32_t command;
	bool json, all;
};

static void print_help(FILE *to)
{
	fputs("Usage: mplsprot-sync [-c FILE] [-j] COMMAND\n"
	      "\n"
	      "Protects the MPLS routes that a routing daemon installs.\n"
	      "\n"
	      "  run         keep the bindings in step; SIGHUP reads the file again\n"
	      "  once        bring them in step, and exit\n"
	      "  list [all]  print the labels that are not protected, and why;\n"
	      "              \"show\" and \"status\" do the same\n"
	      "  check       check the file, and print it with its defaults\n"
	      "  flush       delete all that mplsprot-sync has made\n"
	      "\n"
	      "  -c, --config FILE  in place of " DEFAULT_FILE "\n"
	      "  -j, --json         list in JSON\n", to);
}

static _Noreturn void bad_usage(const char *cause)
{
	if (cause)
		warnx("%s", cause);
	fputs("Try \"mplsprot-sync help\".\n", stderr);
	exit(STATUS_SYNTAX);
}

static struct request read_arguments(struct sync *sync, int argc, char **argv)
{
	static const char *const commands[] = {
		"run", "once", "list", "check", "flush", "show", "status", NULL
	};
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 }
	};
	struct request request = { 0 };
	struct mp_error error;
	struct mp_parser p = { .err = &error };
	bool help = false;
	int option;

	while ((option = getopt_long(argc, argv, "c:jh", options, NULL)) != -1) {
		if (option == 'c')
			sync->file = optarg;
		else if (option == 'j')
			request.json = true;
		else if (option == 'h')
			help = true;
		else
			bad_usage(NULL);
	}

	p.word = argv + optind;
	if (help || !*p.word || mp_accept(&p, "help")) {
		help |= optind < argc;
		print_help(help ? stdout : stderr);
		exit(help ? STATUS_OK : STATUS_SYNTAX);
	}
	if (!mp_take_choice(&p, commands, &request.command))
		bad_usage(error.text);
	if (request.command == SHOW || request.command == STATUS)
		request.command = LIST;
	request.all = request.command == LIST && mp_accept(&p, "all");
	if (!mp_take_end(&p))
		bad_usage(error.text);
	return request;
}

/* Two of us in one network namespace would undo each other's work. */
static void take_lock(void)
{
	char path[sizeof(LOCK_DIR) + 32];
	struct stat netns;
	int fd;

	if (stat("/proc/self/ns/net", &netns))
		err(STATUS_REFUSED, "cannot tell which network namespace this is");
	snprintf(path, sizeof(path), LOCK_DIR "/%lu.lock", (unsigned long)netns.st_ino);
	mkdir(LOCK_DIR, 0755);
	fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0 && (errno == EACCES || errno == ENOENT))
		errx(STATUS_REFUSED, "cannot write in " LOCK_DIR ": run as root");
	if (fd >= 0 && !flock(fd, LOCK_EX | LOCK_NB))
		return;
	if (errno == EWOULDBLOCK)
		errx(STATUS_REFUSED, "another mplsprot-sync is running in this network namespace");
	err(STATUS_REFUSED, "cannot lock %s", path);
}

/* Goes on without FRR's table, which then makes the status. */
static enum status take_survey(struct sync *sync)
{
	struct mp_error *error = &sync->client.err;
	struct survey *s = &sync->survey;
	enum status status = STATUS_OK;

	if (s->settings.frr && !vtysh_ask(s->settings.pathspace, &s->frr, error)) {
		warnx("%s", error->text);
		status = STATUS_REFUSED;
	}
	if (!routes_read(&s->routes, error) ||
	    !interfaces_read(&s->interfaces, watch_needs_bfd(&s->settings), error))
		errx(STATUS_REFUSED, "%s", error->text);
	settings_follow_names(&s->settings, &s->interfaces);
	return status;
}

static enum status run_once(struct sync *sync, const struct request *request)
{
	enum status status = request->command == FLUSH ? STATUS_OK : take_survey(sync);
	const struct outcomes none = { 0 };
	struct complaints complaints = { 0 };
	struct mp_config have = { 0 };
	struct wanted w = { 0 };

	if (mp_fetch_all(&sync->client, &have))
		errx(STATUS_REFUSED, "%s", sync->client.err.text);
	if (request->command != FLUSH && !module_can_tie(&have))
		warnx("warning: " OLD_MODULE);
	/* A listing shows what lingers, but one round alone could never end that. */
	if (request->command != FLUSH)
		wanted_build(&w, &sync->survey, &have, request->command == LIST ? &none : NULL, 0);

	if (request->command == LIST)
		list_labels(&w, &sync->survey, request->all, request->json);
	else if (!install(&sync->client, &have, &w.objects, &complaints))
		status = STATUS_REFUSED;

	wanted_free(&w);
	mp_config_free(&have);
	return status;
}

static enum status run_command(struct sync *sync, const struct request *request)
{
	enum status status;

	if (request->command != FLUSH && !settings_load(&sync->survey.settings, sync->file))
		return STATUS_SYNTAX;
	if (request->command == CHECK) {
		settings_print(&sync->survey.settings, stdout);
		return STATUS_OK;
	}

	if (request->command != LIST)
		take_lock();
	if (mp_open(&sync->client))
		errx(STATUS_REFUSED, "%s", sync->client.err.text);
	status = request->command == RUN ? run_daemon(sync) : run_once(sync, request);
	mp_close(&sync->client);
	return status;
}

int main(int argc, char **argv)
{
	struct sync sync = { .file = DEFAULT_FILE };
	struct request request = read_arguments(&sync, argc, argv);
	enum status status = run_command(&sync, &request);

	frr_free(&sync.survey.frr);
	routes_free(&sync.survey.routes);
	interfaces_free(&sync.survey.interfaces);
	settings_free(&sync.survey.settings);
	if (fflush(stdout) || ferror(stdout))
		err(STATUS_REFUSED, "cannot write the output");
	return status;
}
