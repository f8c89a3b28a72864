// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "budget.h"
#include "dot.h"
#include "graph/spelling.h"
#include "options.h"
#include "survey.h"

#define STACK_SIZE	(96 << 20)

static struct options options;
static struct network net;
static struct demands demands;
static struct ledger ledger;
static struct plan plan;
static struct survey survey;

/* Routes are followed by recursion, and one may have MAX_TOPOLOGY_LINKS hops. */
static void deepen_stack(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_STACK, &limit) || limit.rlim_cur >= STACK_SIZE)
		return;
	limit.rlim_cur = limit.rlim_max < STACK_SIZE ? limit.rlim_max : STACK_SIZE;
	setrlimit(RLIMIT_STACK, &limit);
}

static FILE *open_input(const char *path)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;

	if (!file)
		err(STATUS_INPUT, "cannot read %s", path);
	return file;
}

static void read_topology(void)
{
	FILE *file = open_input(options.topology);
	struct mp_error error;

	if (!dot_read(&net, file, &error))
		errx(STATUS_INPUT, "%s: %s", options.topology, error.text);
}

static void read_demands(void)
{
	struct mp_report report = { .to = stderr, .name = options.list };
	struct mp_error error;

	demands.net = &net;
	demands.protect = options.protect;
	demands.bandwidth = options.bandwidth;
	if (options.list && !demands_read(&demands, open_input(options.list), &report))
		exit(STATUS_INPUT);
	if (options.mesh && !demands_add_mesh(&demands, &error))
		errx(STATUS_INPUT, "%s", error.text);
	demands_sort(&demands);

	for_each(name, &options.drawn)
		if (!demands_find(&demands, name))
			errx(STATUS_INPUT, "there is no LSP \"%s\"", name);
}

/* The output's directory need not have a plan yet. */
static void read_earlier(void)
{
	const char *dir = options.earlier ?: options.dir;
	struct mp_report report = { .to = stderr };
	FILE *file;

	if (!dir)
		return;
	report.name = text_printf(&options.arena, "%s/" LEDGER_FILE, dir);
	file = fopen(report.name, "re");
	if (!file && (options.earlier || (errno != ENOENT && errno != ENOTDIR)))
		err(STATUS_INPUT, "cannot read %s", report.name);
	if (file && !ledger_read(&ledger, file, &report))
		exit(STATUS_INPUT);
}

int main(int argc, char **argv)
{
	const struct failure *failure = NULL;
	struct mp_error error;

	options_read(&options, argc, argv);
	deepen_stack();
	budget_open(options.limits);
	read_topology();
	read_demands();

	/* A plan that was within the limits must be so again when it is its own earlier one. */
	budget_pause();
	read_earlier();
	budget_resume();

	plan = (struct plan){ .net = &net, .settings = options.settings, .ledger = &ledger };
	if (!plan_make(&plan, &demands, &error))
		errx(STATUS_INPUT, "%s", error.text);
	survey_open(&survey, &plan);
	budget_pause();
	if (options.failure) {
		failure = failure_named(&survey.sim, options.failure, &error);
		if (!failure)
			errx(STATUS_INPUT, "%s", error.text);
	}

	/* A limit on the size of files is then an error like a full disk, and leaves no draft. */
	signal(SIGXFSZ, SIG_IGN);
	if (options.dir && !store_plan(&plan, options.dir, &error))
		errx(STATUS_OUTPUT, "%s", error.text);

	print_warnings(&survey, stderr);
	if (options.dot)
		print_picture(&survey, failure, &options.drawn, stdout);
	else
		(options.json ? print_json : print_report)(&survey, failure, stdout);
	if (fflush(stdout) || ferror(stdout))
		err(STATUS_OUTPUT, "cannot write the report");
	return STATUS_OK;
}
