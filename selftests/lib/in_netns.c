// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: in_netns PATH [net.KEY=VALUE]... PROGRAM [ARGUMENT]...
 *
 * Enter a network namespace, set its sysctls, and run a program there. nsenter and sysctl
 * would do, but under emulation each takes several times as long to start.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void set_sysctl(const char *setting)
{
	const char *value = strchr(setting, '=') + 1;
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "/proc/sys/%.*s", (int)(value - 1 - setting), setting);
	for (char *dot = strchr(path, '.'); dot; dot = strchr(dot, '.'))
		*dot = '/';

	fd = open(path, O_WRONLY);
	if (fd < 0 || write(fd, value, strlen(value)) < 0)
		err(1, "%s", setting);
	close(fd);
}

int main(int argc, char **argv)
{
	int fd;

	if (argc < 3)
		errx(1, "needs a namespace and a program");
	fd = open(argv[1], O_RDONLY | O_CLOEXEC);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err(1, "%s", argv[1]);

	for (argv += 2; argv[1] && !strncmp(*argv, "net.", 4) && strchr(*argv, '='); argv++)
		set_sysctl(*argv);
	execvp(*argv, argv);
	err(errno == ENOENT ? 127 : 126, "%s", *argv);
}
