// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "grammar/parse.h"
#include "grammar/parse_lsp.h"
#include "grammar/rules.h"
#include "triggers/trigger.h"

static bool parse_trigger(struct mp_parser *p, struct mp_object *obj)
{
	obj->trigger.has |= MP_BIT(MPROT_A_TRIGGER_TYPE);
	return mp_take_choice(p, mp_trigger_type_names, &obj->trigger.type) &&
	       mp_trigger_type(&obj->trigger)->parse(p, obj);
}

static bool parse_path(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_path *path = &obj->path;
	bool ok = true;

	while (ok && *p->word) {
		if (mp_accept(p, "local")) {
			ok = mp_once(p, path->local);
			path->local = true;
		} else if (mp_accept(p, "trigger")) {
			ok = mp_room(p, path->triggers.count, MPROT_MAX_TRIGGERS) &&
			     mp_new_name(p, &path->triggers, "trigger");
		} else if (!mp_try_hop(p, hop, "via", true, &ok)) {
			ok = mp_take_option(p, obj);
		}
	}
	if (!ok)
		return false;
	if (!path->local) {
		path->hop = hop;
		return mp_need_peer(p, hop, "via ADDR");
	}
	if (hop->dev || mp_has_address(hop) || hop->push.count)
		return mp_fail(p->err, "\"local\" cannot go with \"dev\", \"via\" or \"push\"");
	return true;
}

static bool parse_psc(struct mp_parser *p, struct mp_group *group)
{
	bool ok = mp_once(p, group->psc_in);

	while (ok) {
		if (mp_accept(p, "in"))
			ok = mp_label_once(p, MP_LABEL_IN, &group->psc_in, &group->has,
					   MPROT_A_GROUP_PSC_IN);
		else if (mp_accept(p, "push"))
			ok = mp_once(p, group->psc_push.count) &&
			     mp_take_labels(p, &group->psc_push);
		else
			break;
	}
	return ok && mp_given(p, group->psc_in, "in LABEL");
}

static void move_last_to(struct mp_names *names, uint32_t place)
{
	const char *last = names->items[names->count - 1];

	memmove(names->items + place + 1, names->items + place,
		(names->count - 1 - place) * sizeof(*names->items));
	names->items[place] = last;
}

static bool parse_group(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_names *paths = &obj->group.paths;
	uint32_t working = 0;
	bool ok = true;

	while (ok && *p->word) {
		if (mp_accept(p, "working")) {
			ok = mp_room(p, paths->count, MPROT_MAX_PATHS) && mp_new_name(p, paths, "path");
			if (ok)
				move_last_to(paths, working++);
		} else if (mp_accept(p, "backup")) {
			ok = mp_room(p, paths->count - working, MPROT_MAX_PATHS - (working ?: 1)) &&
			     mp_new_name(p, paths, "path");
		} else if (mp_accept(p, "psc")) {
			ok = parse_psc(p, &obj->group);
		} else {
			ok = mp_take_option(p, obj);
		}
	}
	if (working > 1) {
		obj->group.shared = working;
		obj->group.has |= MP_BIT(MPROT_A_GROUP_SHARED);
	}
	return ok && mp_given(p, working, "working PATH");
}

static bool parse_source(struct mp_parser *p, struct mp_notify *notify, enum mprot_kind kind)
{
	struct mp_source source = { .has = MP_BIT(MPROT_A_SOURCE_KIND), .kind = kind };

	if (notify->sources.count == MPROT_MAX_SOURCES)
		return mp_fail(p->err, "more than %d things to watch", MPROT_MAX_SOURCES);
	if (!mp_take_name(p, &source.name))
		return false;
	mp_for_each(other, &notify->sources)
		if (other->kind == kind && !strcmp(other->name, source.name))
			return mp_fail(p->err, "%s %s is named twice", mp_kind_names[kind],
				       source.name);
	*mp_append(p->arena, &notify->sources) = source;
	return true;
}

