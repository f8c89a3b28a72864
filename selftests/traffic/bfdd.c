// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plays FRR's bfdd to its data plane. It sends each line of hex on its standard input, and prints
 * "connected", each message that comes as a line of hex, and "closed".
 */
#include <sys/un.h>

#include "traffic.h"

#define HEADER_LEN	8
#define MAX_MESSAGE	256

static bool print_message(int from)
{
	uint8_t message[MAX_MESSAGE];
	ssize_t len;

	if (recv(from, message, HEADER_LEN, MSG_PEEK | MSG_WAITALL) != HEADER_LEN)
		return false;
	len = message[6] << 8 | message[7];
	if (len < HEADER_LEN || len > MAX_MESSAGE || recv(from, message, len, MSG_WAITALL) != len)
		errx(1, "a message is malformed");
	for (ssize_t i = 0; i < len; i++)
		printf("%02x", message[i]);
	putchar('\n');
	return true;
}

static void send_line(int to)
{
	uint8_t bytes[MAX_MESSAGE];
	char line[4 * MAX_MESSAGE];

	if (!fgets(line, sizeof(line), stdin))
		exit(0);
	line[strcspn(line, "\n")] = '\0';
	if (send(to, bytes, parse_hex(line, bytes, sizeof(bytes)), MSG_NOSIGNAL) < 0)
		err(1, "send");
}

static void serve(int client)
{
	struct pollfd fds[] = { { client, POLLIN, 0 }, { STDIN_FILENO, POLLIN, 0 } };

	puts("connected");
	for (wait_until(fds, 2, NEVER); !stopping; wait_until(fds, 2, NEVER)) {
		if (fds[0].revents && !print_message(client))
			break;
		if (fds[1].revents)
			send_line(client);
	}
	close(client);
	puts("closed");
}

int bfdd_main(char **args)
{
	struct pollfd listener = { .fd = open_socket(AF_UNIX, SOCK_STREAM), .events = POLLIN };
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	/* A line that has been read ahead would wake nobody. */
	setvbuf(stdin, NULL, _IONBF, 0);
	setvbuf(stdout, NULL, _IOLBF, 0);
	snprintf(address.sun_path, sizeof(address.sun_path), "%s", arg_text(&args));
	unlink(address.sun_path);
	if (bind(listener.fd, (void *)&address, sizeof(address)) || listen(listener.fd, 1))
		err(1, "%s", address.sun_path);
	puts("ready");

	while (!stopping) {
		wait_until(&listener, 1, NEVER);
		if (!stopping)
			serve(accept(listener.fd, NULL, NULL));
	}
	return 0;
}
