// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <ctype.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text/values.h"
#include "text/words.h"

#define DIGITS		"0123456789"
#define TOO_LARGE	(1ULL << 33)	/* beyond every range, yet safe to multiply by a unit */

bool mp_unexpected(struct mp_parser *p, const char *expected)
{
	if (!*p->word)
		return mp_fail(p->err, "expected %s after \"%s\"", expected, MP_SAFE(p->word[-1]));
	return mp_fail(p->err, "expected %s, not \"%s\"", expected, MP_SAFE(*p->word));
}

bool mp_take_end(struct mp_parser *p)
{
	return !*p->word || mp_fail(p->err, "unexpected \"%s\" after \"%s\"",
				    MP_SAFE(*p->word), MP_SAFE(p->word[-1]));
}

static bool __cold expect_choice(struct mp_parser *p, const char *const *keywords)
{
	char list[256];
	size_t len = 0;

	for (int i = 0; keywords[i] && len < sizeof(list); i++)
		len += snprintf(list + len, sizeof(list) - len, "%s%s",
				!i ? "" : keywords[i + 1] ? ", " : " or ", keywords[i]);
	return mp_unexpected(p, list);
}

bool mp_take_choice(struct mp_parser *p, const char *const *keywords, uint32_t *index)
{
	for (size_t i = 0; keywords[i]; i++) {
		if (mp_accept(p, keywords[i])) {
			*index = i;
			return true;
		}
	}
	return expect_choice(p, keywords);
}

static const bool is_in_names[UINT8_MAX + 1] = {
	['0' ... '9'] = true, ['A' ... 'Z'] = true, ['a' ... 'z'] = true, ['_'] = true, ['.'] = true,
	[':'] = true, ['@'] = true, ['/'] = true, ['+'] = true, ['-'] = true,
};

static bool __cold reject_name(struct mp_parser *p, bool well_spelt)
{
	if (!well_spelt)
		return mp_fail(p->err,
			       "bad name \"%s\": use letters, digits and _.:@/+- (not \"-\" first)",
			       MP_SAFE(*p->word));
	return mp_fail(p->err, "name \"%s\" is longer than %d characters", MP_SAFE(*p->word),
		       MPROT_MAX_NAME);
}

bool mp_take_name(struct mp_parser *p, const char **name)
{
	const char *word = *p->word;
	bool well_spelt;
	size_t len = 0;

	if (!word || !*word)
		return mp_unexpected(p, "a name");
	while (is_in_names[(uint8_t)word[len]])
		len++;
	well_spelt = !word[len] && *word != '-';
	if (!well_spelt || len > MPROT_MAX_NAME)
		return reject_name(p, well_spelt);
	*name = *p->word++;
	return true;
}

static uint8_t hex_byte(const char *digits)
{
	char pair[3] = { digits[0], digits[1] };

	return strtoul(pair, NULL, 16);
}

/* Linux allows nearly any byte in a device's name, so "\xNN" stands for one. */
bool mp_take_device(struct mp_parser *p, const char **name)
{
	const char *word = *p->word;
	size_t len = 0;
	char *bytes;

	if (!word || !*word)
		return mp_unexpected(p, "a device");
	bytes = mp_alloc(p->arena, strlen(word) + 1);
	for (const unsigned char *c = (const void *)word; *c; len++) {
		if (c[0] == '\\' && c[1] == 'x' && isxdigit(c[2]) && isxdigit(c[3])) {
			bytes[len] = hex_byte((const char *)c + 2);
			c += 4;
		} else {
			bytes[len] = *c++;
		}
	}
	if (len >= IFNAMSIZ)
		return mp_fail(p->err, "device name \"%s\" is longer than %d characters",
			       MP_SAFE(word), IFNAMSIZ - 1);
	if (strcspn(bytes, "/: \t\n\v\f\r\xa0") != len || !strcmp(bytes, ".") ||
	    !strcmp(bytes, ".."))
		return mp_fail(p->err, "\"%s\" cannot be the name of a device", MP_SAFE(word));
	/* The kernel would take "%d" for a pattern. */
	if (strchr(bytes, '%')) {
		mp_fail(p->warning ?: p->err,
			"\"%s\" cannot be the name of a device: it has a \"%%\"", MP_SAFE(word));
		if (!p->warning)
			return mp_as_refusal(p->err);
	}
	*name = bytes;
	p->word++;
	return true;
}

bool mp_take_ipv4(struct mp_parser *p, struct in_addr **addr)
{
	*addr = mp_alloc(p->arena, sizeof(**addr));
	if (!*p->word || inet_pton(AF_INET, *p->word, *addr) != 1)
		return mp_unexpected(p, "A.B.C.D");
	p->word++;
	return true;
}

bool mp_is_unicast(const struct mp_hop *hop)
{
	uint32_t v4;

	if (hop->via6)
		return !IN6_IS_ADDR_UNSPECIFIED(hop->via6) && !IN6_IS_ADDR_MULTICAST(hop->via6) &&
		       !IN6_IS_ADDR_V4MAPPED(hop->via6);
	v4 = ntohl(hop->via4->s_addr);
	return v4 != INADDR_ANY && v4 != INADDR_BROADCAST && !IN_MULTICAST(v4);
}

