// SPDX-License-Identifier: GPL-2.0-only
/*
 * This follows a packet as the module's forward.c, replicate.c and output.c do,
 * from the state that the module reports. It does not know the packet's TTL, its
 * size or what lies beneath its label; where the last decides, the step says so.
 *
 * Each function fills in a copy of the step that it is given, and tells it.
 */
#include <errno.h>
#include <string.h>

#include "fate/fate.h"

/* The module's bounds on local paths: bindings in a row, and branches that copies take. */
#define MAX_ROUNDS	16
#define COPY_BUDGET	(4 * MPROT_MAX_BRANCHES)

#define UNLESS(reason)	(1U << REASON_##reason)

struct walk {
	struct router *router;
	struct mp_arena *arena;
	fate_fn *tell;
	const struct mp_lsp *first;
	int budget;
	const struct fate_test *test;	/* or NULL */
	void *ctx;
};

/* A packet at a binding. */
struct visit {
	const struct visit *before;
	const struct mp_lsp *lsp;
	struct packet packet;		/* with the binding's label on top, unless it is a head-end */
	unsigned int depth, rounds;
};

/* Where one copy goes. */
struct leg {
	struct fate_step step;
	const struct mp_action *action;	/* NULL if the step is decided already */
	bool numbered;
};

struct legs {
	struct leg *items;
	uint32_t count;
};

static void follow_binding(struct walk *w, const struct visit *at);

static void tell(struct walk *w, struct fate_step step, enum fate fate, enum reason reason)
{
	step.fate = fate;
	step.reason = reason;
	w->tell(&step, w->ctx);
}

static void tell_unknown(struct walk *w, struct fate_step step, const char *error)
{
	step.error = error;
	tell(w, step, FATE_UNKNOWN, REASON_NONE);
}

static void push(struct walk *w, struct packet *packet, struct mp_labels top)
{
	struct mp_labels all = { 0 };

	mp_for_each(label, &top)
		*mp_append(w->arena, &all) = *label;
	mp_for_each(label, &packet->labels)
		*mp_append(w->arena, &all) = *label;
	packet->labels = all;
}

static void pop(struct packet *packet)
{
	packet->labels.items++;
	packet->labels.count--;
}

static bool is_null(uint32_t label)
{
	return label == MP_LABEL_IPV4_NULL || label == MP_LABEL_IPV6_NULL;
}

/* Whether stock MPLS takes what is left to it. That may hang on the port that it came by. */
static bool stock_takes(struct walk *w, struct fate_step *step)
{
	const struct mp_entries *ports = &w->router->live.named[MPROT_KIND_PORT];
	const struct stock *stock = &w->router->stock;
	uint32_t listening = 0;

	if (w->test)
		return !w->test->dev || stock_listens(stock, w->test->dev);
	if (w->first->dev || !w->first->branches.count || !ports->count)
		return stock_listens(stock, w->first->dev);
	mp_for_each(port, ports)
		listening += stock_listens(stock, (*port)->obj->port.dev);
	if (listening && listening < ports->count)
		step->unless |= UNLESS(NO_INPUT);
	return listening;
}

static void follow_stock_hop(struct walk *w, struct fate_step step,
			     const struct route_hop *next)
{
	const struct interface *interface = interface_at(&w->router->stock.interfaces, next->index);
	struct mp_hop hop = neighbour_hop(&next->next.to);

	hop.dev = interface ? interface->name : NULL;
	step.hop = interface ? &hop : NULL;
	push(w, &step.packet, stack_labels(&next->next.labels));
	if (!stock_can_send(&w->router->stock, next))
		tell(w, step, FATE_DROPPED, REASON_NO_CARRIER);
	else if (next->next.labels.unusable)
		tell_unknown(w, step, "see \"ip -M route\" for its labels, which are reserved or many");
	else
		tell(w, step, FATE_SENT, REASON_NONE);
}

