// SPDX-License-Identifier: GPL-2.0-only
/*
 * A tree of shortest routes, with the local protection of section 4 of
 * draft-zhao-mpls-mldp-protections-00: when a child fails, its parent does the
 * child's work, through a bypass to each grandchild.
 */
#include "graph/spelling.h"
#include "planner.h"

struct fork {
	struct route children;
	bool leaf, in_tree;
	struct binding *binding;
	struct branch feed;	/* its parent's, towards it */
};

struct tree {
	struct plan *plan;
	struct lsp *lsp;
	struct fork *forks;	/* by router */
};

static const struct bypass *take_bypass(struct tree *tree, const struct arc *arc,
					const struct router *to)
{
	const struct bypass *bypass = bypass_of(tree->plan, arc, to);

	if (bypass)
		note_backup(tree->plan, tree->lsp, BYPASS, bypass->track);
	return bypass;
}

static struct binding *extra_label(struct tree *tree, const struct router *at, const char *role,
				   const struct arc *arc)
{
	const struct demand *demand = tree->lsp->demand;

	return add_label(&tree->plan->tables, at, KEY(role, demand->key, arc->key),
			 text_printf(&tree->plan->arena, "%s, %s %s", demand->name, role, arc->name));
}

static void send_through(struct tree *tree, struct binding *detour, const struct bypass *bypass,
			 const struct binding *as)
{
	struct tables *t = &tree->plan->tables;
	const struct group *group = tables_group(t, bypass->track->router, "bypass", bypass->track->end,
						 (struct group){ .paths = PATHS(bypass->path) });

	bind_to(t, detour, make_branch(t, group, as));
}

/*
 * The parent cannot tell whether the child or the link has failed. So the child
 * gets a copy as well, under a label that feeds only what no bypass has reached.
 */
static const struct binding *make_detour(struct tree *tree, const struct arc *arc)
{
	const struct fork *child = &tree->forks[arc->to->id];
	struct binding *detour = extra_label(tree, arc->from, "without", arc), *rest;
	struct tables *t = &tree->plan->tables;

	MP_LIST(struct branch) left = { 0 };

	if (child->leaf)
		*mp_append(&tree->plan->scratch, &left) = local_branch(t, arc->to);
	for_each(next, &child->children) {
		const struct bypass *bypass = take_bypass(tree, arc, next->to);
		const struct fork *grandchild = &tree->forks[next->to->id];

		if (bypass)
			send_through(tree, detour, bypass, grandchild->binding);
		else
			*mp_append(&tree->plan->scratch, &left) = grandchild->feed;
	}
	if (!left.count)
		return detour;

	rest = extra_label(tree, arc->to, "what is left without", arc);
	for_each(branch, &left)
		bind_to(t, rest, branch);
	send_through(tree, detour, take_bypass(tree, arc, arc->to), rest);
	return detour;
}

static bool can_skip(struct tree *tree, const struct arc *arc)
{
	for_each(next, &tree->forks[arc->to->id].children)
		if (next->link->block == arc->link->block)
			return true;
	return false;
}

static struct branch make_feed(struct tree *tree, const struct arc *arc)
{
	const struct binding *label = tree->forks[arc->to->id].binding;
	enum scheme scheme = tree->lsp->demand->protect.scheme;
	struct tables *t = &tree->plan->tables;
	const struct bypass *bypass;
	struct branch branch;

	if (scheme != NODE_BYPASS || !can_skip(tree, arc)) {
		bypass = scheme == UNPROTECTED ? NULL : take_bypass(tree, arc, arc->to);
		return make_branch(t, bypass ? bypass->group : link_group(t, arc), label);
	}

	/* One switch, to a local path, moves all the copies. */
	branch = make_branch(t, tables_group(t, arc->from, "tree", arc->to, (struct group){
		.paths = PATHS(link_path(t, arc), local_path(t, arc->from, "here")),
	}), label);
	branch.actions[1].as = make_detour(tree, arc);
	return branch;
}

static void grow(struct tree *tree, const struct router *at)
{
	const struct demand *demand = tree->lsp->demand;
	struct fork *fork = &tree->forks[at->id];
	struct tables *t = &tree->plan->tables;

	fork->binding = at == demand->from ? add_head_end(t, at, demand->dev, demand->name) :
					     add_label(t, at, demand->key, demand->name);
	if (fork->leaf)
		bind_to(t, fork->binding, local_branch(t, at));

	for_each(arc, &fork->children) {
		struct fork *child = &tree->forks[arc->to->id];

		*mp_append(&tree->plan->arena, &tree->lsp->working) = arc;
		grow(tree, arc->to);
		child->feed = make_feed(tree, arc);
		bind_to(t, fork->binding, child->feed);
	}
}

void plan_tree(struct plan *plan, struct lsp *lsp)
{
	const struct arc **arcs = shortest_tree(&plan->search, lsp->demand->from);
	struct tree tree = { .plan = plan, .lsp = lsp };

	tree.forks = mp_alloc(&plan->scratch, plan->net->routers.count * sizeof(*tree.forks));
	for_each(leaf, &lsp->demand->to) {
		tree.forks[leaf->id].leaf = true;
		for (const struct arc *arc = arcs[leaf->id]; arc; arc = arcs[arc->from->id])
			tree.forks[arc->to->id].in_tree = true;
	}
	for_each(router, &plan->net->routers) {
		const struct arc *arc = arcs[router->id];

		if (tree.forks[router->id].in_tree)
			*mp_append(&plan->scratch, &tree.forks[arc->from->id].children) = arc;
	}

	grow(&tree, lsp->demand->from);
	lsp->head_end = tree.forks[lsp->demand->from->id].binding;
}
