// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "config/file.h"

struct checker {
	const struct mp_config *cfg;
	struct mp_report *report;
	uint32_t line;
};

static void warn_of(struct checker *c, enum mprot_kind kind, const char *name, const char *text)
{
	if (c->report->warn)
		fprintf(c->report->to, "%s:%u: warning: %s %s %s\n", c->report->name, c->line,
			mp_kind_names[kind], name, text);
}

static const struct mp_object *resolve(struct checker *c, enum mprot_kind kind, const char *name)
{
	const struct mp_object *obj = mp_config_object(c->cfg, kind, name);

	if (!obj)
		mp_report(c->report, c->line, "%s %s is not defined", mp_kind_names[kind], name);
	return obj;
}

static void check_device(struct checker *c, const char *dev, const char *what)
{
	const struct mp_entry *head = mp_config_find(c->cfg, MPROT_KIND_LSP, dev);

	if (head)
		mp_report(c->report, c->line,
			  "a %s cannot be on the head-end device of line %u", what, head->line);
}

/* Only a warning: triggers are made before head-ends, so the first "apply" succeeds. */
static void check_trigger(struct checker *c, const struct mp_trigger *trigger)
{
	if (trigger->hop && mp_config_find(c->cfg, MPROT_KIND_LSP, trigger->hop->dev))
		warn_of(c, MPROT_KIND_TRIGGER, trigger->name,
			"is on a head-end device, and cannot be added or changed while that exists");
}

static void check_path(struct checker *c, const struct mp_path *path)
{
	if (path->hop)
		check_device(c, path->hop->dev, "port or path");
	mp_for_each(name, &path->triggers)
		resolve(c, MPROT_KIND_TRIGGER, *name);
}

static void check_psc(struct checker *c, const struct mp_group *group, const struct mp_path *backup)
{
	if (!mp_path_suits_psc(backup))
		mp_report(c->report, c->line,
			  "psc cannot run on path %s, which is local or exclusive", backup->name);
	else if (!mp_psc_labels_fit(group, backup))
		mp_report(c->report, c->line, "path %s and psc push more than %d labels together",
			  backup->name, MPROT_MAX_LABELS);
}

static void check_group(struct checker *c, const struct mp_group *group)
{
	const struct mp_object *obj;

	mp_for_each(name, &group->paths) {
		obj = resolve(c, MPROT_KIND_PATH, *name);
		if (obj && obj->path.exclusive && group->duplicate)
			mp_report(c->report, c->line,
				  "cannot duplicate onto path %s, which is exclusive", *name);
		if (obj && obj->path.exclusive && group->shared)
			mp_report(c->report, c->line,
				  "a group that shares load cannot have path %s, which is exclusive", *name);
		if (obj && group->psc_in && name > group->paths.items)
			check_psc(c, group, &obj->path);
	}
	obj = group->announce ? resolve(c, MPROT_KIND_TRIGGER, group->announce) : NULL;
	if (obj && !mp_trigger_is_lsp_bfd(&obj->trigger))
		mp_report(c->report, c->line,
			  "trigger %s cannot announce: that takes bfd with \"push\" and \"in\"",
			  group->announce);
}

static void check_member(struct checker *c, const struct mp_object *obj, const char *path)
{
	if (obj && path && !mp_names_have(&obj->group.paths, path))
		mp_report(c->report, c->line, "path %s is not in group %s", path, obj->group.name);
}

static void check_branch(struct checker *c, const struct mp_branch *branch)
{
	const struct mp_object *group = resolve(c, MPROT_KIND_GROUP, branch->group);

	mp_for_each(action, &branch->actions)
		check_member(c, group, action->on);
}

static void check_lsp(struct checker *c, const struct mp_lsp *lsp)
{
	if (lsp->from_group)
		check_member(c, resolve(c, MPROT_KIND_GROUP, lsp->from_group), lsp->from_path);
	mp_for_each(branch, &lsp->branches)
		check_branch(c, branch);
}

static bool holds_on(const struct mp_entry *binding, const char *group)
{
	struct mp_arena arena = { 0 };
	struct mp_object obj;
	bool holds;

	mp_entry_read(binding, &obj, &arena);
	holds = obj.lsp.hold && !strcmp(obj.lsp.branches.items->group, group);
	mp_arena_free(&arena);
	return holds;
}

static void check_ingress(struct checker *c, const struct mp_ingress *ingress)
{
	const struct mp_entry *binding = mp_config_label(c->cfg, ingress->hold_with);

	check_device(c, ingress->hop->dev, "port or path");
	check_branch(c, ingress->branch);
	if (ingress->hold_with && !(binding && holds_on(binding, ingress->branch->group)))
		warn_of(c, MPROT_KIND_INGRESS, ingress->name,
			"will hold nothing: \"hold-with\" takes a binding with \"hold\", and the same group");
}

