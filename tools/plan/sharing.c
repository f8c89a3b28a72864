// SPDX-License-Identifier: GPL-2.0-only
/*
 * Backups that meet on a link can share its bandwidth, if their working paths
 * cannot fail together: draft-lang-ccamp-recovery-01, section 3. Such LSPs form a
 * pool, whose ingresses tell each other when they take the backup. So after a
 * second failure, too, only one of them does.
 */
#include "planner.h"

/* Each has a trigger for every other, and tells every other. */
#define MAX_MEMBERS	8

#define WORD_BITS	64

struct sets {
	uint32_t hazard_words, arc_words;
};

static void set_bit(uint64_t *set, uint32_t bit)
{
	set[bit / WORD_BITS] |= 1ULL << bit % WORD_BITS;
}

static bool intersect(const uint64_t *a, const uint64_t *b, uint32_t words)
{
	while (words--)
		if (a[words] & b[words])
			return true;
	return false;
}

/* The failure of its own ends is no hazard: no backup helps then. */
static struct pool pool_of_one(struct plan *plan, const struct sets *sets, const struct sharer *s)
{
	uint32_t links = plan->net->links.count, routers = plan->net->routers.count;
	struct pool pool = {
		.hazards = mp_alloc(&plan->arena, sets->hazard_words * sizeof(uint64_t)),
		.common = mp_alloc(&plan->arena, sets->arc_words * sizeof(uint64_t)),
	};

	for_each(arc, &s->working) {
		set_bit(pool.hazards, arc->link->id);
		if (arc != *s->working.items)
			set_bit(pool.hazards, links + arc->from->id);
		for_each(risk, &arc->link->risks)
			set_bit(pool.hazards, links + routers + risk);
	}
	for_each(arc, &s->backup)
		set_bit(pool.common, arc->id);
	return pool;
}

static const struct router *head_of(const struct sharer *s)
{
	return s->working.items[0]->from;
}

static bool admits(const struct pool *pool, const struct sets *sets, const struct pool *one,
		   const struct sharer *s)
{
	if (pool->members.count == MAX_MEMBERS ||
	    !intersect(pool->common, one->common, sets->arc_words) ||
	    intersect(pool->hazards, one->hazards, sets->hazard_words))
		return false;

	/* A router cannot send a claim to itself. */
	for_each(member, &pool->members)
		if (head_of(member) == head_of(s))
			return false;
	return true;
}

static void join(struct plan *plan, const struct sets *sets, const struct sharer *s)
{
	struct pool one = pool_of_one(plan, sets, s), *pool = plan->pools.items;
	uint32_t left = plan->pools.count;

	for (; left && !admits(pool, sets, &one, s); left--)
		pool++;
	if (!left) {
		pool = mp_append(&plan->arena, &plan->pools);
		*pool = one;
	}

	for (uint32_t i = 0; i < sets->hazard_words; i++)
		pool->hazards[i] |= one.hazards[i];
	for (uint32_t i = 0; i < sets->arc_words; i++)
		pool->common[i] &= one.common[i];
	*mp_append(&plan->arena, &pool->members) = s;
}

/* A claim is sent when the working path has failed, and so must not depend on it. */
static const struct arc **claim_tree(struct plan *plan, const struct sharer *s)
{
	const struct network *net = plan->net;
	const struct arc **tree = mp_alloc(&plan->scratch, net->routers.count * sizeof(*tree));
	uint8_t *regards = mp_alloc(&plan->scratch, net->links.count);

	for_each(arc, &s->working) {
		regard_link(net, regards, arc->link, SHUNNED);
		if (arc != *s->working.items)
			regard_router(regards, arc->from, SHUNNED);
	}
	search_tree(&plan->search, head_of(s), regards, tree);
	return tree;
}

static void tell_others(struct plan *plan, const struct pool *pool, const struct sharer *s)
{
	const struct arc **tree = claim_tree(plan, s);
	struct tables *t = &plan->tables;
	struct notify *notify = tables_notify(t, head_of(s), "claim", head_of(s), s->path->obj.key);

	notify->claims = s->path;
	for_each(other, &pool->members) {
		const struct router *at = head_of(other);
		struct trigger like = { .kind = CLAIM };
		struct track *track;

		if (other == s)
			continue;
		track = track_along(plan, route_in(&plan->search, tree, at), 0, NULL);
		like.in = add_label(t, at, KEY("claim", s->path->obj.key, other->path->obj.key), NULL);
		add_trigger(&t->arena, &other->path->triggers,
			    tables_trigger(t, at, "claim", head_of(s), like));
		*mp_append(&t->arena, &notify->targets) =
			(struct target){ track->arc, track_label(plan, track->next), like.in };
	}
	mp_arena_reuse(&plan->scratch);
}

bool plan_sharing(struct plan *plan, struct mp_error *err)
{
	const struct network *net = plan->net;
	struct sets sets = {
		.hazard_words = (net->links.count + net->routers.count + net->risks.count) / WORD_BITS + 1,
		.arc_words = network_arcs(net) / WORD_BITS + 1,
	};
	struct space *turns = mp_alloc(&plan->arena, sizeof(*turns));
	uint32_t kept = 0;

	/* Newcomers choose last, so that they push nobody out of a pool. */
	*turns = (struct space){
		.key = key_of_text("turns"), .name = "the order in which LSPs began to share",
		.first = 1, .last = MP_LABEL_MAX, .appends = true,
	};
	mp_for_each(sharer, &plan->sharers)
		*mp_append(&plan->arena, &turns->tickets) = &sharer->turn;
	if (!ledger_fill(plan->ledger, turns))
		return mp_fail(err, "more than %u backups have been shared", turns->last);
	for_each(turn, &turns->tickets)
		join(plan, &sets, (void *)((char *)turn - offsetof(struct sharer, turn)));

	for_each(pool, &plan->pools)
		if (pool.members.count > 1)
			plan->pools.items[kept++] = pool;
	plan->pools.count = kept;

	mp_for_each(pool, &plan->pools)
		for_each(member, &pool->members)
			tell_others(plan, pool, member);
	return true;
}
