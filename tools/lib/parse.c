// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "format.h"
#include "parse.h"

/* Call these just after accepting a keyword. */
static bool once(struct mp_parser *p, bool seen)
{
	return !seen || mp_fail(p->err, "\"%s\" is given twice", p->word[-1]);
}

static bool room(struct mp_parser *p, uint32_t count, uint32_t limit)
{
	return count < limit || mp_fail(p->err, "\"%s\" is given more than %u times",
					p->word[-1], limit);
}

static bool need(struct mp_parser *p, bool there, const char *what)
{
	return there || mp_fail(p->err, "\"%s\" is missing", what);
}

static bool take_label_once(struct mp_parser *p, enum mp_label_use use, uint32_t *label,
			    uint64_t *has, int attr)
{
	bool seen = *has & MP_BIT(attr);

	*has |= MP_BIT(attr);
	return once(p, seen) && mp_take_label(p, use, label);
}

static bool take_new_name(struct mp_parser *p, struct mp_names *names, const char *kind)
{
	const char *name;

	if (!mp_take_name(p, &name))
		return false;
	if (mp_names_have(names, name))
		return mp_fail(p->err, "%s %s is named twice", kind, name);
	*mp_append(p->arena, names) = name;
	return true;
}

static bool take_option_value(struct mp_parser *p, const struct mp_field *field, void *obj)
{
	const struct mp_option *option = field->option;
	uint64_t value;

	if (field->type == MP_FLAG) {
		MP_MEMBER(bool, field, obj) = true;
		return true;
	}
	if (field->type == MP_STRING)
		return mp_take_name(p, &MP_MEMBER(const char *, field, obj));
	if (field->type == MP_ENUM) {
		uint32_t index;

		if (!mp_take_choice(p, field->names, &index))
			return false;
		mp_field_set(field, obj, index);
		return true;
	}

	if (!(field->type == MP_TIME ? mp_take_time : mp_take_number)(p, &value))
		return false;
	if (value < option->min || value > option->max)
		return mp_fail(p->err, "%s %s is out of range: use %s to %s", field->name,
			       MP_SAFE(p->word[-1]), MP_VALUE(field, option->min),
			       MP_VALUE(field, option->max));
	mp_field_set(field, obj, value);
	return true;
}

/* The last resort for any word: one of the schema's options. */
static bool take_option(struct mp_parser *p, struct mp_object *obj)
{
	mp_for_each_field(field, mp_kinds[obj->kind].schema)
		if (field->option && mp_accept(p, field->name))
			return once(p, mp_field_present(field, obj)) &&
			       take_option_value(p, field, obj);
	return mp_take_end(p);
}

static bool take_options(struct mp_parser *p, struct mp_object *obj)
{
	while (*p->word)
		if (!take_option(p, obj))
			return false;
	return true;
}

static bool options_apply(struct mp_parser *p, const struct mp_object *obj)
{
	mp_for_each_field(field, mp_kinds[obj->kind].schema) {
		const struct mp_condition *only = field->option ? field->option->only : NULL;

		if (only && mp_field_present(field, obj) && !only->holds(obj))
			return mp_fail(p->err, "\"%s\" applies only %s", field->name, only->text);
	}
	return true;
}

static bool has_address(const struct mp_hop *hop)
{
	return hop->via4 || hop->via6;
}

/*
 * Takes "dev DEV", "@via ADDR" if @via is not NULL, or "push LABELS" if @push.
 * Returns whether it met one of them, and in @ok whether that was well formed.
 */
static bool try_hop(struct mp_parser *p, struct mp_hop *hop, const char *via, bool push, bool *ok)
{
	if (mp_accept(p, "dev"))
		*ok = once(p, hop->dev) && mp_take_device(p, &hop->dev);
	else if (via && mp_accept(p, via))
		*ok = once(p, has_address(hop)) && mp_take_address(p, hop);
	else if (push && mp_accept(p, "push"))
		*ok = once(p, hop->push.count) && mp_take_labels(p, &hop->push);
	else
		return false;
	return true;
}

static bool need_neighbour(struct mp_parser *p, const struct mp_hop *hop, const char *via)
{
	return need(p, hop->dev, "dev DEV") && need(p, has_address(hop), via);
}

static bool parse_carrier(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	bool ok = true;

	obj->trigger.hop = hop;
	while (ok && *p->word)
		if (!try_hop(p, hop, NULL, false, &ok))
			ok = take_option(p, obj);
	return ok && need(p, hop->dev, "dev DEV");
}

