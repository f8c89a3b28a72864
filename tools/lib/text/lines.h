/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Splits a text file into lines of words, however it was saved: in UTF-8 or
 * UTF-16, with or without a byte-order mark, with any kind of line end or
 * space. A comment may hold anything; a word must be printable ASCII.
 *
 * With @quoting a word may have any printable character, and comes in UTF-8.
 * Within double quotes it may also have spaces and "#", and "" is one quote.
 */
#ifndef MP_LINES_H
#define MP_LINES_H

#include <stdio.h>

#include "base/util.h"

#define MP_MAX_LINE	(256 * 1024)

enum mp_line {
	MP_LINE_END,
	MP_LINE_OK,
	MP_LINE_BAD,		/* the next one can be read */
	MP_LINE_UNREADABLE,
};

struct mp_lines {
	FILE *file;
	uint32_t number;
	char **words;		/* of the latest line, then NULL; words[-1] is "" */
	bool quoting;
	bool word_cut;		/* a "#" follows a word, with no space between */

	enum { MP_UTF8, MP_UTF16LE, MP_UTF16BE, MP_UTF32 } encoding;
	unsigned char *buffer, *next, *end;	/* read from the file and not yet taken; *end is 0 */
	bool seekable;
	int error;		/* of the first read that failed */
	bool after_cr;
	char *text;
};

void mp_lines_open(struct mp_lines *lines, FILE *file);
void mp_lines_close(struct mp_lines *lines);
enum mp_line mp_lines_next(struct mp_lines *lines, struct mp_error *err);

#endif /* MP_LINES_H */
