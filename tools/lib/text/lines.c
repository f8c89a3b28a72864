// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "text/lines.h"

#define NOT_UNICODE	0x1000000	/* plus the byte */
#define DOS_END		0x1a
#define MAX_UTF8	4		/* bytes of a character */

#define HIGH_SURROGATE	0xd800
#define LOW_SURROGATE	0xdc00
#define SURROGATE_BITS	0x3ff

#define BLOCK_SIZE	(16 * 1024)
#define HEAD_SIZE	4		/* bytes that tell the encoding */
#define MAX_UNREAD	2

/* From a pipe or a terminal, no more than a line is waited for: its errors are reported at once. */
static size_t read_block(struct mp_lines *lines, unsigned char *block, size_t least)
{
	FILE *file = lines->file;
	size_t len = 0;
	int byte;

	if (lines->seekable)
		return fread(block, 1, BLOCK_SIZE, file);
	while (len < BLOCK_SIZE && (byte = getc_unlocked(file)) != EOF) {
		block[len++] = byte;
		if (byte < ' ' && len >= least)
			break;
	}
	return len;
}

/* Returns how many bytes there now are. Only the file's end makes them fewer than @least. */
static size_t refill(struct mp_lines *lines, size_t least)
{
	size_t len;

	lines->next = lines->buffer + MAX_UNREAD;
	len = feof(lines->file) ? 0 : read_block(lines, lines->next, least);
	lines->end = lines->next + len;
	*lines->end = '\0';
	if (ferror(lines->file) && !lines->error)
		lines->error = errno ?: EIO;
	return len;
}

static void guess_encoding(struct mp_lines *lines)
{
	size_t len = refill(lines, HEAD_SIZE);
	const unsigned char *head = lines->next;

	if (len >= HEAD_SIZE && (!(head[0] | head[1]) != !(head[2] | head[3])))
		lines->encoding = MP_UTF32;
	else if (len < 2)
		lines->encoding = MP_UTF8;
	else if ((head[0] == 0xff && head[1] == 0xfe) || (head[0] && !head[1]))
		lines->encoding = MP_UTF16LE;
	else if ((head[0] == 0xfe && head[1] == 0xff) || (!head[0] && head[1]))
		lines->encoding = MP_UTF16BE;
}

void mp_lines_open(struct mp_lines *lines, FILE *file)
{
	char **words = mp_need(malloc((MP_MAX_LINE / 2 + 3) * sizeof(*words)));

	words[0] = "";
	*lines = (struct mp_lines){ .file = file, .words = words + 1, .seekable = ftello(file) >= 0 };
	lines->text = mp_need(malloc(MAX_UTF8 * MP_MAX_LINE + 1));
	lines->buffer = mp_need(malloc(MAX_UNREAD + BLOCK_SIZE + 1));
	guess_encoding(lines);
}

void mp_lines_close(struct mp_lines *lines)
{
	free(lines->buffer);
	free(lines->text);
	free(lines->words - 1);
}

static inline int next_byte(struct mp_lines *lines)
{
	return lines->next < lines->end || refill(lines, 1) ? *lines->next++ : EOF;
}

static void unread_byte(struct mp_lines *lines, int byte)
{
	if (byte != EOF)
		*--lines->next = byte;
}

/* A byte that cannot continue the character is left for the next one: it may end the line. */
static int finish_utf8(struct mp_lines *lines, int first)
{
	uint8_t bytes[MAX_UTF8] = { first };
	utf8proc_int32_t c;
	int len = 1;

	while (len < utf8proc_utf8class[first]) {
		int byte = next_byte(lines);

		if (byte < 0x80 || byte > 0xbf) {
			unread_byte(lines, byte);
			break;
		}
		bytes[len++] = byte;
	}
	return utf8proc_iterate(bytes, len, &c) > 0 ? c : NOT_UNICODE + first;
}

static int finish_unit(struct mp_lines *lines, int first)
{
	int second;

	if (first == EOF)
		return EOF;
	second = next_byte(lines);
	if (second == EOF)
		return NOT_UNICODE + first;
	return lines->encoding == MP_UTF16LE ? second << 8 | first : first << 8 | second;
}

static void unread_unit(struct mp_lines *lines, int unit)
{
	bool little = lines->encoding == MP_UTF16LE;

	unread_byte(lines, (little ? unit >> 8 : unit) & 0xff);
	unread_byte(lines, (little ? unit : unit >> 8) & 0xff);
}

static int finish_utf16(struct mp_lines *lines, int first)
{
	int high = finish_unit(lines, first), low;

	if ((high & ~SURROGATE_BITS) != HIGH_SURROGATE)
		return high;
	low = finish_unit(lines, next_byte(lines));
	if ((low & ~SURROGATE_BITS) == LOW_SURROGATE)
		return 0x10000 + ((high & SURROGATE_BITS) << 10 | (low & SURROGATE_BITS));
	if (low != EOF && low < NOT_UNICODE)
		unread_unit(lines, low);
	return high;
}

static inline int next_char(struct mp_lines *lines)
{
	int first = next_byte(lines);

	if (lines->encoding != MP_UTF8)
		return finish_utf16(lines, first);
	return first < 0x80 ? first : finish_utf8(lines, first);
}

/* Unicode's spaces, the zero-width one, and the byte-order mark wherever it is. */
static bool is_space(int c)
{
	return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == DOS_END || c == 0xa0 ||
	       (c >= 0x2000 && c <= 0x200b) || c == 0x202f || c == 0x205f || c == 0x3000 ||
	       c == 0xfeff;
}