/* The packet of @to goes to the stock route of its top label. */
static void follow_stock(struct walk *w, struct fate_step to, enum reason reason)
{
	struct fate_step step = { .depth = to.depth + 1, .label = to.packet.labels.items[0] };
	struct stock *stock = &w->router->stock;
	const struct mpls_route *route;

	tell(w, to, FATE_STOCK, reason);
	if (!stock_read(stock))
		return tell_unknown(w, step, stock->err.text);
	route = route_of(&stock->routes, step.label);
	if (!route)
		return tell(w, step, FATE_DROPPED, REASON_NO_ROUTE);
	if (!stock_takes(w, &step))
		return tell(w, step, FATE_DROPPED, REASON_NO_INPUT);

	step.packet = to.packet;
	pop(&step.packet);
	for (uint32_t i = 0; i < route->count; i++)
		step.choices += stock_can_send(stock, &route->hops[i]);

	/* A next hop without carrier loses nothing while another has it. */
	for (uint32_t i = 0; i < route->count; i++)
		if (!step.choices || stock_can_send(stock, &route->hops[i]))
			follow_stock_hop(w, step, &route->hops[i]);
}

static bool is_misconnected(const struct walk *w, uint32_t label)
{
	mp_for_each(blocked, &w->router->misconnected)
		if (*blocked == label)
			return true;
	return false;
}

static bool has_been_at(const struct visit *at, const struct mp_labels *labels)
{
	for (; at; at = at->before)
		if (at->packet.labels.count == labels->count &&
		    !memcmp(at->packet.labels.items, labels->items, labels->count * MP_LABEL_BYTES))
			return true;
	return false;
}

/* A copy has @rounds to itself, but shares the budget. */
static void follow_local(struct walk *w, const struct visit *at, struct fate_step step,
			 unsigned int rounds)
{
	struct visit next = { at, NULL, step.packet, step.depth + 1, rounds + 1 };
	struct mp_labels *labels = &next.packet.labels;
	struct mp_object obj;
	bool under_null;
	int ret;

	if (w->test)
		return tell(w, step, FATE_LOCAL, REASON_NONE);

	/* A binding takes one explicit null off along with its own label. */
	under_null = labels->count && is_null(labels->items[0]);
	if (under_null)
		pop(&next.packet);
	if (!labels->count || is_null(labels->items[0]))
		return tell(w, step, FATE_LOCAL, REASON_NONE);
	if (is_misconnected(w, labels->items[0]))
		return tell(w, step, FATE_DROPPED, REASON_MISCONNECTED);

	ret = router_binding(w->router, labels->items[0], &obj, w->arena);
	if (ret && ret != -ENOENT)
		return tell_unknown(w, step, w->router->client.err.text);
	if ((ret || obj.lsp.stale) && under_null)
		return tell(w, step, FATE_LOCAL, REASON_NONE);
	if (ret || obj.lsp.stale)
		return follow_stock(w, step, ret ? REASON_UNBOUND : REASON_STALE);

	w->budget -= obj.lsp.branches.count;
	if (next.rounds == MAX_ROUNDS || w->budget < 0 || has_been_at(at, labels))
		return tell(w, step, FATE_DROPPED, REASON_LOOP);
	tell(w, step, FATE_CHAINED, REASON_NONE);
	next.lsp = &obj.lsp;
	follow_binding(w, &next);
}

/* False if the label beneath is known, and not in the map. */
static bool change_inner(struct walk *w, struct fate_step *step, const struct mp_action *action)
{
	struct packet *packet = &step->packet;
	uint32_t label = action->inner_push;

	if (MP_HAS(action, MPROT_A_ACTION_INNER_SWAP)) {
		label = action->inner_swap;
		if (packet->labels.count) {
			pop(packet);
		} else {
			step->unless |= UNLESS(NO_INNER);
			packet->replaced++;
			packet->mapped = false;
		}
	} else if (action->inner_map.count && !packet->labels.count) {
		step->unless |= UNLESS(NO_INNER) | UNLESS(UNKNOWN_INNER);
		packet->mapped = true;
	} else if (action->inner_map.count) {
		mp_for_each(pair, &action->inner_map)
			if (pair->from == packet->labels.items[0])
				label = pair->to;
		if (!label)
			return false;
		pop(packet);
	}
	if (label)
		push(w, packet, (struct mp_labels){ &label, 1 });
	return true;
}

