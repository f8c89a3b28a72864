// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "budget.h"
#include "graph/spelling.h"
#include "simulate.h"

const char *const failure_kinds[] = { "link", "node", "risk" };
const char *const fate_names[] = { "repaired", "hitless", "lost", "ended" };

/* An object's state is worked out when a packet first needs it. */
struct memo {
	uint32_t stamp;		/* the epoch; for a merge, the last packet that it let through */
	uint32_t value;
};

struct stack {
	const struct binding *label;
	const struct stack *under;
};

static uint32_t active_path(struct simulation *sim, const struct group *group);
static bool any_failed(struct simulation *sim, const struct triggers *triggers);

static bool is_broken(const struct simulation *sim, struct route route)
{
	effort_spend(route.count);
	for_each(arc, &route)
		if (sim->down[arc->link->id])
			return true;
	return false;
}

/* One that a broken bypass brings is soon withdrawn. But its hearer then waits to restore. */
static bool judge_alert(struct simulation *sim, const struct trigger *alert)
{
	if (active_path(sim, alert->announcer))
		return true;
	if (!any_failed(sim, &alert->announcer->paths.items[0]->triggers) ||
	    is_broken(sim, alert->route))
		return false;
	sim->unsettled = true;
	return sim->waiting;
}

static bool judge_trigger(struct simulation *sim, const struct trigger *trigger)
{
	if (trigger->kind == ALERT)
		return judge_alert(sim, trigger);
	if (trigger->kind == FIS)
		return !sim->down[trigger->arc->link->id] && any_failed(sim, &trigger->sender->sources);
	return is_broken(sim, trigger->route);
}

static bool any_failed(struct simulation *sim, const struct triggers *triggers)
{
	for_each(trigger, triggers) {
		struct memo *memo = &sim->memos[trigger->obj.id];

		if (memo->stamp != sim->epoch)
			*memo = (struct memo){ sim->epoch, judge_trigger(sim, trigger) };
		if (memo->value)
			return true;
	}
	return false;
}

/* @taken has a bit for each path that another group holds. With none left, it is the working one. */
static uint32_t choose(struct simulation *sim, const struct group *group, uint32_t taken)
{
	for (uint32_t i = 0; i < group->paths.count; i++)
		if (!(taken & 1 << i) && !any_failed(sim, &group->paths.items[i]->triggers))
			return i;
	return 0;
}

/* Rivals have the same backups. Claims between routers never clash after a single failure. */
static uint32_t taken_from(struct simulation *sim, const struct group *group)
{
	uint32_t taken = 0;

	for_each(rival, group->rivals)
		if (rival->priority > group->priority ||
		    (rival->priority == group->priority && rival->obj.id < group->obj.id))
			taken |= 1 << active_path(sim, rival);
	return taken & ~1;
}

static uint32_t active_path(struct simulation *sim, const struct group *group)
{
	struct memo *memo = &sim->memos[group->obj.id];

	if (memo->stamp != sim->epoch)
		*memo = (struct memo){
			sim->epoch, choose(sim, group, group->rivals ? taken_from(sim, group) : 0)
		};
	return memo->value;
}

/* One packet on its way. */
struct walk {
	struct simulation *sim;
	struct journey *journey;
	struct mp_arena *arena;
};

static void arrive(const struct walk *w, const struct router *at, const struct stack *stack);

static void take(const struct walk *w, const struct router *at, const struct branch *branch,
		 uint32_t which, const struct stack *under)
{
	const struct path *path = branch->group->paths.items[which];
	struct stack own = { branch->actions[which].as, under };
	struct stack tunnel = { path->push, own.label ? &own : under };

	effort_spend(STEPS_TO_SEND);
	w->journey->switched |= which && branch->group->mode == SELECT;
	if (path->arc && w->sim->down[path->arc->link->id])
		return;
	if (path->arc)
		*mp_append(w->arena, &w->journey->trail) = path->arc;
	arrive(w, path->arc ? path->arc->to : at, tunnel.label ? &tunnel : tunnel.under);
}

