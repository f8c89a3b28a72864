/* SPDX-License-Identifier: GPL-2.0-only */
/* A router for the tests of LSP ping. Number N has 192.0.2.N on lo, and 198.51.100.N on eth0. */
#ifndef ECHO_ROUTER_H
#define ECHO_ROUTER_H

#include "echo.h"
#include "echo/answer.h"

#define ETH0	2
#define HERE	0	/* in place of the next router: the packet is taken in again */

struct rule {
	uint32_t label;		/* 0 for the IP route to every prefix */
	int next;
	struct echo_hop hop;	/* with only the labels that replace the one */
};

struct model {
	struct echo_router view;
	struct interfaces ifs;
	struct echo_mappings mappings;

	MP_LIST(struct rule) rules;
};

static inline const char *numbered(const char *before, int n, const char *after)
{
	char text[128];

	snprintf(text, sizeof(text), "%s%d%s", before, n, after);
	return mp_copy_text(&arena, text);
}

static inline struct mp_labels labels_of(const char *text)
{
	struct mp_labels labels = { 0 };

	for (char *end; *text; text = end + !!*end)
		*mp_append(&arena, &labels) = strtoul(text, &end, 10);
	return labels;
}

static inline struct mp_labels stacked(struct mp_labels top, const uint32_t *beneath, uint32_t count)
{
	struct mp_labels all = { 0 };

	mp_for_each(label, &top)
		*mp_append(&arena, &all) = *label;
	while (count--)
		*mp_append(&arena, &all) = *beneath++;
	return all;
}

static inline bool model_look_up(void *ctx, struct mp_labels stack, struct echo_entry *entry,
				 struct mp_arena *to)
{
	if (echo_is_explicit_null(stack.items[0])) {
		*entry = (struct echo_entry){ .local = true, .rest = { stack.items + 1, stack.count - 1 } };
		return true;
	}
	mp_for_each(rule, &((struct model *)ctx)->rules) {
		struct echo_hop hop = rule->hop;

		if (rule->label != stack.items[0])
			continue;
		hop.labels = stacked(hop.labels, stack.items + 1, stack.count - 1);
		entry->local |= rule->next == HERE;
		if (rule->next == HERE)
			entry->rest = hop.labels;
		else
			*mp_append(to, &entry->hops) = hop;
	}
	return true;
}

static inline void model_route(void *ctx, const struct prefix *prefix __always_unused,
			       struct echo_hops *hops, struct mp_arena *to)
{
	mp_for_each(rule, &((struct model *)ctx)->rules)
		if (!rule->label)
			*mp_append(to, hops) = rule->hop;
}

static inline void model_start(struct model *m, int number)
{
	echo_mappings_free(&m->mappings);
	*m = (struct model){ .view = { model_look_up, model_route, m, &m->ifs, &m->mappings } };
	add_interface(&m->ifs, 1, "lo");
	add_interface(&m->ifs, ETH0, "eth0");
	add_interface(&m->ifs, ETH0 + 1, "eth1");
	add_address(&m->ifs, 1, numbered("192.0.2.", number, ""));
	add_address(&m->ifs, ETH0, numbered("198.51.100.", number, "/24"));
	add_address(&m->ifs, ETH0 + 1, numbered("203.0.113.", number, "/24"));
}

static inline struct echo_hop *model_add(struct model *m, uint32_t label, const char *as, int next)
{
	struct rule *rule = mp_append(&arena, &m->rules);

	*rule = (struct rule){ label, next, { .mtu = 1500, .labels = labels_of(as) } };
	rule->hop.to = address_of(numbered("198.51.100.", next, ""));
	return &rule->hop;
}

#endif /* ECHO_ROUTER_H */
