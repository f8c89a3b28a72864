// SPDX-License-Identifier: GPL-2.0-only
/*
 * Objects are made before their users and deleted after them. Two things need
 * more care.
 *
 * A group and its bindings cannot change at once, yet a binding's labels mean
 * something only on the paths that they were written for. So while a group
 * changes its paths, each binding that changes too has a form that is right for
 * the old paths and the new.
 *
 * No two sessions of a type may listen to the same neighbour or label. If another
 * trigger is to take a session's place, the old one is first made a manual
 * trigger, which keeps the paths that name it valid. Likewise a group stops its
 * protection state coordination (PSC) before another takes over its label. A
 * session that has several owners stays with its trigger.
 */
#include <stdlib.h>
#include <string.h>

#include "config/diff.h"
#include "text/values.h"

struct builder {
	struct mp_diff *diff;
	const struct mp_config *have, *want;
	struct mp_entries sessions;	/* of @want */
	struct mp_entries psc_groups;	/* likewise */
	struct mp_entries late;		/* bindings that wait for their groups */
	struct mp_arena scratch;
	struct mp_error *err;
	bool failed;
};

static const struct mp_action drop = {
	.has = MP_BIT(MPROT_A_ACTION_TYPE),
	.type = MPROT_ACTION_TYPE_DROP,
};

/* The object as the steps so far leave it. Not to be asked after its final step. */
static inline const struct mp_entry *current(const struct builder *b, const struct mp_entry *key)
{
	return mp_config_match(&b->diff->interim, key) ?: mp_config_match(b->have, key);
}

static inline void add_step(struct mp_diff *diff, const struct mp_entry *from, const struct mp_entry *to)
{
	if (!mp_entry_same(from, to))
		*mp_append(&diff->interim.arena, &diff->steps) = (struct mp_step){ from, to };
}

static inline void step(struct builder *b, const struct mp_entry *from, const struct mp_entry *to)
{
	add_step(b->diff, from, to);
}

/* A binding too large to hold the labels of both old and new paths drops packets meanwhile. */
static const struct mp_entry *add_dropping(struct builder *b, const struct mp_object *binding,
					   uint32_t line)
{
	struct mp_branch branch = { .group = binding->lsp.branches.items->group };
	struct mp_object dropping = *binding;

	*mp_append(&b->scratch, &branch.actions) = drop;
	dropping.lsp.branches.items = &branch;
	dropping.lsp.branches.count = 1;
	return mp_config_add(&b->diff->interim, &dropping, line, b->err);
}

static void step_to_interim(struct builder *b, const struct mp_entry *key,
			    const struct mp_object *obj)
{
	const struct mp_entry *final = mp_config_match(b->want, key);
	uint32_t line = final ? final->line : 0;
	const struct mp_entry *to = mp_config_add(&b->diff->interim, obj, line, b->err);

	if (!to && obj->kind == MPROT_KIND_LSP)
		to = add_dropping(b, obj, line);
	if (to)
		step(b, mp_config_match(b->have, key), to);
	else
		b->failed = true;
}

static void update(struct builder *b, enum mprot_kind kind)
{
	mp_for_each_entry(entry, b->want, kind)
		step(b, current(b, entry), entry);
}

/* Whether the diff may change an object that is there. */
static bool is_ours(const struct builder *b, const struct mp_entry *entry)
{
	return mp_entry_has_owner(entry, b->diff->owner) || mp_config_match(b->want, entry);
}

static void prune(struct builder *b, enum mprot_kind kind)
{
	mp_for_each_entry(entry, b->have, kind)
		if (!mp_config_match(b->want, entry) && is_ours(b, entry))
			step(b, current(b, entry), NULL);
}

static bool is_succeeded(const struct mp_entry *entry, const struct mp_entries *successors,
			 int (*cmp)(const void *, const void *))
{
	const struct mp_entry **successor = NULL;

	if (successors->count)
		successor = bsearch(&entry, successors->items, successors->count, sizeof(*successor), cmp);
	return successor && strcmp(mp_name((*successor)->obj), mp_name(entry->obj));
}