static void arrive(const struct walk *w, const struct router *at, const struct stack *stack)
{
	struct simulation *sim = w->sim;

	if (!stack) {
		*mp_append(w->arena, &w->journey->reached) = at;
		return;
	}
	if (stack->label->merge) {
		struct memo *memo = &sim->memos[stack->label->merge->obj.id];

		if (memo->stamp == sim->packet)
			return;
		memo->stamp = sim->packet;
	}

	mp_for_each(branch, &stack->label->branches) {
		if (branch->group->mode != DUPLICATE)
			take(w, at, branch, active_path(sim, branch->group), stack->under);
		else
			for (uint32_t i = 0; i < branch->group->paths.count; i++)
				take(w, at, branch, i, stack->under);
	}
}

static void send_packet(struct simulation *sim, struct journey *journey, struct mp_arena *arena)
{
	const struct lsp *lsp = journey->lsp;

	sim->packet++;
	arrive(&(struct walk){ sim, journey, arena }, lsp->demand->from,
	       &(struct stack){ .label = lsp->head_end });
	for_each(arc, &journey->trail)
		sim->load[arc->id] += lsp->demand->bandwidth;
}

static enum fate fate_of(const struct journey *journey, const struct router *dead)
{
	const struct demand *demand = journey->lsp->demand;
	uint32_t owed = demand->to.count;

	for_each(to, &demand->to)
		owed -= to == dead && !demand->repair;
	if (demand->from == dead || !owed)
		return NO_ENDS;
	if (journey->reached.count != owed)
		return LOST;
	return journey->switched ? REPAIRED : HITLESS;
}

static int place_cmp(const void *a, const void *b)
{
	return (int)(*(const uint32_t *)a - *(const uint32_t *)b);
}

/* An LSP that crosses none of the failed links hears of nothing, and stays as it is. */
static struct users take_down(struct simulation *sim, const struct failure *failure)
{
	struct users touched = { 0 };

	memset(sim->down, 0, sim->plan->net->links.count);
	for_each(link, &failure->links) {
		sim->down[link->id] = true;
		for_each(place, &sim->users[link->id]) {
			if (sim->hit[place] != sim->epoch)
				*mp_append(&sim->scratch, &touched) = place;
			sim->hit[place] = sim->epoch;
		}
	}
	if (touched.count)
		qsort(touched.items, touched.count, sizeof(*touched.items), place_cmp);
	return touched;
}

void simulate(struct simulation *sim, const struct failure *failure)
{
	uint32_t arcs = network_arcs(sim->plan->net);
	struct users touched;

	effort_spend(arcs);
	mp_arena_reuse(&sim->scratch);
	sim->epoch++;
	sim->journeys.count = 0;
	sim->unsettled = false;
	memcpy(sim->load, sim->normal_load, arcs * sizeof(*sim->load));
	touched = take_down(sim, failure);

	for_each(place, &touched) {
		struct journey *journey = mp_append(&sim->scratch, &sim->journeys);

		effort_spend(sim->normal[place].trail.count);
		journey->lsp = sim->normal[place].lsp;
		for_each(arc, &sim->normal[place].trail)
			sim->load[arc->id] -= journey->lsp->demand->bandwidth;
		send_packet(sim, journey, &sim->scratch);
		journey->fate = fate_of(journey, failure->router);
	}

	/* Fractions do not quite cancel. */
	for (uint32_t i = 0; i < arcs; i++)
		if (sim->load[i] < sim->normal_load[i] * 1e-9)
			sim->load[i] = 0;
}

static struct failure *add_failure(struct simulation *sim, enum failure_kind kind, const char *name)
{
	struct failure *failure = mp_append(&sim->arena, &sim->failures);

	failure->kind = kind;
	failure->name = text_printf(&sim->arena, "%s %s", failure_kinds[kind], name);
	return failure;
}

