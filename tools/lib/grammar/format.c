// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>

#include "grammar/format.h"
#include "triggers/trigger.h"

static void format_trigger(FILE *to, const struct mp_object *obj)
{
	mp_put_word(to, mp_enum_name(mp_trigger_type_names, obj->trigger.type));
	mp_trigger_type(&obj->trigger)->format(to, &obj->trigger);
}

static void format_key(FILE *to, const char *name, const struct mp_bytes *key)
{
	bool hex = false;

	mp_for_each(byte, key)
		hex |= *byte <= ' ' || *byte > '~' || *byte == '#';
	fprintf(to, " %s%s ", name, hex ? "-hex" : "");
	mp_for_each(byte, key)
		fprintf(to, hex ? "%02x" : "%c", *byte);
}

static void format_path(FILE *to, const struct mp_object *obj)
{
	if (obj->path.local)
		mp_put_word(to, "local");
	mp_put_hop(to, obj->path.hop, "via");
	mp_for_each(name, &obj->path.triggers)
		mp_put_pair(to, "trigger", *name);
}

static void format_group(FILE *to, const struct mp_object *obj)
{
	for (uint32_t i = 0; i < obj->group.paths.count; i++)
		mp_put_pair(to, i < mp_group_working(&obj->group) ? "working" : "backup",
			    obj->group.paths.items[i]);
}

static void format_psc(FILE *to, const struct mp_group *group)
{
	fprintf(to, " psc in %u", group->psc_in);
	if (group->psc_push.count)
		mp_put_pair(to, "push", mp_labels_text(MP_BUF, &group->psc_push));
}

static void format_action(FILE *to, const struct mp_action *action)
{
	char buf[MP_TEXT_SIZE];

	if (action->on)
		mp_put_pair(to, "on", action->on);
	mp_put_word(to, mp_enum_name(mp_action_names, action->type));
	if (action->labels.count)
		mp_put_word(to, mp_labels_text(buf, &action->labels));
	if (MP_HAS(action, MPROT_A_ACTION_INNER_SWAP))
		fprintf(to, " inner swap %u", action->inner_swap);
	if (MP_HAS(action, MPROT_A_ACTION_INNER_PUSH))
		fprintf(to, " inner push %u", action->inner_push);
	mp_for_each(pair, &action->inner_map)
		fprintf(to, "%s%u:%u", pair == action->inner_map.items ? " inner map " : ",",
			pair->from, pair->to);
}

static void format_branch(FILE *to, const struct mp_branch *branch)
{
	mp_put_pair(to, "group", branch->group);
	mp_for_each(action, &branch->actions)
		format_action(to, action);
}

static void format_ingress(FILE *to, const struct mp_object *obj)
{
	mp_put_hop(to, obj->ingress.hop, "via");
	if (obj->ingress.label)
		fprintf(to, " label %u", obj->ingress.label);
	if (obj->ingress.hold_with)
		fprintf(to, " hold-with %u", obj->ingress.hold_with);
	format_branch(to, obj->ingress.branch);
}

static void format_lsp(FILE *to, const struct mp_object *obj)
{
	if (obj->lsp.from_group && obj->lsp.from_path)
		fprintf(to, " from %s %s", obj->lsp.from_group, obj->lsp.from_path);
	mp_for_each(branch, &obj->lsp.branches)
		format_branch(to, branch);
	mp_for_each(hop, &obj->lsp.route) {
		mp_put_word(to, "route");
		mp_put_hop(to, &(struct mp_hop){ .dev = hop->dev, .via4 = hop->via4, .via6 = hop->via6 },
			   "via");
		if (hop->push.count)
			mp_put_pair(to, "as", mp_labels_text(MP_BUF, &hop->push));
	}
}

static void format_notify(FILE *to, const struct mp_object *obj)
{
	mp_for_each(source, &obj->notify.sources)
		mp_put_pair(to, mp_enum_name(mp_kind_names, source->kind), source->name);
	mp_for_each(target, &obj->notify.targets) {
		mp_put_word(to, "to");
		mp_put_hop(to, target->hop, "via");
		if (MP_HAS(target, MPROT_A_TARGET_LABEL))
			fprintf(to, " label %u", target->label);
	}
}

static bool is_chosen(const struct mp_field *field, const struct mp_object *obj)
{
	return field->option &&
	       (!mp_has_preset(field) || mp_field_get(field, obj) != mp_preset(field, obj));
}

static void format_options(FILE *to, const struct mp_object *obj, uint64_t given, bool defaults,
			   bool late)
{
	mp_for_each_field_in(field, mp_kinds[obj->kind].schema, given) {
		if (!field->option || field->option->late != late ||
		    !(defaults || is_chosen(field, obj)))
			continue;
		mp_put_word(to, field->name);
		if (field->type == MP_STRING)
			mp_put_word(to, MP_MEMBER(const char *, field, obj));
		else if (field->type == MP_IPV4)
			mp_put_word(to, inet_ntop(AF_INET, MP_MEMBER(void *, field, obj), MP_BUF,
						  MP_TEXT_SIZE));
		else if (mp_field_is_number(field))
			mp_put_word(to, MP_VALUE(field, mp_field_get(field, obj)));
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
		[MPROT_KIND_INGRESS] = format_ingress,
	};
	uint64_t given = mp_kinds[obj->kind].schema->given(obj);

	if (formats[obj->kind])
		formats[obj->kind](to, obj);
	if (given) {
		format_options(to, obj, given, defaults, false);
		format_options(to, obj, given, defaults, true);
	}
	if (obj->kind == MPROT_KIND_GROUP && obj->group.psc_in)
		format_psc(to, &obj->group);
}

void mp_format_line(FILE *to, const struct mp_object *obj)
{
	const struct mp_schema *schema = mp_kinds[obj->kind].schema;
	uint64_t given = schema->given(obj);
	char buf[MP_TEXT_SIZE];
	bool chosen = false;

	if (obj->kind == MPROT_KIND_NET) {
		mp_for_each_field_in(field, schema, given)
			chosen |= is_chosen(field, obj);
		if (!chosen)
			return;
		fputs("net set", to);
	} else {
		mp_put_text(to, mp_kind_names[obj->kind]);
		mp_put_pair(to, "add", mp_key_text(buf, obj));
	}
	mp_format_settings(to, obj, false);
	mp_for_each_field_in(field, schema, given)
		if (field->type == MP_SECRET)
			format_key(to, field->name, &MP_MEMBER(struct mp_bytes, field, obj));
	putc_unlocked('\n', to);
}
