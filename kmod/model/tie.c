// SPDX-License-Identifier: GPL-2.0-only

#include "dev/route.h"
#include "model/evacuate.h"
#include "model/lsp.h"
#include "model/tie.h"

#define FOR_EVER	MPROT_TIE_FOR_EVER
#define STALE		0

bool mprot_tie_same_route(const struct mprot_tie *a, const struct mprot_tie *b)
{
	u32 i;

	if (a->n_hops != b->n_hops)
		return false;

	for (i = 0; i < a->n_hops; i++) {
		const struct mprot_tie_hop *x = &a->hops[i], *y = &b->hops[i];

		if (memcmp(x, y, offsetofend(struct mprot_tie_hop, n_labels)) ||
		    memcmp(x->labels, y->labels, x->n_labels * sizeof(*x->labels)))
			return false;
	}
	return true;
}

static bool was_made_for(struct mprot_net *mn, const struct mprot_lsp *lsp,
			 const struct mprot_route *route)
{
	u64 digest = mprot_route_ttl_digest(mprot_lsp_ttl_propagate(lsp));
	const struct mprot_tie *tie = mprot_lsp_tie(lsp);
	const struct mprot_tie_hop *hop;

	for (hop = tie->hops; hop < tie->hops + tie->n_hops; hop++) {
		struct net_device *dev = dev_get_by_name_rcu(mn->net, hop->dev);

		if (!dev || strcmp(dev->name, hop->dev))
			WRITE_ONCE(mn->ties_by_alias, true);
		if (!dev)
			return false;
		digest += mprot_route_hop_digest(dev->ifindex, &hop->via, hop->labels,
						 hop->n_labels);
	}
	return digest == route->digest;
}

/* Whether a group has left its working path, or will when its hold-off is over. */
static bool is_under_repair(const struct mprot_lsp *lsp)
{
	const struct mprot_branch *branch;

	mprot_for_each_branch(branch, lsp) {
		const struct mprot_group *group = branch->group;

		if (mprot_group_is_overtaken(group) || !mprot_group_is_home(group) ||
		    READ_ONCE(group->no_usable_path))
			return true;
	}
	return false;
}

static bool is_rechecked(const struct mprot_group *group, const struct mprot_path *active)
{
	const struct mprot_group_setup *setup = rcu_dereference(group->setup);
	unsigned long carrying = READ_ONCE(setup->carrying);
	int i;

	for_each_set_bit(i, &carrying, MPROT_MAX_PATHS)
		if (!mprot_path_is_rechecked(setup->conf.paths[i]))
			return false;
	return mprot_path_is_rechecked(active);
}

static bool is_on_proved_backups(const struct mprot_lsp *lsp)
{
	const struct mprot_branch *branch;

	mprot_for_each_branch(branch, lsp) {
		const struct mprot_path *path = rcu_dereference(branch->group->active);

		if (!path || !READ_ONCE(branch->group->on_proved_backup) ||
		    (mprot_lsp_tie(lsp)->reprove && !is_rechecked(branch->group, path)))
			return false;
	}
	return true;
}

static bool has_time_left(const struct mprot_tie *tie)
{
	return time_before64(get_jiffies_64(), (u64)atomic64_read(&tie->until));
}

bool mprot_tie_outlasts_route(const struct mprot_lsp *lsp)
{
	const struct mprot_tie *tie = mprot_lsp_tie(lsp);
	enum mprot_grace grace = READ_ONCE(tie->grace);

	return has_time_left(tie) && grace != MPROT_GRACE_SETTLE &&
	       (grace != MPROT_GRACE_LINGER || is_under_repair(lsp)) &&
	       (grace != MPROT_GRACE_HOLD || is_on_proved_backups(lsp));
}

bool mprot_tie_holds(const struct mprot_lsp *lsp)
{
	return lsp->tied && mprot_lsp_tie(lsp)->hold && is_on_proved_backups(lsp) &&
	       mprot_lsp_applies(lsp);
}

static bool leaves_by(const struct mprot_tie *tie, const struct net_device *dev)
{
	const struct mprot_tie_hop *hop;

	for (hop = tie->hops; hop < tie->hops + tie->n_hops; hop++)
		if (dev_get_by_name_rcu(dev_net(dev), hop->dev) == dev)
			return true;
	return false;
}

