// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "binding.h"
#include "grammar/rules.h"

/* After an upgrade, the old module runs on until the next boot. */
bool module_can_tie(const struct mp_config *have)
{
	const struct mp_object *net = mp_config_object(have, MPROT_KIND_NET, "");

	return !net || MP_HAS(&net->net, MPROT_A_NET_REVISION);
}

static struct mp_action action_for(const char *path, const struct stack *labels)
{
	return (struct mp_action){
		.has = MP_BIT(MPROT_A_ACTION_TYPE),
		.on = path,
		.labels = labels ? stack_labels(labels) : (struct mp_labels){ 0 },
		.type = !labels ? MPROT_ACTION_TYPE_KERNEL :
			labels->count ? MPROT_ACTION_TYPE_AS : MPROT_ACTION_TYPE_POP,
	};
}

/* Without @route, a binding keeps the one that it has. */
static void tie(struct binder *b, struct mp_lsp *lsp, const struct mpls_route *route)
{
	if (route && b->can_tie) {
		lsp->route = (typeof(lsp->route)){ 0 };
		for (const struct route_hop *hop = route->hops; hop < route->hops + route->count; hop++) {
			struct mp_hop *next = mp_append(b->scratch, &lsp->route);

			*next = neighbour_hop(&hop->next.to);
			next->dev = interface_at(&b->survey->interfaces, hop->index)->name;
			next->push = stack_labels(&hop->next.labels);
		}
		lsp->ttl_propagate = route->ttl_propagate;
		lsp->has &= ~MP_BIT(MPROT_A_BINDING_TTL_PROPAGATE);
		lsp->has |= route->has_ttl_propagate * MP_BIT(MPROT_A_BINDING_TTL_PROPAGATE);
	}
	if (lsp->route.count) {
		lsp->linger = b->survey->settings.linger;
		lsp->has |= MP_BIT(MPROT_A_BINDING_LINGER);
	}
}

static bool add(struct binder *b, struct mp_object *obj, const struct mpls_route *route)
{
	struct mp_error err;

	tie(b, &obj->lsp, route);
	mp_set_owner(obj, MPROT_OWNER_SYNC);
	mp_normalise(obj);
	return mp_config_add(b->into, obj, 0, &err);
}

/*
 * A backup that avoids the neighbour is as good after the failure as before. One that does not
 * has to show that the neighbour is still there, unless no new route could do without it either.
 * When one of several next hops fails, the new route is the others, and there is nothing to hold.
 */
static void hold(const struct binder *b, struct mp_lsp *lsp, const struct cover *cover)
{
	const struct repair *repair = &cover->repair;

	if (!b->can_hold || !b->survey->settings.hold || cover->count == cover->primaries)
		return;
	lsp->has |= MP_BIT(MPROT_A_BINDING_HOLD);
	lsp->hold = b->survey->settings.hold;
	lsp->reprove = !repair->protects ||
		       (!repair->ends_at_neighbour && (repair->protects == PROTECTS_LINK || cover->has_bypass));
}

bool bind_route(struct binder *b, const struct mpls_route *route, const struct cover *cover,
		const struct need *need)
{
	struct mp_object obj = { .kind = MPROT_KIND_LSP };
	struct mp_branch *branch = mp_append(b->scratch, &obj.lsp.branches);
	const struct stack *usual = &cover->legs->labels;
	const struct name *path = need->paths;

	obj.lsp.has = MP_BIT(MPROT_A_BINDING_LABEL);
	obj.lsp.label = route->label;
	branch->group = need->group.text;
	*mp_append(b->scratch, &branch->actions) = action_for(NULL, usual);
	if (!cover->shares && (!b->can_hold || cover->primaries > 1))
		*mp_append(b->scratch, &branch->actions) = action_for(path->text, NULL);
	for (uint32_t i = second_leg(cover); i < cover->count; i++) {
		const struct stack *labels = &cover->legs[i].labels;

		path++;
		if (memcmp(labels, usual, sizeof(*usual)))
			*mp_append(b->scratch, &branch->actions) = action_for(path->text, labels);
	}
	hold(b, &obj.lsp, cover);
	if (b->can_hold && b->survey->settings.settle) {
		obj.lsp.has |= MP_BIT(MPROT_A_BINDING_SETTLE);
		obj.lsp.settle = b->survey->settings.settle;
	}
	if (b->can_hold && b->survey->settings.frr) {
		obj.lsp.has |= MP_BIT(MPROT_A_BINDING_BRIDGE);
		obj.lsp.bridge = ZEBRA_BRIDGE;
	}
	return add(b, &obj, route);
}

void bind_again(struct binder *b, const struct mp_entry *entry, const struct mpls_route *route)
{
	struct mp_object obj;

	mp_entry_read(entry, &obj, b->scratch);
	add(b, &obj, route);
}

/* An older module, or release, has one path for all of several primaries, and then each, sorted. */
bool was_made_for(const struct mp_branch *branch, const struct mp_group *group,
		  const struct cover *cover)
{
	uint32_t count = cover->primaries, first = count > 1 && !group->shared;
	const struct mp_names *paths = &group->paths;
	struct leg legs[MAX_LEGS];

	if (!count || paths->count < first + count || (group->shared && group->shared != count))
		return false;
	memcpy(legs, cover->legs, count * sizeof(*legs));
	if (first) {
		qsort(legs, count, sizeof(*legs), neighbour_cmp);
		if (strcmp(*paths->items, name_of(legs, count, count).text))
			return false;
	}

	for (uint32_t i = 0; i < count; i++) {
		const char *path = paths->items[first + i];
		const struct mp_action *action = i ? mp_action_on(branch, path) : branch->actions.items;

		if (strcmp(path, name_of(&legs[i], 1, 1).text) || !stack_is(&legs[i].labels, action->labels))
			return false;
	}
	return true;
}
