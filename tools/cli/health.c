// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "format.h"
#include "health.h"

struct survey {
	const struct mp_config *live;
	const struct mp_group **holders;	/* of exclusive paths, by their entries' ids */
};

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

/* Says why @group could not use a path, or returns false if it could. */
static bool explain_path(FILE *to, const struct survey *s, const struct mp_group *group,
			 uint32_t index)
{
	const char *name = group->paths.items[index];
	const struct mp_entry *entry = mp_config_find(s->live, MPROT_KIND_PATH, name);
	const struct mp_path *path = entry ? &entry->obj->path : NULL;
	const struct mp_group *holder = entry && index ? s->holders[entry->id] : NULL;

	if (!path)
		fprintf(to, "path %s is being changed", name);
	else if (path->failed)
		explain_failure(to, s->live, path);
	else if (path->hop && !path->hop->resolved)
		fprintf(to, "path %s is not ready (next hop %s is not resolved)", name,
			mp_address_text(MP_BUF, path->hop));
	else if (holder && holder != group && holder->priority >= group->priority)
		fprintf(to, "path %s is taken by group %s", name, holder->name);
	else
		return false;
	return true;
}

static bool explain_group(FILE *to, const struct survey *s, const struct mp_group *group)
{
	const char *separator = "";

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
		if (explain_path(to, s, group, i))
			separator = "; ";
		else if (group->alarm)
			fseek(to, before, SEEK_SET);
		else
			return false;
	}
	return true;
}

static void find_holders(struct survey *s)
{
	mp_for_each_entry(entry, s->live, MPROT_KIND_GROUP) {
		const struct mp_group *group = &entry->obj->group;
		const struct mp_entry *path;

		if (!group->active || !group->paths.count ||
		    !strcmp(group->active, group->paths.items[0]))
			continue;
		path = mp_config_find(s->live, MPROT_KIND_PATH, group->active);
		if (path && path->obj->path.exclusive)
			s->holders[path->id] = group;
	}
}

const char **health_of_groups(const struct mp_config *live, struct mp_arena *arena)
{
	const char **reasons;
	struct survey s = { .live = live };
	char *text = NULL;
	size_t len;
	FILE *to = mp_need(open_memstream(&text, &len));

	reasons = mp_alloc(arena, live->named[MPROT_KIND_GROUP].count * sizeof(*reasons));
	s.holders = mp_alloc(arena, live->named[MPROT_KIND_PATH].count * sizeof(*s.holders));
	find_holders(&s);

	mp_for_each_entry(entry, live, MPROT_KIND_GROUP) {
		rewind(to);
		if (!explain_group(to, &s, &entry->obj->group))
			continue;
		fputc('\0', to);
		fflush(to);
		reasons[entry->id] = mp_copy(arena, text, len);
	}
	fclose(to);
	free(text);
	return reasons;
}