static void follow_leg(struct walk *w, const struct visit *at, const struct leg *leg,
		       bool is_original)
{
	const struct mp_action *action = leg->action;
	struct fate_step step = leg->step;

	if (action->type == MPROT_ACTION_TYPE_DROP)
		return tell(w, step, FATE_DROPPED, REASON_ACTION);
	if (action->type == MPROT_ACTION_TYPE_KERNEL && leg->numbered)
		return tell(w, step, FATE_DROPPED, REASON_CONTROL_WORD);
	if (action->type == MPROT_ACTION_TYPE_KERNEL && !is_original)
		return tell(w, step, FATE_DROPPED, REASON_SECOND_KERNEL);
	if (action->type == MPROT_ACTION_TYPE_KERNEL)
		return follow_stock(w, step, REASON_NONE);

	if (!at->lsp->dev)
		pop(&step.packet);
	if (!change_inner(w, &step, action))
		return tell(w, step, FATE_DROPPED, REASON_UNKNOWN_INNER);
	push(w, &step.packet, action->labels);
	step.hop = step.path->hop;
	if (step.hop)
		push(w, &step.packet, step.hop->push);

	step.packet.numbered |= leg->numbered;
	if (leg->numbered && !step.packet.labels.count && !step.packet.mapped)
		step.unless |= UNLESS(CONTROL_WORD);
	if (step.hop && step.hop->ip_only && !step.packet.labels.count)
		step.unless |= UNLESS(NO_LABELS);

	if (!step.hop)
		follow_local(w, at, step, is_original ? at->rounds : 0);
	else if (step.hop->link != MPROT_LINK_STATE_UP)
		tell(w, step, FATE_DROPPED, REASON_NO_CARRIER);
	else if (step.hop->ip_only && step.packet.labels.count)
		tell(w, step, FATE_DROPPED, REASON_NO_LABELS);
	else
		tell(w, step, step.hop->resolved ? FATE_SENT : FATE_UNRESOLVED, REASON_NONE);
}

static bool find_group(struct walk *w, struct fate_step *step, const char *name)
{
	const struct mp_object *obj = router_object(w->router, MPROT_KIND_GROUP, name);

	step->group = obj ? &obj->group : NULL;
	return obj;
}

static bool find_path(struct walk *w, struct fate_step *step, const char *name)
{
	const struct mp_object *obj = router_object(w->router, MPROT_KIND_PATH, name);

	step->path = obj ? &obj->path : NULL;
	return obj;
}

/* The group then has no path at all, though it names one as active. */
static bool is_preempted(const struct fate_step *step)
{
	return step->path->holder && strcmp(step->path->holder, step->group->name);
}

static void add_lost_leg(struct walk *w, struct legs *legs, struct fate_step step)
{
	step.fate = FATE_UNKNOWN;
	step.error = mp_copy_text(w->arena, w->router->client.err.text);
	mp_append(w->arena, legs)->step = step;
}

static void add_legs(struct walk *w, struct legs *legs, struct fate_step branch_step,
		     const struct mp_branch *branch)
{
	const char *on = w->test ? w->test->on : NULL;
	const struct mp_group *group;

	if (!find_group(w, &branch_step, branch->group))
		return add_lost_leg(w, legs, branch_step);
	group = branch_step.group;

	mp_for_each(name, &group->paths) {
		struct leg leg = { .step = branch_step };
		bool active = mp_group_uses(group, *name);

		if (on ? strcmp(*name, on) : !active && !group->duplicate)
			continue;
		if (!find_path(w, &leg.step, *name)) {
			add_lost_leg(w, legs, leg.step);
			continue;
		}

		/* The module does not tell whether it is in the type that the ends differ. */
		if (!active && group->psc && group->psc->mismatch)
			leg.step.unless |= UNLESS(PSC_MISMATCH);
		leg.numbered = group->duplicate && group->sequence;
		if (!on && is_preempted(&leg.step)) {
			leg.step.fate = FATE_DROPPED;
			leg.step.reason = REASON_PREEMPTED;
		} else {
			leg.action = mp_action_on(branch, *name);
		}
		*mp_append(w->arena, legs) = leg;
	}
}