/* It may have several, and a source that differs does not always tell them apart. */
static bool has_multihop_successor(const struct builder *b, const struct mp_entry *entry)
{
	const struct mp_trigger *present = &entry->obj->trigger;

	if (mp_entry_same(entry, mp_config_match(b->want, entry)))
		return false;
	mp_for_each(wanted, &b->sessions)
		if (mp_bfd_are_rivals(present, &(*wanted)->obj->trigger) &&
		    strcmp(present->name, (*wanted)->obj->trigger.name))
			return true;
	return false;
}

static bool loses_session(const struct builder *b, const struct mp_entry *trigger)
{
	if (!trigger || !mp_trigger_is_session(&trigger->obj->trigger))
		return false;
	return trigger->obj->trigger.multihop ? has_multihop_successor(b, trigger) :
						is_succeeded(trigger, &b->sessions, mp_session_cmp);
}

static bool stops_announcing(const struct builder *b, const char *trigger)
{
	const struct mp_object *wanted = mp_config_object(b->want, MPROT_KIND_TRIGGER, trigger);
	const struct mp_entry *present = mp_config_find(b->have, MPROT_KIND_TRIGGER, trigger);

	if (wanted && !mp_trigger_is_lsp_bfd(&wanted->trigger))
		return true;
	/* Adding or removing MEP-IDs (RFC 6428) makes a new session. */
	if (wanted && present && !wanted->trigger.mep != !present->obj->trigger.mep)
		return true;
	return loses_session(b, present);
}

static bool loses_psc(const struct builder *b, const struct mp_entry *group)
{
	const struct mp_names *paths = &group->obj->group.paths;
	const struct mp_object *backup;

	backup = mp_config_object(b->want, MPROT_KIND_PATH, paths->items[paths->count - 1]);
	if (backup && !(mp_path_suits_psc(&backup->path) &&
			mp_psc_labels_fit(&group->obj->group, &backup->path)))
		return true;
	return is_succeeded(group, &b->psc_groups, mp_psc_cmp);
}

static void remove_psc(struct mp_group *group)
{
	group->has &= ~(MP_BIT(MPROT_A_GROUP_PSC_IN) | MP_BIT(MPROT_A_GROUP_PSC_RAPID) |
			MP_BIT(MPROT_A_GROUP_PSC_REFRESH) | MP_BIT(MPROT_A_GROUP_AUTH) |
			MP_BIT(MPROT_A_GROUP_KEY_ID) | MP_BIT(MPROT_A_GROUP_ACCEPT_KEY_ID));
	group->psc_push.count = 0;
	group->auth = (struct mp_auth){ 0 };
}

/* A group lets go of a trigger, a label or a backup that is about to be put to another use. */
static void release_groups(struct builder *b)
{
	mp_for_each_entry(entry, b->have, MPROT_KIND_GROUP) {
		struct mp_object obj = *entry->obj;
		bool announce = obj.group.announce && stops_announcing(b, obj.group.announce);
		bool psc = obj.group.psc_in && loses_psc(b, entry);

		if (announce)
			obj.group.announce = NULL;
		if (psc)
			remove_psc(&obj.group);
		if ((announce || psc) && is_ours(b, entry))
			step_to_interim(b, entry, &obj);
	}
}

bool mp_may_replace(const struct mp_entry *present, const struct mp_object *wanted,
		    struct mp_error *err)
{
	if (!present || !wanted || wanted->kind != MPROT_KIND_TRIGGER ||
	    !mp_several_owners(present->obj).count)
		return true;
	if (wanted->trigger.type == MPROT_TRIGGER_TYPE_BFD &&
	    !mp_bfd_key_cmp(&present->obj->trigger, &wanted->trigger))
		return true;
	return mp_fail(err, "trigger %s must stay the same BFD session, as the owner %s has it too: give the new one another name",
		       wanted->trigger.name,
		       MP_OWNER_TEXT(mp_entry_other_owner(present, MPROT_OWNER_OPERATOR)));
}

