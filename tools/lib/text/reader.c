// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <strings.h>

#include "text/lines.h"
#include "text/reader.h"

void mp_report(struct mp_report *report, uint32_t line, const char *fmt, ...)
{
	va_list args;

	if (report->errors++ >= MP_MAX_ERRORS)
		return;
	fprintf(report->to, "%s:%u: ", report->name, line);
	va_start(args, fmt);
	vfprintf(report->to, fmt, args);
	va_end(args);
	fputc('\n', report->to);
}

/*
 * A "#" right after a word may have been meant as part of it. Most words would then fail to parse,
 * but a BFD key or a router's name would silently be cut short.
 */
static bool words_are_whole(const struct mp_lines *lines, struct mp_error *err)
{
	char **end = lines->words;
	bool auth = false;

	if (!lines->word_cut)
		return true;
	if (lines->quoting)
		return mp_fail(err, "\"#\" follows a word: put the name in quotes, or a space before the comment");
	for (; *end; end++)
		auth |= !strcasecmp(*end, "auth");
	return !auth || strcasecmp(end[-2], "key") ||
	       mp_fail(err, "\"#\" starts a comment, even in a key: use \"key-hex\"");
}

static void each_line(FILE *file, bool quoting, struct mp_report *report, mp_line_fn *take,
		      void *ctx)
{
	struct mp_arena arena = { 0 };
	enum mp_line got = MP_LINE_OK;
	struct mp_lines lines;
	struct mp_error err;

	mp_lines_open(&lines, file);
	lines.quoting = quoting;
	while (got != MP_LINE_UNREADABLE && report->errors <= MP_MAX_ERRORS) {
		struct mp_parser p = { .word = lines.words, .arena = &arena, .err = &err };

		got = mp_lines_next(&lines, &err);
		if (got == MP_LINE_END)
			break;
		if (got != MP_LINE_OK || !words_are_whole(&lines, &err) ||
		    (*p.word && !take(&p, lines.number, ctx)))
			mp_report(report, lines.number, "%s", err.text);
		mp_arena_reuse(&arena);
	}
	mp_lines_close(&lines);
	mp_arena_free(&arena);
}

void mp_file_each_line(FILE *file, struct mp_report *report, mp_line_fn *take, void *ctx)
{
	each_line(file, false, report, take, ctx);
}

void mp_file_each_quoted_line(FILE *file, struct mp_report *report, mp_line_fn *take, void *ctx)
{
	each_line(file, true, report, take, ctx);
}