bool mp_take_address(struct mp_parser *p, const char *whose, struct mp_hop *hop)
{
	struct in6_addr *addr = mp_alloc(p->arena, sizeof(*addr));

	if (*p->word && inet_pton(AF_INET, *p->word, addr) == 1)
		hop->via4 = (void *)addr;
	else if (*p->word && inet_pton(AF_INET6, *p->word, addr) == 1)
		hop->via6 = addr;
	else
		return mp_unexpected(p, "an IPv4 or IPv6 address");
	if (!mp_is_unicast(hop)) {
		mp_fail(p->warning ?: p->err, "%s must have a unicast address, which %s is not",
			whose, *p->word);
		if (!p->warning)
			return mp_as_refusal(p->err);
	}
	p->word++;
	return true;
}

/* Moves @text past the digits. False if there are none. */
static bool scan_decimal(const char **text, uint64_t *number)
{
	const char *start = *text, *end = start;
	uint64_t value = 0;

	for (uint64_t digit; (digit = (uint64_t)(uint8_t)*end - '0') <= 9; end++) {
		value = value * 10 + digit;
		if (value > TOO_LARGE) {
			value = TOO_LARGE;
			while (*end >= '0' && *end <= '9')
				end++;
			break;
		}
	}
	*number = value;
	*text = end;
	return end != start;
}

static bool __cold check_odd_label(struct mp_parser *p, enum mp_label_use use, uint64_t label)
{
	bool popped = label == MP_LABEL_IMPLICIT_NULL;
	bool null = label == MP_LABEL_IPV4_NULL || label == MP_LABEL_IPV6_NULL;

	if (label > MP_LABEL_MAX)
		return mp_fail(p->err, "\"%s\" is out of range: the greatest label is %d",
			       MP_SAFE(*p->word), MP_LABEL_MAX);
	if (use == MP_LABEL_ANY || (use == MP_LABEL_OUT && null) ||
	    (use == MP_LABEL_IN_OR_POPPED && popped))
		return true;
	if (use == MP_LABEL_OUT && popped)
		return mp_fail(p->err,
			       "label 3 (implicit null) is never sent: leave it out, or say \"pop\"");
	mp_fail(p->err, "label %d is reserved: use %s%d to %d", (int)label,
		use == MP_LABEL_OUT ? "0, 2 or " : "", MP_LABEL_MIN, MP_LABEL_MAX);
	return use == MP_LABEL_FIS && mp_as_refusal(p->err);
}

static bool check_label(struct mp_parser *p, enum mp_label_use use, uint64_t label)
{
	return (label >= MP_LABEL_MIN && label <= MP_LABEL_MAX) || check_odd_label(p, use, label);
}

bool mp_take_label(struct mp_parser *p, enum mp_label_use use, uint32_t *label)
{
	const char *text = *p->word;
	uint64_t number;

	if (!text || !scan_decimal(&text, &number) || *text)
		return mp_unexpected(p, "a label");
	if (!check_label(p, use, number))
		return false;
	*label = number;
	p->word++;
	return true;
}

bool mp_take_labels(struct mp_parser *p, struct mp_labels *labels)
{
	const char *text = *p->word;
	uint64_t number;

	do {
		if (!text || !scan_decimal(&text, &number) || (*text && *text != '/'))
			return mp_unexpected(p, "labels such as 100 or 100/200");
		if (!check_label(p, MP_LABEL_OUT, number))
			return false;
		if (labels->count == MPROT_MAX_LABELS)
			return mp_fail(p->err, "more than %d labels in a stack", MPROT_MAX_LABELS);
		*mp_append(p->arena, labels) = number;
	} while (*text++);
	p->word++;
	return true;
}

static int pair_cmp(const void *a, const void *b)
{
	return (int)((const struct mp_pair *)a)->from - (int)((const struct mp_pair *)b)->from;
}

bool mp_take_map(struct mp_parser *p, struct mp_map *map)
{
	const char *text = *p->word;
	uint64_t from, to;

	do {
		if (!text || !scan_decimal(&text, &from) || *text++ != ':' ||
		    !scan_decimal(&text, &to) || (*text && *text != ','))
			return mp_unexpected(p, "pairs of labels such as 30:40,31:41");
		if (!check_label(p, MP_LABEL_IN, from) || !check_label(p, MP_LABEL_IN, to))
			return false;
		if (map->count == MPROT_MAX_MAP)
			return mp_fail(p->err, "more than %d pairs in a map", MPROT_MAX_MAP);
		*mp_append(p->arena, map) = (struct mp_pair){ from, to };
	} while (*text++);

	qsort(map->items, map->count, sizeof(*map->items), pair_cmp);
	for (uint32_t i = 1; i < map->count; i++)
		if (map->items[i].from == map->items[i - 1].from)
			return mp_fail(p->err, "label %u is mapped twice", map->items[i].from);
	p->word++;
	return true;
}

