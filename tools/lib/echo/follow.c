// SPDX-License-Identifier: GPL-2.0-only
#include <sys/param.h>

#include "echo/follow.h"

/* Look-ups for one packet. Local paths can form a loop, in which the data plane drops it too. */
#define MAX_ROUNDS	(ECHO_MAX_DEPTH + 16)

bool echo_follow(const struct echo_router *r, struct mp_labels stack, bool onward,
		 struct echo_outcome *outcome, struct mp_arena *arena)
{
	*outcome = (struct echo_outcome){ .depth = UINT32_MAX };

	for (int round = 0; round < MAX_ROUNDS && stack.count <= ECHO_MAX_DEPTH; round++) {
		struct echo_entry entry = { 0 };

		/* A label that a local path has put on stands in for the one that it replaced. */
		if (stack.count < outcome->depth) {
			outcome->depth = stack.count;
			outcome->label = stack.count ? stack.items[0] : MP_LABEL_IMPLICIT_NULL;
		}
		if (!stack.count)
			return true;
		if (stack.items[0] == ECHO_LABEL_ROUTER_ALERT) {
			stack = (struct mp_labels){ stack.items + 1, stack.count - 1 };
			continue;
		}

		if (!r->look_up(r->ctx, stack, &entry, arena))
			return false;
		if (!entry.local || (onward && entry.hops.count)) {
			outcome->hops = entry.hops;
			return true;
		}
		stack = entry.rest;
	}
	mp_append(arena, &outcome->hops)->obstacle = "local paths form a loop";
	return true;
}

uint32_t echo_fec_depth(const struct echo_downstream *d, uint32_t depth)
{
	uint32_t count = d ? d->labels.count : 0, all = 0;

	for (; depth && all < count; all++)
		depth -= d->labels.items[count - 1 - all].label != MP_LABEL_IMPLICIT_NULL;
	return all + depth;
}

/*
 * Whether the lowest of the @added labels is the next router's for the same FEC. If not, all are
 * called tunnels, which costs only the checks before the egress. A segment routing backup may leave
 * the destination's own segment out, so there nothing but the same label is taken for it.
 */
static bool keeps_fec(const struct echo_outcome *outcome, const struct echo_hop *hop, uint32_t added,
		      const struct echo_fec *fec)
{
	if (added <= hop->pushed || hop->pushes_inner || (fec && fec->type == ECHO_FEC_ADJACENCY))
		return false;
	return !hop->backup || !fec || !echo_fec_is(fec, ECHO_FEC_SR) ||
	       hop->labels.items[added - 1] == outcome->label;
}

static void add_label(struct echo_downstream *d, uint32_t label, enum echo_protocol protocol,
		      struct mp_arena *arena)
{
	*mp_append(arena, &d->labels) = (struct echo_label){ .label = label, .protocol = protocol };
}

/* Adds the @count lowest of @before, but with the hop's labels from @next on: it may change them. */
static void add_beneath(struct echo_downstream *d, const struct echo_hop *hop, uint32_t next,
			uint32_t count, const struct echo_downstream *before, struct mp_arena *arena)
{
	for (; count; count--) {
		struct echo_label entry = { 0 };

		if (before && count <= before->labels.count)
			entry = before->labels.items[before->labels.count - count];
		if (entry.label != MP_LABEL_IMPLICIT_NULL && next < hop->labels.count)
			entry.label = hop->labels.items[next++];
		*mp_append(arena, &d->labels) = entry;
	}
}

void echo_describe(struct echo_downstream *d, const struct echo_outcome *outcome,
		   const struct echo_hop *hop, const struct echo_fec *fec,
		   const struct echo_downstream *before, int family, struct mp_arena *arena)
{
	uint32_t beneath = MIN(outcome->depth - 1, hop->labels.count);
	uint32_t added = hop->labels.count - beneath;
	uint32_t tunnels = added - keeps_fec(outcome, hop, added, fec);

	d->mtu = MIN(hop->mtu, UINT16_MAX);
	d->link = echo_unknown_neighbour(family);
	if (hop->to.family) {
		d->link.router = address_from(hop->to.family, &hop->to.v6);
		d->link.interface = d->link.router;
	}

	/* Section 4.5.1: what a tunnel's label stands for is not known here, so its FEC is Nil. */
	for (uint32_t i = 0; i < tunnels; i++) {
		add_label(d, hop->labels.items[i], ECHO_PROTOCOL_UNKNOWN, arena);
		*mp_append(arena, &d->changes) =
			(struct echo_change){ .operation = ECHO_PUSH, .fec = echo_nil_fec(0) };
	}
	add_label(d, tunnels < added ? hop->labels.items[tunnels] : MP_LABEL_IMPLICIT_NULL,
		  fec ? echo_fec_protocol(fec) : ECHO_PROTOCOL_UNKNOWN, arena);
	add_beneath(d, hop, added, echo_fec_depth(before, outcome->depth) - 1, before, arena);
}

static bool same_way(const struct echo_hop *a, uint32_t beneath, const struct echo_hop *b)
{
	return !neighbour_cmp(&a->to, &b->to) && a->labels.count == b->labels.count + beneath &&
	       (!b->labels.count ||
		!memcmp(a->labels.items, b->labels.items, b->labels.count * MP_LABEL_BYTES));
}

bool echo_hops_meet(const struct echo_hops *a, uint32_t beneath, const struct echo_hops *b)
{
	mp_for_each(one, a)
		mp_for_each(other, b)
			if (same_way(one, beneath, other))
				return true;
	return false;
}