static enum mp_line reject(const struct mp_lines *lines, struct mp_error *err, int c, size_t column)
{
	if (c >= NOT_UNICODE)
		mp_fail(err, "byte 0x%02x in column %zu is not text: save the file as UTF-8",
			c - NOT_UNICODE, column);
	else
		mp_fail(err, "character U+%04X in column %zu is not printable%s", c, column,
			lines->quoting ? "" : " ASCII");
	return MP_LINE_BAD;
}

static bool is_printable(int c)
{
	return utf8proc_codepoint_valid(c) && utf8proc_category(c) != UTF8PROC_CATEGORY_CC;
}

/* Where a line is, with regard to quotes. */
enum quote { OUTSIDE, INSIDE, JUST_CLOSED };

/* Returns false if @c is no part of a word. */
static bool put_quoting(char **text, enum quote *quote, int c)
{
	enum quote before = *quote;

	if (c == '"') {
		*quote = before == INSIDE ? JUST_CLOSED : INSIDE;
		if (before == JUST_CLOSED)
			*(*text)++ = c;
		return true;
	}
	if (before == JUST_CLOSED)
		*quote = OUTSIDE;
	if (!is_printable(c) || (before != INSIDE && (is_space(c) || c == '#')))
		return false;
	*text += utf8proc_encode_char(c, (uint8_t *)*text);
	return true;
}

static const bool is_plain[UINT8_MAX + 1] = { ['!'] = true, ['$' ... '~'] = true };

/*
 * Nearly all of a file is such characters, and blanks. Copies those that are in the buffer to
 * @text, adds the words that they start at *@words, and returns how many.
 */
static inline size_t copy_plain_ascii(struct mp_lines *lines, char *text, char ***words, bool in_word)
{
	const unsigned char *from = lines->next;
	char **word = *words;
	size_t len = 0;

	for (;; in_word = false) {
		size_t c = from[len];

		if (is_plain[c] && !in_word)
			*word++ = text + len;
		for (; is_plain[c]; c = from[++len])
			text[len] = c;
		if (c != ' ')
			break;
		text[len++] = '\0';
	}
	lines->next += len;
	*words = word;
	return len;
}

/* Takes the next line if that is all that it has, and otherwise nothing. */
static bool take_plain_line(struct mp_lines *lines)
{
	char **word = lines->words;
	size_t len = copy_plain_ascii(lines, lines->text, &word, false);

	if (!len || *lines->next != '\n') {
		lines->next -= len;
		return false;
	}
	lines->next++;
	lines->word_cut = false;
	lines->after_cr = false;
	lines->text[len] = '\0';
	*word = NULL;
	return true;
}

static enum mp_line take_any_line(struct mp_lines *lines, struct mp_error *err)
{
	char *text = lines->text, *start, **word = lines->words;
	bool in_word = false, skipping = false;
	enum mp_line result = MP_LINE_OK;
	enum quote quote = OUTSIDE;
	size_t column = 0, run;
	int c;

	if (lines->encoding == MP_UTF32) {
		mp_fail(err, "the file is UTF-32, or not text: save it as UTF-8");
		return MP_LINE_UNREADABLE;
	}

	while ((c = next_char(lines)) != EOF && c != '\r') {
		if (c == '\n') {
			if (column || !lines->after_cr)
				break;
			lines->after_cr = false;
			continue;
		}
		if (++column > MP_MAX_LINE) {
			mp_fail(err, "the line is longer than %d characters", MP_MAX_LINE);
			return MP_LINE_UNREADABLE;
		}

		/* Even in a comment: it may be UTF-16 that was appended to UTF-8. */
		if (!c && result == MP_LINE_OK)
			result = reject(lines, err, NOT_UNICODE, column);
		start = text;
		if (lines->quoting && !skipping && put_quoting(&text, &quote, c)) {
			if (!in_word)
				*word++ = start;
			in_word = true;
		} else if (skipping || !c || c == '#') {
			skipping = true;
		} else if (c > ' ' && c <= '~') {
			if (!in_word)
				*word++ = text;
			*text++ = c;
			run = lines->encoding == MP_UTF8 && column + BLOCK_SIZE < MP_MAX_LINE ?
			      copy_plain_ascii(lines, text, &word, true) : 0;
			text += run;
			column += run;
			in_word = text[-1];
		} else if (is_space(c) && quote != INSIDE) {
			in_word = false;
			*text++ = '\0';
		} else {
			result = reject(lines, err, c, column);
			skipping = true;
		}
	}
	lines->word_cut = in_word && skipping;
	lines->after_cr = c == '\r';
	*text = '\0';
	*word = NULL;

	if (quote == INSIDE && result == MP_LINE_OK) {
		mp_fail(err, "a quote is not closed");
		result = MP_LINE_BAD;
	}
	if (c == EOF && lines->error) {
		mp_fail(err, "%s", strerror(lines->error));
		return MP_LINE_UNREADABLE;
	}
	return c == EOF && !column ? MP_LINE_END : result;
}

enum mp_line mp_lines_next(struct mp_lines *lines, struct mp_error *err)
{
	lines->number++;
	if (lines->encoding == MP_UTF8 && !lines->quoting && take_plain_line(lines))
		return MP_LINE_OK;
	return take_any_line(lines, err);
}
