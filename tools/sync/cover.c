// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "cover.h"

/* A group cannot have one path twice, so the first use of each stands. */
static bool add_leg(struct cover *cover, struct leg leg)
{
	for (uint32_t i = 0; i < cover->count; i++)
		if (!memcmp(&cover->legs[i], &leg, offsetof(struct leg, labels)))
			return true;
	if (cover->count == MAX_LEGS)
		return false;
	cover->legs[cover->count++] = leg;
	return true;
}

static enum verdict add_primaries(struct cover *cover, const struct survey *s,
				  const struct mpls_route *route)
{
	if (route->count > MPROT_MAX_ROUTE_HOPS)
		return TOO_MANY_HOPS;

	for (uint32_t i = 0; i < route->count; i++) {
		const struct route_hop *hop = &route->hops[i];
		const struct interface *interface = interface_at(&s->interfaces, hop->index);
		struct leg leg = { .to = hop->next.to, .labels = hop->next.labels };

		if (interface && interface->local)
			return ENDS_HERE;
		if (!interface || !leg.to.family)
			return NO_VIA;
		if (leg.labels.unusable)
			return BAD_LABELS;
		neighbour_set_dev(&leg.to, interface->name);
		if (!add_leg(cover, leg))
			return TOO_MANY_HOPS;
	}

	qsort(cover->legs, cover->count, sizeof(*cover->legs), neighbour_cmp);
	cover->primaries = cover->count;
	return cover->count ? PROTECTED : NO_VIA;
}

/* The table may be older than the route, and its backups then lead elsewhere. */
static const struct frr_primary *find_primary(const struct frr_lsp *lsp, const struct leg *leg)
{
	mp_for_each(primary, &lsp->primaries) {
		const struct nexthop *next = &primary->next;

		if (neighbour_same_address(&next->to, &leg->to) &&
		    (!*next->to.dev || !strcmp(next->to.dev, leg->to.dev)) &&
		    !memcmp(&next->labels, &leg->labels, sizeof(leg->labels)))
			return primary;
	}
	return NULL;
}

static void count_hop(struct coverer *c, struct placing *placing, int index, int change)
{
	mp_for_each(sighting, &placing->sightings) {
		if (sighting->index == index) {
			sighting->count += change;
			return;
		}
	}
	*mp_append(&c->arena, &placing->sightings) = (struct sighting){ index, change };
}

static void count_hops(struct coverer *c, struct placing *placing, const struct mpls_route *route,
		       int change)
{
	for (const struct route_hop *hop = route->hops; hop < route->hops + route->count; hop++)
		if (neighbour_same_address(&hop->next.to, &placing->address))
			count_hop(c, placing, hop->index, change);
}

void cover_count_route(struct coverer *c, const struct mpls_route *route, int change)
{
	if (route)
		mp_for_each(placing, &c->placings)
			count_hops(c, placing, route, change);
}

/* On an unnumbered link, only other routes show where a neighbour is. */
static int interface_for(const struct coverer *c, const struct placing *placing)
{
	int index = 0;

	mp_for_each(sighting, &placing->sightings)
		if (sighting->count && sighting->index)
			index = index ? -1 : sighting->index;
	return index > 0 ? index : interface_towards(&c->survey->interfaces, &placing->address);
}

bool cover_place_again(struct coverer *c)
{
	bool moved = false;

	mp_for_each(placing, &c->placings) {
		int index = interface_for(c, placing);

		moved |= index != placing->index;
		placing->index = index;
	}
	return moved;
}

void cover_reset(struct coverer *c)
{
	mp_arena_free(&c->arena);
	*c = (struct coverer){ .survey = c->survey };
}

/* Before 9.0, FRR names no interface for an IPv4 next hop. */
static bool place(struct coverer *c, struct neighbour *n)
{
	const struct survey *s = c->survey;
	const struct interface *interface;
	struct placing *placing = NULL;

	if (*n->dev)
		return interface_named(&s->interfaces, n->dev);

	mp_for_each(known, &c->placings)
		if (neighbour_same_address(&known->address, n))
			placing = known;
	if (!placing) {
		placing = mp_append(&c->arena, &c->placings);
		placing->address = *n;
		for_each_route(route, &s->routes)
			count_hops(c, placing, route, 1);
		placing->index = interface_for(c, placing);
	}

	interface = interface_at(&s->interfaces, placing->index);
	if (interface)
		neighbour_set_dev(n, interface->name);
	return interface;
}

/* Returns why there may be none. */
static enum verdict add_frr_backups(struct coverer *c, struct cover *cover, uint32_t label)
{
	const struct frr_lsp *lsp = frr_find(&c->survey->frr, label);
	const struct frr_primary *primaries[MAX_LEGS];
	enum verdict why = NO_BACKUP;

	if (!c->survey->frr.known)
		return FRR_UNREAD;
	for (uint32_t i = 0; i < cover->primaries; i++) {
		primaries[i] = lsp ? find_primary(lsp, &cover->legs[i]) : NULL;
		if (!primaries[i])
			return NOT_IN_FRR;
	}

	for (uint32_t i = 0; i < cover->primaries; i++) {
		mp_for_each(backup, &primaries[i]->backups) {
			struct leg leg = { .to = backup->to, .labels = backup->labels };

			if (!neighbour_can_exist(&leg.to) || leg.labels.unusable)
				why = BAD_BACKUP;
			else if (!place(c, &leg.to))
				why = NO_INTERFACE;
			else
				cover->offered |= add_leg(cover, leg);
		}
	}
	return why;
}

/* A bypass ends at the neighbour, which expects the labels that it always does. */
static bool add_bypasses(struct cover *cover, const struct settings *settings)
{
	bool any = false;

	for (uint32_t i = 0; i < cover->primaries; i++) {
		const struct named_neighbour *n = settings_find(settings, &cover->legs[i].to);

		/* Two names of one device may make the bypass start at the neighbour. */
		if (!n || !neighbour_can_exist(&n->bypass.to) ||
		    !neighbour_cmp(&n->is, &n->bypass.to))
			continue;
		add_leg(cover, (struct leg){ n->bypass.to, n->bypass.labels, cover->legs[i].labels });
		any = true;
	}
	return any;
}

enum verdict cover_route(struct coverer *c, struct cover *cover, const struct mpls_route *route)
{
	const struct settings *settings = &c->survey->settings;
	enum verdict why;

	cover->count = 0;
	cover->primaries = 0;
	cover->offered = false;
	why = add_primaries(cover, c->survey, route);
	if (why != PROTECTED)
		return why;

	why = settings->frr ? add_frr_backups(c, cover, route->label) : NO_BYPASS;
	if (!add_bypasses(cover, settings) && !settings->frr)
		return why;
	return cover->count > 1 ? PROTECTED : why;
}

bool is_exposed(enum verdict verdict)
{
	return verdict != PROTECTED && verdict != ENDS_HERE && verdict != OPERATORS;
}
