// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>

#include "fate/fate.h"
#include "fate/lsr.h"

struct look_up {
	struct lsr *lsr;
	const struct mp_lsp *lsp;
	struct echo_entry *entry;
	struct mp_arena *arena;
	const char *loopback;	/* by which a stock route takes the packet in again */
	bool failed;
};

static const struct interfaces *interfaces_of(const struct lsr *lsr)
{
	return &lsr->router.stock.interfaces;
}

static struct mp_labels copy_labels(struct mp_labels labels, struct mp_arena *arena)
{
	struct mp_labels copy = { 0 };

	mp_for_each(label, &labels)
		*mp_append(arena, &copy) = *label;
	return copy;
}

static bool pushes_inner(const struct mp_lsp *lsp, const struct fate_step *step)
{
	const struct mp_branch *branch = mp_branch_of(lsp, step->group->name, 0);

	return MP_HAS(mp_action_on(branch, step->path->name), MPROT_A_ACTION_INNER_PUSH);
}

static const char *obstacle_of(const struct fate_step *step)
{
	if (step->fate == FATE_DROPPED)
		return fate_reasons[step->reason].since;
	if (step->unless & 1U << REASON_NO_INNER)
		return "it needs a label beneath its own";
	return step->fate == FATE_UNRESOLVED ? "the next hop is not resolved" : NULL;
}

static void add_hop(struct look_up *l, const struct fate_step *step, const struct interface *dev)
{
	struct echo_hop *hop = mp_append(l->arena, &l->entry->hops);

	hop->obstacle = obstacle_of(step);
	hop->labels = copy_labels(step->packet.labels, l->arena);
	if (step->hop) {
		hop->to = neighbour_of(step->hop);
		hop->pushed = step->hop->push.count;
	}
	if (dev) {
		neighbour_set_dev(&hop->to, dev->name);
		hop->mtu = dev->mtu;
	}
	if (step->path) {
		hop->backup = !mp_names_have(&(struct mp_names){ step->group->paths.items,
								 mp_group_working(step->group) },
					     step->path->name);
		hop->pushes_inner = pushes_inner(l->lsp, step);
	}
}

static void see_step(const struct fate_step *step, void *ctx)
{
	struct look_up *l = ctx;
	const struct interface *dev = step->hop ? interface_named(interfaces_of(l->lsr), step->hop->dev) :
						  NULL;

	if (step->fate == FATE_UNKNOWN) {
		mp_fail(&l->lsr->err, "%s", step->error);
		l->failed = true;
	} else if (step->fate == FATE_STOCK || step->reason == REASON_NO_ROUTE ||
		   step->reason == REASON_NO_INPUT) {
		return;
	} else if (!obstacle_of(step) && (step->fate == FATE_LOCAL || (dev && dev->local))) {
		l->entry->local = true;
		l->entry->rest = copy_labels(step->packet.labels, l->arena);
		l->loopback = dev ? dev->name : NULL;
	} else {
		add_hop(l, step, dev);
	}
}

/* What a stock route has sent to the loopback meets a binding only if that is a port. */
static bool reaches_bindings(struct lsr *lsr)
{
	const struct interface *dev = lsr->dev ? interface_named(interfaces_of(lsr), lsr->dev) : NULL;

	return !dev || !dev->local || router_object(&lsr->router, MPROT_KIND_PORT, dev->name);
}

static bool find_binding(struct lsr *lsr, uint32_t label, struct mp_object *obj, struct mp_arena *arena)
{
	struct router *r = &lsr->router;
	const struct mp_object *head_end;
	int ret;

	if (lsr->head_end) {
		head_end = router_object(r, MPROT_KIND_LSP, lsr->head_end);
		if (head_end)
			*obj = *head_end;
		return head_end || mp_fail(&lsr->err, "%s", r->client.err.text);
	}

	*obj = (struct mp_object){ .kind = MPROT_KIND_LSP, .lsp.label = label };
	ret = label >= MP_LABEL_MIN && reaches_bindings(lsr) ? router_binding(r, label, obj, arena) : 0;
	return !ret || ret == -ENOENT || mp_fail(&lsr->err, "%s", r->client.err.text);
}

