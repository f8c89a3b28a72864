// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "cover.h"

bool is_drained(const struct survey *s, const struct neighbour *n)
{
	mp_for_each(drain, &s->drains.all)
		if (drain_covers(drain, &s->interfaces, &s->igp, n))
			return true;
	return false;
}

static bool shuns(const void *survey, const struct neighbour *n)
{
	return is_drained(survey, n);
}

void coverer_prepare(struct coverer *c, const struct survey *s, bool can_share, bool hasty)
{
	c->survey = s;
	c->can_share = can_share;
	c->repairer.igp = &s->igp;
	c->repairer.hasty = hasty;
	c->undrained.igp = &s->igp;
	c->undrained.hasty = true;
	c->undrained.shuns = shuns;
	c->undrained.ctx = s;
}

void coverer_reset(struct coverer *c)
{
	repairer_free(&c->repairer);
	repairer_free(&c->undrained);
}

static void begin(struct cover *cover)
{
	memset(cover, 0, offsetof(struct cover, legs));
	cover->repair = (struct repair){ 0 };
	cover->has_bypass = false;
}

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

static enum verdict add_primaries(struct coverer *c, struct cover *cover,
				  const struct mpls_route *route)
{
	if (route->count > MPROT_MAX_ROUTE_HOPS)
		return TOO_MANY_HOPS;

	for (uint32_t i = 0; i < route->count; i++) {
		const struct route_hop *hop = &route->hops[i];
		const struct interface *interface = interface_at(&c->survey->interfaces, hop->index);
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

	/* In the route's own order, a group gives each flow the next hop that the route did. */
	cover->shares = cover->count > 1 && c->can_share;
	if (!cover->shares)
		qsort(cover->legs, cover->count, sizeof(*cover->legs), neighbour_cmp);
	cover->primaries = cover->count;
	return cover->count ? PROTECTED : NO_VIA;
}

/* Returns why there may be none. */
static enum verdict add_repair(const struct survey *s, struct cover *cover)
{
	const struct repair *repair = &cover->repair;
	struct leg leg = { repair->to, repair->tunnel, repair->probe_label, repair->labels };

	if (!repair->protects)
		return repair->gap == GAP_NOT_IN_IGP ? NOT_IN_FRR : NO_BACKUP;
	if (!interface_named(&s->interfaces, leg.to.dev) || !neighbour_can_exist(&leg.to))
		return NO_INTERFACE;

	cover->own = leg.probe || memcmp(&leg.labels, &cover->legs->labels, sizeof(leg.labels));
	if (!leg.probe && leg.tunnel.count)
		leg.probe = TUNNEL_ALONE;
	add_leg(cover, leg);
	return NO_BACKUP;
}

static bool lead_to_one_router(const struct igp *igp, const struct cover *cover)
{
	const struct igp_adjacency *first = igp_adjacency(igp, &cover->legs->to);

	for (uint32_t i = 1; first && i < cover->primaries; i++) {
		const struct igp_adjacency *other = igp_adjacency(igp, &cover->legs[i].to);

		if (!other || other->id != first->id)
			return false;
	}
	return first;
}

static bool share_a_device(const struct cover *cover)
{
	for (uint32_t i = 1; i < cover->primaries; i++)
		if (strcmp(cover->legs[i].to.dev, cover->legs->to.dev))
			return false;
	return cover->primaries > 1;
}

/* Several next hops are each other's backups, unless they can all fail with one router or device. */
static enum verdict add_computed(struct coverer *c, struct cover *cover, uint32_t label)
{
	const struct nexthop primary = { cover->legs->to, cover->legs->labels };
	bool any_will_do = cover->primaries == 1 || share_a_device(cover);

	if (!c->survey->igp_known)
		return FRR_UNREAD;

	/* An IP route to the same destination need not have all of the label's next hops. */
	if (!any_will_do && !lead_to_one_router(&c->survey->igp, cover)) {
		cover->own = cover->shares && repair_prefix_of(&c->survey->igp, label);
		return NO_BACKUP;
	}

	if (c->survey->drains.all.count)
		cover->repair = repair_label(&c->undrained, label, &primary);
	if (!cover->repair.protects)
		cover->repair = repair_label(&c->repairer, label, &primary);
	if (!any_will_do && cover->repair.protects != PROTECTS_NODE)
		cover->repair = (struct repair){ 0 };
	cover->foreseen = cover->repair.protects && c->survey->settings.hold &&
			  repair_successors(&c->repairer, label, &primary).count;
	return add_repair(c->survey, cover);
}

/* A bypass ends at the neighbour, which expects the labels that it always does. */
static void add_bypasses(struct cover *cover, const struct settings *settings)
{
	for (uint32_t i = 0; i < cover->primaries; i++) {
		const struct named_neighbour *n = settings_find(settings, &cover->legs[i].to);

		/* Two names of one device may make the bypass start at the neighbour. */
		if (!n || !neighbour_can_exist(&n->bypass.to) ||
		    !neighbour_cmp(&n->is, &n->bypass.to))
			continue;
		add_leg(cover, (struct leg){ n->bypass.to, n->bypass.labels, 0, cover->legs[i].labels });
		cover->has_bypass = true;
	}
}

enum verdict cover_route(struct coverer *c, struct cover *cover, const struct mpls_route *route)
{
	const struct settings *settings = &c->survey->settings;
	enum verdict why;

	begin(cover);
	why = add_primaries(c, cover, route);
	if (why != PROTECTED)
		return why;

	why = settings->frr ? add_computed(c, cover, route->label) : NO_BYPASS;
	add_bypasses(cover, settings);
	return cover->count > 1 ? PROTECTED : why;
}

void cover_neighbour(struct coverer *c, struct cover *cover, const struct neighbour *n)
{
	begin(cover);
	add_leg(cover, (struct leg){ .to = *n });
	cover->primaries = 1;
	if (c->survey->drains.all.count)
		cover->repair = repair_neighbour(&c->undrained, n);
	if (!cover->repair.protects)
		cover->repair = repair_neighbour(&c->repairer, n);
	add_repair(c->survey, cover);
	add_bypasses(cover, &c->survey->settings);
}

bool is_exposed(enum verdict verdict)
{
	return verdict != PROTECTED && verdict != ENDS_HERE && verdict != OPERATORS && verdict != BRIDGED;
}