static bool parse_target(struct mp_parser *p, struct mp_target *target)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	bool ok = true;

	target->hop = hop;
	while (ok) {
		if (mp_accept(p, "label"))
			ok = mp_label_once(p, MP_LABEL_FIS, &target->label, &target->has,
					   MPROT_A_TARGET_LABEL);
		else if (!mp_try_hop(p, hop, "via", true, &ok))
			break;
	}
	if (!ok || !mp_need_peer(p, hop, "via ADDR"))
		return false;
	if (MP_HAS(target, MPROT_A_TARGET_LABEL) == !!hop->push.count)
		return mp_fail(p->err, "\"to\" takes either \"label LABEL\" or \"push LABELS\"");
	return true;
}

static bool parse_notify(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_notify *notify = &obj->notify;
	bool ok = true;

	while (ok && *p->word) {
		if (mp_accept(p, "trigger"))
			ok = parse_source(p, notify, MPROT_KIND_TRIGGER);
		else if (mp_accept(p, "path"))
			ok = parse_source(p, notify, MPROT_KIND_PATH);
		else if (mp_accept(p, "group"))
			ok = parse_source(p, notify, MPROT_KIND_GROUP);
		else if (mp_accept(p, "to"))
			ok = mp_room(p, notify->targets.count, MPROT_MAX_TARGETS) &&
			     parse_target(p, mp_append(p->arena, &notify->targets));
		else
			ok = mp_take_option(p, obj);
	}
	return ok && mp_given(p, notify->sources.count, "trigger|path|group NAME") &&
	       mp_given(p, notify->targets.count, "to dev DEV via ADDR");
}

static bool take_key(struct mp_parser *p, struct mp_object *obj)
{
	switch (obj->kind) {
	case MPROT_KIND_NET:
		break;
	case MPROT_KIND_PORT:
		return mp_take_device(p, &obj->port.dev);
	case MPROT_KIND_TRIGGER:
		return mp_take_name(p, &obj->trigger.name);
	case MPROT_KIND_PATH:
		return mp_take_name(p, &obj->path.name);
	case MPROT_KIND_GROUP:
		return mp_take_name(p, &obj->group.name);
	case MPROT_KIND_LSP:
		if (mp_accept(p, "dev"))
			return mp_take_device(p, &obj->lsp.dev);
		return mp_label_once(p, MP_LABEL_IN, &obj->lsp.label, &obj->lsp.has,
				     MPROT_A_BINDING_LABEL);
	case MPROT_KIND_NOTIFY:
		return mp_take_name(p, &obj->notify.name);
	case MPROT_KIND_INGRESS:
		return mp_take_name(p, &obj->ingress.name);
	}
	return true;
}

bool mp_parse_object(struct mp_parser *p, struct mp_object *obj)
{
	static bool (*const parsers[MP_KINDS])(struct mp_parser *, struct mp_object *) = {
		[MPROT_KIND_NET] = mp_take_options,
		[MPROT_KIND_PORT] = mp_take_options,
		[MPROT_KIND_TRIGGER] = parse_trigger,
		[MPROT_KIND_PATH] = parse_path,
		[MPROT_KIND_GROUP] = parse_group,
		[MPROT_KIND_LSP] = mp_parse_lsp,
		[MPROT_KIND_NOTIFY] = parse_notify,
		[MPROT_KIND_INGRESS] = mp_parse_ingress,
	};

	if (!take_key(p, obj) || !parsers[obj->kind](p, obj) || !mp_options_apply(obj, p->err))
		return false;
	mp_give_defaults(obj);
	return mp_object_valid(obj, p->err);
}

bool mp_parse_key(struct mp_parser *p, struct mp_object *obj)
{
	return take_key(p, obj) && mp_take_end(p);
}

bool mp_parse_set(struct mp_parser *p, struct mp_object *obj)
{
	static const char *const states[] = { "clear", "fail", NULL };
	uint32_t failed;

	if (obj->kind == MPROT_KIND_NET)
		return *p->word ? mp_take_options(p, obj) && mp_object_valid(obj, p->err) :
				  mp_unexpected(p, "an option");
	if (!take_key(p, obj))
		return false;
	if (obj->kind == MPROT_KIND_GROUP) {
		obj->group.has |= MP_BIT(MPROT_A_GROUP_COMMAND);
		return mp_take_choice(p, mp_command_names, &obj->group.command) && mp_take_end(p);
	}
	if (!mp_take_choice(p, states, &failed))
		return false;
	obj->trigger.has |= MP_BIT(MPROT_A_TRIGGER_FAILED);
	obj->trigger.failed = failed;
	return mp_take_end(p);
}
