// SPDX-License-Identifier: GPL-2.0-only
/* Gives commands to one of FRR's daemons, as vtysh does once it has spent a second on starting. */
#include <sys/un.h>

#include "traffic.h"

/* An answer ends in three zeros and a status. */
static int print_answer(FILE *from)
{
	int c;

	while ((c = getc(from)) > 0)
		putchar(c);
	if (c || getc(from) || getc(from))
		errx(1, "the answer was cut short");
	return getc(from);
}

int vty_main(char **args)
{
	struct sockaddr_un addr = { .sun_family = AF_UNIX };
	int fd = open_socket(AF_UNIX, SOCK_STREAM);
	FILE *from = fdopen(fd, "r");

	snprintf(addr.sun_path, sizeof(addr.sun_path), "%s", arg_text(&args));
	if (!from || connect(fd, (struct sockaddr *)&addr, sizeof(addr)))
		err(1, "%s", addr.sun_path);
	for (; *args; args++) {
		if (write(fd, *args, strlen(*args) + 1) < 0)
			err(1, "%s", addr.sun_path);
		if (print_answer(from))
			errx(1, "\"%s\" was refused", *args);
	}
	return 0;
}
