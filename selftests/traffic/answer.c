// SPDX-License-Identifier: GPL-2.0-only
/* Plays a daemon's control socket: it prints each request, and answers with what a file has then. */
#include <fcntl.h>
#include <sys/sendfile.h>
#include <sys/un.h>

#include "traffic.h"

static void serve(int client, const char *path)
{
	FILE *from = fdopen(client, "r");
	int file = open(path, O_RDONLY);
	char line[4096];

	if (!from || file < 0)
		err(1, "%s", path);
	if (write(client, "\n", 1) == 1 && fgets(line, sizeof(line), from)) {
		fputs(line, stdout);
		fflush(stdout);
		sendfile(client, file, NULL, MAX_FRAME);
	}
	fclose(from);
	close(file);
}

int answer_main(char **args)
{
	struct pollfd listener = { .fd = open_socket(AF_UNIX, SOCK_STREAM), .events = POLLIN };
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const char *path;

	snprintf(address.sun_path, sizeof(address.sun_path), "%s", arg_text(&args));
	path = arg_text(&args);
	signal(SIGPIPE, SIG_IGN);
	if (bind(listener.fd, (void *)&address, sizeof(address)) || listen(listener.fd, 16))
		err(1, "%s", address.sun_path);
	puts("ready");
	fflush(stdout);

	for (wait_until(&listener, 1, NEVER); !stopping; wait_until(&listener, 1, NEVER))
		serve(accept(listener.fd, NULL, NULL), path);
	return 0;
}
