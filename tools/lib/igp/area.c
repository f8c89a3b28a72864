// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "graph/spelling.h"
#include "igp/area.h"

/* Two owners have given one prefix different indices, or two prefixes one index. */
static const struct igp_fec contested;

uint64_t prefix_key(const struct prefix *prefix)
{
	uint64_t halves[2];

	memcpy(halves, &prefix->address.v6, sizeof(halves));
	return key_mix(key_mix(key_mix(prefix->address.family, prefix->length), halves[0]), halves[1]);
}

struct igp_router *area_router(struct igp_area *area, uint64_t id)
{
	struct igp_router *router = map_get(&area->routers, key_mix(0, id));

	if (router)
		return router;
	router = mp_alloc(&area->net.arena, sizeof(*router));
	router->id = id;
	router->vertex = network_add_router(&area->net, text_printf(&area->net.arena, "%012" PRIx64, id));
	router->vertex->igp = router;
	map_put(&area->routers, key_mix(0, id), router);
	return router;
}

struct igp_half *area_add_half(struct igp_area *area, struct igp_half half)
{
	struct igp_half *added = mp_copy(&area->net.arena, &half, sizeof(half));

	*mp_append(&area->net.arena, &area->halves) = added;
	return added;
}

void area_add_segment(struct igp_area *area, struct igp_half *half, struct igp_segment segment)
{
	if (segment.label >= MP_LABEL_MIN && segment.label <= MP_LABEL_MAX)
		*mp_append(&area->net.arena, &half->segments) = segment;
}

struct igp_owner *area_add_prefix(struct igp_area *area, const struct igp_router *router,
				  struct prefix prefix, uint32_t metric)
{
	struct igp_owner *owner;
	struct igp_fec *fec;

	prefix_trim(&prefix);
	fec = map_get(&area->by_prefix, prefix_key(&prefix));
	if (!fec) {
		fec = mp_alloc(&area->net.arena, sizeof(*fec));
		*fec = (struct igp_fec){ .prefix = prefix, .index = NO_INDEX };
		map_put(&area->by_prefix, prefix_key(&prefix), fec);
		*mp_append(&area->net.arena, &area->fecs) = fec;
	}

	owner = (struct igp_owner *)fec_owner(fec, router);
	if (!owner) {
		owner = mp_append(&area->net.arena, &fec->owners);
		*owner = (struct igp_owner){ .router = router, .metric = metric };
	}
	owner->metric = MIN(owner->metric, metric);
	return owner;
}

void area_set_index(struct igp_area *area, struct prefix prefix, uint32_t index)
{
	struct igp_fec *fec;
	const void *rival;

	prefix_trim(&prefix);
	fec = map_get(&area->by_prefix, prefix_key(&prefix));
	if (!fec || index > MP_LABEL_MAX)
		return;

	rival = map_get(&area->by_index, key_mix(0, index));
	if (fec->index != NO_INDEX && fec->index != index) {
		map_put(&area->by_index, key_mix(0, fec->index), (void *)&contested);
		rival = &contested;
	}
	fec->index = index;
	map_put(&area->by_index, key_mix(0, index), rival && rival != fec ? (void *)&contested : fec);
}

/* The halves of one LAN come together, as do those of all links between two routers. */
static int medium_cmp(const struct igp_half *a, const struct igp_half *b)
{
	const struct igp_half *both[] = { a, b };
	uint64_t low[2], high[2];

	for (int i = 0; i < 2; i++) {
		const struct igp_half *half = both[i];
		bool lan = half->from_lan || half->to_lan;

		low[i] = lan ? 0 : MIN(half->from, half->to);
		high[i] = !lan ? MAX(half->from, half->to) : half->from_lan ? half->from : half->to;
	}
	return low[0] != low[1] ? (low[0] < low[1] ? -1 : 1) : (high[0] > high[1]) - (high[0] < high[1]);
}

