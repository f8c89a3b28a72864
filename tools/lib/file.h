/* SPDX-License-Identifier: GPL-2.0-only */
/* Configuration files. */
#ifndef MP_FILE_H
#define MP_FILE_H

#include "config.h"
#include "words.h"

#define MP_MAX_ERRORS	20

/* Where errors go, as "name:line: cause". Those beyond MP_MAX_ERRORS are only counted. */
struct mp_report {
	FILE *to;
	const char *name;
	unsigned int errors;
	bool warn;	/* also of what the module takes, but is likely to be a slip */
};

void __printf(3, 4) mp_report(struct mp_report *report, uint32_t line, const char *fmt, ...);

/* The words, and the parser's arena, last until it returns. */
typedef bool mp_line_fn(struct mp_parser *p, uint32_t line, void *ctx);

/* Has @take read each line that has words, and reports those that it or the reader refuses. */
void mp_file_each_line(FILE *file, struct mp_report *report, mp_line_fn *take, void *ctx);

/* The same, where words are names as people write them: see lines.h. */
void mp_file_each_quoted_line(FILE *file, struct mp_report *report, mp_line_fn *take, void *ctx);

/* Reads and checks a whole file. False if anything was reported. */
bool mp_file_read(struct mp_config *cfg, FILE *file, struct mp_report *report);

/* Reports references that lead nowhere, and what cannot go together. Entries need their lines. */
void mp_config_check(const struct mp_config *cfg, struct mp_report *report);

/*
 * Writes the operator's objects alone. Leaves out, and counts in its result, each
 * "on PATH" whose path is not in the group: that does nothing, and mp_file_read()
 * would take it for a slip.
 */
unsigned long mp_file_write(const struct mp_config *cfg, FILE *file);

#endif /* MP_FILE_H */
