// SPDX-License-Identifier: GPL-2.0-only
/* The survey, for people. Names come last in a row, since their width is anyone's guess. */
#include "graph/spelling.h"
#include "survey.h"
#include "text/values.h"

static const char *plural(uint32_t count)
{
	return count == 1 ? "" : "s";
}

static void put_names(const struct tally *tally, FILE *to)
{
	for (uint32_t i = 0; i < tally->count && i < NAMES_KEPT; i++)
		fprintf(to, "%s\"%s\"", i ? ", " : "", tally->names[i]);
	if (tally->count > NAMES_KEPT)
		fprintf(to, " and %u more", tally->count - NAMES_KEPT);
	fputc('\n', to);
}

void print_warnings(const struct survey *s, FILE *to)
{
	for_each(warning, &s->sim.plan->warnings)
		fprintf(to, "warning: %s\n", warning);

	for (uint32_t i = 0; i < s->sim.failures.count; i++) {
		if (!s->damage[i].exposed.count)
			continue;
		fprintf(to, "warning: %s cannot be protected for ", s->sim.failures.items[i].name);
		put_names(&s->damage[i].exposed, to);
	}
}

static double share(const struct arc *arc, double load)
{
	return load / arc->link->capacity;
}

static void put_summary(const struct survey *s, FILE *to)
{
	const struct plan *plan = s->sim.plan;
	uint32_t losing = 0, overloading = 0;

	for (uint32_t i = 0; i < s->sim.failures.count; i++) {
		losing += !!s->damage[i].fates[LOST].count;
		overloading += is_overloaded(s->damage[i].fullest, s->damage[i].load);
	}
	fprintf(to, "%u routers, %u link%s, %u LSP%s\n", plan->net->routers.count,
		plan->net->links.count, plural(plan->net->links.count), plan->lsps.count,
		plural(plan->lsps.count));
	fprintf(to, "%u single failures: %u with LSPs lost, %u with a link overloaded\n",
		s->sim.failures.count, losing, overloading);
	if (plan->settings.probe_interval)
		fprintf(to, "%u probe%s on backups\n", plan->probes, plural(plan->probes));
}

static void put_failures(const struct survey *s, FILE *to)
{
	fputs("\n SURVIVE  REPAIRED    LOST   ENDED  FULLEST  FAILURE\n", to);
	for (uint32_t i = 0; i < s->sim.failures.count; i++) {
		const struct damage *damage = &s->damage[i];
		const struct tally *fates = damage->fates;

		fprintf(to, "%8u  %8u  %6u  %6u  %7.3f  %s",
			s->sim.plan->lsps.count - fates[LOST].count - fates[NO_ENDS].count,
			fates[REPAIRED].count, fates[LOST].count,
			fates[NO_ENDS].count, share(damage->fullest, damage->load),
			s->sim.failures.items[i].name);
		fputs(fates[LOST].count ? ", which loses " : "", to);
		put_names(&fates[LOST], to);
	}
}

static void put_loads(const struct survey *s, FILE *to)
{
	const struct network *net = s->sim.plan->net;

	fputs("\nCAPACITY    NORMAL   WORST  UNSHARED  LINK\n", to);
	for (uint32_t i = 0; i < network_arcs(net); i++) {
		const struct arc *arc = network_arc(net, i);
		const struct usage *usage = &s->usage[i];

		fprintf(to, "%8s  %8.3f  %6.3f  %8.3f  %s%s%s%s\n",
			rate_text(MP_BUF, arc->link->capacity), share(arc, s->sim.normal_load[i]),
			share(arc, usage->worst), share(arc, usage->unshared), arc->name,
			is_overloaded(arc, usage->worst) ? ", OVERLOADED" : "",
			usage->when ? ", worst without " : "", usage->when ? usage->when->name : "");
	}
}

static void put_pools(const struct plan *plan, FILE *to)
{
	if (plan->pools.count)
		fputs("\nThese take turns on their backups:\n", to);
	mp_for_each(pool, &plan->pools) {
		for_each(member, &pool->members)
			fprintf(to, "%s\"%s\"", member == *pool->members.items ? "  " : ", ",
				member->lsp->demand->name);
		fputc('\n', to);
	}
}

static void put_journey(const struct journey *journey, FILE *to)
{
	const struct router *at = NULL;

	fprintf(to, "%-8s  \"%s\"", fate_names[journey->fate], journey->lsp->demand->name);
	for_each(arc, &journey->trail) {
		if (arc->from != at)
			fprintf(to, "%s %s", at ? ";" : ":", arc->from->name);
		at = arc->to;
		fprintf(to, " -> %s", at->name);
	}
	fputc('\n', to);
}

static void put_failure(struct simulation *sim, const struct failure *failure, FILE *to)
{
	const struct network *net = sim->plan->net;

	simulate(sim, failure);
	fprintf(to, "The failure of %s touches %u of %u LSP%s.\n", failure->name,
		sim->journeys.count, sim->plan->lsps.count, plural(sim->plan->lsps.count));
	if (sim->journeys.count)
		fputs("\nFATE      LSP, AND WHERE ITS PACKETS GO\n", to);
	mp_for_each(journey, &sim->journeys)
		put_journey(journey, to);

	fputs("\nCAPACITY    NORMAL     NOW  LINK\n", to);
	for (uint32_t i = 0; i < network_arcs(net); i++) {
		const struct arc *arc = network_arc(net, i);

		fprintf(to, "%8s  %8.3f  %6.3f  %s%s\n", rate_text(MP_BUF, arc->link->capacity),
			share(arc, sim->normal_load[i]), share(arc, sim->load[i]), arc->name,
			sim->down[arc->link->id] ? ", down" :
			is_overloaded(arc, sim->load[i]) ? ", OVERLOADED" : "");
	}
}

void print_report(struct survey *s, const struct failure *failure, FILE *to)
{
	if (failure) {
		put_failure(&s->sim, failure, to);
		return;
	}
	put_summary(s, to);
	put_failures(s, to);
	put_loads(s, to);
	put_pools(s->sim.plan, to);
}
