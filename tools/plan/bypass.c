// SPDX-License-Identifier: GPL-2.0-only
/* A facility bypass: one tunnel for every LSP that takes a link, or a link and the next router. */
#include "graph/spelling.h"
#include "planner.h"

struct route route_around(struct plan *plan, const struct arc *arc, const struct router *to)
{
	const struct network *net = plan->net;
	struct mp_arena *scratch = &plan->search.scratch;
	const struct arc **tree;
	uint8_t *avoid;

	/* The plan's own would keep these for each hop, until the LSP is done. */
	mp_arena_reuse(scratch);
	tree = mp_alloc(scratch, net->routers.count * sizeof(*tree));
	avoid = mp_alloc(scratch, net->links.count);
	avoid_link(net, avoid, arc->link, AVOID_ALWAYS);
	if (to != arc->to)
		avoid_router(avoid, arc->to, AVOID_ALWAYS);
	search_tree(&plan->search, arc->from, avoid, tree);
	return route_in(&plan->search, tree, to);
}

/* One end of the BFD session that goes out on one track and comes back on the other. */
static const struct trigger *add_session(struct plan *plan, const char *role, const struct bypass *b,
					 struct track *out, struct track *back)
{
	/* Unless the bypass can fail with the link, no switch waits for this. */
	struct trigger like = {
		.kind = BYPASS_BFD, .arc = out->arc, .route = b->route, .slow = !b->risky,
	};

	while (back->next)
		back = back->next;
	like.push = track_label(plan, out->next);
	like.in = track_label(plan, back);
	return tables_trigger(&plan->tables, out->router, role, out->end, like);
}

static void build(struct plan *plan, struct bypass *b, const struct arc *arc,
		  const struct router *to, uint64_t key)
{
	const char *purpose = text_printf(&plan->arena, "the bypass of %s%s%s", arc->name,
					  to == arc->to ? "" : " -> ", to == arc->to ? "" : to->name);
	struct tables *t = &plan->tables;
	struct track *back;

	for_each(hop, &b->route)
		for_each(risk, &arc->link->risks)
			b->risky |= link_has_risk(hop->link, risk);

	/* Over the protected link, the session would fall with the failure that it has to announce. */
	back = track_along(plan, route_reversed(plan, b->route), KEY("back", key),
			   text_printf(&plan->arena, "BFD, back along %s", purpose));
	b->track = track_along(plan, b->route, key, purpose);
	b->session = add_session(plan, "bypass", b, b->track, back);
	add_session(plan, "bypass-from", b, back, b->track);

	b->path = tables_path(t, arc->from, "bypass", to, (struct path){
		.arc = b->track->arc,
		.push = b->session->push,
		.track = b->track,
		.triggers = { &b->session, 1 },
	});
	b->group = tables_group(t, arc->from, to == arc->to ? "link" : "node", arc->to, (struct group){
		.paths = PATHS(link_path(t, arc), b->path),
		.announce = plan->settings.alerts ? b->session : NULL,
	});
}

const struct bypass *bypass_of(struct plan *plan, const struct arc *arc, const struct router *to)
{
	uint64_t key = KEY("bypass", arc->key, to->key);
	struct bypass *b = map_get(&plan->known, key);

	if (!b) {
		b = mp_alloc(&plan->arena, sizeof(*b));
		map_put(&plan->known, key, b);
		b->route = route_around(plan, arc, to);
		if (b->route.count)
			build(plan, b, arc, to, key);
	}
	return b->route.count ? b : NULL;
}
