// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/log.h"

/* See $JOURNAL_STREAM in systemd.exec(5). */
static bool journal_listens(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat log;
	char id[48];

	if (!stream || fstat(STDERR_FILENO, &log))
		return false;
	snprintf(id, sizeof(id), "%ju:%ju", (uintmax_t)log.st_dev, (uintmax_t)log.st_ino);
	return !strcmp(id, stream);
}

void mp_log(int priority, const char *fmt, ...)
{
	char text[1024];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	if (journal_listens())
		fprintf(stderr, "<%d>%s: %s\n", priority, program_invocation_short_name, text);
	else
		fprintf(stderr, "%s: %s\n", program_invocation_short_name, text);
}

void mp_log_change(struct mp_error *told, int priority, const char *text)
{
	if (strcmp(told->text, text))
		mp_log(priority, "%s", text);
	mp_fail(told, "%s", text);
}
