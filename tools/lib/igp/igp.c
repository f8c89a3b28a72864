// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "igp/igp.h"

struct igp_area *igp_add_area(struct igp *igp, uint64_t self, uint32_t costed_out)
{
	struct igp_area *area = mp_alloc(&igp->arena, sizeof(*area));

	area->self_id = self;
	area->costed_out = costed_out;
	*mp_append(&igp->arena, &igp->areas) = area;
	return area;
}

uint64_t igp_digest(const struct igp *igp)
{
	uint64_t digest = igp->ldp.digest;

	for_each(area, &igp->areas)
		digest = key_mix(digest, area->digest);
	mp_for_each(peer, &igp->bfd_peers)
		digest += mp_hash(MP_HASH_SEED, peer, sizeof(*peer));
	return digest;
}

void igp_free(struct igp *igp)
{
	for_each(area, &igp->areas)
		area_free(area);
	ldp_free(&igp->ldp);
	mp_arena_free(&igp->arena);
	memset(igp, 0, sizeof(*igp));
}

const struct igp_adjacency *igp_adjacency(const struct igp *igp, const struct neighbour *n)
{
	for_each(area, &igp->areas)
		if (area_adjacency(area, n))
			return area_adjacency(area, n);
	return NULL;
}