/* Whether the session is another owner's, and so cannot pass to another name. */
static bool is_pinned(const struct builder *b, const struct mp_entry *trigger)
{
	return !is_ours(b, trigger) || mp_several_owners(trigger->obj).count;
}

static bool keeps_others_sessions(const struct builder *b)
{
	mp_for_each_entry(entry, b->have, MPROT_KIND_TRIGGER) {
		const char *name = mp_name(entry->obj);

		if (loses_session(b, entry) && is_pinned(b, entry))
			return mp_fail(b->err, "the BFD session of trigger %s cannot pass to another name, as the owner %s has it: to share it, use that name",
				       name, MP_OWNER_TEXT(mp_entry_other_owner(entry, b->diff->owner)));
		if (!mp_may_replace(entry, mp_config_object(b->want, MPROT_KIND_TRIGGER, name), b->err))
			return false;
	}
	return true;
}

static void release_sessions(struct builder *b)
{
	mp_for_each_entry(entry, b->have, MPROT_KIND_TRIGGER) {
		struct mp_object manual = { .kind = MPROT_KIND_TRIGGER };

		if (!loses_session(b, entry) || is_pinned(b, entry))
			continue;
		manual.trigger.name = entry->obj->trigger.name;
		manual.trigger.type = MPROT_TRIGGER_TYPE_MANUAL;
		manual.trigger.has = MP_BIT(MPROT_A_TRIGGER_TYPE);
		if (entry->owner)
			mp_set_owner(&manual, entry->owner);
		step_to_interim(b, entry, &manual);
	}
}

static bool is_used_with_others(const struct mp_config *cfg, const char *path)
{
	mp_for_each_entry(entry, cfg, MPROT_KIND_GROUP)
		if ((entry->obj->group.duplicate || entry->obj->group.shared) &&
		    mp_names_have(&entry->obj->group.paths, path))
			return true;
	return false;
}

/* A path cannot become exclusive until no group that has it duplicates, or shares load. */
static void update_paths(struct builder *b)
{
	mp_for_each_entry(entry, b->want, MPROT_KIND_PATH) {
		const struct mp_entry *from = current(b, entry);
		struct mp_object shared = *entry->obj;

		if (from && shared.path.exclusive && !from->obj->path.exclusive &&
		    is_used_with_others(b->have, shared.path.name)) {
			shared.path.exclusive = false;
			step_to_interim(b, from, &shared);
		} else {
			step(b, from, entry);
		}
	}
}

static void finish_paths(struct builder *b)
{
	mp_for_each_entry(entry, &b->diff->interim, MPROT_KIND_PATH)
		step(b, entry, mp_config_match(b->want, entry));
}

/* The paths that a group has in @in and not in @out, if it is in both. */
static struct mp_names paths_only_in(struct builder *b, const struct mp_config *in,
				     const struct mp_config *out, const char *group)
{
	const struct mp_object *from = mp_config_object(in, MPROT_KIND_GROUP, group);
	const struct mp_object *other = mp_config_object(out, MPROT_KIND_GROUP, group);
	struct mp_names only = { 0 };

	if (from && other)
		mp_for_each(path, &from->group.paths)
			if (!mp_names_have(&other->group.paths, *path))
				*mp_append(&b->scratch, &only) = *path;
	return only;
}

static void override(struct builder *b, struct mp_branch *branch, const char *path,
		     const struct mp_action *with)
{
	struct mp_action *action = (struct mp_action *)mp_action_on(branch, path);

	if (!action->on) {
		if (branch->actions.count > MPROT_MAX_OVERRIDES)
			return;
		action = mp_append(&b->scratch, &branch->actions);
	}
	*action = *with;
	action->on = path;
}

