// SPDX-License-Identifier: GPL-2.0-only
#include "echo/validate.h"

static bool is_for(const struct echo_mapping *mapping, const struct echo_fec *fec)
{
	return !*mapping->dev && echo_fec_means(fec, &mapping->fec);
}

/* A generic FEC may go by a static label, even where a protocol has another for the prefix. */
static bool has_own_mapping(const struct echo_router *r, const struct echo_fec *fec)
{
	echo_for_each_mapping(mapping, r->mappings)
		if (mapping->fec.type == fec->type && is_for(mapping, fec))
			return true;
	return false;
}

static bool is_local(const struct echo_router *r, const struct echo_fec *fec)
{
	struct prefix prefix;

	return echo_fec_prefix(fec, &prefix) && prefix_is_local(r->interfaces, &prefix);
}

/* The kernel's word on a static label: it goes the way of the router's own packets for the prefix. */
static bool is_routed_alike(const struct echo_router *r, const struct echo_fec *fec,
			    const struct echo_outcome *outcome, struct mp_arena *arena)
{
	struct echo_hops hops = { 0 };
	struct prefix prefix;

	if (echo_fec_prefix(fec, &prefix))
		r->route(r->ctx, &prefix, &hops, arena);
	return echo_hops_meet(&outcome->hops, outcome->depth - 1, &hops);
}

enum echo_code echo_check_transit(const struct echo_router *r, const struct echo_fec *fec,
				  const struct echo_outcome *outcome, struct mp_arena *arena)
{
	if (fec->type == ECHO_FEC_NIL)
		return ECHO_CODE_WRONG_LABEL;
	echo_for_each_mapping(mapping, r->mappings)
		if (mapping->label == outcome->label && is_for(mapping, fec))
			return ECHO_CODE_NONE;

	if (has_own_mapping(r, fec) || echo_mapping_of_label(r->mappings, outcome->label))
		return ECHO_CODE_WRONG_LABEL;
	if (!echo_fec_is(fec, ECHO_FEC_GENERIC))
		return ECHO_CODE_NO_MAPPING;
	return is_routed_alike(r, fec, outcome, arena) ? ECHO_CODE_NONE : ECHO_CODE_NO_MAPPING;
}

bool echo_interface_has(const struct interfaces *ifs, int index, const struct neighbour *address)
{
	mp_for_each(subnet, &ifs->subnets) {
		const struct interface *owner = interface_at(ifs, subnet->index);

		if ((subnet->index == index || (owner && owner->local)) &&
		    neighbour_same_address(&subnet->own, address))
			return true;
	}
	return false;
}

/* The router that advertises an adjacency has popped its label, and the one at its end checks it. */
static enum echo_code check_adjacency(const struct echo_router *r, const struct echo_fec *fec,
				      const struct echo_adjacency *link, int index)
{
	if (link->remote.family && !echo_interface_has(r->interfaces, index, &link->remote))
		return ECHO_CODE_WRONG_ADJACENCY;
	echo_for_each_mapping(mapping, r->mappings)
		if (mapping->egress && is_for(mapping, fec))
			return ECHO_CODE_NONE;
	return echo_mappings_have_type(r->mappings, fec->type) ? ECHO_CODE_WRONG_ADJACENCY :
								 ECHO_CODE_NO_MAPPING;
}

static bool ends_with(const struct echo_router *r, const struct echo_fec *fec, uint32_t label)
{
	echo_for_each_mapping(mapping, r->mappings)
		if (mapping->label == label && is_for(mapping, fec) &&
		    (mapping->egress || is_local(r, fec)))
			return true;
	return false;
}

enum echo_code echo_check_egress(const struct echo_router *r, const struct echo_fec *fec,
				 uint32_t label, int index, bool *used)
{
	struct echo_adjacency link;

	*used = false;
	if (echo_fec_adjacency(fec, &link))
		return check_adjacency(r, fec, &link, index);

	*used = label != MP_LABEL_IMPLICIT_NULL;
	if (fec->type == ECHO_FEC_NIL)
		return label <= MP_LABEL_IMPLICIT_NULL ? ECHO_CODE_NONE : ECHO_CODE_WRONG_LABEL;
	if (ends_with(r, fec, label))
		return ECHO_CODE_NONE;
	if (ends_with(r, fec, MP_LABEL_IMPLICIT_NULL)) {
		*used = false;
		return ECHO_CODE_NONE;
	}

	if (has_own_mapping(r, fec) || echo_mapping_of_label(r->mappings, label))
		return ECHO_CODE_WRONG_LABEL;
	return echo_fec_is(fec, ECHO_FEC_GENERIC) && is_local(r, fec) ? ECHO_CODE_NONE :
									ECHO_CODE_NO_MAPPING;
}
