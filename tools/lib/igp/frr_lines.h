/* SPDX-License-Identifier: GPL-2.0-only */
/* For what FRR prints only as text. */
#ifndef FRR_LINES_H
#define FRR_LINES_H

#include <string.h>

/* What follows @start in @line, or NULL. */
static inline const char *after(const char *line, const char *start)
{
	const char *found = strstr(line, start);

	return found ? found + strlen(start) : NULL;
}

static inline const char *starts(const char *line, const char *start)
{
	return strncmp(line, start, strlen(start)) ? NULL : line + strlen(start);
}

#endif /* FRR_LINES_H */
