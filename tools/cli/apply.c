// SPDX-License-Identifier: GPL-2.0-only
/* The commands that work on configuration files. */
#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "advice.h"
#include "cli.h"
#include "config/diff.h"
#include "config/file.h"
#include "config/save.h"
#include "grammar/format.h"
#include "out.h"

#define MAX_RATE_FILE		"/sys/module/" MPROT_FAMILY_NAME "/parameters/max_rate"
#define DEFAULT_MAX_RATE	1000000

struct job {
	struct mp_report report;
	struct mp_config want, have;
	struct mp_diff diff;
};

static sig_atomic_t interrupted;

static void interrupt(int signal)
{
	__atomic_store_n(&interrupted, signal, __ATOMIC_RELAXED);
}

/* Half of a change is worse than none, so a signal must undo what is done. */
static void catch_signals(void)
{
	struct sigaction action = { .sa_handler = interrupt, .sa_flags = SA_RESTART };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
	sigaction(SIGPIPE, &action, NULL);
}

static enum mp_status read_file(struct job *job, const struct command *cmd, struct mp_parser *p)
{
	const char *name = *p->word;
	FILE *file = stdin;
	bool ok;

	if (!name) {
		mp_unexpected(p, "a file, or \"-\" for the standard input,");
		return cli_syntax_error(cmd, p);
	}
	p->word++;
	if (!mp_take_end(p))
		return cli_syntax_error(cmd, p);

	if (strcmp(name, "-"))
		file = fopen(name, "re");
	if (!file) {
		warn("cannot read %s", name);
		return MP_STATUS_SYNTAX;
	}
	job->report = (struct mp_report){
		.to = stderr, .name = file == stdin ? "stdin" : name, .warn = true,
	};
	ok = mp_file_read(&job->want, file, &job->report);
	fclose(file);
	return ok ? MP_STATUS_OK : MP_STATUS_SYNTAX;
}

static enum mp_status make_diff(struct job *job)
{
	struct mp_client *c = cli_client();

	job->have.like = &job->want;
	if (mp_fetch_all(c, &job->have) ||
	    !mp_diff_make(&job->diff, &job->have, &job->want, &c->err))
		return cli_refused(c);
	return MP_STATUS_OK;
}

static enum mp_status finish(struct job *job, enum mp_status status)
{
	mp_diff_free(&job->diff);
	mp_config_free(&job->have);
	mp_config_free(&job->want);
	return status;
}

static const char *verb_of(const struct mp_step *step)
{
	return !step->to ? "del" : step->to->kind == MPROT_KIND_NET ? "set" :
	       step->from ? "replace" : "add";
}

static void report_refusal(struct job *job, const struct mp_step *step, const char *cause)
{
	const struct mp_entry *entry = step->to ?: step->from;
	struct mp_arena arena = { 0 };
	struct mp_object obj;

	mp_entry_read(entry, &obj, &arena);
	if (step->to && step->to->line)
		fprintf(stderr, "%s:%u: ", job->report.name, step->to->line);
	else
		fputs("mplsprot: ", stderr);
	fprintf(stderr, "cannot %s %s%s%s: %s\n", step->to ? verb_of(step) : "delete",
		mp_kind_names[obj.kind], obj.kind == MPROT_KIND_NET ? "" : " ", MP_KEY_TEXT(&obj),
		cause);
	mp_arena_free(&arena);
}

static void undo(struct job *job, struct mp_client *c)
{
	const struct mp_step *refused;
	unsigned int failures = 0;

	if (!job->diff.done) {
		warnx("nothing was changed");
		return;
	}

	mp_diff_reverse(&job->diff);
	while (failures < MP_MAX_ERRORS && mp_diff_run(&job->diff, c, NULL, &refused)) {
		struct mp_step *next = &job->diff.steps.items[job->diff.done++];

		/* The rest of its request was refused with it, and gets another try. */
		report_refusal(job, refused, c->err.text);
		memmove(next + 1, next, (refused - next) * sizeof(*next));
		failures++;
	}
	if (failures)
		warnx("not all of the previous configuration is back: see \"mplsprot save\"");
	else
		warnx("the previous configuration is back");
}

/* As a failed export leaves it. */
static bool is_empty(const struct mp_config *cfg)
{
	for (int kind = MPROT_KIND_PORT; kind < MP_KINDS; kind++)
		if (mp_config_next(cfg, kind, NULL))
			return false;
	return !mp_config_find(cfg, MPROT_KIND_NET, "")->line;
}

