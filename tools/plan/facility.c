// SPDX-License-Identifier: GPL-2.0-only
/*
 * An LSP on its shortest route, which each router repairs by itself.
 *
 * Where a bypass runs against the LSP, traffic would go somewhere only to come
 * back. The part of the bypass between those U-turns is a shortcut: the backup
 * LSP of draft-kini-mpls-ring-frr-facility-backup-00, section 4. It starts at the
 * PLR-u, which takes it on an alert.
 */
#include "budget.h"
#include "graph/spelling.h"
#include "planner.h"

/* Each may need a path in the group, beside the working one and two for the link's own failure. */
#define MAX_ALERTS	(MPROT_MAX_PATHS - 3)

/* A shortcut has the others' alerts, its own link and FIS, the working link, and a probe. */
_Static_assert(MAX_ALERTS - 1 + 4 <= MPROT_MAX_TRIGGERS, "a shortcut has too many triggers");

struct way {
	struct track *track;
	const struct binding *as;	/* the LSP's label where the track ends */
};

struct alert {
	const struct trigger *trigger;
	struct way way;
};

/* A router of the LSP. */
struct stop {
	const struct router *router;
	struct binding *binding;

	/* For the failure of its own link. */
	const struct bypass *bypass;
	const struct path *path;
	struct way way;
	const struct bypass *fallback;	/* of the link alone, where that of the router is risky */

	MP_LIST(struct alert) alerts;
};

struct walk {
	struct plan *plan;
	struct lsp *lsp;
	struct stop *stops;
	struct stop **stop_at;		/* by router; NULL for those off the LSP */
};

/* Whether the arc goes from one of the LSP's routers to the one before. */
static bool opposes(const struct walk *w, const struct arc *arc)
{
	const struct stop *to = w->stop_at[arc->to->id];

	return to && w->stop_at[arc->from->id] == to + 1;
}

/* Narrows @route and its ends to the furthest upstream and the furthest downstream. */
static void cut_u_turns(const struct walk *w, struct route *route, struct stop **head,
			struct stop **merge)
{
	uint32_t first = 0, last = route->count;

	effort_spend(STEPS_TO_VISIT * route->count);
	for (uint32_t i = 0; i < route->count; i++) {
		struct stop *to = w->stop_at[route->items[i]->to->id];

		if (opposes(w, route->items[i]) && to < *head && to->alerts.count < MAX_ALERTS) {
			*head = to;
			first = i + 1;
		}
	}
	for (uint32_t i = first; i < route->count; i++) {
		struct stop *from = w->stop_at[route->items[i]->from->id];

		if (opposes(w, route->items[i]) && from > *merge) {
			*merge = from;
			last = i;
		}
	}
	*route = (struct route){ route->items + first, last - first };
}

static void add_alert(struct walk *w, struct stop *head, const struct stop *plr, struct way way)
{
	struct trigger like = { .kind = ALERT, .announcer = plr->bypass->group };
	struct track *track = plr->bypass->track;
	struct plan *plan = w->plan;

	for (like.route.items = plr->bypass->route.items; track->router != head->router;
	     like.route.count++)
		track = track->next;
	like.in = track_label(plan, track);
	*mp_append(&plan->scratch, &head->alerts) = (struct alert){
		tables_trigger(&plan->tables, head->router, "alert", plr->router, like), way
	};
}

static void add_shortcut(struct walk *w, struct stop *plr, struct stop *merge)
{
	struct route route = plr->bypass->route;
	struct plan *plan = w->plan;
	struct stop *head = plr;
	struct way way;

	cut_u_turns(w, &route, &head, &merge);
	if (route.count == plr->bypass->route.count)
		return;

	way = (struct way){ track_along(plan, route, 0, NULL), merge->binding };
	note_backup(plan, w->lsp, SHORTCUT, way.track);
	if (head != plr) {
		add_alert(w, head, plr, way);
		return;
	}
	plr->way = way;
	plr->path = tables_path(&plan->tables, plr->router, "backup", merge->router,
				watched_path(plan, way.track));
}

static void protect_hop(struct walk *w, uint32_t hop, enum scheme scheme)
{
	const struct arc *arc = w->lsp->working.items[hop];
	struct stop *plr = &w->stops[hop], *merge = plr + 2;

	if (scheme == NODE_BYPASS && hop + 1 < w->lsp->working.count)
		plr->bypass = bypass_of(w->plan, arc, merge->router);
	if (!plr->bypass) {
		merge = plr + 1;
		plr->bypass = bypass_of(w->plan, arc, merge->router);
	}
	if (!plr->bypass)
		return;

	if (plr->bypass->risky && merge > plr + 1 && !bypass_of(w->plan, arc, arc->to)->risky) {
		plr->fallback = bypass_of(w->plan, arc, arc->to);
		note_backup(w->plan, w->lsp, BYPASS, plr->fallback->track);
	}
	plr->path = plr->bypass->path;
	plr->way = (struct way){ plr->bypass->track, merge->binding };
	if (w->plan->settings.alerts)
		add_shortcut(w, plr, merge);
	if (plr->path == plr->bypass->path)
		note_backup(w->plan, w->lsp, BYPASS, plr->bypass->track);
}

