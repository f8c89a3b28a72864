/* SPDX-License-Identifier: GPL-2.0-only */
/* The one reader of files that have a statement on each line, and its report of errors. */
#ifndef MP_READER_H
#define MP_READER_H

#include <stdio.h>

#include "text/words.h"

#define MP_MAX_ERRORS	20

/* Where errors go, as "name:line: cause". Those beyond MP_MAX_ERRORS are only counted. */
struct mp_report {
	FILE *to;
	const char *name;
	unsigned int errors;
	bool warn;	/* also of what the module takes, but is likely to be a mistake */
};

void __printf(3, 4) mp_report(struct mp_report *report, uint32_t line, const char *fmt, ...);

/* The words, and the parser's arena, last until it returns. */
typedef bool mp_line_fn(struct mp_parser *p, uint32_t line, void *ctx);

/* Has @take read each line that has words, and reports those that it or the reader refuses. */
void mp_file_each_line(FILE *file, struct mp_report *report, mp_line_fn *take, void *ctx);

/* The same, where words are names as people write them: see lines.h. */
void mp_file_each_quoted_line(FILE *file, struct mp_report *report, mp_line_fn *take, void *ctx);

#endif /* MP_READER_H */