static bool take_in(struct mp_parser *p, struct mp_trigger *trigger, enum mp_label_use use)
{
	return take_label_once(p, use, &trigger->in, &trigger->has, MPROT_A_TRIGGER_IN);
}

static bool parse_bfd(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_trigger *trigger = &obj->trigger;
	bool ok = true;

	trigger->hop = hop;
	while (ok && *p->word) {
		if (mp_accept(p, "udp")) {
			ok = once(p, trigger->udp);
			trigger->udp = true;
		} else if (mp_accept(p, "in")) {
			ok = take_in(p, trigger, MP_LABEL_IN_OR_POPPED);
		} else if (!try_hop(p, hop, "via", true, &ok)) {
			ok = take_option(p, obj);
		}
	}
	if (!ok || !need_neighbour(p, hop, "via ADDR"))
		return false;
	if (!hop->push.count && !trigger->in)
		return true;
	if (trigger->udp)
		return mp_fail(p->err, "\"udp\" cannot go with \"push\" or \"in\"");
	return need(p, hop->push.count, "push LABELS") && need(p, trigger->in, "in LABEL");
}

static bool parse_alert(struct mp_parser *p, struct mp_object *obj)
{
	bool ok = true;

	while (ok && *p->word)
		ok = mp_accept(p, "in") ? take_in(p, &obj->trigger, MP_LABEL_IN) :
					  take_option(p, obj);
	return ok && need(p, obj->trigger.in, "in LABEL");
}

static bool parse_fis(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_trigger *trigger = &obj->trigger;
	bool ok = true, labelled;

	while (ok && *p->word) {
		if (mp_accept(p, "in"))
			ok = take_in(p, trigger, MP_LABEL_IN);
		else if (mp_accept(p, "label"))
			ok = take_label_once(p, MP_LABEL_ANY, &trigger->label, &trigger->has,
					     MPROT_A_TRIGGER_LABEL);
		else if (!try_hop(p, hop, "from", false, &ok))
			ok = take_option(p, obj);
	}
	if (!ok)
		return false;

	labelled = MP_HAS(trigger, MPROT_A_TRIGGER_LABEL);
	if (!!trigger->in == (hop->dev || has_address(hop) || labelled))
		return mp_fail(p->err,
			       "give either \"in LABEL\" or \"dev DEV from ADDR label LABEL\"");
	if (trigger->in)
		return true;
	trigger->hop = hop;
	return need_neighbour(p, hop, "from ADDR") && need(p, labelled, "label LABEL");
}

static bool parse_trigger(struct mp_parser *p, struct mp_object *obj)
{
	static bool (*const parsers[])(struct mp_parser *, struct mp_object *) = {
		[MPROT_TRIGGER_TYPE_MANUAL] = take_options,
		[MPROT_TRIGGER_TYPE_CARRIER] = parse_carrier,
		[MPROT_TRIGGER_TYPE_BFD] = parse_bfd,
		[MPROT_TRIGGER_TYPE_ALERT] = parse_alert,
		[MPROT_TRIGGER_TYPE_FIS] = parse_fis,
	};

	obj->trigger.has |= MP_BIT(MPROT_A_TRIGGER_TYPE);
	return mp_take_choice(p, mp_trigger_type_names, &obj->trigger.type) &&
	       parsers[obj->trigger.type](p, obj);
}

static bool parse_path(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_path *path = &obj->path;
	bool ok = true;

	while (ok && *p->word) {
		if (mp_accept(p, "local")) {
			ok = once(p, path->local);
			path->local = true;
		} else if (mp_accept(p, "trigger")) {
			ok = room(p, path->triggers.count, MPROT_MAX_TRIGGERS) &&
			     take_new_name(p, &path->triggers, "trigger");
		} else if (!try_hop(p, hop, "via", true, &ok)) {
			ok = take_option(p, obj);
		}
	}
	if (!ok)
		return false;
	if (!path->local) {
		path->hop = hop;
		return need_neighbour(p, hop, "via ADDR");
	}
	if (hop->dev || has_address(hop) || hop->push.count)
		return mp_fail(p->err, "\"local\" cannot go with \"dev\", \"via\" or \"push\"");
	return true;
}

static bool parse_group(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_names *paths = &obj->group.paths;
	uint32_t backups = 0, backups_before = 0;
	const char *working = NULL;
	bool ok = true;

	while (ok && *p->word) {
		if (mp_accept(p, "working")) {
			backups_before = backups;
			ok = once(p, working) && take_new_name(p, paths, "path");
			working = p->word[-1];
		} else if (mp_accept(p, "backup")) {
			ok = room(p, backups++, MPROT_MAX_PATHS - 1) &&
			     take_new_name(p, paths, "path");
		} else {
			ok = take_option(p, obj);
		}
	}
	if (!ok || !need(p, working, "working PATH"))
		return false;
	memmove(paths->items + 1, paths->items, backups_before * sizeof(*paths->items));
	paths->items[0] = working;
	return true;
}

