// SPDX-License-Identifier: GPL-2.0-only
#include <sys/param.h>

#include "budget.h"
#include "graph/spelling.h"
#include "planner.h"
#include "text/values.h"

#define DEFAULT_MAX_RATE	1000000		/* the module's parameter */

const struct settings default_settings = {
	.interval = MPROT_DEFAULT_BFD_INTERVAL,
	.wtr = MPROT_DEFAULT_WTR,
	/* Above segment routing's usual blocks, and what a signalling daemon gets to. */
	.first_label = 100000,
	.last_label = MP_LABEL_MAX,
	.alerts = true,
};

/* LSPs with the same ends and the same M:N share their backups, and have a working path each. */
static struct space *set_of(struct plan *plan, const struct demand *demand)
{
	const struct router *to = *demand->to.items;
	uint64_t key = KEY("set", demand->from->key, to->key, demand->protect.m, demand->protect.n);
	struct space *set = map_get(&plan->known, key);

	if (set)
		return set;
	set = mp_alloc(&plan->arena, sizeof(*set));
	*set = (struct space){ .key = key, .first = 1, .last = demand->protect.n };
	set->name = text_printf(&plan->arena, "%s from \"%s\" to \"%s\"",
				protection_text(MP_BUF, demand->protect), demand->from->name, to->name);
	map_put(&plan->known, key, set);
	return set;
}

static bool give_slots(struct plan *plan, struct mp_error *err)
{
	MP_LIST(struct space *) sets = { 0 };

	mp_for_each(lsp, &plan->lsps) {
		struct space *set;

		if (lsp->demand->protect.scheme != M_FOR_N)
			continue;
		set = set_of(plan, lsp->demand);
		if (!set->tickets.count)
			*mp_append(&plan->arena, &sets) = set;
		lsp->slot.key = lsp->demand->key;
		*mp_append(&plan->arena, &set->tickets) = &lsp->slot;
	}

	for_each(set, &sets)
		if (!ledger_fill(plan->ledger, set))
			return mp_fail(err, "%u LSPs have protection %s, which has working paths for %u",
				       set->tickets.count, set->name, set->last);
	return true;
}

static bool give_labels(struct plan *plan, const struct router *router, struct mp_error *err)
{
	struct space *labels = &plan->tables.of[router->id].labels;
	uint32_t needed = labels->tickets.count;

	labels->key = router->key;
	labels->name = router->name;
	labels->first = plan->settings.first_label;
	labels->last = plan->settings.last_label;
	/* Until every router has the new plan, some still send the labels of the old. */
	labels->rests = true;

	return ledger_fill(plan->ledger, labels) ||
	       mp_fail(err, "the label range %u-%u is exhausted: router \"%s\" needs %u label%s%s",
		       labels->first, labels->last, router->name, needed, needed == 1 ? "" : "s",
		       needed > labels->last - labels->first + 1 ? "" :
		       ", besides those that only the earlier plan has");
}

static bool check_branches(const struct binding *binding, const struct router *router,
			   struct mp_error *err)
{
	return binding->branches.count <= MPROT_MAX_BRANCHES ||
	       mp_fail(err, "tree \"%s\" would have more than %d branches at \"%s\"",
		       binding->purpose, MPROT_MAX_BRANCHES, router->name);
}

static bool check_limits(struct plan *plan, const struct router *router, struct mp_error *err)
{
	const struct table *table = &plan->tables.of[router->id];
	uint64_t rate = 0;

	for_each(notify, &table->notifies)
		rate += notify->targets.count * (1000000 / MPROT_DEFAULT_NOTIFY_INTERVAL);
	for_each(trigger, &table->triggers)
		rate += trigger->kind <= BYPASS_BFD ? 1000000 / plan->settings.interval : 0;
	for_each(trigger, &table->triggers)
		rate += trigger->kind == PROBE ? howmany(1000000, plan->settings.probe_interval) : 0;
	if (rate > DEFAULT_MAX_RATE)
		*mp_append(&plan->arena, &plan->warnings) =
			text_printf(&plan->arena, "router \"%s\" needs the module's max_rate raised to %llu",
				    router->name, (unsigned long long)(rate + rate / 10));

	for_each(binding, &table->head_ends)
		if (!check_branches(binding, router, err))
			return false;
	for_each(ticket, &table->labels.tickets)
		if (!check_branches((struct binding *)ticket, router, err))
			return false;
	return true;
}

bool plan_make(struct plan *plan, const struct demands *demands, struct mp_error *err)
{
	tables_open(&plan->tables, plan->net);
	search_open(&plan->search, plan->net, &plan->arena);
	plan_forecast(plan, demands);
	for_each(demand, &demands->all)
		mp_append(&plan->arena, &plan->lsps)->demand = demand;
	if (!give_slots(plan, err))
		return false;

	mp_for_each(lsp, &plan->lsps) {
		effort_spend(STEPS_TO_MAKE + plan->net->routers.count);
		if (lsp->demand->to.count > 1)
			plan_tree(plan, lsp);
		else if (lsp->demand->protect.scheme <= NODE_BYPASS)
			plan_facility(plan, lsp);
		else
			plan_segments(plan, lsp);
		mp_arena_reuse(&plan->scratch);
	}
	if (!plan_sharing(plan, err) || (plan->settings.probe_interval && !plan_probes(plan, err)))
		return false;

	for_each(router, &plan->net->routers)
		if (!check_limits(plan, router, err) || !give_labels(plan, router, err))
			return false;
	return true;
}

void plan_free(struct plan *plan)
{
	search_close(&plan->search);
	tables_close(&plan->tables);
	map_free(&plan->known);
	mp_arena_free(&plan->scratch);
	mp_arena_free(&plan->arena);
}