/* The packet itself goes to the last "kernel" or else the last local path, and copies to the rest. */
static const struct leg *find_original(const struct legs *legs)
{
	const struct leg *kernel = NULL, *local = NULL;

	mp_for_each(leg, legs) {
		if (!leg->action || leg->numbered || leg->action->type == MPROT_ACTION_TYPE_DROP)
			continue;
		if (leg->action->type == MPROT_ACTION_TYPE_KERNEL)
			kernel = leg;
		else if (leg->step.path->local)
			local = leg;
	}
	return kernel ?: local;
}

/* Tells what "from" does, and returns whether @packet gets past it. */
static bool admit(struct walk *w, const struct mp_lsp *lsp, struct fate_step step,
		  struct packet *packet)
{
	step.from = true;
	if (!find_group(w, &step, lsp->from_group) || !find_path(w, &step, lsp->from_path)) {
		tell_unknown(w, step, w->router->client.err.text);
		return false;
	}
	if (step.group->merge) {
		step.unless = UNLESS(DUPLICATE) | (packet->numbered ? 0 : UNLESS(CONTROL_WORD));
		packet->numbered = false;
	} else if (strcmp(step.group->active, lsp->from_path) || is_preempted(&step)) {
		tell(w, step, FATE_DROPPED, REASON_STANDBY);
		return false;
	}
	tell(w, step, FATE_ADMITTED, REASON_NONE);
	return true;
}

static void follow_binding(struct walk *w, const struct visit *at)
{
	struct fate_step step = { .depth = at->depth, .label = at->lsp->label, .packet = at->packet };
	const struct leg *original;
	struct legs legs = { 0 };

	if (!at->before && !at->lsp->dev && w->router->diverted)
		step.unless |= UNLESS(DIVERTED);
	if (at->lsp->from_group && !w->test && !admit(w, at->lsp, step, &step.packet))
		return;

	mp_for_each(branch, &at->lsp->branches)
		add_legs(w, &legs, step, branch);
	original = find_original(&legs);
	mp_for_each(leg, &legs) {
		if (at->lsp->split_horizon && leg->action)
			leg->step.unless |= UNLESS(SPLIT_HORIZON);
		if (leg->action)
			follow_leg(w, at, leg, leg == original);
		else
			w->tell(&leg->step, w->ctx);
	}
}

void fate_follow(struct router *r, const struct mp_lsp *lsp, struct mp_arena *arena, fate_fn *fn)
{
	struct walk w = { r, arena, fn, lsp, COPY_BUDGET, NULL, NULL };
	uint32_t label = lsp->label;
	struct visit at = { .lsp = lsp, .packet.labels = { &label, !lsp->dev } };
	struct fate_step step = { .label = label, .packet = at.packet };

	if (!lsp->dev && !r->live.named[MPROT_KIND_PORT].count && lsp->branches.count)
		follow_stock(&w, step, REASON_NO_PORT);
	else if (!lsp->dev && r->live.named[MPROT_KIND_PORT].count && is_misconnected(&w, label))
		tell(&w, step, FATE_DROPPED, REASON_MISCONNECTED);
	else if (!lsp->branches.count)
		follow_stock(&w, step, REASON_UNBOUND);
	else if (lsp->stale)
		follow_stock(&w, step, REASON_STALE);
	else
		follow_binding(&w, &at);
}

void fate_try(struct router *r, const struct mp_lsp *lsp, const struct fate_test *test,
	      struct mp_arena *arena, fate_fn *fn, void *ctx)
{
	struct walk w = { r, arena, fn, lsp, COPY_BUDGET, test, ctx };
	struct visit at = { .lsp = lsp, .packet.labels = test->labels };
	struct fate_step step = { .label = lsp->label, .packet = at.packet };

	if (lsp->branches.count && !lsp->stale)
		follow_binding(&w, &at);
	else
		follow_stock(&w, step, lsp->stale ? REASON_STALE : REASON_UNBOUND);
}