static bool scan_mep(const char *text, struct mp_mep *mep, bool *on_lsp)
{
	uint64_t global, number, lsp = 0;
	char node[INET_ADDRSTRLEN] = "";
	size_t len;

	if (!scan_decimal(&text, &global) || global > UINT32_MAX || *text++ != ':')
		return false;
	len = strcspn(text, ":");
	if (len >= sizeof(node) || !text[len] ||
	    inet_pton(AF_INET, memcpy(node, text, len), &mep->node) != 1)
		return false;
	text += len + 1;
	if (!scan_decimal(&text, &number))
		return false;

	*on_lsp = *text == ':';
	if (*on_lsp) {
		text++;
		if (!scan_decimal(&text, &lsp) || lsp > UINT16_MAX)
			return false;
		number = number << 16 | lsp;
	}
	mep->global = htonl(global);
	mep->number = htonl(number);
	return !*text && number <= UINT32_MAX;
}

bool mp_take_mep(struct mp_parser *p, struct mp_mep **mep, bool *on_lsp)
{
	*mep = mp_alloc(p->arena, sizeof(**mep));
	if (!*p->word || !scan_mep(*p->word, *mep, on_lsp))
		return mp_unexpected(p, "GLOBAL:A.B.C.D:IF or GLOBAL:A.B.C.D:TUNNEL:LSP");
	p->word++;
	return true;
}

/* No error message may quote a key, so its word is overwritten with "KEY". */
bool mp_take_key(struct mp_parser *p, bool hex, struct mp_bytes *key)
{
	const char *word = *p->word;
	size_t len;

	if (!word)
		return mp_unexpected(p, "a key");
	*p->word++ = "KEY";
	len = strlen(word);
	if (hex && (len % 2 || strspn(word, DIGITS "abcdefABCDEF") != len))
		return mp_fail(p->err, "\"%s\" takes pairs of hexadecimal digits", p->word[-2]);
	len >>= hex;
	if (!len || len > MPROT_MAX_HMAC_KEY)
		return mp_fail(p->err, "a key has 1 to %d bytes, or for hmac-sha256 up to %d",
			       MPROT_MAX_KEY, MPROT_MAX_HMAC_KEY);

	key->count = len;
	key->items = mp_copy(p->arena, word, len);
	for (size_t i = 0; hex && i < len; i++)
		key->items[i] = hex_byte(word + 2 * i);
	return true;
}

bool mp_take_number(struct mp_parser *p, uint64_t *number)
{
	const char *text = *p->word;

	if (text && !strncasecmp(text, "0x", 2))
		*number = strtoull(text, (char **)&text, 16);
	else if (text && !scan_decimal(&text, number))
		text = NULL;
	if (!text || *text)
		return mp_unexpected(p, "a number");
	p->word++;
	return true;
}

bool mp_take_time(struct mp_parser *p, uint64_t *usec)
{
	const char *text = *p->word, *fraction = "";
	uint64_t scale = 0;

	if (!text || !scan_decimal(&text, usec))
		return mp_unexpected(p, "a time such as 500us, 3.3ms, 10s or 5min");
	if (!*text && *usec)
		return mp_fail(p->err, "time \"%s\" needs a unit, with no space: us, ms, s or min",
			       MP_SAFE(*p->word));
	if (*text == '.' && isdigit((unsigned char)text[1])) {
		fraction = ++text;
		text += strspn(text, DIGITS);
	}
	for (const struct mp_unit *unit = mp_units; unit->name; unit++)
		if (!strcasecmp(text, unit->name))
			scale = unit->usec;
	if (!scale && (*text || *fraction))
		return mp_unexpected(p, "a time such as 500us, 3.3ms, 10s or 5min");

	for (*usec *= scale; isdigit((unsigned char)*fraction); fraction++) {
		if (scale % 10 && *fraction != '0')
			return mp_fail(p->err, "time \"%s\" is finer than a microsecond",
				       MP_SAFE(*p->word));
		if (!(scale % 10))
			scale /= 10;
		*usec += (*fraction - '0') * scale;
	}
	p->word++;
	return true;
}

bool mp_take_percent(struct mp_parser *p, uint64_t *ppm)
{
	const char *text = *p->word;
	uint32_t place = MP_PPM_PER_PERCENT;

	if (!text || !scan_decimal(&text, ppm))
		return mp_unexpected(p, "a percentage such as 1% or 0.05%");
	*ppm *= place;
	if (*text == '.' && isdigit((unsigned char)text[1])) {
		while (isdigit((unsigned char)*++text)) {
			place /= 10;
			if (!place && *text != '0')
				return mp_fail(p->err, "\"%s\" is finer than 0.0001%%", MP_SAFE(*p->word));
			*ppm += (*text - '0') * place;
		}
	}
	if (strcmp(text, "%"))
		return mp_unexpected(p, "a percentage such as 1% or 0.05%");
	p->word++;
	return true;
}