/* A packet that finds no route at all, as a daemon deletes one to add it anew, has nothing to lose. */
bool mprot_tie_outlasts_route_for(const struct mprot_lsp *lsp, const struct net_device *dev)
{
	const struct mprot_tie *tie = mprot_lsp_tie(lsp);
	const struct mprot_route *route;

	if (READ_ONCE(tie->grace) != MPROT_GRACE_SETTLE)
		return mprot_tie_outlasts_route(lsp);
	if (!has_time_left(tie))
		return false;

	route = mprot_route_find(lsp->branches->group->obj.mn, lsp->label);
	if (IS_ERR_OR_NULL(route))
		return !route;
	return mprot_route_leaves_by(route, dev->ifindex) && !leaves_by(tie, dev);
}

/* That which ends at @until, of a tie that is neither current nor stale. */
static s64 time_allowed(const struct mprot_tie *tie, enum mprot_grace grace)
{
	switch (grace) {
	case MPROT_GRACE_LINGER:
		return usecs_to_jiffies(tie->linger);
	case MPROT_GRACE_HOLD:
		return usecs_to_jiffies(tie->hold);
	case MPROT_GRACE_BRIDGE:
		return usecs_to_jiffies(tie->bridge);
	case MPROT_GRACE_SETTLE:
		return usecs_to_jiffies(tie->settle);
	default:
		return 0;
	}
}

static void outlast(struct mprot_tie *tie, enum mprot_grace grace)
{
	s64 time = time_allowed(tie, grace);

	WRITE_ONCE(tie->grace, grace);
	atomic64_set(&tie->until, time ? get_jiffies_64() + time : STALE);
}

/* Holding or settling begins with the first new route, and no later change makes it longer. */
static void follow_route(struct mprot_net *mn, const struct mprot_lsp *lsp)
{
	const struct mprot_route *route = mprot_route_find(mn, lsp->label);
	struct mprot_tie *tie = mprot_lsp_tie(lsp);

	if (IS_ERR(route))
		return;

	if (!route) {
		if (atomic64_read(&tie->until) == FOR_EVER)
			outlast(tie, is_under_repair(lsp) ? MPROT_GRACE_LINGER : MPROT_GRACE_BRIDGE);
	} else if (was_made_for(mn, lsp, route)) {
		atomic64_set(&tie->until, FOR_EVER);
		WRITE_ONCE(tie->grace, MPROT_GRACE_NONE);
	} else if (!has_time_left(tie)) {
		atomic64_set(&tie->until, STALE);
	} else if (tie->grace != MPROT_GRACE_HOLD && tie->grace != MPROT_GRACE_SETTLE) {
		outlast(tie, is_under_repair(lsp) ? MPROT_GRACE_HOLD : MPROT_GRACE_SETTLE);
	}
}

static void judge(struct mprot_net *mn, struct mprot_lsp *lsp)
{
	follow_route(mn, lsp);
	WRITE_ONCE(lsp->plain, mprot_lsp_is_simple(lsp) && mprot_lsp_is_current(lsp));
}

void mprot_tie_review(struct mprot_net *mn, u32 label)
{
	struct mprot_lsp *lsp;

	rcu_read_lock();
	lsp = mprot_label_lookup(&mn->labels, label);
	if (lsp && lsp->tied)
		judge(mn, lsp);
	rcu_read_unlock();
}

void mprot_ties_review(struct mprot_net *mn)
{
	struct mprot_lsp *lsp;
	unsigned long label;

	if (!mn->route_events.sock)
		return;

	WRITE_ONCE(mn->ties_by_alias, false);
	for (label = 0; (lsp = mprot_label_next(&mn->labels, &label)); label++) {
		xa_lock(&mn->routes);
		mprot_tie_review(mn, label);
		xa_unlock(&mn->routes);
		cond_resched();
	}
}

/* How long a new binding applies without its route. Until they have been read, it is believed. */
static void take_over(const struct mprot_net *mn, struct mprot_tie *tie, const struct mprot_tie *old)
{
	s64 until = mn->routes_known ? STALE : FOR_EVER;

	if (old && mprot_tie_same_route(old, tie)) {
		until = atomic64_read(&old->until);
		tie->grace = old->grace;
		if (until != FOR_EVER && until != STALE)
			until += time_allowed(tie, tie->grace) - time_allowed(old, tie->grace);
	}
	atomic64_set(&tie->until, until);
}

/* Under the lock, a change of route finds either the old binding or the new one, judged. */
void mprot_tie_publish(struct mprot_net *mn, struct mprot_lsp *lsp, const struct mprot_lsp *old)
{
	struct mprot_tie *tie = mprot_lsp_tie(lsp);

	rcu_read_lock();
	xa_lock(&mn->routes);
	take_over(mn, tie, old ? mprot_lsp_tie(old) : NULL);
	judge(mn, lsp);
	mprot_label_store(&mn->labels, lsp->label, lsp);
	xa_unlock(&mn->routes);
	rcu_read_unlock();
}
