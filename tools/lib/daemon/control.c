// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/control.h"

#define MAX_REQUEST	4096
#define BACKLOG		16

/* In seconds. */
#define GREETING_TIME	2
#define REQUEST_TIME	5
#define ANSWER_TIME	120

static void set_patience(int fd, time_t seconds)
{
	struct timeval limit = { .tv_sec = seconds };

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit));
}

/* Returns a new socket, or -1. */
static int socket_for(struct sockaddr_un *addr, const char *path)
{
	*addr = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (snprintf(addr->sun_path, sizeof(addr->sun_path), "%s", path) < (int)sizeof(addr->sun_path))
		return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	errno = ENAMETOOLONG;
	return -1;
}

static bool answer_request(const struct mp_control *c, FILE *from, FILE *to, struct mp_error *err)
{
	json_object *request, *command;
	char line[MAX_REQUEST];

	request = fgets(line, sizeof(line), from) ? json_tokener_parse(line) : NULL;
	command = json_object_object_get(request, "command");
	if (!json_object_is_type(command, json_type_string))
		return mp_fail(err, "a request is a JSON object with \"command\", on one line of under %d bytes",
			       MAX_REQUEST);
	return c->answer(c->ctx, json_object_get_string(command), request, to, err);
}

static _Noreturn void serve_client(const struct mp_control *c, int fd)
{
	FILE *from = mp_need(fdopen(fd, "r")), *to = mp_need(fdopen(dup(fd), "w"));
	struct mp_error err;

	/* It has the daemon's sockets and its lock, so it must not outlive it. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	alarm(ANSWER_TIME);
	set_patience(fd, REQUEST_TIME);
	fputc('\n', to);
	fflush(to);

	if (!answer_request(c, from, to, &err))
		fprintf(to, "{\"error\":%s}", json_object_to_json_string(json_object_new_string(err.text)));
	fputc('\n', to);
	_exit(fflush(to) ? EXIT_FAILURE : EXIT_SUCCESS);
}

static sd_event_source **free_place(struct mp_control *c)
{
	for (size_t i = 0; i < ARRAY_SIZE(c->children); i++)
		if (!c->children[i])
			return &c->children[i];
	return NULL;
}

static int on_child_exit(sd_event_source *source, const siginfo_t *info __always_unused, void *arg)
{
	struct mp_control *c = arg;

	for (size_t i = 0; i < ARRAY_SIZE(c->children); i++)
		if (c->children[i] == source)
			c->children[i] = sd_event_source_unref(source);
	mp_watch_pause(&c->watch, false);
	return 0;
}

static void accept_client(void *arg)
{
	struct mp_control *c = arg;
	int fd = accept4(c->fd, NULL, NULL, SOCK_CLOEXEC);
	sd_event_source **place = free_place(c);
	pid_t pid;

	if (fd < 0)
		return;
	pid = fork();
	if (!pid)
		serve_client(c, fd);
	close(fd);
	if (pid < 0)
		return;

	mp_loop_need(sd_event_add_child(c->loop, place, pid, WEXITED, on_child_exit, c));
	/* The loop then kills and reaps one that is left when we end. */
	mp_loop_need(sd_event_source_set_child_process_own(*place, true));
	mp_watch_pause(&c->watch, !free_place(c));
}

bool mp_control_open(struct mp_control *c, sd_event *loop, const char *path, struct mp_error *err)
{
	struct sockaddr_un addr;
	int fd = socket_for(&addr, path);
	mode_t mask = umask(0177);
	bool ok;

	unlink(path);
	ok = fd >= 0 && !bind(fd, (void *)&addr, sizeof(addr)) && !listen(fd, BACKLOG);
	umask(mask);
	if (!ok) {
		mp_fail(err, "cannot listen on %s: %s", path, strerror(errno));
		close(fd);
		return false;
	}

	c->fd = fd;
	c->loop = loop;
	c->path = mp_need(strdup(path));
	mp_watch_start(&c->watch, loop, fd, accept_client, c);
	return true;
}

void mp_control_close(struct mp_control *c)
{
	if (!c->path)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(c->children); i++)
		c->children[i] = sd_event_source_unref(c->children[i]);
	mp_watch_stop(&c->watch);
	close(c->fd);
	unlink(c->path);
	free(c->path);
	c->path = NULL;
}

static bool send_request(int fd, const struct sockaddr_un *addr, json_object *request)
{
	const char *text = json_object_to_json_string_ext(request, JSON_C_TO_STRING_PLAIN);
	char greeting;

	set_patience(fd, GREETING_TIME);
	errno = ECONNRESET;
	return !connect(fd, (const void *)addr, sizeof(*addr)) && read(fd, &greeting, 1) == 1 &&
	       send(fd, text, strlen(text), MSG_NOSIGNAL) > 0 && send(fd, "\n", 1, MSG_NOSIGNAL) > 0;
}

static json_object *read_answer(int fd, const char *path, struct mp_error *err)
{
	json_object *answer, *error;

	set_patience(fd, ANSWER_TIME);
	answer = json_object_from_fd(fd);
	if (!answer)
		mp_fail(err, "the answer on %s was cut short", path);

	error = json_object_object_get(answer, "error");
	if (!error)
		return answer;
	mp_fail(err, "%s", json_object_get_string(error));
	json_object_put(answer);
	return NULL;
}

int mp_control_ask(const char *path, json_object *request, json_object **answer,
		   struct mp_error *err)
{
	struct sockaddr_un addr;
	int fd = socket_for(&addr, path), ret;

	if (fd >= 0 && send_request(fd, &addr, request)) {
		*answer = read_answer(fd, path, err);
		ret = *answer ? 0 : -EPROTO;
	} else {
		*answer = NULL;
		ret = errno == EAGAIN ? -ETIMEDOUT : -errno;
		mp_fail(err, "nothing answers on %s: %s", path, strerror(-ret));
	}
	close(fd);
	return ret;
}