/* The last hop sends to the other egress, as in draft-bashandy-mpls-ldp-bgp-frr-00. */
static bool protect_egress(struct walk *w, uint32_t hop)
{
	const struct demand *demand = w->lsp->demand;
	struct stop *plr = &w->stops[hop];
	struct plan *plan = w->plan;
	struct tables *t = &plan->tables;
	struct branch branch;

	if (plr->router == demand->repair) {
		plr->path = local_path(t, plr->router, "here");
	} else {
		struct route route = route_around(plan, w->lsp->working.items[hop], demand->repair);

		if (!route.count)
			return false;
		plr->way.track = track_along(plan, route, 0, NULL);
		plr->path = tables_path(t, plr->router, "backup", demand->repair,
					watched_path(plan, plr->way.track));
		note_backup(plan, w->lsp, EGRESS, plr->way.track);
	}

	branch = local_branch(t, demand->repair);
	branch.actions->inner = demand->inner;
	plr->way.as = bind_to(t, add_label(t, demand->repair, KEY("repair", demand->key),
					   text_printf(&plan->arena, "%s, repaired", demand->name)),
			      branch);
	return true;
}

/*
 * A group takes its first sound backup, whatever has failed. So each shortcut
 * fails on every trigger of the working path but the alerts that it is for.
 */
static const struct path *shortcut_path(struct plan *plan, const struct stop *stop,
					const struct arc *arc, struct track *track)
{
	struct path like = watched_path(plan, track);

	add_trigger(&plan->scratch, &like.triggers, link_trigger(&plan->tables, arc));
	for_each(alert, &stop->alerts)
		if (alert.way.track != track)
			add_trigger(&plan->scratch, &like.triggers, alert.trigger);
	return tables_path(&plan->tables, stop->router, "backup", track->end, like);
}

static const struct path *working_path(struct plan *plan, const struct stop *stop,
				       const struct arc *arc)
{
	struct path like = { .arc = arc };

	if (!stop->alerts.count)
		return link_path(&plan->tables, arc);
	add_trigger(&plan->scratch, &like.triggers, link_trigger(&plan->tables, arc));
	for_each(alert, &stop->alerts)
		add_trigger(&plan->scratch, &like.triggers, alert.trigger);
	return tables_path(&plan->tables, stop->router, "working", arc->to, like);
}

static bool is_new_way(const struct stop *stop, const struct alert *alert)
{
	for (const struct alert *other = stop->alerts.items; other < alert; other++)
		if (other->way.track == alert->way.track)
			return false;
	return alert->way.track != stop->way.track;
}

static struct branch branch_of(struct plan *plan, const struct stop *stop, const struct arc *arc)
{
	const struct binding *labels[MPROT_MAX_PATHS] = { stop[1].binding };
	const struct path *paths[MPROT_MAX_PATHS] = { working_path(plan, stop, arc) };
	struct tables *t = &plan->tables;
	const struct group *group;
	struct branch branch;
	uint32_t count = 1;

	mp_for_each(alert, &stop->alerts) {
		if (!is_new_way(stop, alert))
			continue;
		labels[count] = alert->way.as;
		paths[count++] = shortcut_path(plan, stop, arc, alert->way.track);
	}
	if (stop->path) {
		labels[count] = stop->way.as;
		paths[count++] = stop->path;
	}
	if (stop->fallback) {
		labels[count] = stop[1].binding;
		paths[count++] = stop->fallback->path;
	}

	/* Only the bypass's own group announces: one that an alert can switch would cry wolf. */
	if (count == 1)
		group = link_group(t, arc);
	else if (count == 2 && !stop->alerts.count && stop->bypass && stop->path == stop->bypass->path)
		group = stop->bypass->group;
	else
		group = tables_group(t, stop->router, "via", arc->to,
				     (struct group){ .paths = { paths, count } });

	branch = make_branch(t, group, NULL);
	while (count--)
		branch.actions[count].as = labels[count];
	return branch;
}

void plan_facility(struct plan *plan, struct lsp *lsp)
{
	const struct demand *demand = lsp->demand;
	struct route route = shortest_route(&plan->search, demand->from, *demand->to.items);
	struct tables *t = &plan->tables;
	struct walk w = { .plan = plan, .lsp = lsp };

	w.stops = mp_alloc(&plan->scratch, (route.count + 1) * sizeof(*w.stops));
	w.stop_at = mp_alloc(&plan->scratch, plan->net->routers.count * sizeof(*w.stop_at));
	for (uint32_t i = 0; i <= route.count; i++) {
		struct stop *stop = &w.stops[i];

		stop->router = i ? route.items[i - 1]->to : demand->from;
		stop->binding = i ? add_label(t, stop->router, demand->key, demand->name) :
				    add_head_end(t, stop->router, demand->dev, demand->name);
		w.stop_at[stop->router->id] = stop;
	}
	lsp->working = route;
	lsp->head_end = w.stops->binding;

	for (uint32_t hop = 0; hop < route.count; hop++) {
		if (demand->repair && hop == route.count - 1 && protect_egress(&w, hop))
			break;
		if (demand->protect.scheme != UNPROTECTED)
			protect_hop(&w, hop, demand->protect.scheme);
	}

	for (uint32_t hop = 0; hop < route.count; hop++)
		bind_to(t, w.stops[hop].binding, branch_of(plan, &w.stops[hop], route.items[hop]));
	bind_to(t, w.stops[route.count].binding, local_branch(t, *demand->to.items));
}
