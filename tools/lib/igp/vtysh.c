// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "igp/vtysh.h"

/* With "-d" no other daemon can hold it up. */
static _Noreturn void become_vtysh(const struct vtysh *v)
{
	const char *const argv[] = {
		"vtysh", "-d", v->daemon, "-c", v->command,
		v->pathspace ? "-N" : NULL, v->pathspace, NULL
	};
	sigset_t none;
	int ret;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	setpgid(0, 0);
	dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
	dup2(v->output, STDOUT_FILENO);
	dup2(v->errors, STDERR_FILENO);
	/* The lock, for one, must not outlive the program in a process that waits for a daemon. */
	syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, 0);

	ret = v->socket ? frr_converse(v->socket, v->command, STDOUT_FILENO) : -EACCES;
	if (ret != -EACCES) {
		if (ret)
			dprintf(STDERR_FILENO, "%s: %s\n", v->daemon, strerror(-ret));
		_exit(ret ? EXIT_FAILURE : EXIT_SUCCESS);
	}
	execvp(argv[0], (char **)argv);
	dprintf(STDERR_FILENO, "%s\n", errno == ENOENT ? "it is not installed" : strerror(errno));
	_exit(EXIT_FAILURE);
}

/* Returns its status, as wait() gives it. */
static int reap(struct vtysh *v)
{
	int status = 0;

	if (v->pid > 0) {
		kill(-v->pid, SIGKILL);
		kill(v->pid, SIGKILL);
		waitpid(v->pid, &status, 0);
	}
	close(v->ended);
	close(v->output);
	close(v->errors);
	v->pid = 0;
	return status;
}

bool vtysh_start(struct vtysh *v, struct mp_error *err)
{
	v->output = memfd_create("vtysh", MFD_CLOEXEC);
	v->errors = memfd_create("vtysh", MFD_CLOEXEC);
	v->pid = v->output < 0 || v->errors < 0 ? -1 : fork();
	if (!v->pid)
		become_vtysh(v);

	v->ended = v->pid < 0 ? -1 : syscall(SYS_pidfd_open, v->pid, 0);
	if (v->ended >= 0)
		return true;
	mp_fail(err, "%s", strerror(errno));
	reap(v);
	return false;
}

bool vtysh_has_ended(const struct vtysh *v, int wait_ms)
{
	return poll(&(struct pollfd){ .fd = v->ended, .events = POLLIN }, 1, wait_ms) > 0;
}

static char *contents(int fd)
{
	off_t size = lseek(fd, 0, SEEK_END), done = 0;
	char *text = mp_need(malloc(size + 1));
	ssize_t len;

	while (done < size && (len = pread(fd, text + done, size - done, done)) > 0)
		done += len;
	text[done] = '\0';
	return text;
}

/* Fit for a log. */
static const char *last_line(char *text)
{
	char *start = text + strlen(text);

	while (start > text && start[-1] == '\n')
		*--start = '\0';
	for (; start > text && start[-1] != '\n'; start--)
		if (!isprint((unsigned char)start[-1]))
			start[-1] = '?';
	return start;
}

char *vtysh_finish(struct vtysh *v, struct mp_error *err)
{
	bool ended = vtysh_has_ended(v, 0), ok = true;
	char *output = contents(v->output), *errors = contents(v->errors);
	int status = reap(v);

	if (!ended)
		ok = mp_fail(err, "%s did not answer in %d s", v->daemon, VTYSH_TIMEOUT_MS / 1000);
	else if (WIFSIGNALED(status))
		ok = mp_fail(err, "%s", strsignal(WTERMSIG(status)));
	else if (status || (*errors && (v->plain ? !*output : !strchr(output, '{'))))
		ok = mp_fail(err, "%.200s (status %d)", last_line(*errors ? errors : output),
			     WEXITSTATUS(status));
	free(errors);
	if (ok)
		return output;
	free(output);
	return NULL;
}

void vtysh_cancel(struct vtysh *v)
{
	if (v->pid)
		reap(v);
}

char *vtysh_run(struct vtysh *v, struct mp_error *err)
{
	if (!vtysh_start(v, err))
		return NULL;
	vtysh_has_ended(v, VTYSH_TIMEOUT_MS);
	return vtysh_finish(v, err);
}

char *vtysh_ask(const char *pathspace, const char *daemon, const char *command,
		struct mp_error *err)
{
	struct vtysh v = { .daemon = daemon, .command = command, .pathspace = pathspace };
	struct frr_socket socket;

	if (frr_find_socket_in(pathspace, daemon, &socket)) {
		v.socket = &socket;
		v.pathspace = frr_pathspace(&socket);
	}
	return vtysh_run(&v, err);
}
