// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "binding.h"
#include "keep.h"

static const struct mp_path *path_named(const struct keeper *k, const char *name)
{
	const struct mp_object *obj = mp_config_object(k->have, MPROT_KIND_PATH, name);

	return obj && obj->path.hop ? &obj->path : NULL;
}

static const struct mp_group *group_named(const struct keeper *k, const char *name)
{
	const struct mp_object *obj = mp_config_object(k->have, MPROT_KIND_GROUP, name);

	return obj ? &obj->group : NULL;
}

static bool has_leg(const struct cover *cover, const char *path)
{
	for (uint32_t i = 0; i < cover->count; i++)
		if (!strcmp(path, name_of(&cover->legs[i], 1, 1).text))
			return true;
	return false;
}

static bool is_bypass(const struct mp_path *path)
{
	return path && path->hop->push.count && !is_computed_name(path->name);
}

static bool has_old_bypass(const struct keeper *k, const struct mp_group *group,
			   const struct cover *cover)
{
	mp_for_each(path, &group->paths)
		if (is_bypass(path_named(k, *path)) && !has_leg(cover, *path))
			return true;
	return false;
}

/* NULL unless the group has left a working path. A drain is no emergency, and does not count. */
static const struct mp_path *backup_in_use(const struct keeper *k, const char *name)
{
	const struct mp_group *group;

	if (k->refresh_group)
		k->refresh_group(k->ctx, name);
	group = group_named(k, name);
	for (uint32_t i = 0; group && group->active && i < mp_group_working(group); i++) {
		const struct mp_path *working = path_named(k, group->paths.items[i]);

		if (working && !mp_group_uses(group, working->name) && (!working->drained || working->failed))
			return path_named(k, group->active);
	}
	return NULL;
}

/* Labels may have been withdrawn, or routers have failed, since it was worked out. */
static bool still_leads(const struct keeper *k, const struct mp_branch *branch, const struct mp_path *path)
{
	struct stack labels = stack_of(mp_action_on(branch, path->name)->labels);
	struct stack tunnel = stack_of(path->hop->push);
	const struct survey *s = k->coverer->survey;
	struct neighbour to = neighbour_of(path->hop);

	/* One that has lost its first adjacency is a second failure (RFC 8333, section 5.3). */
	if (is_computed_name(path->name) && s->igp_known && !igp_adjacency(&s->igp, &to))
		return false;
	return is_bypass(path) || repair_still_leads(&k->coverer->repairer, &to, &tunnel, &labels);
}

/* The module has the last word on this: see its model/tie.h. */
static bool is_held(const struct mp_lsp *lsp, const struct mp_path *backup)
{
	if (!lsp->hold || backup->failed)
		return false;
	return MP_HAS(backup, MPROT_A_PATH_PROBE) ? backup->probe == MPROT_PROBE_STATE_VERIFIED :
						    !lsp->reprove;
}

/* Only a neighbour on a device that the old route did not use can be told to have sent a packet back. */
static bool may_loop(const struct mp_lsp *lsp, const struct cover *cover)
{
	for (uint32_t i = 0; i < cover->primaries; i++) {
		bool is_new = true;

		mp_for_each(hop, &lsp->route)
			is_new &= strcmp(hop->dev, cover->legs[i].to.dev) != 0;
		if (is_new)
			return true;
	}
	return false;
}

enum keeping keep_binding(const struct keeper *k, const struct mp_entry *entry,
			  const struct cover *cover, enum verdict verdict, const char **name)
{
	bool covered = cover && verdict == PROTECTED, same_route;
	const struct survey *s = k->coverer->survey;
	const struct mp_branch *branch;
	const struct mp_group *group;
	const struct mp_path *backup;
	struct mp_object obj;

	mp_entry_read(entry, &obj, k->scratch);
	if (obj.lsp.branches.count != 1)
		return KEEP_NOT;
	branch = obj.lsp.branches.items;
	*name = branch->group;
	group = group_named(k, *name);
	if (!group)
		return KEEP_NOT;

	same_route = !cover || was_made_for(branch, group, cover);
	if (same_route && cover && s->settings.frr && !s->igp_known && group->paths.count > 1 &&
	    !has_old_bypass(k, group, cover))
		return KEEP_WHILE_FRR_IS_SILENT;
	if (same_route ? covered && !s->settings.frr : !obj.lsp.hold && !obj.lsp.settle)
		return KEEP_NOT;

	backup = backup_in_use(k, *name);
	if (!backup && !same_route)
		return obj.lsp.settle && may_loop(&obj.lsp, cover) ? KEEP_SETTLING : KEEP_NOT;
	if (!backup)
		return !cover && obj.lsp.bridge ? KEEP_BRIDGED : KEEP_NOT;
	if (!same_route)
		return is_held(&obj.lsp, backup) && still_leads(k, branch, backup) ? KEEP_HELD : KEEP_NOT;

	/*
	 * With another backup to go to, it lingers only on one that the topology no longer gives. The
	 * new one may rest on routes that others do not have yet, or end at the router that has failed.
	 */
	if (covered && (is_bypass(backup) || has_leg(cover, backup->name) || backup->failed ||
			!still_leads(k, branch, backup)))
		return KEEP_NOT;
	return KEEP_LINGERING;
}
