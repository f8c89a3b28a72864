// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "text/values.h"

#define NSEC_PER_SEC	1000000000

const struct mp_unit mp_units[] = {
	{ "min", 60000000 }, { "s", 1000000 }, { "ms", 1000 }, { "us", 1 }, { NULL, 0 }
};

/* One word that is harmless on a terminal and starts no comment in a file. */
const char *mp_safe_text(char *buf, const char *bytes)
{
	char *out = buf;

	for (const unsigned char *c = (const void *)bytes; *c; c++) {
		if (out - buf > MP_TEXT_SIZE / 2) {
			out = stpcpy(out, "...");
			break;
		}
		if (*c <= ' ' || *c > '~' || *c == '#' || *c == '\\')
			out += sprintf(out, "\\x%02x", *c);
		else
			*out++ = *c;
	}
	*out = '\0';
	return buf;
}

/* @unit is a power of ten, or divides @value. */
static const char *decimal_text(char *buf, uint64_t value, uint32_t unit, const char *name)
{
	char *out = buf + sprintf(buf, "%" PRIu64, value / unit);
	uint64_t rest = value % unit;

	if (rest)
		*out++ = '.';
	for (uint32_t place = unit / 10; rest; rest %= place, place /= 10)
		*out++ = '0' + rest / place;
	stpcpy(out, name);
	return buf;
}

const char *mp_time_text(char *buf, uint64_t usec)
{
	const struct mp_unit *unit = mp_units;

	if (!usec)
		return "0";
	if (usec % unit->usec)
		unit++;
	while (usec < unit->usec)
		unit++;
	return decimal_text(buf, usec, unit->usec, unit->name);
}

const char *mp_percent_text(char *buf, uint64_t ppm)
{
	return decimal_text(buf, ppm, MP_PPM_PER_PERCENT, "%");
}

const char *mp_date_text(char *buf, uint64_t nsec)
{
	time_t sec = nsec / NSEC_PER_SEC;
	struct tm tm = { 0 };
	size_t len;

	localtime_r(&sec, &tm);
	len = strftime(buf, MP_TEXT_SIZE, "%FT%T", &tm);
	sprintf(buf + len, ".%06u", (unsigned int)(nsec % NSEC_PER_SEC / 1000));
	return buf;
}

const char *mp_owner_text(char *buf, uint8_t owner)
{
	if (mp_owner_name(owner))
		return mp_owner_name(owner);
	sprintf(buf, "%u", owner);
	return buf;
}

const char *mp_value_text(char *buf, const struct mp_field *field, uint64_t value)
{
	switch (field->type) {
	case MP_TIME:
		return mp_time_text(buf, value);
	case MP_PERCENT:
		return mp_percent_text(buf, value);
	case MP_DATE:
		return mp_date_text(buf, value);
	case MP_ENUM:
		return mp_enum_name(field->names, value);
	case MP_HEX:
		sprintf(buf, "0x%" PRIx64, value);
		return buf;
	case MP_OWNER:
		return mp_owner_text(buf, value);
	default:
		sprintf(buf, "%" PRIu64, value);
		return buf;
	}
}

/* Returns its end. With sprintf(), labels would be an eighth of the cost of "save". */
static char *put_decimal(char *out, uint32_t number)
{
	char *end = out + 1;

	for (uint64_t limit = 10; number >= limit; limit *= 10)
		end++;
	*end = '\0';
	for (char *digit = end; digit > out; number /= 10)
		*--digit = '0' + number % 10;
	return end;
}

const char *mp_labels_text(char *buf, const struct mp_labels *labels)
{
	const char *last = buf + MP_TEXT_SIZE - sizeof("/4294967295");
	char *out = buf;

	*out = '\0';
	for (uint32_t i = 0; i < labels->count && out <= last; i++) {
		if (i)
			*out++ = '/';
		out = put_decimal(out, labels->items[i]);
	}
	return buf;
}

const char *mp_address_text(char *buf, const struct mp_hop *hop)
{
	if (hop->via4)
		return inet_ntop(AF_INET, hop->via4, buf, MP_TEXT_SIZE);
	return hop->via6 ? inet_ntop(AF_INET6, hop->via6, buf, MP_TEXT_SIZE) : "";
}

const char *mp_mep_text(char *buf, const struct mp_trigger *trigger, const struct mp_mep *mep)
{
	uint32_t number = ntohl(mep->number);
	char node[INET_ADDRSTRLEN];
	int len;

	inet_ntop(AF_INET, &mep->node, node, sizeof(node));
	len = sprintf(buf, "%u:%s:", ntohl(mep->global), node);
	if (MP_HAS(trigger, MPROT_A_TRIGGER_IN))
		sprintf(buf + len, "%u:%u", number >> 16, number & UINT16_MAX);
	else
		sprintf(buf + len, "%u", number);
	return buf;
}

const char *mp_key_text(char *buf, const struct mp_object *obj)
{
	if (obj->kind != MPROT_KIND_LSP)
		return mp_safe_text(buf, mp_name(obj));
	if (obj->lsp.dev)
		mp_safe_text(stpcpy(buf, "dev "), obj->lsp.dev);
	else
		put_decimal(buf, obj->lsp.label);
	return buf;
}

/* Words are so short that fputs() would take longer to start. */
void mp_put_text(FILE *to, const char *text)
{
	for (char c; (c = *text); text++)
		putc_unlocked(c, to);
}

void mp_put_word(FILE *to, const char *word)
{
	putc_unlocked(' ', to);
	mp_put_text(to, word);
}

void mp_put_pair(FILE *to, const char *keyword, const char *value)
{
	mp_put_word(to, keyword);
	mp_put_word(to, value);
}

void mp_put_hop(FILE *to, const struct mp_hop *hop, const char *via)
{
	char buf[MP_TEXT_SIZE];

	if (!hop)
		return;
	mp_put_pair(to, "dev", mp_safe_text(buf, hop->dev));
	if (mp_has_address(hop))
		mp_put_pair(to, via, mp_address_text(buf, hop));
	if (hop->push.count)
		mp_put_pair(to, "push", mp_labels_text(buf, &hop->push));
}
