// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "format.h"
#include "health.h"

static void explain_failure(FILE *to, const struct mp_config *live, const struct mp_path *path)
{
	const char *separator = " (";

	fprintf(to, "path %s has failed", path->name);
	if (path->hop && path->hop->link != MPROT_LINK_STATE_UP) {
		fprintf(to, " (%s: %s", MP_SAFE(path->hop->dev),
			mp_enum_name(mp_link_names, path->hop->link));
		separator = ", ";
	}
	mp_for_each(name, &path->triggers) {
		const struct mp_object *obj = mp_config_object(live, MPROT_KIND_TRIGGER, *name);

		if (!obj || !obj->trigger.failed)
			continue;
		fprintf(to, "%strigger %s", separator, *name);
		if (obj->trigger.change)
			fprintf(to, ": %s",
				mp_enum_name(mp_cause_names, obj->trigger.change->cause));
		separator = ", ";
	}
	if (*separator == ',')
		fputc(')', to);
}

static bool is_held_by_another(const struct mp_path *path, const struct mp_group *group)
{
	return path->holder && strcmp(path->holder, group->name);
}

/*
 * Says why @group could not use a path, or returns false if it could. Whether it
 * could preempt a backup's holder is for the module to say.
 */
static bool explain_path(FILE *to, const struct mp_config *live, const struct mp_group *group,
			 uint32_t index)
{
	const char *name = group->paths.items[index];
	const struct mp_entry *entry = mp_config_find(live, MPROT_KIND_PATH, name);
	const struct mp_path *path = entry ? &entry->obj->path : NULL;

	if (!path)
		fprintf(to, "path %s is being changed", name);
	else if (path->failed)
		explain_failure(to, live, path);
	else if (path->hop && !path->hop->resolved)
		fprintf(to, "path %s is not ready (next hop %s is not resolved)", name,
			mp_address_text(MP_BUF, path->hop));
	else if (is_held_by_another(path, group) && (group->unprotected || group->alarm || !index))
		fprintf(to, "path %s is taken by %s", name, path->holder);
	else
		return false;
	return true;
}

/* Extra traffic, on a path that is another's backup. */
static bool is_preempted(const struct mp_config *live, const struct mp_group *group)
{
	const struct mp_object *obj = NULL;

	if (group->paths.count == 1)
		obj = mp_config_object(live, MPROT_KIND_PATH, group->paths.items[0]);
	return obj && is_held_by_another(&obj->path, group);
}

static bool explain_group(FILE *to, const struct mp_config *live, const struct mp_group *group)
{
	const char *separator = "";

	if (is_preempted(live, group) && !group->alarm)
		return explain_path(to, live, group, 0);
	if (group->paths.count < 2)
		fputs("it has no backup", to);
	else if (group->state == MPROT_GROUP_STATE_LOCKOUT)
		fprintf(to, "locked out until \"mplsprot group set %s clear\"", group->name);
	else if (group->state == MPROT_GROUP_STATE_FORCED)
		fprintf(to, "forced until \"mplsprot group set %s clear\"", group->name);
	if (ftell(to) && !group->alarm)
		return true;
	if (ftell(to))
		separator = "; ";

	for (uint32_t i = 0; i < group->paths.count; i++) {
		bool active = group->active && !strcmp(group->active, group->paths.items[i]);
		long before = ftell(to);

		if (active && !group->alarm)
			continue;
		fputs(separator, to);
		if (explain_path(to, live, group, i))
			separator = "; ";
		else if (group->alarm)
			fseek(to, before, SEEK_SET);
		else
			return false;
	}
	return true;
}

const char **health_of_groups(const struct mp_config *live, struct mp_arena *arena)
{
	const char **reasons;
	char *text = NULL;
	size_t len;
	FILE *to = mp_need(open_memstream(&text, &len));

	reasons = mp_alloc(arena, live->named[MPROT_KIND_GROUP].count * sizeof(*reasons));
	mp_for_each_entry(entry, live, MPROT_KIND_GROUP) {
		rewind(to);
		if (!explain_group(to, live, &entry->obj->group))
			continue;
		fputc('\0', to);
		fflush(to);
		reasons[entry->id] = mp_copy(arena, text, len);
	}
	fclose(to);
	free(text);
	return reasons;
}
