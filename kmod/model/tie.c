// SPDX-License-Identifier: GPL-2.0-only

#include "dev/route.h"
#include "model/lsp.h"
#include "model/tie.h"

#define FOR_EVER	S64_MAX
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

		if (rcu_access_pointer(group->active) != mprot_group_conf(group)->paths[0] ||
		    READ_ONCE(group->no_usable_path))
			return true;
	}
	return false;
}

static s64 linger_time(const struct mprot_tie *tie)
{
	return usecs_to_jiffies(tie->linger);
}

static void judge(struct mprot_net *mn, const struct mprot_lsp *lsp)
{
	const struct mprot_route *route = mprot_route_find(mn, lsp->label);
	struct mprot_tie *tie = mprot_lsp_tie(lsp);
	s64 until = atomic64_read(&tie->until);

	if (!IS_ERR_OR_NULL(route))
		until = was_made_for(mn, lsp, route) ? FOR_EVER : STALE;
	else if (!route && until == FOR_EVER)
		until = is_under_repair(lsp) ? get_jiffies_64() + linger_time(tie) : STALE;
	atomic64_set(&tie->until, until);
}

void mprot_tie_review(struct mprot_net *mn, u32 label)
{
	const struct mprot_lsp *lsp;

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

/* How long a new binding applies if it finds no route. Until they have been read, it is believed. */
static s64 initial_deadline(const struct mprot_net *mn, const struct mprot_tie *tie,
			    const struct mprot_tie *old)
{
	s64 until;

	if (!old || !mprot_tie_same_route(old, tie))
		return mn->routes_known ? STALE : FOR_EVER;

	until = atomic64_read(&old->until);
	if (until == FOR_EVER || until == STALE)
		return until;
	return until - linger_time(old) + linger_time(tie);
}

/* Under the lock, a change of route finds either the old binding or the new one, judged. */
void mprot_tie_publish(struct mprot_net *mn, struct mprot_lsp *lsp, const struct mprot_lsp *old)
{
	struct mprot_tie *tie = mprot_lsp_tie(lsp);

	rcu_read_lock();
	xa_lock(&mn->routes);
	atomic64_set(&tie->until, initial_deadline(mn, tie, old ? mprot_lsp_tie(old) : NULL));
	judge(mn, lsp);
	mprot_label_store(&mn->labels, lsp->label, lsp);
	xa_unlock(&mn->routes);
	rcu_read_unlock();
}