static bool has_path(struct lsr *lsr, const struct mp_lsp *lsp)
{
	if (lsp->stale)
		return mp_fail(&lsr->err, "the binding of label %u is stale, so no path of it is used",
			       lsp->label);
	mp_for_each(branch, &lsp->branches) {
		const struct mp_object *obj = router_object(&lsr->router, MPROT_KIND_GROUP, branch->group);

		if (obj && mp_names_have(&obj->group.paths, lsr->on))
			return true;
	}
	if (!lsp->branches.count)
		return mp_fail(&lsr->err, "label %u has no binding, and so no path %s", lsp->label,
			       lsr->on);
	return mp_fail(&lsr->err, "no group of that binding has a path %s", lsr->on);
}

static void see_if_taken(const struct fate_step *step, void *taken)
{
	*(bool *)taken |= !step->depth && step->fate != FATE_STOCK;
}

/*
 * A binding takes one explicit null off along with its own label. Any other is left to stock MPLS,
 * which has a route to the loopback for it if its table is large enough.
 */
static bool look_up_null(struct lsr *lsr, struct mp_labels stack, struct echo_entry *entry,
			 struct mp_arena *arena)
{
	const struct interface *loopback = interface_at(interfaces_of(lsr), LOOPBACK_INDEX);
	struct fate_test beneath = { { stack.items + 1, stack.count - 1 }, lsr->dev, NULL };
	struct mp_object obj;

	entry->rest = beneath.labels;
	if (beneath.labels.count) {
		if (!find_binding(lsr, beneath.labels.items[0], &obj, arena))
			return false;
		fate_try(&lsr->router, &obj.lsp, &beneath, arena, see_if_taken, &entry->local);
		if (entry->local)
			return true;
	}

	entry->local = stack.items[0] < routes_limit() &&
		       (!lsr->dev || stock_listens(&lsr->router.stock, lsr->dev));
	if (lsr->dev && loopback)
		lsr->dev = loopback->name;
	return true;
}

static bool look_up(void *ctx, struct mp_labels stack, struct echo_entry *entry, struct mp_arena *arena)
{
	struct lsr *lsr = ctx;
	struct fate_test test = { stack, lsr->dev, lsr->on };
	struct mp_object obj;
	struct look_up l = { .lsr = lsr, .lsp = &obj.lsp, .entry = entry, .arena = arena };

	if (echo_is_explicit_null(stack.items[0]))
		return look_up_null(lsr, stack, entry, arena);
	if (!find_binding(lsr, stack.items[0], &obj, arena) || (lsr->on && !has_path(lsr, &obj.lsp)))
		return false;
	if (lsr->head_end)
		test.labels = (struct mp_labels){ stack.items + 1, stack.count - 1 };
	fate_try(&lsr->router, &obj.lsp, &test, arena, see_step, &l);

	lsr->head_end = NULL;
	lsr->on = NULL;
	if (lsr->dev && l.loopback)
		lsr->dev = l.loopback;
	return !l.failed;
}

void lsr_add_hops(const struct lsr *lsr, const struct ip_route *route, struct echo_hops *hops,
		  struct mp_arena *arena)
{
	mp_for_each(next, &route->hops) {
		const struct interface *dev = interface_at(interfaces_of(lsr), next->index);
		struct echo_hop *hop;

		if (!dev)
			continue;
		hop = mp_append(arena, hops);
		hop->to = next->next.to;
		neighbour_set_dev(&hop->to, dev->name);
		hop->mtu = dev->mtu;
		hop->labels = copy_labels(stack_labels(&next->next.labels), arena);
		if (next->next.labels.unusable)
			hop->obstacle = "its route has a reserved label, too many, or another encapsulation";
		else if (!dev->carrier)
			hop->obstacle = fate_reasons[REASON_NO_CARRIER].since;
	}
}

static void route(void *ctx, const struct prefix *prefix, struct echo_hops *hops, struct mp_arena *arena)
{
	struct ip_route found;

	if (!ip_route_get(&prefix->address, &found, arena) && found.length == prefix->length)
		lsr_add_hops(ctx, &found, hops, arena);
}

bool lsr_open(struct lsr *lsr)
{
	lsr->view = (struct echo_router){
		.look_up = look_up, .route = route, .ctx = lsr, .interfaces = interfaces_of(lsr)
	};
	return !mp_open(&lsr->router.client) || mp_fail(&lsr->err, "%s", lsr->router.client.err.text);
}

bool lsr_refresh(struct lsr *lsr)
{
	router_forget(&lsr->router);
	return stock_catch_up(&lsr->router.stock) || mp_fail(&lsr->err, "%s", lsr->router.stock.err.text);
}

void lsr_close(struct lsr *lsr)
{
	router_close(&lsr->router);
}
