// SPDX-License-Identifier: GPL-2.0-only
/*
 * Backups that meet on a link can share its bandwidth, if their working paths
 * cannot fail together: draft-lang-ccamp-recovery-01, section 3. Such LSPs form a
 * pool, whose ingresses tell each other when they take the backup. So after a
 * second failure, too, only one of them does.
 */
#include "budget.h"
#include "planner.h"

/* Each has a trigger for every other, and tells every other. */
#define MAX_MEMBERS	8

#define WORD_BITS	64

/*
 * Sets of pools, a bit for each, so that a backup is tried against 64 at a time.
 * A hazard is anything that no two members may have.
 */
struct seating {
	uint64_t *has_hazard;	/* by hazard */
	uint64_t *crosses;	/* by arc: all the pool's backups do */
	uint32_t words;		/* in one set */
};

struct hazards {
	uint32_t *items;
	uint32_t count;
};

/* Everyone has this one, and a pool gets it with its last member. */
#define FULL	0

static const struct router *head_of(const struct sharer *s)
{
	return s->working.items[0]->from;
}

/*
 * The failure of its own ends is no hazard, as no backup helps then. Its ingress
 * is one of another kind, since a router cannot send a claim to itself.
 */
static struct hazards hazards_of(struct plan *plan, const struct sharer *s)
{
	uint32_t links = FULL + 1, transits = links + plan->net->links.count;
	uint32_t heads = transits + plan->net->routers.count, risks = heads + plan->net->routers.count;
	struct hazards list = { 0 };

	for_each(arc, &s->working) {
		*mp_append(&plan->scratch, &list) = links + arc->link->id;
		*mp_append(&plan->scratch, &list) =
			(arc->from == head_of(s) ? heads : transits) + arc->from->id;
		for_each(risk, &arc->link->risks)
			*mp_append(&plan->scratch, &list) = risks + risk;
	}
	return list;
}

static uint64_t *word_of(const struct seating *seating, uint64_t *sets, uint32_t set, uint32_t pool)
{
	return &sets[(size_t)set * seating->words + pool / WORD_BITS];
}

/* Returns @pools if none will do. */
static uint32_t first_fit(const struct seating *seating, uint32_t pools, const struct sharer *s,
			  struct hazards hazards)
{
	for (uint32_t pool = 0; pool < pools; pool += WORD_BITS) {
		uint64_t fits = 0;

		effort_spend(s->backup.count + hazards.count);
		for_each(arc, &s->backup)
			fits |= *word_of(seating, seating->crosses, arc->id, pool);
		fits &= ~*word_of(seating, seating->has_hazard, FULL, pool);
		for (uint32_t i = 0; fits && i < hazards.count; i++)
			fits &= ~*word_of(seating, seating->has_hazard, hazards.items[i], pool);
		if (fits)
			return pool + __builtin_ctzll(fits);
	}
	return pools;
}

static bool route_has(struct route route, const struct arc *wanted)
{
	effort_spend(route.count);
	for_each(arc, &route)
		if (arc == wanted)
			return true;
	return false;
}

static void join(struct plan *plan, const struct seating *seating, const struct sharer *s)
{
	struct hazards hazards = hazards_of(plan, s);
	uint32_t place = first_fit(seating, plan->pools.count, s, hazards);
	uint64_t bit = 1ULL << place % WORD_BITS;
	struct pool *pool;

	if (place == plan->pools.count) {
		mp_append(&plan->arena, &plan->pools);
		for_each(arc, &s->backup)
			*word_of(seating, seating->crosses, arc->id, place) |= bit;
	}
	pool = &plan->pools.items[place];
	*mp_append(&plan->arena, &pool->members) = s;

	for_each(arc, &pool->members.items[0]->backup)
		if (!route_has(s->backup, arc))
			*word_of(seating, seating->crosses, arc->id, place) &= ~bit;
	if (pool->members.count == MAX_MEMBERS)
		*mp_append(&plan->scratch, &hazards) = FULL;
	for_each(hazard, &hazards)
		*word_of(seating, seating->has_hazard, hazard, place) |= bit;
	mp_arena_reuse(&plan->scratch);
}

/* A claim is sent when the working path has failed, and so must not depend on it. */
static const struct arc **claim_tree(struct plan *plan, const struct sharer *s)
{
	const struct network *net = plan->net;
	const struct arc **tree = mp_alloc(&plan->scratch, net->routers.count * sizeof(*tree));
	uint8_t *avoid = mp_alloc(&plan->scratch, net->links.count);

	for_each(arc, &s->working) {
		avoid_link(net, avoid, arc->link, AVOID_IF_POSSIBLE);
		if (arc != *s->working.items)
			avoid_router(avoid, arc->from, AVOID_IF_POSSIBLE);
	}
	search_tree(&plan->search, head_of(s), avoid, tree);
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
	size_t hazards = 1 + net->links.count + 2 * net->routers.count + net->risks.count;
	struct seating seating = { .words = plan->sharers.count / WORD_BITS + 1 };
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

	budget_reserve((hazards + network_arcs(net)) * seating.words * sizeof(uint64_t));
	seating.has_hazard = mp_alloc(&plan->arena, hazards * seating.words * sizeof(uint64_t));
	seating.crosses = mp_alloc(&plan->arena, network_arcs(net) * seating.words * sizeof(uint64_t));
	for_each(turn, &turns->tickets)
		join(plan, &seating, (void *)((char *)turn - offsetof(struct sharer, turn)));

	for_each(pool, &plan->pools)
		if (pool.members.count > 1)
			plan->pools.items[kept++] = pool;
	plan->pools.count = kept;

	mp_for_each(pool, &plan->pools)
		for_each(member, &pool->members)
			tell_others(plan, pool, member);
	return true;
}