/*
 * Gives the wanted binding what the old one did on the paths that go. False if
 * it is new to a group that loses some, for nothing says what to do on those.
 */
static bool keep_old_actions(struct builder *b, struct mp_lsp *wanted, const struct mp_lsp *old)
{
	mp_for_each(branch, &wanted->branches) {
		struct mp_names going = paths_only_in(b, b->have, b->want, branch->group);
		const struct mp_branch *before;
		uint32_t nth = 0;

		if (!going.count)
			continue;
		while (mp_branch_of(wanted, branch->group, nth) != branch)
			nth++;
		before = mp_branch_of(old, branch->group, nth);
		if (!before)
			return false;
		mp_for_each(path, &going)
			override(b, branch, *path, mp_action_on(before, *path));
	}
	return true;
}

/* Makes a binding drop on the paths that its groups have only in @in. Returns whether any. */
static bool drop_on_paths(struct builder *b, struct mp_lsp *lsp, const struct mp_config *in,
			  const struct mp_config *out)
{
	bool changed = false;

	mp_for_each(branch, &lsp->branches) {
		struct mp_names foreign = paths_only_in(b, in, out, branch->group);

		mp_for_each(path, &foreign)
			override(b, branch, *path, &drop);
		changed |= foreign.count;
	}
	return changed;
}

static void drop_on_new_paths(struct builder *b, const struct mp_entry *entry)
{
	struct mp_object old;

	mp_entry_read(entry, &old, &b->scratch);
	if (drop_on_paths(b, &old.lsp, b->want, b->have))
		step_to_interim(b, entry, &old);
}

static void prepare_binding(struct builder *b, const struct mp_entry *entry)
{
	const struct mp_entry *from = mp_config_match(b->have, entry);
	struct mp_object wanted, old = { 0 };

	if (mp_entry_same(from, entry))
		return;
	mp_entry_read(entry, &wanted, &b->scratch);
	if (from)
		mp_entry_read(from, &old, &b->scratch);

	if (from && keep_old_actions(b, &wanted.lsp, &old.lsp)) {
		step_to_interim(b, entry, &wanted);
	} else if (from) {
		drop_on_new_paths(b, from);
	} else if (wanted.lsp.from_group) {
		/* The end of a new path must be there before its group selects it. */
		drop_on_paths(b, &wanted.lsp, b->have, b->want);
		step_to_interim(b, entry, &wanted);
	}
	*mp_append(&b->diff->interim.arena, &b->late) = entry;
}

static bool some_group_changes_paths(struct builder *b)
{
	mp_for_each_entry(entry, b->want, MPROT_KIND_GROUP) {
		const char *name = entry->obj->group.name;

		if (paths_only_in(b, b->have, b->want, name).count ||
		    paths_only_in(b, b->want, b->have, name).count)
			return true;
	}
	return false;
}

static void update_groups_and_bindings(struct builder *b)
{
	if (!some_group_changes_paths(b)) {
		update(b, MPROT_KIND_GROUP);
		update(b, MPROT_KIND_LSP);
		return;
	}

	mp_for_each_entry(entry, b->want, MPROT_KIND_GROUP)
		if (!mp_config_match(b->have, entry))
			step(b, NULL, entry);
	mp_for_each_entry(entry, b->want, MPROT_KIND_LSP) {
		prepare_binding(b, entry);
		mp_arena_reuse(&b->scratch);
	}
	mp_for_each_entry(entry, b->have, MPROT_KIND_LSP) {
		if (!mp_config_match(b->want, entry) && is_ours(b, entry))
			drop_on_new_paths(b, entry);
		mp_arena_reuse(&b->scratch);
	}
	mp_for_each_entry(entry, b->want, MPROT_KIND_GROUP)
		if (mp_config_match(b->have, entry))
			step(b, current(b, entry), entry);
	mp_for_each(entry, &b->late)
		step(b, current(b, *entry), *entry);
}

