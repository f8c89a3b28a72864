// SPDX-License-Identifier: GPL-2.0-only
#include "config/file.h"
#include "grammar/format.h"
#include "grammar/parse.h"
#include "grammar/rules.h"

struct reading {
	struct mp_config *cfg;
	struct mp_object net;	/* gathers every "net set" */
	uint32_t net_line;
	struct mp_patterns patterns;
};

static bool parse_command(struct reading *r, struct mp_parser *p, uint32_t line)
{
	struct mp_object obj = { 0 };
	uint32_t kind;

	if (mp_accept(p, "mplsprot"))
		return mp_fail(p->err, "leave out \"mplsprot\" in a file");
	if (!mp_take_choice(p, mp_kind_names, &kind))
		return false;
	if (kind == MPROT_KIND_NET) {
		r->net_line = line;
		return mp_accept(p, "set") ? mp_parse_set(p, &r->net) : mp_unexpected(p, "set");
	}
	if (mp_kinds[kind].set && mp_accept(p, "set"))
		return mp_fail(p->err, "\"%s set\" changes state, which a file does not hold",
			       mp_kind_names[kind]);
	if (!mp_accept(p, "add") && !mp_accept(p, "replace"))
		return mp_unexpected(p, "add");

	obj.kind = kind;
	return mp_parse_object(p, &obj) && mp_config_add(r->cfg, &obj, line, p->err);
}

static bool read_command(struct mp_parser *p, uint32_t line, void *ctx)
{
	struct reading *r = ctx;
	const struct mp_encoded_binding *binding = mp_patterns_match(&r->patterns, p->word);

	/* The parser reports a label that is bound twice. */
	return (binding && mp_config_add_encoded(r->cfg, binding, line)) || parse_command(r, p, line);
}

bool mp_file_read(struct mp_config *cfg, FILE *file, struct mp_report *report)
{
	struct reading r = { .cfg = cfg };
	struct mp_error err;

	mp_file_each_line(file, report, read_command, &r);
	mp_patterns_free(&r.patterns);
	r.net.kind = MPROT_KIND_NET;
	mp_normalise(&r.net);
	mp_config_add(cfg, &r.net, r.net_line, &err);

	/* An object that did not parse would make each of its users an error too. */
	if (!report->errors)
		mp_config_check(cfg, report);
	if (report->errors > MP_MAX_ERRORS)
		fprintf(report->to, "%s: there are more errors\n", report->name);
	return !report->errors;
}

static unsigned int drop_idle_actions(const struct mp_config *cfg, struct mp_branch *branch)
{
	uint32_t count = branch->actions.count, kept = 0;
	const struct mp_object *group;

	if (count == 1)
		return 0;
	group = mp_config_object(cfg, MPROT_KIND_GROUP, branch->group);
	mp_for_each(action, &branch->actions)
		if (!action->on || !group || mp_names_have(&group->group.paths, action->on))
			branch->actions.items[kept++] = *action;
	branch->actions.count = kept;
	return count - kept;
}

unsigned long mp_file_write_object(const struct mp_config *cfg, struct mp_object *obj, FILE *file)
{
	unsigned long left_out = 0;

	if (obj->kind == MPROT_KIND_LSP)
		mp_for_each(branch, &obj->lsp.branches)
			left_out += drop_idle_actions(cfg, branch);
	mp_format_line(file, obj);
	return left_out;
}

unsigned long mp_file_write_kind(const struct mp_config *cfg, enum mprot_kind kind, FILE *file)
{
	struct mp_arena arena = { 0 };
	unsigned long left_out = 0;
	struct mp_object obj;

	mp_for_each_entry(entry, cfg, kind) {
		if (entry->owner)
			continue;
		mp_entry_read(entry, &obj, &arena);
		left_out += mp_file_write_object(cfg, &obj, file);
		mp_arena_reuse(&arena);
	}
	mp_arena_free(&arena);
	return left_out;
}

unsigned long mp_file_write(const struct mp_config *cfg, FILE *file)
{
	unsigned long left_out = 0;

	for (int kind = 0; kind < MP_KINDS; kind++)
		left_out += mp_file_write_kind(cfg, kind, file);
	return left_out;
}
