// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "format.h"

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

const char *mp_time_text(char *buf, uint64_t usec)
{
	const struct mp_unit *unit = mp_units;
	uint64_t rest;
	char *out;

	if (!usec)
		return "0";
	if (usec % unit->usec)
		unit++;
	while (usec < unit->usec)
		unit++;

	out = buf + sprintf(buf, "%" PRIu64, usec / unit->usec);
	rest = usec % unit->usec;
	if (rest)
		*out++ = '.';
	for (uint32_t place = unit->usec / 10; rest; rest %= place, place /= 10)
		*out++ = '0' + rest / place;
	stpcpy(out, unit->name);
	return buf;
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

const char *mp_value_text(char *buf, const struct mp_field *field, uint64_t value)
{
	switch (field->type) {
	case MP_TIME:
		return mp_time_text(buf, value);
	case MP_DATE:
		return mp_date_text(buf, value);
	case MP_ENUM:
		return mp_enum_name(field->names, value);
	case MP_HEX:
		sprintf(buf, "0x%" PRIx64, value);
		return buf;
	case MP_OWNER:
		if (mp_owner_name(value))
			return mp_owner_name(value);
		/* fall through */
	default:
		sprintf(buf, "%" PRIu64, value);
		return buf;
	}
}

const char *mp_labels_text(char *buf, const struct mp_labels *labels)
{
	size_t len = 0;

	*buf = '\0';
	for (uint32_t i = 0; i < labels->count && len < MP_TEXT_SIZE; i++)
		len += snprintf(buf + len, MP_TEXT_SIZE - len, i ? "/%u" : "%u", labels->items[i]);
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
		sprintf(buf, "%u", obj->lsp.label);
	return buf;
}

static void put(FILE *to, const char *word)
{
	putc_unlocked(' ', to);
	fputs_unlocked(word, to);
}

static void put_pair(FILE *to, const char *keyword, const char *value)
{
	put(to, keyword);
	put(to, value);
}

static void format_hop(FILE *to, const struct mp_hop *hop, const char *via)
{
	char buf[MP_TEXT_SIZE];

	if (!hop)
		return;
	put_pair(to, "dev", mp_safe_text(buf, hop->dev));
	if (mp_has_address(hop))
		put_pair(to, via, mp_address_text(buf, hop));
	if (hop->push.count)
		put_pair(to, "push", mp_labels_text(buf, &hop->push));
}

static void format_trigger(FILE *to, const struct mp_object *obj)
{
	const struct mp_trigger *trigger = &obj->trigger;
	struct mp_hop source = mp_trigger_source(trigger);

	put(to, mp_enum_name(mp_trigger_type_names, trigger->type));
	format_hop(to, trigger->hop, trigger->type == MPROT_TRIGGER_TYPE_FIS ? "from" : "via");
	if (trigger->udp)
		put(to, "udp");
	if (mp_has_address(&source))
		put_pair(to, "src", mp_address_text(MP_BUF, &source));
	if (MP_HAS(trigger, MPROT_A_TRIGGER_IN))
		fprintf(to, " in %u", trigger->in);
	if (MP_HAS(trigger, MPROT_A_TRIGGER_LABEL))
		fprintf(to, " label %u", trigger->label);
	if (trigger->mep)
		put_pair(to, "mep", mp_mep_text(MP_BUF, trigger, trigger->mep));
	if (trigger->peer_mep)
		put_pair(to, "peer-mep", mp_mep_text(MP_BUF, trigger, trigger->peer_mep));
}

static void format_key(FILE *to, const struct mp_bytes *key)
{
	bool hex = false;

	mp_for_each(byte, key)
		hex |= *byte <= ' ' || *byte > '~' || *byte == '#';
	fputs(hex ? " key-hex " : " key ", to);
	mp_for_each(byte, key)
		fprintf(to, hex ? "%02x" : "%c", *byte);
}

static void format_path(FILE *to, const struct mp_object *obj)
{
	if (obj->path.local)
		put(to, "local");
	format_hop(to, obj->path.hop, "via");
	mp_for_each(name, &obj->path.triggers)
		put_pair(to, "trigger", *name);
}

static void format_group(FILE *to, const struct mp_object *obj)
{
	mp_for_each(name, &obj->group.paths)
		put_pair(to, name == obj->group.paths.items ? "working" : "backup", *name);
}

static void format_psc(FILE *to, const struct mp_group *group)
{
	fprintf(to, " psc in %u", group->psc_in);
	if (group->psc_push.count)
		put_pair(to, "push", mp_labels_text(MP_BUF, &group->psc_push));
}

static void format_action(FILE *to, const struct mp_action *action)
{
	char buf[MP_TEXT_SIZE];

	if (action->on)
		put_pair(to, "on", action->on);
	put(to, mp_enum_name(mp_action_names, action->type));
	if (action->labels.count)
		put(to, mp_labels_text(buf, &action->labels));
	if (MP_HAS(action, MPROT_A_ACTION_INNER_SWAP))
		fprintf(to, " inner swap %u", action->inner_swap);
	if (MP_HAS(action, MPROT_A_ACTION_INNER_PUSH))
		fprintf(to, " inner push %u", action->inner_push);
	mp_for_each(pair, &action->inner_map)
		fprintf(to, "%s%u:%u", pair == action->inner_map.items ? " inner map " : ",",
			pair->from, pair->to);
}

static void format_lsp(FILE *to, const struct mp_object *obj)
{
	if (obj->lsp.from_group && obj->lsp.from_path)
		fprintf(to, " from %s %s", obj->lsp.from_group, obj->lsp.from_path);
	mp_for_each(branch, &obj->lsp.branches) {
		put_pair(to, "group", branch->group);
		mp_for_each(action, &branch->actions)
			format_action(to, action);
	}
	mp_for_each(hop, &obj->lsp.route) {
		put(to, "route");
		format_hop(to, &(struct mp_hop){ .dev = hop->dev, .via4 = hop->via4, .via6 = hop->via6 },
			   "via");
		if (hop->push.count)
			put_pair(to, "as", mp_labels_text(MP_BUF, &hop->push));
	}
}

static void format_notify(FILE *to, const struct mp_object *obj)
{
	mp_for_each(source, &obj->notify.sources)
		put_pair(to, mp_enum_name(mp_kind_names, source->kind), source->name);
	mp_for_each(target, &obj->notify.targets) {
		put(to, "to");
		format_hop(to, target->hop, "via");
		if (MP_HAS(target, MPROT_A_TARGET_LABEL))
			fprintf(to, " label %u", target->label);
	}
}

static bool is_chosen(const struct mp_field *field, const struct mp_object *obj)
{
	return field->option && mp_field_present(field, obj) &&
	       (!mp_has_preset(field) || mp_field_get(field, obj) != mp_preset(field, obj));
}

static void format_options(FILE *to, const struct mp_object *obj, bool defaults, bool late)
{
	mp_for_each_field(field, mp_kinds[obj->kind].schema) {
		if (!field->option || field->option->late != late ||
		    !(defaults ? mp_field_present(field, obj) : is_chosen(field, obj)))
			continue;
		put(to, field->name);
		if (field->type == MP_STRING)
			put(to, MP_MEMBER(const char *, field, obj));
		else if (field->type == MP_IPV4)
			put(to, inet_ntop(AF_INET, MP_MEMBER(void *, field, obj), MP_BUF,
					  MP_TEXT_SIZE));
		else if (mp_field_is_number(field))
			put(to, MP_VALUE(field, mp_field_get(field, obj)));
	}
}

void mp_format_settings(FILE *to, const struct mp_object *obj, bool defaults)
{
	static void (*const formats[MP_KINDS])(FILE *, const struct mp_object *) = {
		[MPROT_KIND_TRIGGER] = format_trigger,
		[MPROT_KIND_PATH] = format_path,
		[MPROT_KIND_GROUP] = format_group,
		[MPROT_KIND_LSP] = format_lsp,
		[MPROT_KIND_NOTIFY] = format_notify,
	};

	if (formats[obj->kind])
		formats[obj->kind](to, obj);
	format_options(to, obj, defaults, false);
	format_options(to, obj, defaults, true);
	if (obj->kind == MPROT_KIND_GROUP && obj->group.psc_in)
		format_psc(to, &obj->group);
}

void mp_format_line(FILE *to, const struct mp_object *obj)
{
	char buf[MP_TEXT_SIZE];
	bool chosen = false;

	if (obj->kind == MPROT_KIND_NET) {
		mp_for_each_field(field, mp_kinds[obj->kind].schema)
			chosen |= is_chosen(field, obj);
		if (!chosen)
			return;
		fputs("net set", to);
	} else {
		fputs_unlocked(mp_kind_names[obj->kind], to);
		put_pair(to, "add", mp_key_text(buf, obj));
	}
	mp_format_settings(to, obj, false);
	if (obj->kind == MPROT_KIND_TRIGGER && obj->trigger.key.count)
		format_key(to, &obj->trigger.key);
	putc_unlocked('\n', to);
}