static bool parse_action(struct mp_parser *p, const struct mp_lsp *lsp, struct mp_action *action)
{
	action->has = MP_BIT(MPROT_A_ACTION_TYPE);
	if (!mp_take_choice(p, mp_action_names, &action->type))
		return false;
	if (action->type == MPROT_ACTION_TYPE_KERNEL && lsp->dev)
		return mp_fail(p->err, "a head-end has no stock route to leave to \"kernel\"");
	if (action->type != MPROT_ACTION_TYPE_AS)
		return true;

	if (!mp_take_labels(p, &action->labels))
		return false;
	if (!mp_accept(p, "inner"))
		return true;
	if (mp_accept(p, "swap"))
		return take_label_once(p, MP_LABEL_OUT, &action->inner_swap, &action->has,
				       MPROT_A_ACTION_INNER_SWAP);
	if (mp_accept(p, "push"))
		return take_label_once(p, MP_LABEL_OUT, &action->inner_push, &action->has,
				       MPROT_A_ACTION_INNER_PUSH);
	return mp_unexpected(p, "swap or push");
}

static bool parse_branch(struct mp_parser *p, struct mp_lsp *lsp)
{
	struct mp_branch *branch;
	const char *name;

	if (!room(p, lsp->branches.count, MPROT_MAX_BRANCHES) || !mp_take_name(p, &name))
		return false;
	branch = mp_append(p->arena, &lsp->branches);
	branch->group = name;
	if (!parse_action(p, lsp, mp_append(p->arena, &branch->actions)))
		return false;

	while (mp_accept(p, "on")) {
		struct mp_action *action;

		if (!room(p, branch->actions.count - 1, MPROT_MAX_OVERRIDES) ||
		    !mp_take_name(p, &name))
			return false;
		if (mp_action_on(branch, name)->on)
			return mp_fail(p->err, "\"on %s\" is given twice", name);
		action = mp_append(p->arena, &branch->actions);
		action->on = name;
		if (!parse_action(p, lsp, action))
			return false;
	}
	return true;
}

static bool parse_lsp(struct mp_parser *p, struct mp_object *obj)
{
	bool ok = true;

	while (ok && *p->word)
		ok = mp_accept(p, "group") ? parse_branch(p, &obj->lsp) : take_option(p, obj);
	return ok && need(p, obj->lsp.branches.count, "group NAME ACTION");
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
			ok = take_label_once(p, MP_LABEL_ANY, &target->label, &target->has,
					     MPROT_A_TARGET_LABEL);
		else if (!try_hop(p, hop, "via", true, &ok))
			break;
	}
	if (!ok || !need_neighbour(p, hop, "via ADDR"))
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
			ok = room(p, notify->targets.count, MPROT_MAX_TARGETS) &&
			     parse_target(p, mp_append(p->arena, &notify->targets));
		else
			ok = take_option(p, obj);
	}
	return ok && need(p, notify->sources.count, "trigger|path|group NAME") &&
	       need(p, notify->targets.count, "to dev DEV via ADDR");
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
		return take_label_once(p, MP_LABEL_IN, &obj->lsp.label, &obj->lsp.has,
				       MPROT_A_BINDING_LABEL);
	case MPROT_KIND_NOTIFY:
		return mp_take_name(p, &obj->notify.name);
	}
	return true;
}

bool mp_parse_object(struct mp_parser *p, struct mp_object *obj)
{
	static bool (*const parsers[MP_KINDS])(struct mp_parser *, struct mp_object *) = {
		[MPROT_KIND_NET] = take_options,
		[MPROT_KIND_PORT] = take_options,
		[MPROT_KIND_TRIGGER] = parse_trigger,
		[MPROT_KIND_PATH] = parse_path,
		[MPROT_KIND_GROUP] = parse_group,
		[MPROT_KIND_LSP] = parse_lsp,
		[MPROT_KIND_NOTIFY] = parse_notify,
	};

	if (!take_key(p, obj) || !parsers[obj->kind](p, obj) || !options_apply(p, obj))
		return false;
	mp_normalise(obj);
	return true;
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
		return *p->word ? take_options(p, obj) : mp_unexpected(p, "an option");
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
