// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "config/fetch.h"
#include "daemon/control.h"
#include "daemon/install.h"
#include "daemon/log.h"
#include "daemon/program.h"

#define RUN_DIR	"/run/"

bool mp_read_settings(const struct mp_invocation *inv, mp_read_fn *read, void *ctx)
{
	bool piped = !strcmp(inv->file, "-");
	struct mp_report report = { .to = stderr, .name = piped ? "stdin" : inv->file };
	FILE *file = piped ? stdin : fopen(inv->file, "re");
	bool ok;

	if (!file && errno == ENOENT && inv->program->file_is_optional && !inv->file_given)
		file = fopen("/dev/null", "re");
	if (!file) {
		mp_log(LOG_ERR, "cannot read %s: %s", inv->file, strerror(errno));
		return false;
	}
	ok = read(ctx, file, &report);
	if (!piped)
		fclose(file);
	return ok;
}

/* Network namespaces share /run, so the name has the number of this one. */
char *mp_runtime_path(const char *program, const char *suffix)
{
	struct stat netns;
	char *path;

	if (stat("/proc/self/ns/net", &netns))
		err(MP_STATUS_REFUSED, "cannot tell which network namespace this is");
	if (asprintf(&path, RUN_DIR "%s/%ju.%s", program, (uintmax_t)netns.st_ino, suffix) < 0)
		path = NULL;
	return mp_need(path);
}

char *mp_control_path(const struct mp_program *program)
{
	return mp_runtime_path(program->name, "sock");
}

/* Two of us in one network namespace would undo each other's work. */
void mp_take_lock(const struct mp_program *program)
{
	char *path = mp_runtime_path(program->name, "lock"), *slash = strrchr(path, '/');
	int fd;

	*slash = '\0';
	mkdir(path, 0755);
	*slash = '/';
	fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0 && (errno == EACCES || errno == ENOENT))
		errx(MP_STATUS_REFUSED, "cannot write in " RUN_DIR "%s: run as root", program->name);
	if (fd < 0 || flock(fd, LOCK_EX | LOCK_NB)) {
		if (errno == EWOULDBLOCK)
			errx(MP_STATUS_REFUSED, "another %s is running in this network namespace",
			     program->name);
		err(MP_STATUS_REFUSED, "cannot lock %s", path);
	}
	free(path);
}

void mp_need_module(struct mp_client *c)
{
	if (mp_open(c))
		errx(MP_STATUS_REFUSED, "%s", c->err.text);
}

json_object *mp_ask_daemon(const struct mp_program *program, json_object *request)
{
	char *path = mp_control_path(program);
	struct mp_error why;
	json_object *answer;
	int ret = mp_control_ask(path, request, &answer, &why);

	if (ret && ret != -ENOENT && ret != -ECONNREFUSED && ret != -EACCES)
		warnx("warning: cannot ask the running %s: %s", program->name, why.text);
	json_object_put(request);
	free(path);
	return answer;
}

enum mp_status mp_command_check(const struct mp_invocation *inv)
{
	return mp_read_settings(inv, inv->program->check, NULL) ? MP_STATUS_OK : MP_STATUS_SYNTAX;
}

enum mp_status mp_command_flush(const struct mp_invocation *inv)
{
	struct mp_config have = { 0 }, nothing = { 0 };
	struct mp_refusals refusals = { 0 };
	struct mp_client client;
	bool ok;

	mp_take_lock(inv->program);
	mp_need_module(&client);
	if (mp_fetch_all(&client, &have))
		errx(MP_STATUS_REFUSED, "%s", client.err.text);

	ok = mp_install(&client, inv->program->owner, &have, &have, &nothing, &refusals);
	mp_config_free(&have);
	mp_close(&client);
	return ok ? MP_STATUS_OK : MP_STATUS_REFUSED;
}
