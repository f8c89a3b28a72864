// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "graph/effort.h"
#include "graph/network.h"
#include "graph/spelling.h"

#define SLUG_SIZE	24
#define MAX_FILE_NAME	240	/* NAME_MAX, less what a temporary file's name adds */

struct router *network_add_router(struct network *net, const char *name)
{
	uint64_t key = key_of_text(name);
	struct router *router = map_get(&net->by_name, key);

	if (router)
		return router;
	router = mp_alloc(&net->arena, sizeof(*router));
	router->name = name;
	router->slug = text_slug(&net->arena, name, SLUG_SIZE);
	router->key = key;
	map_put(&net->by_name, key, router);
	*mp_append(&net->arena, &net->routers) = router;
	return router;
}

struct link *network_add_link(struct network *net, struct router *a, struct router *b)
{
	struct link *link = mp_alloc(&net->arena, sizeof(*link));

	link->arcs[0] = (struct arc){ .from = a, .to = b };
	link->arcs[1] = (struct arc){ .from = b, .to = a };
	link->id = net->links.count;
	link->cost = 1;
	link->capacity = 1e9;
	*mp_append(&net->arena, &net->links) = link;
	return link;
}

bool link_has_risk(const struct link *link, uint32_t risk)
{
	effort_spend(1 + link->risks.count);
	for_each(own, &link->risks)
		if (own == risk)
			return true;
	return false;
}

void network_add_risk(struct network *net, struct link *link, const char *name)
{
	uint32_t risk = 0;

	while (risk < net->risks.count && strcmp(net->risks.items[risk], name))
		risk++;
	effort_spend(STEPS_TO_MAKE + risk);
	if (risk == net->risks.count)
		*mp_append(&net->arena, &net->risks) = name;
	if (!link_has_risk(link, risk))
		*mp_append(&net->arena, &link->risks) = risk;
}

const struct router *network_router(const struct network *net, const char *name,
				    struct mp_error *err)
{
	const struct router *router = map_get(&net->by_name, key_of_text(name)), *like = NULL;
	struct mp_arena arena = { 0 };
	const char *slug;

	if (router)
		return router;

	slug = text_slug(&arena, name, SLUG_SIZE);
	for_each(other, &net->routers)
		if (!strcasecmp(other->slug, slug) ||
		    (!like && !strncmp(other->name, text_printf(&arena, "%s ", name), strlen(name) + 1)))
			like = other;
	mp_fail(err, "the topology has no router \"%s\"%s", name,
		like ? text_printf(&arena, "; it has \"%s\"", like->name) : "");
	mp_arena_free(&arena);
	return NULL;
}

static int router_cmp(const void *a, const void *b)
{
	return strcmp((*(struct router **)a)->name, (*(struct router **)b)->name);
}

static int ends_cmp(const struct link *a, const struct link *b)
{
	return (int)(a->arcs->from->id - b->arcs->from->id) ?: (int)(a->arcs->to->id - b->arcs->to->id);
}

/* Parallel links stay in the order of the file. */
static int link_cmp(const void *left, const void *right)
{
	const struct link *a = *(struct link **)left, *b = *(struct link **)right;

	return ends_cmp(a, b) ?: (int)(a->id - b->id);
}

/* Escapes, as a URL does, the characters that would leave the directory or hide the file. */
static bool name_file(struct network *net, struct router *router, struct mp_error *err)
{
	char *file = mp_alloc(&net->arena, 3 * strlen(router->name) + sizeof(".conf")), *end = file;

	for (const char *c = router->name; *c; c++)
		end += sprintf(end, strchr("/%", *c) || (*c == '.' && end == file) ? "%%%02X" : "%c", *c);
	end = stpcpy(end, ".conf");
	router->file = file;
	return end - file <= MAX_FILE_NAME ||
	       mp_fail(err, "the name of router \"%s...\" is too long for a file", router->slug);
}

