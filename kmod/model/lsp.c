// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/reaper.h"
#include "core/state.h"
#include "model/ingress.h"
#include "model/lsp.h"

#define FIRST_HEADEND	(MPROT_LABEL_MAX + 1UL)
#define ANNOUNCE_BATCH	256

int mprot_lsp_draft(struct mprot_lsp_draft *draft, const struct mprot_lsp_shape *shape)
{
	struct mprot_gate *gate;
	struct mprot_lsp *lsp;
	struct mprot_tie *tie;
	size_t head = struct_size(lsp, branches, shape->n_branches);

	if (shape->n_route_hops)
		head = ALIGN(head, __alignof__(*tie)) + struct_size(tie, hops, shape->n_route_hops);

	lsp = kvzalloc(head + shape->gate * sizeof(*gate) +
		       array_size(shape->n_actions, sizeof(*draft->actions)) +
		       array_size(shape->n_labels, sizeof(*draft->labels)), GFP_KERNEL_ACCOUNT);
	if (!lsp)
		return -ENOMEM;

	if (shape->counters) {
		lsp->stats = mprot_stats_alloc();
		if (!lsp->stats) {
			kvfree(lsp);
			return -ENOMEM;
		}
	}

	gate = (void *)lsp + head;
	lsp->gate = shape->gate ? gate : NULL;
	lsp->label = shape->label;
	lsp->n_branches = shape->n_branches;
	lsp->tied = !!shape->n_route_hops;
	draft->lsp = lsp;
	draft->branches = lsp->branches;
	draft->actions = (struct mprot_action *)(gate + shape->gate);
	draft->labels = (u32 *)(draft->actions + shape->n_actions);
	return 0;
}

void mprot_lsp_discard(struct mprot_lsp *lsp)
{
	if (lsp && !lsp->stats_handed_on)
		free_percpu(lsp->stats);
	kvfree(lsp);
}

static void lsp_free(struct rcu_head *rcu)
{
	mprot_lsp_discard(container_of(rcu, struct mprot_lsp, rcu));
}

void mprot_lsp_discard_later(struct mprot_lsp *lsp)
{
	mprot_reap(&lsp->rcu, lsp_free);
}

static int check_member(const struct mprot_group *group, const struct mprot_path *path,
			struct mprot_err *err)
{
	if (mprot_group_index(mprot_group_conf(group), path) >= 0)
		return 0;
	return mprot_refuse(err, -EINVAL, "path %s is not in group %s", path->obj.name.text,
			    group->obj.name.text);
}

static int check_action(const struct mprot_branch *branch, const struct mprot_action *action,
			bool headend, bool missing_ok, struct mprot_err *err)
{
	const struct mprot_path *on = action->on;

	if (headend && action->type == MPROT_ACTION_TYPE_KERNEL)
		return mprot_refuse(err, -EINVAL, "a head-end has no stock route to leave packets to");
	if (!on)
		return 0;

	if (mprot_branch_action(branch, on) != action)
		return mprot_refuse(err, -EINVAL, "path %s has two actions", on->obj.name.text);
	return missing_ok ? 0 : check_member(branch->group, on, err);
}

int mprot_lsp_check(const struct mprot_lsp *lsp, bool missing_ok, struct mprot_err *err)
{
	const struct mprot_gate *gate = mprot_lsp_gate(lsp);
	const struct mprot_branch *branch;
	int i, ret;

	mprot_for_each_branch(branch, lsp) {
		for (i = 0; i <= branch->actions->n_others; i++) {
			ret = check_action(branch, &branch->actions[i], !lsp->label, missing_ok, err);
			if (ret)
				return ret;
		}
	}
	return gate && !missing_ok ? check_member(gate->group, gate->path, err) : 0;
}

static bool action_equal(const struct mprot_action *a, const struct mprot_action *b)
{
	return a->on == b->on && a->type == b->type && a->inner == b->inner &&
	       a->inner_label == b->inner_label && a->n_labels == b->n_labels &&
	       a->ttl_propagate == b->ttl_propagate &&
	       !memcmp(a->labels, b->labels,
		       a->n_labels * sizeof(*a->labels) + mprot_action_map_size(a));
}

static bool branch_equal(const struct mprot_branch *a, const struct mprot_branch *b)
{
	int i;

	if (a->group != b->group || a->actions->n_others != b->actions->n_others)
		return false;
	for (i = 0; i <= a->actions->n_others; i++)
		if (!action_equal(&a->actions[i], &b->actions[i]))
			return false;
	return true;
}

