// SPDX-License-Identifier: GPL-2.0-only
/* What a plan will cost at the least, going by the shortest routes. Too much is refused at once. */
#include "budget.h"
#include "planner.h"

struct ingress {
	MP_LIST(const struct demand *) demands;
};

struct forecast {
	uint64_t hops, steps;
	const struct arc **tree;	/* from the ingress in hand */
	const struct demand **seen;	/* by router: the latest LSP that reaches it */
};

/* A tree's leaves share the hops that they have in common. */
static void add_demand(struct forecast *f, const struct demand *demand)
{
	uint64_t hops = 0;

	for_each(to, &demand->to) {
		for (const struct arc *arc = f->tree[to->id]; arc && f->seen[arc->to->id] != demand;
		     arc = f->tree[arc->from->id]) {
			f->seen[arc->to->id] = demand;
			hops++;
		}
	}
	effort_spend(hops);
	f->hops += hops;
	/* Each link and each router of it fails in turn, and a packet then gets half way or more. */
	f->steps += hops * hops * STEPS_TO_SEND;
}

void plan_forecast(struct plan *plan, const struct demands *demands)
{
	const struct network *net = plan->net;
	uint64_t routers = net->routers.count, arcs = network_arcs(net), roots = 0;
	struct ingress *ingresses = mp_alloc(&plan->scratch, routers * sizeof(*ingresses));
	struct forecast f = {
		/* Each failure has every arc's load weighed. */
		.steps = (routers + net->links.count + net->risks.count) * arcs,
		.seen = mp_alloc(&plan->scratch, routers * sizeof(*f.seen)),
	};

	for_each(demand, &demands->all) {
		struct ingress *ingress = &ingresses[demand->from->id];

		roots += !ingress->demands.count;
		*mp_append(&plan->scratch, &ingress->demands) = demand;
	}
	budget_reserve(roots * routers * sizeof(*f.tree));

	for_each(router, &net->routers) {
		for_each(demand, &ingresses[router->id].demands) {
			f.tree = shortest_tree(&plan->search, router);
			add_demand(&f, demand);
		}
	}
	budget_require(LIMIT_HOPS, f.hops);
	budget_require(LIMIT_STEPS, f.steps);
	mp_arena_reuse(&plan->scratch);
}