/*
 * Whether an ingress has to go before the groups change, and come back after: its labels are for
 * other paths than its group will have, or another ingress may be about to have its routes.
 */
static bool goes_early(struct builder *b, const struct mp_entry *present)
{
	const struct mp_entry *wanted = mp_config_match(b->want, present);
	const char *group = present->obj->ingress.branch->group;

	if (!is_ours(b, present) || mp_entry_same(present, wanted))
		return false;
	return !wanted || mp_ingress_key_cmp(&present->obj->ingress, &wanted->obj->ingress) ||
	       paths_only_in(b, b->want, b->have, group).count;
}

static void release_ingresses(struct builder *b)
{
	mp_for_each_entry(entry, b->have, MPROT_KIND_INGRESS)
		if (goes_early(b, entry))
			step(b, entry, NULL);
}

static void update_ingresses(struct builder *b)
{
	mp_for_each_entry(entry, b->want, MPROT_KIND_INGRESS) {
		const struct mp_entry *present = mp_config_match(b->have, entry);

		step(b, present && !goes_early(b, present) ? present : NULL, entry);
	}
}

bool mp_diff_make(struct mp_diff *diff, const struct mp_config *have, const struct mp_config *want,
		  struct mp_error *err)
{
	struct builder b = { .diff = diff, .have = have, .want = want, .err = err };

	diff->interim.like = want;
	b.sessions = mp_config_sessions(want, &diff->interim.arena);
	b.psc_groups = mp_config_psc_groups(want, &diff->interim.arena);
	/* A program goes on with its other steps, and the module refuses it a second session. */
	if (diff->owner == MPROT_OWNER_OPERATOR && !keeps_others_sessions(&b))
		return false;

	update(&b, MPROT_KIND_NET);
	update(&b, MPROT_KIND_PORT);
	release_groups(&b);
	release_sessions(&b);
	update(&b, MPROT_KIND_TRIGGER);
	update_paths(&b);
	release_ingresses(&b);
	update_groups_and_bindings(&b);
	update_ingresses(&b);
	update(&b, MPROT_KIND_NOTIFY);
	for (int kind = MPROT_KIND_NOTIFY; kind > MPROT_KIND_NET; kind--)
		prune(&b, kind);
	finish_paths(&b);

	mp_arena_free(&b.scratch);
	return !b.failed;
}

void mp_diff_free(struct mp_diff *diff)
{
	mp_config_free(&diff->interim);
}

const struct mp_entry *mp_diff_with_owner(struct mp_diff *diff, const struct mp_entry *entry,
					  uint8_t owner)
{
	const struct mp_kind *kind = &mp_kinds[entry->kind];
	struct mp_object obj;
	struct mp_error err;

	mp_entry_read(entry, &obj, &diff->interim.arena);
	mp_field_clear(&kind->schema->fields[kind->owner], &obj);
	if (owner)
		mp_set_owner(&obj, owner);
	return mp_config_put(&diff->interim, &obj, &err);
}

static bool is_shareable(const struct mp_entry *entry)
{
	return entry && entry->obj && mp_is_shareable(entry->obj);
}

/* A request names one owner, so to put the old object back would leave it only its lowest. */
static void undo(struct mp_diff *diff, const struct mp_step *done)
{
	const struct mp_entry *old = done->from, *new = done->to;

	if (diff->shared && is_shareable(old) && is_shareable(new) &&
	    !mp_entry_has_owner(old, diff->owner)) {
		/* We had joined its owners: restore the settings as one of them, and leave. */
		old = mp_diff_with_owner(diff, old, diff->owner);
		add_step(diff, new, old);
		add_step(diff, old, NULL);
		return;
	}

	add_step(diff, new, old);
}

void mp_diff_reverse(struct mp_diff *diff)
{
	const struct mp_step *steps = diff->steps.items;

	memset(&diff->steps, 0, sizeof(diff->steps));
	while (diff->done)
		undo(diff, &steps[--diff->done]);
}