static void list_failures(struct simulation *sim, const struct network *net)
{
	struct failure *failure;

	for_each(link, &net->links) {
		failure = add_failure(sim, LINK_FAILURE, link->name);
		*mp_append(&sim->arena, &failure->links) = link;
	}
	for_each(router, &net->routers) {
		failure = add_failure(sim, NODE_FAILURE, router->name);
		failure->router = router;
		for_each(arc, &router->arcs)
			*mp_append(&sim->arena, &failure->links) = arc->link;
	}
	for (uint32_t risk = 0; risk < net->risks.count; risk++) {
		failure = add_failure(sim, RISK_FAILURE, net->risks.items[risk]);
		for_each(link, &net->links)
			if (link_has_risk(link, risk))
				*mp_append(&sim->arena, &failure->links) = link;
	}
}

void simulation_open(struct simulation *sim, const struct plan *plan)
{
	const struct network *net = plan->net;
	size_t loads = network_arcs(net) * sizeof(*sim->load);
	struct mp_arena *arena = &sim->arena;

	*sim = (struct simulation){ .plan = plan, .epoch = 1 };
	sim->normal = mp_alloc(arena, plan->lsps.count * sizeof(*sim->normal));
	sim->hit = mp_alloc(arena, plan->lsps.count * sizeof(*sim->hit));
	sim->users = mp_alloc(arena, net->links.count * sizeof(*sim->users));
	sim->down = mp_alloc(arena, net->links.count);
	sim->memos = mp_alloc(arena, plan->tables.objects * sizeof(*sim->memos));
	sim->load = mp_alloc(arena, loads);
	list_failures(sim, net);

	for (uint32_t i = 0; i < plan->lsps.count; i++) {
		sim->normal[i].lsp = &plan->lsps.items[i];
		send_packet(sim, &sim->normal[i], arena);
		for_each(arc, &sim->normal[i].trail)
			*mp_append(arena, &sim->users[arc->link->id]) = i;
	}
	sim->normal_load = mp_copy(arena, sim->load, loads);
}

void simulation_close(struct simulation *sim)
{
	mp_arena_free(&sim->scratch);
	mp_arena_free(&sim->arena);
}

/* Spaces count for nothing. */
static bool reads_alike(const char *a, const char *b)
{
	for (;; a++, b++) {
		a += strspn(a, " ");
		b += strspn(b, " ");
		if (*a != *b || !*a)
			return *a == *b;
	}
}

static bool is_called(const struct failure *failure, const char *name, struct mp_arena *arena)
{
	size_t kind = strlen(failure_kinds[failure->kind]);
	const char *turned = failure->name;

	if (failure->kind == LINK_FAILURE) {
		const struct arc *arc = failure->links.items[0]->arcs;

		turned = text_printf(arena, "link %s -- %s%s", arc->to->name, arc->from->name,
				     arc->name + strlen(arc->from->name) + strlen(" -> ") +
				     strlen(arc->to->name));
	}
	return reads_alike(name, failure->name) || reads_alike(name, failure->name + kind) ||
	       reads_alike(name, turned) || reads_alike(name, turned + kind);
}

const struct failure *failure_named(const struct simulation *sim, const char *name,
				    struct mp_error *err)
{
	const struct failure *found = NULL, *another = NULL;
	struct mp_arena arena = { 0 };

	mp_for_each(failure, &sim->failures)
		if (!strcmp(failure->name, name))
			return failure;

	mp_for_each(failure, &sim->failures) {
		if (is_called(failure, name, &arena)) {
			another = found;
			found = failure;
		}
	}
	mp_arena_free(&arena);

	if (another)
		mp_fail(err, "\"%s\" may be \"%s\" or \"%s\"", name, another->name, found->name);
	else if (!found)
		mp_fail(err, "the topology has no router, link (\"A -- B\") or risk group \"%s\"", name);
	return another ? NULL : found;
}
