// SPDX-License-Identifier: GPL-2.0-only
#include "grammar/parse_lsp.h"
#include "text/phrases.h"

static bool parse_action(struct mp_parser *p, const struct mp_lsp *lsp, struct mp_action *action)
{
	action->has = MP_BIT(MPROT_A_ACTION_TYPE);
	if (!mp_take_choice(p, mp_action_names, &action->type))
		return false;
	if (action->type == MPROT_ACTION_TYPE_KERNEL && lsp->dev)
		return mp_fail(p->err, "a head-end has no stock route to leave to \"kernel\"");
	if (!mp_action_sends(action))
		return true;

	if (action->type == MPROT_ACTION_TYPE_AS && !mp_take_labels(p, &action->labels))
		return false;
	if (!mp_accept(p, "inner"))
		return true;
	if (mp_accept(p, "swap"))
		return mp_label_once(p, MP_LABEL_IN, &action->inner_swap, &action->has,
				     MPROT_A_ACTION_INNER_SWAP);
	if (mp_accept(p, "push"))
		return mp_label_once(p, MP_LABEL_IN, &action->inner_push, &action->has,
				     MPROT_A_ACTION_INNER_PUSH);
	if (mp_accept(p, "map"))
		return mp_take_map(p, &action->inner_map);
	return mp_unexpected(p, "swap, push or map");
}

static bool parse_branch(struct mp_parser *p, struct mp_lsp *lsp)
{
	struct mp_branch *branch;
	const char *name;

	if (!mp_room(p, lsp->branches.count, MPROT_MAX_BRANCHES) || !mp_take_name(p, &name))
		return false;
	branch = mp_append(p->arena, &lsp->branches);
	branch->group = name;
	if (!parse_action(p, lsp, mp_append(p->arena, &branch->actions)))
		return false;

	while (mp_accept(p, "on")) {
		struct mp_action *action;

		if (!mp_room(p, branch->actions.count - 1, MPROT_MAX_OVERRIDES) ||
		    !mp_take_name(p, &name))
			return false;
		if (mp_action_on(branch, name)->on)
			return mp_fail(p->err, "\"on %s\" is given twice", name);
		action = mp_append(p->arena, &branch->actions);
		action->on = name;
		if (!parse_action(p, lsp, action))
			return false;
	}
	return true;
}

static bool parse_from(struct mp_parser *p, struct mp_lsp *lsp)
{
	if (lsp->dev)
		return mp_fail(p->err, "\"from\" applies only to the binding of a label");
	return mp_once(p, lsp->from_group) && mp_take_name(p, &lsp->from_group) &&
	       mp_take_name(p, &lsp->from_path);
}

static bool parse_route(struct mp_parser *p, struct mp_lsp *lsp)
{
	struct mp_hop *hop;
	bool ok = true;

	if (lsp->dev)
		return mp_fail(p->err, "\"route\" applies only to the binding of a label");
	if (!mp_room(p, lsp->route.count, MPROT_MAX_ROUTE_HOPS))
		return false;

	hop = mp_append(p->arena, &lsp->route);
	while (ok) {
		if (mp_accept(p, "as"))
			ok = mp_once(p, hop->push.count) && mp_take_labels(p, &hop->push);
		else if (!mp_try_hop(p, hop, "via", false, &ok))
			break;
	}
	return ok && mp_need_peer(p, hop, "via ADDR");
}

bool mp_parse_lsp(struct mp_parser *p, struct mp_object *obj)
{
	bool ok = true;

	while (ok && *p->word) {
		if (mp_accept(p, "group"))
			ok = parse_branch(p, &obj->lsp);
		else if (mp_accept(p, "from"))
			ok = parse_from(p, &obj->lsp);
		else if (mp_accept(p, "route"))
			ok = parse_route(p, &obj->lsp);
		else
			ok = mp_take_option(p, obj);
	}
	return ok && mp_given(p, obj->lsp.branches.count, "group NAME ACTION");
}

static bool suits_ingress(struct mp_parser *p, const struct mp_ingress *ingress)
{
	if (ingress->hold_with && !ingress->label)
		return mp_fail(p->err, "\"hold-with\" needs \"label\": a route without one cannot be held");
	mp_for_each(action, &ingress->branch->actions)
		if (action->type == MPROT_ACTION_TYPE_KERNEL || action->inner_map.count ||
		    action->inner_swap || action->inner_push)
			return mp_fail(p->err, "an ingress takes neither \"kernel\" nor \"inner\"");
	return true;
}

bool mp_parse_ingress(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_ingress *ingress = &obj->ingress;
	struct mp_lsp holder = { 0 };
	bool ok = true;

	ingress->hop = mp_alloc(p->arena, sizeof(*ingress->hop));
	while (ok && *p->word) {
		if (mp_accept(p, "group"))
			ok = mp_once(p, holder.branches.count) && parse_branch(p, &holder);
		else if (mp_accept(p, "label"))
			ok = mp_label_once(p, MP_LABEL_IN, &ingress->label, &ingress->has,
					   MPROT_A_INGRESS_LABEL);
		else if (mp_accept(p, "hold-with"))
			ok = mp_label_once(p, MP_LABEL_IN, &ingress->hold_with, &ingress->has,
					   MPROT_A_INGRESS_HOLD_WITH);
		else if (!mp_try_hop(p, ingress->hop, "via", false, &ok))
			ok = mp_take_option(p, obj);
	}
	ingress->branch = holder.branches.items;
	return ok && mp_need_peer(p, ingress->hop, "via ADDR") &&
	       mp_given(p, holder.branches.count, "group NAME ACTION") &&
	       suits_ingress(p, ingress);
}
