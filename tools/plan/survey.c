// SPDX-License-Identifier: GPL-2.0-only
#include "budget.h"
#include "survey.h"

/* Sums of fractions are not exact. */
#define SLACK	(1 + 1e-9)

void tally_add(struct tally *tally, const struct lsp *lsp)
{
	if (tally->count < NAMES_KEPT)
		tally->names[tally->count] = lsp->demand->name;
	tally->count++;
}

bool is_overloaded(const struct arc *arc, double load)
{
	return load > arc->link->capacity * SLACK;
}

static bool asks_to_survive(const struct demand *demand, const struct failure *failure)
{
	if (demand->repair && failure->router == *demand->to.items)
		return true;
	return demand->protect.scheme > (failure->kind == NODE_FAILURE ? LINK_BYPASS : UNPROTECTED);
}

static void weigh(struct survey *s, const struct failure *failure, struct damage *damage)
{
	double fullest = damage->fullest ? damage->load / damage->fullest->link->capacity : -1;
	const struct network *net = s->sim.plan->net;

	for (uint32_t i = 0; i < network_arcs(net); i++) {
		double load = s->sim.load[i];

		if (load > s->usage[i].worst * SLACK) {
			s->usage[i].worst = load;
			s->usage[i].when = failure;
		}
		if (load / s->usage[i].capacity > fullest) {
			fullest = load / s->usage[i].capacity;
			damage->fullest = network_arc(net, i);
			damage->load = load;
		}
	}
}

static void assess(struct survey *s, const struct failure *failure, struct damage *damage)
{
	simulate(&s->sim, failure);
	mp_for_each(journey, &s->sim.journeys) {
		tally_add(&damage->fates[journey->fate], journey->lsp);
		if (journey->fate == LOST && asks_to_survive(journey->lsp->demand, failure))
			tally_add(&damage->exposed, journey->lsp);
	}
	weigh(s, failure, damage);

	if (s->sim.unsettled) {
		s->sim.waiting = true;
		simulate(&s->sim, failure);
		s->sim.waiting = false;
		weigh(s, failure, damage);
	}
}

/*
 * An LSP needs its bandwidth once more on each arc of its backups, however many
 * of them cross it. But a tree's may carry a copy each, and 1+1's are in use anyway.
 */
static void add_unshared(struct survey *s, const struct lsp *lsp, const struct lsp **counted)
{
	if (lsp->demand->protect.scheme == ONE_PLUS_ONE)
		return;
	for_each(backup, &lsp->backups) {
		for (const struct track *track = backup.track; track->arc; track = track->next) {
			effort_spend(STEPS_TO_VISIT);
			if (counted[track->arc->id] != lsp || lsp->demand->to.count > 1)
				s->usage[track->arc->id].unshared += lsp->demand->bandwidth;
			counted[track->arc->id] = lsp;
		}
	}
}

void survey_open(struct survey *s, const struct plan *plan)
{
	uint32_t arcs = network_arcs(plan->net);
	const struct lsp **counted;

	simulation_open(&s->sim, plan);
	s->damage = mp_alloc(&s->sim.arena, s->sim.failures.count * sizeof(*s->damage));
	s->usage = mp_alloc(&s->sim.arena, arcs * sizeof(*s->usage));
	counted = mp_alloc(&s->sim.arena, arcs * sizeof(*counted));

	for (uint32_t i = 0; i < arcs; i++)
		s->usage[i] = (struct usage){
			.worst = s->sim.normal_load[i], .unshared = s->sim.normal_load[i],
			.capacity = network_arc(plan->net, i)->link->capacity,
		};
	mp_for_each(lsp, &plan->lsps)
		add_unshared(s, lsp, counted);
	for (uint32_t i = 0; i < s->sim.failures.count; i++)
		assess(s, &s->sim.failures.items[i], &s->damage[i]);
}

void survey_close(struct survey *s)
{
	simulation_close(&s->sim);
}
