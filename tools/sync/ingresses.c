// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "ingresses.h"
#include "naming.h"

bool ingresses_are_wanted(const struct settings *s, const struct mp_config *have)
{
	return s->ingress && module_has(have, MP_INGRESS_REVISION);
}

void ingresses_begin(struct claims *c)
{
	c->foreign_ingresses = (struct mp_entries){ 0 };
	mp_for_each_entry(entry, c->have, MPROT_KIND_INGRESS)
		if (is_foreign(entry))
			*mp_append(&c->objects.arena, &c->foreign_ingresses) = entry;
}

/* The operator's own ingress for the same routes comes first. */
static bool is_taken(const struct claims *c, const struct mp_ingress *ingress)
{
	struct mp_ingress ordinary = { .hop = ingress->hop, .label = ingress->label };

	for_each(entry, &c->foreign_ingresses)
		if (!mp_ingress_key_cmp(&entry->obj->ingress, ingress) ||
		    !mp_ingress_key_cmp(&entry->obj->ingress, &ordinary))
			return true;
	return false;
}

/* What the ingresses of one binding, or neighbour, have in common. */
struct pattern {
	struct claims *claims;
	struct mp_branch branch;
	uint32_t hold_with;
};

static void add(struct pattern *pattern, const struct neighbour *n, uint32_t label)
{
	struct mp_object obj = { .kind = MPROT_KIND_INGRESS };
	struct mp_hop hop = neighbour_hop(n);
	struct claims *c = pattern->claims;
	struct name name = name_of_ingress(n, label, pattern->hold_with);

	obj.ingress = (struct mp_ingress){
		.has = label ? MP_BIT(MPROT_A_INGRESS_LABEL) : 0,
		.name = name.text, .hop = &hop, .branch = &pattern->branch, .label = label,
		.hold_with = pattern->hold_with,
		.carrier_delay = pattern->hold_with ? 0 : c->survey->settings.carrier_delay,
	};
	obj.ingress.has |= MP_BIT(pattern->hold_with ? MPROT_A_INGRESS_HOLD_WITH : MPROT_A_INGRESS_CARRIER_DELAY);
	if (mp_config_find(&c->objects, MPROT_KIND_GROUP, pattern->branch.group) && !is_taken(c, &obj.ingress))
		claim(c, &obj);
}

static void add_for_successors(struct pattern *pattern, struct repairer *repairer, const struct mp_lsp *lsp)
{
	struct nexthop primary = { neighbour_of(lsp->route.items), stack_of(lsp->route.items->push) };
	struct successors successors = repair_successors(repairer, lsp->label, &primary);

	pattern->hold_with = lsp->label;
	mp_for_each(successor, &successors)
		add(pattern, &successor->to, successor->label);
}

void ingresses_add_for_binding(struct claims *c, struct repairer *repairer, const struct mp_entry *binding,
			       const struct cover *cover)
{
	struct pattern pattern = { .claims = c };
	struct mp_arena arena = { 0 };
	struct mp_object obj;

	mp_entry_read(binding, &obj, &arena);
	pattern.branch.group = obj.lsp.branches.items->group;
	mp_for_each(action, &obj.lsp.branches.items->actions)
		if (action->type != MPROT_ACTION_TYPE_KERNEL)
			*mp_append(&arena, &pattern.branch.actions) = *action;

	mp_for_each(hop, &obj.lsp.route) {
		struct neighbour n = neighbour_of(hop);

		if (cover->own && hop->push.count == 1 && *hop->push.items >= MP_LABEL_MIN)
			add(&pattern, &n, *hop->push.items);
	}
	if (cover->foreseen && obj.lsp.hold && obj.lsp.route.count)
		add_for_successors(&pattern, repairer, &obj.lsp);
	mp_arena_free(&arena);
}

void ingresses_add_for_neighbour(struct claims *c, const struct neighbour *n, const char *group)
{
	struct mp_action unchanged = { .has = MP_BIT(MPROT_A_ACTION_TYPE), .type = MPROT_ACTION_TYPE_POP };
	struct pattern pattern = { .claims = c, .branch = { .group = group, .actions = { &unchanged, 1 } } };

	add(&pattern, n, 0);
}

struct sifting {
	struct leftovers next;
	struct map earlier;
	uint64_t now, time;
};

static bool has_time_left(struct sifting *k, const char *name)
{
	uint64_t key = mp_hash(MP_HASH_SEED, name, strlen(name));
	const struct leftover *earlier = map_get(&k->earlier, key);
	uint64_t since = earlier ? earlier->since : k->now, end = since + k->time;

	*mp_append(&k->next.arena, &k->next.all) = (struct leftover){ key, since };
	if (end > k->now && (!k->next.deadline || end < k->next.deadline))
		k->next.deadline = end;
	return end > k->now;
}

void ingresses_keep(struct claims *c, const struct neighbours *neighbours, struct leftovers *leftovers,
		    uint64_t now, uint64_t time)
{
	struct sifting k = { .now = now, .time = time };

	mp_for_each(leftover, &leftovers->all)
		map_put(&k.earlier, leftover->key, leftover);

	mp_for_each_entry(entry, c->have, MPROT_KIND_INGRESS) {
		const struct mp_ingress *ingress = &entry->obj->ingress;
		struct neighbour n = neighbour_of(ingress->hop);
		const struct acquaintance *known = neighbours_find(neighbours, &n);

		if (is_foreign(entry) || ingress->hold_with || mp_config_match(&c->objects, entry))
			continue;
		if ((ingress->label && has_time_left(&k, ingress->name)) || (known && known->routes_may_remain))
			claim_again(c, entry);
	}
	map_free(&k.earlier);
	leftovers_free(leftovers);
	*leftovers = k.next;
}

void leftovers_free(struct leftovers *leftovers)
{
	mp_arena_free(&leftovers->arena);
	*leftovers = (struct leftovers){ 0 };
}