static void check_notify(struct checker *c, const struct mp_notify *notify)
{
	mp_for_each(source, &notify->sources) {
		const struct mp_object *obj = resolve(c, source->kind, source->name);

		if (obj && notify->claim && !obj->path.exclusive)
			warn_of(c, MPROT_KIND_PATH, source->name, "is claimed, but not exclusive");
	}
	mp_for_each(target, &notify->targets)
		check_device(c, target->hop->dev, "target");
}

static void check_object(struct checker *c, const struct mp_object *obj)
{
	switch (obj->kind) {
	case MPROT_KIND_PORT:
		check_device(c, obj->port.dev, "port or path");
		break;
	case MPROT_KIND_TRIGGER:
		check_trigger(c, &obj->trigger);
		break;
	case MPROT_KIND_PATH:
		check_path(c, &obj->path);
		break;
	case MPROT_KIND_GROUP:
		check_group(c, &obj->group);
		break;
	case MPROT_KIND_LSP:
		check_lsp(c, &obj->lsp);
		break;
	case MPROT_KIND_NOTIFY:
		check_notify(c, &obj->notify);
		break;
	case MPROT_KIND_INGRESS:
		check_ingress(c, &obj->ingress);
		break;
	default:
		break;
	}
}

static void check_sessions(struct checker *c, struct mp_arena *arena)
{
	struct mp_entries sessions = mp_config_sessions(c->cfg, arena);
	uint32_t count = 0;

	mp_for_each_entry(entry, c->cfg, MPROT_KIND_TRIGGER)
		if (entry->obj->trigger.type == MPROT_TRIGGER_TYPE_BFD &&
		    count++ == MPROT_MAX_SESSIONS)
			mp_report(c->report, entry->line, "a namespace has %d BFD sessions at most",
				  MPROT_MAX_SESSIONS);

	for (uint32_t i = 1; i < sessions.count; i++) {
		const struct mp_entry *a = sessions.items[i - 1], *b = sessions.items[i];
		const struct mp_entry *first = a->line < b->line ? a : b;

		if (mp_bfd_are_rivals(&a->obj->trigger, &b->obj->trigger))
			mp_report(c->report, (first == a ? b : a)->line,
				  "trigger %s on line %u %s with the same %s",
				  first->obj->trigger.name, first->line,
				  a->obj->trigger.type == MPROT_TRIGGER_TYPE_BFD ?
				  "is a BFD session" : "measures loss",
				  a->obj->trigger.in >= MP_LABEL_MIN ? "\"in\" label" :
								       "neighbour");
	}
}

static void check_psc_labels(struct checker *c, struct mp_arena *arena)
{
	struct mp_entries groups = mp_config_psc_groups(c->cfg, arena);

	for (uint32_t i = 1; i < groups.count; i++) {
		const struct mp_entry *a = groups.items[i - 1], *b = groups.items[i];
		const struct mp_entry *first = a->line < b->line ? a : b;

		if (!mp_psc_cmp(&a, &b))
			mp_report(c->report, (first == a ? b : a)->line,
				  "group %s on line %u has the same \"psc in\" label",
				  first->obj->group.name, first->line);
	}
}

static int ingress_cmp(const void *a, const void *b)
{
	const struct mp_entry *x = *(const struct mp_entry **)a, *y = *(const struct mp_entry **)b;

	return mp_ingress_key_cmp(&x->obj->ingress, &y->obj->ingress) ?: (int)x->line - (int)y->line;
}

static void check_ingresses(struct checker *c, struct mp_arena *arena)
{
	struct mp_entries all = c->cfg->named[MPROT_KIND_INGRESS];

	if (!all.count)
		return;
	all.items = mp_copy(arena, all.items, all.count * sizeof(*all.items));
	qsort(all.items, all.count, sizeof(*all.items), ingress_cmp);
	for (uint32_t i = 1; i < all.count; i++) {
		const struct mp_entry *first = all.items[i - 1], *second = all.items[i];

		if (!mp_ingress_key_cmp(&first->obj->ingress, &second->obj->ingress))
			mp_report(c->report, second->line,
				  "ingress %s on line %u has the same next hop and label",
				  first->obj->ingress.name, first->line);
	}
}

void mp_config_check(const struct mp_config *cfg, struct mp_report *report)
{
	struct checker c = { .cfg = cfg, .report = report };
	struct mp_arena arena = { 0 };
	struct mp_object obj;

	check_sessions(&c, &arena);
	check_psc_labels(&c, &arena);
	check_ingresses(&c, &arena);
	for (int kind = 0; kind < MP_KINDS; kind++) {
		mp_for_each(entry, kind == MPROT_KIND_LSP ? &cfg->samples : &cfg->named[kind]) {
			mp_arena_reuse(&arena);
			mp_entry_read(*entry, &obj, &arena);
			c.line = (*entry)->line;
			check_object(&c, &obj);
		}
	}
	mp_arena_free(&arena);
}
