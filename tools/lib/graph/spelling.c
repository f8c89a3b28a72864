// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <iconv.h>
#include <net/if.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "graph/spelling.h"

#define PREFIXES	"kMGT"
#define MAX_RATE	1e15
#define FIRST_ACCENTED	0xc0
#define ROW		64
#define NO_BREAK_SPACE	"\xc2\xa0"

char *text_printf(struct mp_arena *arena, const char *fmt, ...)
{
	char *text, *copy;
	va_list args;
	int len;

	va_start(args, fmt);
	len = vasprintf(&text, fmt, args);
	va_end(args);
	copy = mp_copy(arena, mp_need(len < 0 ? NULL : text), len + 1);
	free(text);
	return copy;
}

char *text_recode(struct mp_arena *arena, const char *charset, const char *bytes, size_t len)
{
	iconv_t converter = iconv_open("UTF-8", charset);
	size_t room = 2 * len;
	char *text = mp_alloc(arena, room + 1), *end = text;
	bool ok;

	if (converter == (iconv_t)-1)
		return NULL;
	ok = !iconv(converter, (char **)&bytes, &len, &end, &room);
	iconv_close(converter);
	return ok && text + strlen(text) == end ? text : NULL;
}

bool text_is_printable(const char *text)
{
	utf8proc_ssize_t len;
	utf8proc_int32_t c;

	for (; *text; text += len) {
		len = utf8proc_iterate((const void *)text, -1, &c);
		if (len < 0 || utf8proc_category(c) == UTF8PROC_CATEGORY_CC)
			return false;
	}
	return true;
}

void text_plain_spaces(char *text)
{
	char *end = text;

	for (; *text; text++) {
		bool no_break = !strncmp(text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE));

		text += no_break;
		*end++ = no_break ? ' ' : *text;
	}
	*end = '\0';
}

const char *text_name(struct mp_arena *arena, const char *name)
{
	char *composed = (char *)utf8proc_NFC((const void *)name);
	char *copy = text_printf(arena, "%s", composed ?: name);

	free(composed);
	text_plain_spaces(copy);
	return copy;
}

/* The letter that the character at @c is, or has an accent on; else "-". */
static char base_letter(const unsigned char *c)
{
	/* U+00C0 to U+017F */
	static const char bases[][ROW + 1] = {
		"AAAAAAACEEEEIIIIDNOOOOO-OUUUUYTsaaaaaaaceeeeiiiidnooooo-ouuuuyty",
		"AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL",
		"lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs",
	};
	size_t index = ((c[0] & 0x1f) << 6 | (c[1] & 0x3f)) - FIRST_ACCENTED;

	if (isalnum(*c))
		return *c;
	return (*c & 0xe0) == 0xc0 && index < ARRAY_SIZE(bases) * ROW ?
	       bases[index / ROW][index % ROW] : '-';
}

const char *text_slug(struct mp_arena *arena, const char *name, size_t most)
{
	char *slug = mp_alloc(arena, most + 1);
	size_t len = 0;

	for (const unsigned char *c = (const void *)name; *c && len < most; c++) {
		/* The rest of a character, or an accent that stands by itself. */
		bool skip = (*c & 0xc0) == 0x80 || *c == 0xcc;
		char letter = base_letter(c);

		if (!skip && (letter != '-' || (len && slug[len - 1] != '-')))
			slug[len++] = letter;
	}
	if (len && slug[len - 1] == '-')
		slug[--len] = '\0';
	return len ? slug : "x";
}

bool text_is_device(const char *name)
{
	if (!isalnum((unsigned char)*name) || strlen(name) >= IFNAMSIZ)
		return false;
	/* The kernel keeps these two for /proc/sys/net. */
	if (!strcmp(name, "all") || !strcmp(name, "default") || !strcmp(name, "lo"))
		return false;
	while (isalnum((unsigned char)*name) || (*name && strchr("_.@+-", *name)))
		name++;
	return !*name;
}

static bool is_bits(const char *unit)
{
	static const char *const units[] = { "", "bit", "bit/s", "bps", "b/s", "b" };

	/* A capital B on its own means bytes. */
	if (!strcmp(unit, "B") || !strcmp(unit, "B/s") || !strcmp(unit, "Bps"))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (!strcasecmp(unit, units[i]))
			return true;
	return false;
}

bool rate_read(const char *what, const char *text, double *rate, struct mp_error *err)
{
	size_t digits = strspn(text, "0123456789.");
	char *end;

	*rate = strtod(text, &end);
	if (digits && end == text + digits) {
		double scale = 1;

		end += strspn(end, " ");
		for (const char *prefix = PREFIXES; *prefix; prefix++) {
			scale *= 1000;
			if (tolower((unsigned char)*end) == tolower(*prefix)) {
				*rate *= scale;
				end++;
				break;
			}
		}
		if (is_bits(end) && *rate <= MAX_RATE)
			return true;
	}
	return mp_fail(err, "%s \"%s\" is not bits a second, such as 600M or 2.5G, up to 1000T",
		       what, SHOWN(text));
}

const char *rate_text(char *buf, double rate)
{
	int steps = 0;

	for (; rate >= 1000 && PREFIXES[steps]; steps++)
		rate /= 1000;
	snprintf(buf, MP_TEXT_SIZE, "%.4g%.*s", rate, !!steps, &PREFIXES[steps - !!steps]);
	return buf;
}
