// SPDX-License-Identifier: GPL-2.0-only
/* Lines are the same wherever a block of the file ends, and from a pipe. */
#include <unistd.h>

#include "text/lines.h"
#include "tool.h"

#define BLOCK	(16 * 1024)	/* as in lines.c */

static void check_next(struct mp_lines *lines, enum mp_line result, const char *words)
{
	char text[64] = "", *out = text;
	struct mp_error err;

	CHECK_EQ(mp_lines_next(lines, &err), result);
	for (char **word = lines->words; *word; word++)
		out += sprintf(out, "<%s>", *word);
	CHECK_STR(text, words);
}

/* @tail starts at each place near the end of a block, after blanks of @width bytes. */
static void check_around_the_edge(const char *tail, size_t len, size_t width)
{
	for (size_t start = BLOCK - len - width; start <= BLOCK + width; start += width) {
		char *bytes = calloc(1, start + len);
		struct mp_lines lines;
		FILE *file;

		for (size_t i = 0; i < start; i += width)
			bytes[i] = ' ';
		memcpy(bytes + start, tail, len);
		file = fmemopen(bytes, start + len, "r");
		mp_lines_open(&lines, file);
		check_next(&lines, MP_LINE_OK, "<ab><c>");
		check_next(&lines, MP_LINE_OK, "<d><ef>");
		check_next(&lines, MP_LINE_BAD, "");
		check_next(&lines, MP_LINE_OK, "<g>");
		check_next(&lines, MP_LINE_END, "");
		mp_lines_close(&lines);
		fclose(file);
		free(bytes);
	}
}

TEST(utf8_across_blocks)
{
	static const char tail[] = "ab\302\240c\r\nd  ef\n\342\200\ng";

	check_around_the_edge(tail, sizeof(tail) - 1, 1);
}

TEST(utf16_across_blocks)
{
	static const char tail[] = "a\0b\0\240\0c\0\r\0\n\0d\0 \0e\0f\0\n\0\0\330\n\0g\0";

	check_around_the_edge(tail, sizeof(tail) - 1, 2);
}

TEST(a_line_from_a_pipe_does_not_wait_for_the_next)
{
	struct mp_lines lines;
	FILE *file;
	int fds[2];

	CHECK(!pipe(fds));
	file = fdopen(fds[0], "r");
	CHECK_EQ(write(fds[1], "ab c\n", 5), 5);
	mp_lines_open(&lines, file);
	check_next(&lines, MP_LINE_OK, "<ab><c>");
	CHECK_EQ(write(fds[1], "d\te\nf", 5), 5);
	check_next(&lines, MP_LINE_OK, "<d><e>");
	close(fds[1]);
	check_next(&lines, MP_LINE_OK, "<f>");
	check_next(&lines, MP_LINE_END, "");
	mp_lines_close(&lines);
	fclose(file);
}