/* Parallel links have their addresses in the same order at both ends. */
static uint32_t subnet_of(const struct igp_half *half)
{
	return is_unnumbered(half) ? 0 : half->address;
}

static int half_cmp(const void *left, const void *right)
{
	const struct igp_half *a = *(struct igp_half **)left, *b = *(struct igp_half **)right;

	return medium_cmp(a, b) ?: a->from_lan - b->from_lan ?: (a->from > b->from) - (a->from < b->from) ?:
	       (subnet_of(a) > subnet_of(b)) - (subnet_of(a) < subnet_of(b)) ?:
	       (a->metric > b->metric) - (a->metric < b->metric) ?:
	       (a->address > b->address) - (a->address < b->address);
}

static void add_link(struct igp_area *area, const struct igp_half *a, const struct igp_half *b)
{
	struct link *link = network_add_link(&area->net, area_router(area, a->from)->vertex,
					     area_router(area, b->from)->vertex);
	const struct igp_half *halves[] = { a, b };

	for (int side = 0; side < 2; side++) {
		link->arcs[side].igp = halves[side];
		link->arcs[side].metric = MAX(1, MIN(halves[side]->metric, MAX_COST));
	}
}

/* Parallel halves without addresses may pair up wrongly, which changes no route. */
static void join_pair(struct igp_area *area, struct igp_half **first, struct igp_half **end)
{
	struct igp_half **back = first;

	while (back < end && (*back)->from == (*first)->from)
		back++;
	for (long i = 0; back < end && i < MAX(back - first, end - back); i++)
		add_link(area, first[MIN(i, back - first - 1)], back[MIN(i, end - back - 1)]);
}

static bool is_member(struct igp_half **first, struct igp_half **end, const struct igp_half *half)
{
	for (; half->to_lan && !half->from_lan && first < end; first++)
		if ((*first)->from_lan && (*first)->to == half->from)
			return true;
	return false;
}

static void join_lan(struct igp_area *area, struct igp_half **first, struct igp_half **end)
{
	for (struct igp_half **a = first; a < end; a++)
		for (struct igp_half **b = is_member(first, end, *a) ? a + 1 : end; b < end; b++)
			if ((*a)->from != (*b)->from && is_member(first, end, *b))
				add_link(area, *a, *b);
}

static void join(struct igp_area *area)
{
	struct igp_half **first = area->halves.items, **all_end = first + area->halves.count, **end;

	if (!first)
		return;
	qsort(first, area->halves.count, sizeof(*first), half_cmp);
	for (; first < all_end; first = end) {
		for (end = first; end < all_end && !medium_cmp(*first, *end); end++)
			;
		if ((*first)->from_lan || (*first)->to_lan)
			join_lan(area, first, end);
		else
			join_pair(area, first, end);
	}
}

static bool has_segment(const struct arc *arc, uint32_t label)
{
	mp_for_each(segment, &arc->igp->segments)
		if (segment->label == label)
			return true;
	return false;
}

/* Of parallel links, only a segment or an address tells which is on which device. */
static void place(const struct igp_area *area, struct igp_adjacency *adjacency)
{
	uint32_t address = ntohl(adjacency->at[0].v4.s_addr);

	for_each(arc, &area->self->vertex->arcs) {
		if (arc->to->igp->id != adjacency->id)
			continue;
		if (has_segment(arc, adjacency->segment) || (address && arc->back->igp->address == address)) {
			adjacency->arc = arc;
			adjacency->guessed = false;
			return;
		}
		adjacency->guessed = adjacency->arc;
		if (!adjacency->arc || arc->metric < adjacency->arc->metric)
			adjacency->arc = arc;
	}
}

static void place_adjacencies(struct igp_area *area)
{
	uint32_t kept = 0;

	mp_for_each(adjacency, &area->adjacencies) {
		if (area->self)
			place(area, adjacency);
		if (adjacency->arc)
			area->adjacencies.items[kept++] = *adjacency;
	}
	area->adjacencies.count = kept;
}

