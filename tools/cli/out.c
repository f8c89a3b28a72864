// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <inttypes.h>
#include <string.h>
#include <utf8proc.h>

#include "grammar/format.h"
#include "out.h"

struct out_options out;

static unsigned int depth;
static bool needs_comma;

static void json_string(const char *text)
{
	putchar_unlocked('"');
	for (const unsigned char *c = (const void *)text; *c; c++) {
		utf8proc_int32_t decoded;
		int len = *c > 0x7f ? utf8proc_iterate(c, -1, &decoded) : 0;

		if (len > 0) {
			fwrite(c, 1, len, stdout);
			c += len - 1;
		} else if (*c == '"' || *c == '\\') {
			printf("\\%c", *c);
		} else if (*c < ' ' || *c > '~') {
			printf("\\u%04x", *c);
		} else {
			putchar_unlocked(*c);
		}
	}
	putchar_unlocked('"');
}

static void json_key(const char *name)
{
	if (needs_comma)
		fputs_unlocked(depth == 1 && !name ? ",\n" : ",", stdout);
	needs_comma = true;
	if (!name)
		return;
	putchar_unlocked('"');
	for (; *name; name++)
		putchar_unlocked(*name == '-' ? '_' : *name);
	fputs_unlocked("\":", stdout);
}

void out_open(const char *name, char bracket)
{
	if (!out.json)
		return;
	json_key(name);
	putchar_unlocked(bracket);
	needs_comma = false;
	depth++;
}

void out_close(char bracket)
{
	if (!out.json)
		return;
	putchar_unlocked(bracket);
	needs_comma = --depth;
	if (!depth)
		putchar_unlocked('\n');
}

void out_string(const char *name, const char *value)
{
	if (out.json) {
		json_key(name);
		json_string(value);
	} else {
		printf(" %s %s", name, MP_SAFE(value));
	}
}

void out_flag(const char *name, bool value)
{
	if (out.json) {
		json_key(name);
		fputs_unlocked(value ? "true" : "false", stdout);
	} else if (value) {
		printf(" %s", name);
	}
}

void out_number(const char *name, uint64_t value)
{
	if (out.json) {
		json_key(name);
		printf("%" PRIu64, value);
	} else {
		printf(" %s %" PRIu64, name, value);
	}
}

static void out_list(const struct mp_field *field, const struct mp_list *list)
{
	out_open(field->name, '[');
	for (uint32_t i = 0; i < list->count; i++) {
		const char *name = out.json ? NULL : field->name;

		if (field->type == MP_LABELS)
			out_number(name, ((uint32_t *)list->items)[i]);
		else
			out_string(name, ((const char **)list->items)[i]);
	}
	out_close(']');
}

static void out_map(const char *name, const struct mp_map *map)
{
	out_open(name, '[');
	mp_for_each(pair, map) {
		out_open(NULL, '{');
		out_number("from", pair->from);
		out_number("to", pair->to);
		out_close('}');
	}
	out_close(']');
}

/* Numbers in JSON, as "owner" is, and names in text. */
static void out_owners(const char *name, const struct mp_bytes *owners)
{
	out_open(name, '[');
	if (!out.json)
		printf(" %s", name);
	mp_for_each(owner, owners) {
		if (out.json)
			out_number(NULL, *owner);
		else
			printf("%c%s", owner == owners->items ? ' ' : ',', MP_OWNER_TEXT(*owner));
	}
	out_close(']');
}

