// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "binding.h"
#include "keep.h"

static bool has_leg(const struct cover *cover, const char *path)
{
	for (uint32_t i = 0; i < cover->count; i++)
		if (!strcmp(path, name_of(&cover->legs[i], 1, 1).text))
			return true;
	return false;
}

/* FRR's backups have their labels in the binding. */
static bool is_tunnel(const struct keeper *k, const char *name)
{
	const struct mp_object *path = mp_config_object(k->have, MPROT_KIND_PATH, name);

	return path && path->path.hop && path->path.hop->push.count;
}

static bool has_old_bypass(const struct keeper *k, const struct mp_group *group,
			   const struct cover *cover)
{
	mp_for_each(path, &group->paths)
		if (is_tunnel(k, *path) && !has_leg(cover, *path))
			return true;
	return false;
}

static const struct mp_group *group_named(const struct keeper *k, const char *name)
{
	const struct mp_object *obj = mp_config_object(k->have, MPROT_KIND_GROUP, name);

	return obj ? &obj->group : NULL;
}

/* NULL unless the group is on a backup. */
static const char *backup_in_use(const struct keeper *k, const char *name)
{
	const struct mp_group *group;

	if (k->refresh_group)
		k->refresh_group(k->ctx, name);
	group = group_named(k, name);
	if (!group || !group->active || !strcmp(group->active, *group->paths.items))
		return NULL;
	return group->active;
}

enum keeping keep_binding(const struct keeper *k, const struct mp_entry *entry,
			  const struct cover *cover, enum verdict verdict, const char **name)
{
	bool covered = cover && verdict == PROTECTED;
	const struct survey *s = k->survey;
	const struct mp_group *group;
	struct mp_object obj;
	const char *backup;

	if (covered && (!s->settings.frr || cover->offered))
		return KEEP_NOT;
	mp_entry_read(entry, &obj, k->scratch);
	if (obj.lsp.branches.count != 1)
		return KEEP_NOT;
	*name = obj.lsp.branches.items->group;
	group = group_named(k, *name);
	if (!group || (cover && !was_made_for(obj.lsp.branches.items, group, cover)))
		return KEEP_NOT;

	if (cover && s->settings.frr && !s->frr.known && !has_old_bypass(k, group, cover))
		return KEEP_WHILE_FRR_IS_SILENT;

	/*
	 * A label that still has a backup lingers only on one that FRR has withdrawn. What is
	 * left, such as a bypass, may end at the very router that has failed.
	 */
	backup = backup_in_use(k, *name);
	if (!backup || (covered && (is_tunnel(k, backup) || has_leg(cover, backup))))
		return KEEP_NOT;
	return KEEP_LINGERING;
}