static void join_link(struct network *net, struct link *link, uint32_t nth)
{
	const char *suffix = nth > 1 ? text_printf(&net->arena, " #%u", nth) : "";

	link->name = text_printf(&net->arena, "%s -- %s%s", link->arcs->from->name,
				 link->arcs->to->name, suffix);
	for (int side = 0; side < 2; side++) {
		struct arc *arc = &link->arcs[side];

		arc->link = link;
		arc->back = &link->arcs[!side];
		arc->id = 2 * link->id + side;
		arc->key = KEY("arc", arc->from->key, arc->to->key, nth);
		arc->name = text_printf(&net->arena, "%s -> %s%s", arc->from->name, arc->to->name,
					suffix);
		if (!arc->address)
			arc->address = text_printf(&net->arena, "2001:db8:%x::%d", link->id + 1,
						   side + 1);
		*mp_append(&net->arena, &arc->from->arcs) = arc;
	}
}

static void order_links(struct network *net)
{
	struct link **links = net->links.items;
	uint32_t nth = 0;

	for_each(link, &net->links) {
		struct arc first = link->arcs[0];

		if (first.from->id > first.to->id) {
			link->arcs[0] = link->arcs[1];
			link->arcs[1] = first;
		}
	}
	qsort(links, net->links.count, sizeof(*links), link_cmp);

	for (uint32_t i = 0; i < net->links.count; i++) {
		nth = i && !ends_cmp(links[i - 1], links[i]) ? nth + 1 : 1;
		links[i]->id = i;
		join_link(net, links[i], nth);
	}
}

static const struct arc *arc_on(const struct router *router, const char *dev)
{
	effort_spend(router->arcs.count);
	for_each(arc, &router->arcs)
		if (arc->dev && !strcmp(arc->dev, dev))
			return arc;
	return NULL;
}

static bool name_interfaces(struct network *net, struct router *router, struct mp_error *err)
{
	uint32_t next = 0;

	for_each(arc, &router->arcs) {
		const struct arc *first = arc->dev ? arc_on(router, arc->dev) : arc;

		if (first != arc)
			return mp_fail(err, "interface %s of \"%s\" is on two links: %s, and %s",
				       arc->dev, router->name, first->link->name, arc->link->name);
		while (!arc->dev) {
			const char *dev = text_printf(&net->arena, "eth%u", next++);

			if (!arc_on(router, dev))
				arc->dev = dev;
		}
	}
	return true;
}

/* Hopcroft and Tarjan's search for biconnected components. */
struct descent {
	uint32_t *depth;	/* by router; 0 until it is reached */
	struct link **open;	/* those that are in no block yet */
	uint32_t opened, blocks;
};

/* Returns the least depth that a link from @router, or from below it, leads to. */
static uint32_t descend(struct descent *d, const struct router *router, const struct link *by,
			uint32_t depth)
{
	uint32_t least = depth;

	d->depth[router->id] = depth;
	for_each(arc, &router->arcs) {
		uint32_t reach = d->depth[arc->to->id], mark = d->opened;

		if (arc->link == by || reach > depth)
			continue;
		d->open[d->opened++] = arc->link;
		if (!reach)
			reach = descend(d, arc->to, arc->link, depth + 1);
		d->blocks += reach >= depth;
		while (reach >= depth && d->opened > mark)
			d->open[--d->opened]->block = d->blocks;
		if (reach < least)
			least = reach;
	}
	return least;
}

static bool find_blocks(struct network *net, struct mp_error *err)
{
	const struct router *first = *net->routers.items;
	struct descent d = {
		.depth = mp_alloc(&net->arena, net->routers.count * sizeof(*d.depth)),
		.open = mp_alloc(&net->arena, net->links.count * sizeof(*d.open)),
	};

	descend(&d, first, NULL, 1);
	for_each(router, &net->routers)
		if (!d.depth[router->id])
			return mp_fail(err, "the topology is disconnected: nothing leads from \"%s\" to \"%s\"",
				       first->name, router->name);
	return true;
}

void network_order(struct network *net)
{
	if (net->routers.count)
		qsort(net->routers.items, net->routers.count, sizeof(*net->routers.items), router_cmp);
	for (uint32_t i = 0; i < net->routers.count; i++)
		net->routers.items[i]->id = i;
	if (net->links.count)
		order_links(net);
}

bool network_finish(struct network *net, struct mp_error *err)
{
	if (!net->links.count)
		return mp_fail(err, "the topology has no links");

	network_order(net);
	for_each(router, &net->routers)
		if (!name_file(net, router, err) || !name_interfaces(net, router, err))
			return false;
	return find_blocks(net, err);
}

void network_free(struct network *net)
{
	map_free(&net->by_name);
	mp_arena_free(&net->arena);
}