static bool gate_equal(const struct mprot_gate *a, const struct mprot_gate *b)
{
	return a && b ? a->group == b->group && a->path == b->path : a == b;
}

static bool tie_equal(const struct mprot_tie *a, const struct mprot_tie *b)
{
	if (!a || !b)
		return a == b;
	return a->linger == b->linger && a->hold == b->hold && a->reprove == b->reprove &&
	       a->bridge == b->bridge && a->settle == b->settle && mprot_tie_same_route(a, b);
}

bool mprot_lsp_equal(const struct mprot_lsp *a, const struct mprot_lsp *b)
{
	int i;

	if (a->n_branches != b->n_branches || !a->stats != !b->stats ||
	    a->split_horizon != b->split_horizon || a->owner != b->owner ||
	    !gate_equal(mprot_lsp_gate(a), mprot_lsp_gate(b)) ||
	    !tie_equal(mprot_lsp_tie(a), mprot_lsp_tie(b)))
		return false;
	for (i = 0; i < a->n_branches; i++)
		if (!branch_equal(&a->branches[i], &b->branches[i]))
			return false;
	return true;
}

/* However often a binding names a group, the group counts it once. */
static void count_in_group(struct mprot_group *group, int delta)
{
	struct mprot_net *mn = group->obj.mn;

	if (group->counted == mn->n_counted)
		return;

	group->counted = mn->n_counted;
	WRITE_ONCE(group->n_lsps, group->n_lsps + delta);
	if (mprot_group_conf(group)->announce && list_empty(&group->to_announce))
		list_add_tail(&group->to_announce, &mn->to_announce);
}

void mprot_branch_count_overrides(const struct mprot_branch *branch, int delta)
{
	int i;

	for (i = 1; i <= branch->actions->n_others; i++)
		branch->actions[i].on->n_overrides += delta;
}

static void count_uses(struct mprot_net *mn, const struct mprot_lsp *lsp, int delta)
{
	const struct mprot_gate *gate = mprot_lsp_gate(lsp);
	const struct mprot_branch *branch;

	mn->n_lsps += delta;
	mn->n_counted++;
	if (gate) {
		count_in_group(gate->group, delta);
		gate->path->n_overrides += delta;
	}
	mprot_for_each_branch(branch, lsp) {
		count_in_group(branch->group, delta);
		mprot_branch_count_overrides(branch, delta);
		if (lsp->tied && mprot_lsp_tie(lsp)->reprove)
			WRITE_ONCE(branch->group->n_reprovers, branch->group->n_reprovers + delta);
	}
}

void mprot_lsp_enter(struct mprot_net *mn, struct mprot_lsp *new, struct mprot_lsp *old)
{
	if (old && old->stats && new->stats) {
		free_percpu(new->stats);
		new->stats = old->stats;
		old->stats_handed_on = true;
	}
	new->plain = mprot_lsp_is_simple(new) && !new->tied;
	count_uses(mn, new, 1);
}

void mprot_lsp_retire(struct mprot_net *mn, struct mprot_lsp *old)
{
	if (!old)
		return;

	count_uses(mn, old, -1);
	mprot_lsp_discard_later(old);
}

void mprot_lsps_announce(struct mprot_net *mn)
{
	while (!list_empty(&mn->to_announce)) {
		int batch = ANNOUNCE_BATCH;

		mprot_state_lock(mn);
		while (batch-- && !list_empty(&mn->to_announce)) {
			struct mprot_group *group;

			group = list_first_entry(&mn->to_announce, struct mprot_group, to_announce);
			list_del_init(&group->to_announce);
			mprot_group_announce(group);
		}
		mprot_state_unlock(mn);
		cond_resched();
	}
}

static int follow_stock(struct mprot_net *mn)
{
	return mprot_rtnl_listen(&mn->route_events) ?: mprot_rtnl_listen(&mn->input_events);
}

static int reserve_labels(struct mprot_net *mn, struct mprot_lsp **lsps, unsigned int n)
{
	unsigned int i;

	for (i = 0; i < n; i++) {
		if ((lsps[i]->tied && follow_stock(mn)) || mprot_label_reserve(&mn->labels, lsps[i]->label)) {
			while (i--)
				mprot_label_release(&mn->labels, lsps[i]->label);
			return -ENOMEM;
		}
	}
	return 0;
}

static struct mprot_edit edit_of(enum mprot_op op, struct mprot_lsp **lsps, unsigned int n)
{
	return (struct mprot_edit){
		.kind = MPROT_KIND_LSP,
		.op = op,
		.lsps = lsps,
		.first_label = lsps[0]->label,
		.n_labels = n,
	};
}