/* Then all else is still as it was fetched. */
static bool changes_only_labels(const struct mp_diff *diff)
{
	mp_for_each(step, &diff->steps)
		if ((step->to ?: step->from)->obj)
			return false;
	return true;
}

static void print_summary(const struct job *job)
{
	uint64_t added = 0, replaced = 0, deleted = 0;

	mp_for_each(step, &job->diff.steps) {
		added += !step->from;
		deleted += !step->to;
		replaced += step->from && step->to &&
			    step->to == mp_config_match(&job->want, step->to);
	}
	if (!out.json)
		fputs("applied:", stdout);
	out_open(NULL, '{');
	out_number("added", added);
	out_number("replaced", replaced);
	out_number("deleted", deleted);
	out_close('}');
	if (!out.json)
		putchar('\n');
}

enum mp_status run_apply(const struct command *cmd, struct mp_parser *p)
{
	const struct mp_step *refused;
	struct job job = { 0 };
	enum mp_status status = read_file(&job, cmd, p);
	struct mp_client *c;
	bool flushes;

	if (status)
		return finish(&job, status);

	/* Only now, since the file may be a pipe that takes its time. */
	cli_lock(false);
	status = make_diff(&job);
	if (status)
		return finish(&job, status);

	flushes = job.diff.steps.count && is_empty(&job.want);
	if (flushes && cli_no_flush) {
		warnx("%s defines nothing, so nothing was changed. To delete everything, run \"mplsprot apply /dev/null\"",
		      job.report.name);
		return finish(&job, MP_STATUS_SYNTAX);
	}

	c = cli_client();
	catch_signals();
	if (mp_diff_run(&job.diff, c, &interrupted, &refused)) {
		if (refused)
			report_refusal(&job, refused, c->err.text);
		else
			cli_refused(c);
		undo(&job, c);
		return finish(&job, MP_STATUS_REFUSED);
	}

	cli_unlock();
	if (flushes)
		warnx("warning: %s defines nothing, so all of the operator's objects were deleted",
		      job.report.name);
	advise_after_apply(c, &job.want, changes_only_labels(&job.diff) ? &job.have : NULL);
	if (out.stats || out.json)
		print_summary(&job);
	return finish(&job, MP_STATUS_OK);
}

static void print_step(const struct mp_step *step, struct mp_arena *arena)
{
	struct mp_object obj;

	mp_entry_read(step->to ?: step->from, &obj, arena);
	printf("%s %s%s%s", mp_kind_names[obj.kind], verb_of(step),
	       obj.kind == MPROT_KIND_NET ? "" : " ", MP_KEY_TEXT(&obj));
	if (step->to)
		mp_format_settings(stdout, &obj, obj.kind == MPROT_KIND_NET);
	putchar('\n');
}

enum mp_status run_diff(const struct command *cmd, struct mp_parser *p)
{
	struct job job = { 0 };
	enum mp_status status = read_file(&job, cmd, p) ?: make_diff(&job);

	if (status)
		return finish(&job, status);
	mp_for_each(step, &job.diff.steps) {
		print_step(step, p->arena);
		mp_arena_reuse(p->arena);
	}
	return finish(&job, MP_STATUS_OK);
}

/* Only a warning, since the router that the file is for may have a higher limit. */
static void warn_of_rate(const struct job *job)
{
	uint64_t rate = mp_config_rate(&job->want), limit = DEFAULT_MAX_RATE;
	FILE *file = fopen(MAX_RATE_FILE, "re");

	if (file && fscanf(file, "%" SCNu64, &limit) != 1)
		limit = DEFAULT_MAX_RATE;
	if (file)
		fclose(file);
	if (rate > limit)
		warnx("warning: %s needs %" PRIu64 " control packets a second, and the module parameter max_rate allows %" PRIu64,
		      job->report.name, rate, limit);
}

enum mp_status run_check(const struct command *cmd, struct mp_parser *p)
{
	struct job job = { 0 };
	enum mp_status status = read_file(&job, cmd, p);

	if (status)
		return finish(&job, status);
	warn_of_rate(&job);
	mp_file_write(&job.want, stdout);
	return finish(&job, MP_STATUS_OK);
}

enum mp_status run_save(const struct command *cmd, struct mp_parser *p)
{
	unsigned long left_out;
	struct mp_client *c;

	if (!mp_take_end(p))
		return cli_syntax_error(cmd, p);
	c = cli_client();
	if (mp_save(c, stdout, &left_out))
		return cli_refused(c);
	if (left_out)
		warnx("warning: left out %lu \"on PATH\" whose path is not in the group", left_out);
	return MP_STATUS_OK;
}
