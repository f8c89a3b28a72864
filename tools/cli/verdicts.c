// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "host/health.h"
#include "verdicts.h"

enum { BOUND = 1, DELIVERS = 2, LED_TO = 4 };

void verdicts_start(struct verdicts *v, const struct mp_config *live, struct stock *stock)
{
	*v = (struct verdicts){ .live = live };
	v->reasons = mp_alloc(&v->arena, live->named[MPROT_KIND_GROUP].count * sizeof(*v->reasons));
	v->labels = mp_need(calloc(MP_LABEL_MAX + 1, 1));
	obstacles_start(&v->obstacles, live, stock);
}

static const char *kept(struct verdicts *v, const char *text)
{
	return text ? mp_copy_text(&v->arena, text) : NULL;
}

static void note_onward_labels(struct verdicts *v, const struct mp_lsp *lsp,
			       const struct mp_branch *branch, const struct mp_entry *group)
{
	const struct mp_names *paths = &group->obj->group.paths;

	mp_for_each(name, paths) {
		const struct mp_object *path = mp_config_object(v->live, MPROT_KIND_PATH, *name);
		const struct mp_labels *labels = &mp_action_on(branch, *name)->labels;

		if (!path || !path->path.local || !labels->count || *labels->items < MP_LABEL_MIN)
			continue;
		v->labels[*labels->items] |= LED_TO;
		*mp_append(&v->arena, &v->onward) = (struct onward){
			.label = *labels->items, .group = group->id, .head_end = kept(v, lsp->dev),
			.working = name == paths->items ? NULL : *paths->items,
		};
	}
}

/* A group gives the first obstacle that any of its bindings meets. */
void verdicts_see_binding(struct verdicts *v, const struct mp_lsp *lsp)
{
	struct mp_error why;

	if (!lsp->dev && !lsp->stale)
		v->labels[lsp->label] |= BOUND;

	mp_for_each(branch, &lsp->branches) {
		const struct mp_entry *group = mp_config_find(v->live, MPROT_KIND_GROUP, branch->group);

		if (!group)
			continue;
		if (!lsp->dev && !group->obj->group.alarm)
			v->labels[lsp->label] |= DELIVERS;
		if (!lsp->dev && !v->live->named[MPROT_KIND_PORT].count)
			*mp_append(&v->arena, &v->portless) =
				(struct portless){ lsp->label, group->id, lsp->owner };
		note_onward_labels(v, lsp, branch, group);
		if (!v->reasons[group->id] && !branch_is_clear(&v->obstacles, lsp, branch, &why))
			v->reasons[group->id] = kept(v, why.text);
	}
}

static bool leads_on(struct verdicts *v, const struct onward *next, struct mp_error *why)
{
	if (!(v->labels[next->label] & BOUND))
		return onward_label_is_clear(&v->obstacles, next->label, next->head_end,
					     next->working, why);
	return v->labels[next->label] & DELIVERS ||
	       mp_fail(why, "a local path leads to label %u, whose group has no usable path: give the local path that group's triggers, so that it fails too",
		       next->label);
}

void verdicts_finish(struct verdicts *v)
{
	struct mp_error why;

	mp_for_each(alone, &v->portless)
		if (!v->reasons[alone->group] && !(v->labels[alone->label] & LED_TO) &&
		    !label_has_a_port(&v->obstacles, alone->label, alone->owner, &why))
			v->reasons[alone->group] = kept(v, why.text);
	mp_for_each(next, &v->onward)
		if (!v->reasons[next->group] && !leads_on(v, next, &why))
			v->reasons[next->group] = kept(v, why.text);

	mp_for_each_entry(entry, v->live, MPROT_KIND_GROUP) {
		const char *state = health_of_group(v->live, &entry->obj->group, &v->arena);
		const char *obstacle = v->reasons[entry->id];
		char *both;

		v->reasons[entry->id] = state ?: obstacle;
		if (!state || !obstacle)
			continue;
		both = mp_alloc(&v->arena, strlen(state) + sizeof("; ") + strlen(obstacle));
		sprintf(both, "%s; %s", state, obstacle);
		v->reasons[entry->id] = both;
	}
}

void verdicts_free(struct verdicts *v)
{
	obstacles_free(&v->obstacles);
	free(v->labels);
	mp_arena_free(&v->arena);
}