int mprot_lsps_install(struct mprot_net *mn, struct mprot_lsp **lsps, unsigned int n)
{
	struct mprot_edit edit = edit_of(MPROT_OP_ADD, lsps, n);
	unsigned int i;

	if (reserve_labels(mn, lsps, n))
		return -ENOMEM;

	for (i = 0; i < n; i++) {
		struct mprot_lsp *new = lsps[i], *old = mprot_label_lookup(&mn->labels, new->label);

		if (old) {
			edit.op = MPROT_OP_REPLACE;
			mprot_label_release(&mn->labels, old->label);
			if (mprot_lsp_equal(old, new)) {
				mprot_lsp_discard(new);
				continue;
			}
			__set_bit(old->owner, edit.owners.bits);
		}
		mprot_lsp_enter(mn, new, old);
		if (new->tied)
			mprot_tie_publish(mn, new, old);
		else
			mprot_label_store(&mn->labels, new->label, new);
		mprot_lsp_retire(mn, old);
		__set_bit(new->owner, edit.owners.bits);
		edit.lsps[edit.n_lsps++] = new;
	}

	if (!edit.n_lsps)
		return 0;
	mprot_lsps_announce(mn);
	mprot_event_edit(mn, &edit);
	return MPROT_CHANGED;
}

static void remove(struct mprot_net *mn, struct mprot_lsp *lsp)
{
	mprot_label_store(&mn->labels, lsp->label, NULL);
	mprot_label_release(&mn->labels, lsp->label);
	mprot_lsp_retire(mn, lsp);
}

void mprot_lsps_remove(struct mprot_net *mn, struct mprot_lsp **lsps, unsigned int n)
{
	struct mprot_edit edit = edit_of(MPROT_OP_DEL, lsps, n);
	unsigned int i;

	/* First, as the bindings may be freed while this sleeps. RTNL keeps readers out meanwhile. */
	for (i = 0; i < n; i++)
		__set_bit(lsps[i]->owner, edit.owners.bits);
	edit.n_lsps = n;
	mprot_event_edit(mn, &edit);

	for (i = 0; i < n; i++)
		remove(mn, lsps[i]);
	mprot_lsps_announce(mn);
}

void mprot_labels_flush(struct mprot_net *mn)
{
	unsigned long label = 0;
	struct mprot_lsp *lsp;

	while ((lsp = mprot_label_next(&mn->labels, &label))) {
		remove(mn, lsp);
		cond_resched();
	}
	mprot_lsps_announce(mn);
}

struct mprot_lsp *mprot_lsp_next(struct mprot_net *mn, unsigned long *cursor)
{
	struct mprot_lsp *lsp = mprot_label_next(&mn->labels, cursor);
	unsigned long ifindex;

	if (lsp)
		return lsp;

	ifindex = max(*cursor, FIRST_HEADEND) - FIRST_HEADEND;
	lsp = xa_find(&mn->headends, &ifindex, INT_MAX, XA_PRESENT);
	if (lsp)
		*cursor = FIRST_HEADEND + ifindex;
	return lsp;
}

bool mprot_lsp_uses(const struct mprot_lsp *lsp, struct mprot_obj *obj)
{
	const struct mprot_gate *gate = mprot_lsp_gate(lsp);
	const struct mprot_branch *branch;

	if (gate && (obj == &gate->group->obj || obj == &gate->path->obj))
		return true;

	mprot_for_each_branch(branch, lsp) {
		if (obj->name.kind == MPROT_KIND_GROUP ? branch->group == mprot_group(obj) :
		    mprot_branch_action(branch, mprot_path(obj)) != branch->actions)
			return true;
	}
	return false;
}

int mprot_lsp_name_user(struct mprot_obj *obj, struct mprot_err *err)
{
	const char *kind = mprot_kind_name(obj->name.kind);
	unsigned long cursor = 0;
	struct mprot_lsp *lsp;

	while ((lsp = mprot_lsp_next(obj->mn, &cursor)) && !mprot_lsp_uses(lsp, obj)) {
		cursor++;
		cond_resched();
	}

	if (!lsp)
		return mprot_ingress_name_user(obj, err);
	if (!lsp->label)
		return mprot_refuse(err, -EBUSY, "%s %s is in use by lsp dev %s", kind,
				    obj->name.text, lsp->dev->name);
	return mprot_refuse(err, -EBUSY, "%s %s is in use by lsp %u", kind, obj->name.text,
			    lsp->label);
}
