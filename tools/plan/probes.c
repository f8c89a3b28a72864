// SPDX-License-Identifier: GPL-2.0-only
/*
 * A probe for each backup tunnel (RFC 7746).
 *
 * A plan has no IP routes, and routes that others make could lead a probe home over the very link
 * whose failure the backup is for. So under its tunnel's label a probe has that of a tunnel back
 * over the same links. It then needs no route, and no failure of a link or router stops it that
 * would not stop its backup too, so what the plan predicts stays true.
 *
 * Probes are added last, and are no part of any key. Nothing else changes its name or label.
 */
#include <string.h>

#include "budget.h"
#include "graph/spelling.h"
#include "planner.h"
#include "text/words.h"
#include "triggers/trigger.h"

/* A probe's TTL is 255, and has to last there and back. */
#define MAX_HOPS	120

const struct probe_gap_name probe_gap_names[] = {
	[GAP_NO_LABEL] = { "no-label", "a single hop has no label of its own to prove, and has BFD" },
	[GAP_NO_ADDRESS] = {
		"no-address", "a router with only link-local addresses needs a \"loopback\" in the topology"
	},
	[GAP_TOO_LONG] = { "too-long", "a probe's TTL would not last there and back" },
};

struct prober {
	struct plan *plan;
	const struct router *router;
	const char *address;
	uint32_t gaps[PROBE_GAPS];
	const struct track *first_with[PROBE_GAPS];
};

/* Returns it as the module's tools write it, or NULL. */
static const char *usable_address(struct plan *plan, const char *text, struct mp_error *err)
{
	char *word = text_printf(&plan->scratch, "%.*s", (int)strcspn(text, "/"), text);
	struct mp_parser p = { .word = (char *[]){ word, NULL }, .arena = &plan->scratch, .err = err };
	struct mp_hop hop = { 0 };

	if (!mp_take_address(&p, "a probe", &hop))
		return NULL;
	if (mp_probe_can_use(&hop))
		return text_printf(&plan->arena, "%s", mp_address_text(MP_BUF, &hop));
	mp_fail(err, "%s is not routable", mp_address_text(MP_BUF, &hop));
	return NULL;
}

/* Nothing is routed to it, so any of the router's own will do. */
static bool find_address(struct prober *p, struct mp_error *err)
{
	const struct router *router = p->router;
	struct mp_error why;

	p->address = NULL;
	if (router->loopback) {
		p->address = usable_address(p->plan, router->loopback, &why);
		return p->address || mp_fail(err, "the loopback of \"%s\": %s", router->name, why.text);
	}
	for_each(arc, &router->arcs)
		p->address = p->address ?: usable_address(p->plan, arc->address, &why);
	return true;
}

static struct route route_of_track(struct plan *plan, const struct track *track)
{
	struct route route = { 0 };

	for (; track->arc; track = track->next)
		*mp_append(&plan->arena, &route) = track->arc;
	effort_spend(route.count);
	return route;
}

static void leave_out(struct prober *p, struct track *track, enum probe_gap gap)
{
	track->probe_gap = gap;
	if (!p->gaps[gap]++)
		p->first_with[gap] = track;
}

static void make_probe(struct prober *p, const struct path *path)
{
	struct trigger like = { .kind = PROBE, .arc = path->arc, .push = path->push, .from = p->address };
	struct track *track = path->track;
	struct plan *plan = p->plan;

	if (!path->push)
		return leave_out(p, track, GAP_NO_LABEL);
	if (!p->address)
		return leave_out(p, track, GAP_NO_ADDRESS);
	like.route = route_of_track(plan, track);
	if (like.route.count > MAX_HOPS)
		return leave_out(p, track, GAP_TOO_LONG);

	like.back = track_label(plan, track_along(plan, route_reversed(plan, like.route), 0, NULL));
	track->probe = tables_trigger(&plan->tables, p->router, "probe", track->end, like);
	plan->probes++;
}

/* Paths that differ only in their triggers have one track, and so one probe. */
static void probe_path(struct prober *p, struct path *path)
{
	struct track *track = path->track;

	if (!track)
		return;
	if (!track->probe && !track->probe_gap)
		make_probe(p, path);
	if (track->probe)
		add_trigger(&p->plan->tables.arena, &path->triggers, track->probe);
}

static void warn_of_gaps(const struct prober *p)
{
	struct plan *plan = p->plan;

	for (int gap = GAP_NONE + 1; gap < PROBE_GAPS; gap++) {
		const struct track *track = p->first_with[gap];

		if (!track)
			continue;
		*mp_append(&plan->arena, &plan->warnings) =
			text_printf(&plan->arena, "no probe for the backup from \"%s\" to \"%s\"%s: %s",
				    track->router->name, track->end->name,
				    p->gaps[gap] == 1 ? "" :
				    text_printf(&plan->arena, ", or for %u more", p->gaps[gap] - 1),
				    probe_gap_names[gap].text);
	}
}

bool plan_probes(struct plan *plan, struct mp_error *err)
{
	struct prober p = { .plan = plan };

	for_each(router, &plan->net->routers) {
		p.router = router;
		if (!find_address(&p, err))
			return false;
		for_each(group, &plan->tables.of[router->id].groups)
			for (uint32_t i = 1; i < group->paths.count; i++)
				probe_path(&p, (struct path *)group->paths.items[i]);
		mp_arena_reuse(&plan->scratch);
	}
	warn_of_gaps(&p);
	return true;
}
