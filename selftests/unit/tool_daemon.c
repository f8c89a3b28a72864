// SPDX-License-Identifier: GPL-2.0-only
/* The daemons' timers, log, readiness and control socket. */
#include <signal.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "daemon/control.h"
#include "daemon/log.h"
#include "daemon/service.h"

struct server {
	char dir[32];
	struct sockaddr_un addr;
	pid_t pid;
};

static char fired[8];

static void note(void *letter)
{
	fired[strlen(fired)] = *(char *)letter;
}

TEST(timers_fire_once_and_in_order)
{
	struct mp_timer timers[4];
	uint64_t now = mp_now();
	sd_event *loop;

	mp_loop_need(sd_event_new(&loop));
	for (size_t i = 0; i < ARRAY_SIZE(timers); i++)
		mp_timer_init(&timers[i], loop, note, (char *)"abcd" + i);
	mp_timer_by(&timers[0], now + 3000);
	mp_timer_by(&timers[0], now + 9000000);
	mp_timer_by(&timers[1], now + 9000000);
	mp_timer_by(&timers[1], now + 1000);
	mp_timer_by(&timers[2], now);
	mp_timer_set(&timers[2], MP_NEVER);

	while (sd_event_run(loop, strlen(fired) < 2 ? 5000000 : 10000) > 0)
		;
	CHECK_STR(fired, "ba");
	CHECK(timers[0].at == MP_NEVER);
	sd_event_unref(loop);
}

TEST(only_the_journal_gets_priorities)
{
	int saved = dup(STDERR_FILENO);
	struct mp_error told = { 0 };
	FILE *log = tmpfile();
	char text[256] = "";
	struct stat id;

	fstat(fileno(log), &id);
	dup2(fileno(log), STDERR_FILENO);
	setenv("JOURNAL_STREAM", "1:1", true);
	mp_log_change(&told, LOG_ERR, "one");
	mp_log_change(&told, LOG_ERR, "one");
	sprintf(text, "%ju:%ju", (uintmax_t)id.st_dev, (uintmax_t)id.st_ino);
	setenv("JOURNAL_STREAM", text, true);
	mp_log_change(&told, LOG_WARNING, "two");
	dup2(saved, STDERR_FILENO);

	rewind(log);
	text[fread(text, 1, sizeof(text) - 1, log)] = '\0';
	CHECK_STR(text, "tool_daemon: one\n<4>tool_daemon: two\n");
	fclose(log);
}

TEST(systemd_hears_of_readiness_once_and_of_each_new_status)
{
	static const char *const messages[] = { "READY=1\nSTATUS=one", "STATUS=two", "" };
	struct sockaddr_un addr = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_DGRAM, 0);
	char dir[] = "/tmp/notify.XXXXXX";
	static struct mp_service service;

	CHECK(mkdtemp(dir));
	sprintf(addr.sun_path, "%s/socket", dir);
	CHECK(!bind(fd, (void *)&addr, sizeof(addr)));
	setenv("NOTIFY_SOCKET", addr.sun_path, true);
	mp_service_report(&service, LOG_INFO, "one");
	mp_service_report(&service, LOG_INFO, "one");
	mp_service_report(&service, LOG_INFO, "two");
	unlink(addr.sun_path);
	rmdir(dir);

	for (size_t i = 0; i < ARRAY_SIZE(messages); i++) {
		char text[64] = "";

		recv(fd, text, sizeof(text) - 1, MSG_DONTWAIT);
		CHECK_STR(text, messages[i]);
	}
	close(fd);
}

static bool echo(void *ctx __always_unused, const char *command, json_object *request, FILE *to,
		 struct mp_error *err)
{
	if (strcmp(command, "echo"))
		return mp_fail(err, "no \"%s\"", command);
	fputs(json_object_to_json_string(request), to);
	return true;
}

static void start_server(struct server *s)
{
	struct mp_control control = { .answer = echo };
	struct mp_error err;
	sigset_t blocked;
	sd_event *loop;
	int ready[2];

	*s = (struct server){ .dir = "/tmp/control.XXXXXX", .addr.sun_family = AF_UNIX };
	CHECK(mkdtemp(s->dir) && !pipe(ready));
	sprintf(s->addr.sun_path, "%s/socket", s->dir);
	s->pid = fork();
	if (s->pid) {
		close(ready[1]);
		CHECK(!read(ready[0], &err, 1));
		return;
	}

	alarm(60);
	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&blocked);
	sigaddset(&blocked, SIGCHLD);
	sigprocmask(SIG_BLOCK, &blocked, NULL);
	mp_loop_need(sd_event_new(&loop));
	mp_control_open(&control, loop, s->addr.sun_path, &err);
	close(ready[1]);
	_exit(sd_event_loop(loop));
}

static void stop_server(struct server *s)
{
	kill(s->pid, SIGKILL);
	waitpid(s->pid, NULL, 0);
	unlink(s->addr.sun_path);
	rmdir(s->dir);
}

/* The answer, or the error. */
static const char *ask(const struct server *s, const char *text)
{
	json_object *request = json_tokener_parse(text), *answer;
	static struct mp_error result;

	if (!mp_control_ask(s->addr.sun_path, request, &answer, &result))
		mp_fail(&result, "%s", json_object_to_json_string_ext(answer, JSON_C_TO_STRING_PLAIN));
	json_object_put(answer);
	json_object_put(request);
	return result.text;
}

TEST(control_socket_answers_and_refuses)
{
	struct server s;
	struct stat file;

	start_server(&s);
	CHECK(!stat(s.addr.sun_path, &file) && (file.st_mode & 0777) == 0600);
	for (int i = 0; i < 3 * MP_CONTROL_CLIENTS; i++)
		CHECK_STR(ask(&s, "{\"command\":\"echo\",\"n\":1}"), "{\"command\":\"echo\",\"n\":1}");
	CHECK_STR(ask(&s, "{\"command\":\"fly\"}"), "no \"fly\"");
	CHECK(strstr(ask(&s, "{\"command\":5}"), "a request is a JSON object"));
	CHECK(strstr(ask(&s, "[]"), "a request is a JSON object"));
	stop_server(&s);
	CHECK(strstr(ask(&s, "{}"), "nothing answers"));
}

TEST(silent_client_holds_up_no_other)
{
	int silent = socket(AF_UNIX, SOCK_STREAM, 0);
	struct server s;
	char greeting;

	start_server(&s);
	CHECK(!connect(silent, (void *)&s.addr, sizeof(s.addr)) && read(silent, &greeting, 1) == 1);
	CHECK_STR(ask(&s, "{\"command\":\"echo\"}"), "{\"command\":\"echo\"}");
	stop_server(&s);
	close(silent);
}
