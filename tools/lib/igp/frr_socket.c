// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "igp/frr_socket.h"

/* An answer ends in three zeros and a status. */
#define END_OF_ANSWER	4

/* The socket is .../frr/DAEMON.vty or .../frr/PATHSPACE/DAEMON.vty. Changes @line. */
static bool is_socket_of(char *line, const char *daemon, struct frr_socket *found)
{
	char *name = strrchr(line, '/'), *path = strchr(line, '/'), *folder;

	if (!name || strncmp(name + 1, daemon, strlen(daemon)) ||
	    strcmp(name + 1 + strlen(daemon), ".vty\n"))
		return false;
	*found = (struct frr_socket){ .address.sun_family = AF_UNIX };
	snprintf(found->address.sun_path, sizeof(found->address.sun_path), "%.*s",
		 (int)strlen(path) - 1, path);

	*name = '\0';
	folder = strrchr(line, '/');
	if (!folder || !strcmp(folder, "/frr"))
		return folder;
	snprintf(found->pathspace, sizeof(found->pathspace), "%s", folder + 1);
	*folder = '\0';
	folder = strrchr(line, '/');
	return folder && !strcmp(folder, "/frr");
}

/* Namespaces share /run, but the kernel lists only this one's sockets, and only live ones. */
bool frr_find_socket(const char *daemon, struct frr_socket *found)
{
	FILE *sockets = fopen("/proc/net/unix", "re");
	bool there = false;
	char line[512];

	while (sockets && !there && fgets(line, sizeof(line), sockets))
		there = is_socket_of(line, daemon, found);
	if (sockets)
		fclose(sockets);
	return there;
}

bool frr_find_socket_in(const char *pathspace, const char *daemon, struct frr_socket *found)
{
	return frr_find_socket(daemon, found) && (!pathspace || !strcmp(pathspace, found->pathspace));
}

static int copy_answer(int fd, int output)
{
	size_t ended = 0;
	char buf[16384];

	while (ended < END_OF_ANSWER) {
		ssize_t len = read(fd, buf, sizeof(buf)), text;

		if (len <= 0)
			return len ? -errno : -ECONNRESET;
		text = ended ? 0 : strnlen(buf, len);
		if (write(output, buf, text) != text)
			return -ENOSPC;
		ended += len - text;
	}
	return 0;
}

static int ask(int fd, const char *command, size_t len, int output)
{
	struct iovec parts[] = { { (void *)command, len }, { "", 1 } };
	struct msghdr message = { .msg_iov = parts, .msg_iovlen = ARRAY_SIZE(parts) };

	if (sendmsg(fd, &message, MSG_NOSIGNAL) < 0)
		return -errno;
	return copy_answer(fd, output);
}

int frr_converse(const struct frr_socket *to, const char *commands, int output)
{
	int ret, fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -errno;
	ret = connect(fd, (const struct sockaddr *)&to->address, sizeof(to->address)) ? -errno :
	      ask(fd, "enable", strlen("enable"), output);
	while (!ret && *commands) {
		size_t len = strcspn(commands, "\n");

		ret = ask(fd, commands, len, output);
		commands += len + !!commands[len];
	}
	close(fd);
	return ret;
}
