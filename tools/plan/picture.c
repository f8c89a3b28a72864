// SPDX-License-Identifier: GPL-2.0-only
/* The topology in DOT, with one arrow for all the LSPs that use a link in the same way. */
#include <cgraph.h>
#include <string.h>

#include "graph/spelling.h"
#include "survey.h"

#define NAMES_SHOWN	2

enum use { WORKING, BACKUP, DIVERTED, USES };

static const struct {
	const char *class, *colour, *style, *legend;
} looks[] = {
	[WORKING] = { "working", "blue3", "solid", "blue: working paths" },
	[BACKUP] = { "backup", "green4", "dashed", "dashed green: backups" },
	[DIVERTED] = { "diverted", "darkorange2", "bold", "orange: where the traffic goes instead" },
};

struct arrow {
	struct tally lsps;
	const struct lsp *last;
};

struct picture {
	const struct network *net;
	Agraph_t *graph;
	struct arrow (*arrows)[USES];	/* by arc */
	struct mp_arena arena;
};

static void mark(struct picture *p, const struct arc *arc, enum use use, const struct lsp *lsp)
{
	struct arrow *arrow = &p->arrows[arc->id][use];

	if (arrow->last != lsp)
		tally_add(&arrow->lsps, lsp);
	arrow->last = lsp;
}

static bool is_chosen(const struct mp_names *names, const struct lsp *lsp)
{
	return !names->count || mp_names_have(names, lsp->demand->name);
}

static void mark_routes(struct picture *p, const struct lsp *lsp)
{
	for_each(arc, &lsp->working)
		mark(p, arc, WORKING, lsp);
	for_each(backup, &lsp->backups)
		for (const struct track *track = backup.track; track->arc; track = track->next)
			mark(p, track->arc, BACKUP, lsp);
}

static void set(void *obj, const char *name, const char *value)
{
	agsafeset(obj, (char *)name, (char *)value, "");
}

/* In a label, a backslash starts an escape. */
static const char *literal(struct picture *p, const char *text)
{
	char *copy = mp_alloc(&p->arena, 2 * strlen(text) + 1), *end = copy;

	for (; *text; *end++ = *text++)
		if (*text == '\\')
			*end++ = '\\';
	return copy;
}

static Agnode_t *node_of(struct picture *p, const struct router *router)
{
	return agnode(p->graph, (char *)router->name, true);
}

static Agedge_t *draw_arc(struct picture *p, const struct arc *arc, const char *class,
			  const char *colour)
{
	Agedge_t *edge = agedge(p->graph, node_of(p, arc->from), node_of(p, arc->to), NULL, true);

	set(edge, "class", class);
	set(edge, "color", colour);
	set(edge, "fontcolor", colour);
	return edge;
}

static void draw_link(struct picture *p, const struct link *link, bool down)
{
	Agedge_t *edge = draw_arc(p, link->arcs, down ? "failed" : "link", down ? "red" : "grey70");

	set(edge, "dir", "none");
	set(edge, "penwidth", "3");
	if (down)
		set(edge, "label", "FAILED");
}

static void draw_arrow(struct picture *p, const struct arc *arc, enum use use)
{
	const struct tally *lsps = &p->arrows[arc->id][use].lsps;
	const char *label;
	Agedge_t *edge;

	if (!lsps->count)
		return;
	if (lsps->count > NAMES_SHOWN)
		label = text_printf(&p->arena, "%u LSPs", lsps->count);
	else
		label = text_printf(&p->arena, "%s%s%s", lsps->names[0], lsps->count > 1 ? ", " : "",
				    lsps->names[1] ?: "");

	edge = draw_arc(p, arc, looks[use].class, looks[use].colour);
	set(edge, "style", looks[use].style);
	set(edge, "label", literal(p, label));
}

static void draw(struct picture *p, const struct failure *failure, const bool *down)
{
	const char *legend = text_printf(&p->arena, "%s; %s", looks[WORKING].legend,
					 looks[BACKUP].legend);

	if (failure)
		legend = text_printf(&p->arena, "%s\\nred: %s has failed; %s", legend,
				     literal(p, failure->name), looks[DIVERTED].legend);
	set(p->graph, "label", legend);
	set(p->graph, "layout", "neato");
	set(p->graph, "overlap", "false");
	set(p->graph, "overlap_shrink", "false");
	set(p->graph, "splines", "true");
	agattr(p->graph, AGEDGE, "fontsize", "9");
	agattr(p->graph, AGEDGE, "len", "2.5");

	for_each(router, &p->net->routers)
		node_of(p, router);
	if (failure && failure->router) {
		set(node_of(p, failure->router), "class", "failed");
		set(node_of(p, failure->router), "style", "filled");
		set(node_of(p, failure->router), "fillcolor", "red");
	}
	for_each(link, &p->net->links)
		draw_link(p, link, failure && down[link->id]);
	for (uint32_t i = 0; i < network_arcs(p->net); i++)
		for (int use = 0; use < USES; use++)
			draw_arrow(p, network_arc(p->net, i), use);
}

void print_picture(struct survey *s, const struct failure *failure, const struct mp_names *lsps,
		   FILE *to)
{
	struct picture p = { .net = s->sim.plan->net };

	p.graph = mp_need(agopen("plan", Agdirected, NULL));
	p.arrows = mp_alloc(&p.arena, network_arcs(p.net) * sizeof(*p.arrows));
	mp_for_each(lsp, &s->sim.plan->lsps)
		if (is_chosen(lsps, lsp))
			mark_routes(&p, lsp);

	if (failure) {
		simulate(&s->sim, failure);
		mp_for_each(journey, &s->sim.journeys)
			if (journey->reached.count && is_chosen(lsps, journey->lsp))
				for_each(arc, &journey->trail)
					mark(&p, arc, DIVERTED, journey->lsp);
	}

	draw(&p, failure, s->sim.down);
	agwrite(p.graph, to);
	agclose(p.graph);
	mp_arena_free(&p.arena);
}