static void out_value(const struct mp_field *field, const void *obj)
{
	bool present = mp_field_present(field, obj);
	char buf[MP_TEXT_SIZE];

	switch (field->type) {
	case MP_FLAG:
		out_flag(field->name, present);
		break;
	case MP_BOOL:
		out_flag(field->name, mp_field_get(field, obj));
		break;
	case MP_LABELS:
	case MP_NAMES:
		out_list(field, &MP_MEMBER(struct mp_list, field, obj));
		break;
	case MP_MAP:
		out_map(field->name, &MP_MEMBER(struct mp_map, field, obj));
		break;
	case MP_MEP:
		if (present)
			out_string(field->name,
				   mp_mep_text(buf, obj, MP_MEMBER(struct mp_mep *, field, obj)));
		break;
	case MP_OWNERS:
		if (present)
			out_owners(field->name, &MP_MEMBER(struct mp_bytes, field, obj));
		break;
	case MP_SECRET:
		break;
	case MP_STRING:
	case MP_DEVICE:
		if (present)
			out_string(field->name, MP_MEMBER(const char *, field, obj));
		break;
	case MP_IPV4:
	case MP_IPV6:
		if (present)
			out_string(field->name,
				   inet_ntop(field->type == MP_IPV4 ? AF_INET : AF_INET6,
					     MP_MEMBER(void *, field, obj), buf, sizeof(buf)));
		break;
	default:
		if (present && out.json && field->type != MP_ENUM)
			out_number(field->name, mp_field_get(field, obj));
		else if (present)
			out_string(field->name,
				   mp_value_text(buf, field, mp_field_get(field, obj)));
	}
}

static bool is_nest(const struct mp_field *field)
{
	return field->type == MP_NEST || field->type == MP_NESTS;
}

static bool is_shown(const struct mp_field *field, unsigned int roles)
{
	return field->roles & (out.json ? MP_ALL : roles);
}

/* In text, a nest starts a line, and one that only holds another shares it. */
static void out_nest(const struct mp_field *field, const char *name, const void *nest,
		     unsigned int roles)
{
	static bool line_is_bare;
	bool was_bare = line_is_bare;

	if (!out.json && !was_bare)
		printf("\n    %s:", field->name);
	line_is_bare = true;
	mp_for_each_field(inner, field->nest)
		if (is_shown(inner, roles) && !is_nest(inner))
			line_is_bare = false;
	out_open(name, '{');
	out_fields(field->nest, nest, roles);
	out_close('}');
	line_is_bare = false;
}

void out_fields(const struct mp_schema *schema, const void *obj, unsigned int roles)
{
	mp_for_each_field(field, schema)
		if (is_shown(field, roles) && !is_nest(field))
			out_value(field, obj);

	mp_for_each_field(field, schema) {
		const struct mp_list *list = &MP_MEMBER(struct mp_list, field, obj);

		if (!is_shown(field, roles))
			continue;
		if (field->type == MP_NEST && mp_field_present(field, obj))
			out_nest(field, field->name, MP_MEMBER(void *, field, obj), roles);
		if (field->type != MP_NESTS)
			continue;
		out_open(field->name, '[');
		for (uint32_t i = 0; i < list->count; i++)
			out_nest(field, NULL, list->items + i * field->nest->size, roles);
		out_close(']');
	}
}

static bool has_plain_state(const struct mp_schema *schema, const void *obj, unsigned int roles)
{
	mp_for_each_field(field, schema)
		if (field->roles & roles && !is_nest(field) && mp_field_present(field, obj) &&
		    (field->type != MP_BOOL || mp_field_get(field, obj)))
			return true;
	return false;
}

void out_object_fields(const struct mp_object *obj)
{
	const struct mp_schema *schema = mp_kinds[obj->kind].schema;
	unsigned int roles = MP_STATE | (out.stats ? MP_STATS : 0);

	if (!out.json) {
		fputs(mp_kind_names[obj->kind], stdout);
		if (obj->kind != MPROT_KIND_NET)
			printf(" %s", MP_KEY_TEXT(obj));
		mp_format_settings(stdout, obj, true);
		if (has_plain_state(schema, obj, roles))
			fputs("\n   ", stdout);
	}
	out_fields(schema, obj, roles);
	if (!out.json)
		putchar('\n');
}

void out_object(const struct mp_object *obj)
{
	out_open(NULL, '{');
	out_object_fields(obj);
	out_close('}');
}
