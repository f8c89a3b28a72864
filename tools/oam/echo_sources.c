// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/log.h"
#include "echo_sources.h"
#include "igp/vtysh.h"

/* Seconds. vtysh gives up before, and says why. */
#define CHILD_TIME	(VTYSH_TIMEOUT_MS / 1000 + 5)

/* What a child writes, before the mappings and then the scopes. */
struct result {
	struct mp_error err;	/* empty if all is well */
	uint32_t mappings, scopes;
};

static _Noreturn void read_in_child(const struct echo_source *source)
{
	FILE *to = mp_need(fdopen(source->result, "w"));
	struct echo_mappings table = { 0 };
	struct interfaces ifs = { 0 };
	struct result result = { 0 };

	/* It has the daemon's sockets and its lock, so it must not outlive it. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	alarm(CHILD_TIME);
	if (interfaces_read(&ifs, &result.err) &&
	    source_read(source - source->all->of, source->all->program, &ifs, &table, &result.err))
		*result.err.text = '\0';

	result.mappings = table.all.count;
	result.scopes = table.scopes.count;
	fwrite(&result, sizeof(result), 1, to);
	mp_for_each(mapping, &table.all)
		fwrite(mapping, sizeof(*mapping), 1, to);
	mp_for_each(scope, &table.scopes)
		fwrite(scope, sizeof(*scope), 1, to);
	_exit(fflush(to) || ferror(to) ? EXIT_FAILURE : EXIT_SUCCESS);
}

static bool take(int fd, void *to, size_t size)
{
	return read(fd, to, size) == (ssize_t)size;
}

static bool take_result(int fd, struct echo_mappings *table, struct mp_error *err)
{
	struct result result;
	size_t mappings, scopes;

	if (lseek(fd, 0, SEEK_SET) || !take(fd, &result, sizeof(result)))
		return false;
	mappings = result.mappings * sizeof(*table->all.items);
	scopes = result.scopes * sizeof(*table->scopes.items);
	table->all.items = mp_alloc(&table->arena, mappings);
	table->scopes.items = mp_alloc(&table->arena, scopes);
	if (!take(fd, table->all.items, mappings) || !take(fd, table->scopes.items, scopes))
		return false;
	table->all.count = result.mappings;
	table->scopes.count = result.scopes;
	*err = result.err;
	return true;
}

/* Whatever came of it, that is what is known as of its start. */
static void finish(struct echo_source *source, const char *trouble)
{
	source->was_read = true;
	source->as_of = source->started;
	if (*trouble)
		mp_log_change(&source->trouble, LOG_WARNING, trouble);
	else
		*source->trouble.text = '\0';
}

static int on_child_exit(sd_event_source *child, const siginfo_t *info, void *arg)
{
	struct echo_source *source = arg;
	struct mp_error err;

	source->child = sd_event_source_unref(child);
	echo_mappings_free(&source->table);
	if (info->si_code != CLD_EXITED || info->si_status ||
	    !take_result(source->result, &source->table, &err))
		mp_fail(&err, "cannot learn what the labels stand for: no whole answer within %d s",
			CHILD_TIME);
	close(source->result);
	finish(source, err.text);
	source->all->news(source->all->ctx);
	return 0;
}

static bool start_child(struct echo_source *source, struct mp_error *err)
{
	pid_t pid;

	source->result = memfd_create("mappings", MFD_CLOEXEC);
	pid = source->result < 0 ? -1 : fork();
	if (!pid)
		read_in_child(source);
	if (pid < 0) {
		mp_fail(err, "cannot learn what the labels stand for: %s", strerror(errno));
		close(source->result);
		return false;
	}
	mp_loop_need(sd_event_add_child(source->all->loop, &source->child, pid, WEXITED, on_child_exit,
					source));
	/* The loop then kills and reaps one that is left when we end. */
	mp_loop_need(sd_event_source_set_child_process_own(source->child, true));
	return true;
}

/* Returns whether that is done already, as it is for a source that is not there. */
static bool renew(struct echo_source *source)
{
	struct mp_error err = { 0 };

	if (source->child)
		return false;
	source->started = mp_now();
	if (source_is_present(source - source->all->of, source->all->program) && start_child(source, &err))
		return false;
	echo_mappings_free(&source->table);
	finish(source, err.text);
	return true;
}

bool echo_sources_need(struct echo_sources *s, unsigned int which, uint64_t time, uint64_t age)
{
	bool ready = true;

	for (int i = 0; i < SOURCES; i++)
		if (which & 1U << i && (!s->of[i].was_read || s->of[i].as_of + age < time))
			ready &= renew(&s->of[i]);
	return ready;
}

const struct echo_mappings *echo_sources_chain(struct echo_sources *s, unsigned int which)
{
	const struct echo_mappings *chain = NULL;

	for (int i = SOURCES - 1; i >= 0; i--) {
		if (!(which & 1U << i))
			continue;
		s->of[i].table.next = chain;
		chain = &s->of[i].table;
	}
	return chain;
}

void echo_sources_start(struct echo_sources *s, sd_event *loop)
{
	s->loop = loop;
	for (int i = 0; i < SOURCES; i++)
		s->of[i].all = s;
}

void echo_sources_stop(struct echo_sources *s)
{
	for (int i = 0; i < SOURCES; i++) {
		if (s->of[i].child)
			close(s->of[i].result);
		s->of[i].child = sd_event_source_unref(s->of[i].child);
		echo_mappings_free(&s->of[i].table);
	}
}