static void finish_router(struct igp_area *area, struct igp_router *router)
{
	if (router->range > MP_LABEL_MAX + 1 - MIN(router->base, MP_LABEL_MAX) || router->base < MP_LABEL_MIN)
		router->range = 0;
	router->vertex->no_transit = router->overloaded;
	if (router->router_id.family)
		router->vertex->name = mp_copy_text(&area->net.arena, ADDRESS_TEXT(&router->router_id));
	area->digest += KEY("router", router->id, router->base, router->range, router->overloaded,
			    key_of_text(router->hostname ?: ""), router->router_id.v4.s_addr);

	for_each(arc, &router->vertex->arcs) {
		area->digest += KEY("arc", router->id, arc->to->igp->id, arc->metric, lan_of(arc));
		mp_for_each(segment, &arc->igp->segments)
			area->digest += KEY("segment", router->id, arc->to->igp->id, segment->label);
	}
}

static void finish_fec(struct igp_area *area, struct igp_fec *fec)
{
	struct igp_router *first = (struct igp_router *)fec->owners.items->router;

	if (fec->index != NO_INDEX && map_get(&area->by_index, key_mix(0, fec->index)) != fec)
		fec->index = NO_INDEX;
	if (fec->owners.count == 1 && !fec->owners.items->relays &&
	    fec->prefix.length == 8 * address_size(fec->prefix.address.family))
		*mp_append(&area->net.arena, &first->hosts) = fec;
	mp_for_each(owner, &fec->owners)
		area->digest += KEY("fec", prefix_key(&fec->prefix), fec->index, owner->router->id,
				    owner->metric, owner->has_label, owner->relays);
}

void area_finish(struct igp_area *area)
{
	join(area);
	network_order(&area->net);
	area->self = map_get(&area->routers, key_mix(0, area->self_id));
	for_each(vertex, &area->net.routers)
		finish_router(area, vertex->igp);
	for_each(fec, &area->fecs)
		finish_fec(area, fec);
	place_adjacencies(area);
	mp_for_each(adjacency, &area->adjacencies)
		area->digest += mp_hash(adjacency->id, adjacency->at, sizeof(adjacency->at));
}

void area_free(struct igp_area *area)
{
	map_free(&area->routers);
	map_free(&area->by_prefix);
	map_free(&area->by_index);
	network_free(&area->net);
}

const struct igp_fec *area_fec(const struct igp_area *area, const struct prefix *prefix)
{
	return map_get(&area->by_prefix, prefix_key(prefix));
}

const struct igp_fec *area_segment_fec(const struct igp_area *area, const struct igp_router *at,
				       uint32_t label)
{
	const struct igp_fec *fec = NULL;

	if (label >= at->base && label - at->base < at->range)
		fec = map_get(&area->by_index, key_mix(0, label - at->base));
	return fec == &contested ? NULL : fec;
}

const struct igp_adjacency *area_adjacency(const struct igp_area *area, const struct neighbour *n)
{
	mp_for_each(adjacency, &area->adjacencies)
		if (!neighbour_cmp(&adjacency->at[BY_FAMILY(n->family)], n))
			return adjacency;
	return NULL;
}

const struct igp_owner *fec_owner(const struct igp_fec *fec, const struct igp_router *router)
{
	mp_for_each(owner, &fec->owners)
		if (owner->router == router)
			return owner;
	return NULL;
}

uint32_t segment_label(const struct igp_router *at, const struct igp_fec *fec)
{
	return fec->index < at->range ? at->base + fec->index : NO_LABEL;
}

uint32_t adjacency_label(const struct arc *arc, int family)
{
	mp_for_each(segment, &arc->igp->segments)
		if ((!family || segment->family == family) && (!lan_of(arc) || segment->to == arc->to->igp->id))
			return segment->label;
	return NO_LABEL;
}
