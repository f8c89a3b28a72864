// SPDX-License-Identifier: GPL-2.0-only
/*
 * Labels and FECs are paired from the bottom, since a request may have fewer FECs than labels, or
 * more. Where the RFC's steps contradict its text, this follows the text; mplsprot-ping(8) says where.
 */
#include "echo/answer.h"
#include "echo/validate.h"

struct answer {
	const struct echo_router *router;
	const struct echo_arrival *arrival;
	const struct echo_message *request;
	const struct echo_downstream *asked;	/* the request's mapping, or NULL */
	const struct echo_downstream *before;	/* the same, unless it is for all routers */
	struct mp_labels labels;		/* as they came */
	struct echo_outcome outcome;
	struct echo_message *reply;
	struct mp_arena *arena;
};

static void set_code(struct answer *a, enum echo_code code, uint32_t depth)
{
	a->reply->code = code;
	a->reply->subcode = depth;
}

/* NULL if there are not so many. */
static const struct echo_fec *fec_at(const struct answer *a, uint32_t depth)
{
	const struct echo_fecs *fecs = &a->request->fecs;

	return depth <= fecs->count ? &fecs->items[fecs->count - depth] : NULL;
}

/* Section 4.4.1: a Nil FEC on top hides a tunnel, and nothing is checked. */
static bool is_hidden(const struct answer *a)
{
	return a->request->fecs.items->type == ECHO_FEC_NIL;
}

static bool names(const struct echo_downstream *d, struct echo_link (*special)(int family))
{
	struct echo_link link = special(d->link.router.family);

	return neighbour_same_address(&d->link.router, &link.router);
}

static bool came_as_announced(const struct answer *a)
{
	const struct interfaces *ifs = a->router->interfaces;
	const struct echo_link *link = &a->before->link;
	struct mp_labels real = echo_real_labels(a->before, a->arena);

	if (a->before->labels.count &&
	    (real.count != a->labels.count ||
	     (real.count && memcmp(real.items, a->labels.items, real.count * MP_LABEL_BYTES))))
		return false;
	if (names(a->before, echo_unknown_neighbour))
		return true;
	/* A router ID need not be an address, so it counts only where there is nothing else. */
	if (link->interface.family)
		return echo_interface_has(ifs, a->arrival->index, &link->interface);
	return interfaces_have_address(ifs, &link->router);
}

/* Section 3.7. The loopback's address serves as the router's ID. */
static bool name_arrival(struct answer *a, int family)
{
	const struct interfaces *ifs = a->router->interfaces;
	const struct neighbour *interface = global_address_on(ifs, a->arrival->index, family);
	const struct neighbour *router = global_address_on(ifs, 0, family) ?: interface;

	if (!router)
		return false;
	a->reply->arrival.router = *router;
	if (interface)
		a->reply->arrival.interface = *interface;
	else
		a->reply->arrival.index = a->arrival->index;
	a->reply->arrival_stack = a->arrival->stack;
	return true;
}

/* If the hop before has named a tunnel above the FEC, that came by any interface. */
static bool came_by_wrong_link(const struct answer *a, uint32_t depth)
{
	const struct interface *in = interface_at(a->router->interfaces, a->arrival->index);

	return in && a->before && a->before->labels.count == depth &&
	       echo_scopes_exclude(a->router->mappings, fec_at(a, depth)->type, in->name);
}

/* Returns whether the FEC has passed. Without the flag V, one of which nothing is known does. */
static bool judge(struct answer *a, enum echo_code code, uint32_t depth)
{
	if (!code && came_by_wrong_link(a, depth))
		code = ECHO_CODE_WRONG_PROTOCOL;
	if (!code || (code == ECHO_CODE_NO_MAPPING && a->outcome.depth &&
		      !(a->request->flags & ECHO_FLAG_VALIDATE)))
		return true;
	set_code(a, code, depth);
	return false;
}

/* Step 6, for the FECs from @depth up, whose LSPs end here. They have the @count top labels. */
static void check_ends(struct answer *a, uint32_t depth, uint32_t count)
{
	for (; fec_at(a, depth); depth++) {
		uint32_t label = count ? a->labels.items[count - 1] : MP_LABEL_IMPLICIT_NULL;
		const struct echo_fec *fec = fec_at(a, depth);
		bool used;

		/* RFC 8287, section 7.1: a ping may list the segments that it has been through. */
		if (depth > 1 && !a->before &&
		    (echo_fec_is(fec, ECHO_FEC_SR) || echo_fec_is(fec, ECHO_FEC_ADJACENCY)))
			return;
		if (!judge(a, echo_check_egress(a->router, fec, label, a->arrival->index, &used), depth))
			return;
		if (!a->outcome.depth)
			set_code(a, ECHO_CODE_EGRESS, depth);
		count -= used;
	}
}

static void answer_as_egress(struct answer *a)
{
	set_code(a, ECHO_CODE_EGRESS, 1);
	if (!is_hidden(a))
		check_ends(a, 1, a->labels.count);
}

/*
 * Section 3.4.1.1. With one next hop, all that the sender offers goes there. Among several the
 * kernel chooses by a hash that it does not tell, so nothing is said.
 */
static void tell_multipath(const struct answer *a, struct echo_downstream *d)
{
	if (!a->asked->has_multipath || a->outcome.hops.count > 1)
		return;
	d->has_multipath = true;
	d->multipath = a->asked->multipath;
	d->multipath_type = d->multipath.size ? a->asked->multipath_type : 0;
}

static void add_downstream(struct answer *a, const struct echo_hop *hop, uint32_t fec_depth)
{
	const struct echo_mapping *own = echo_mapping_of_label(a->router->mappings, a->outcome.label);
	struct echo_downstream *d = mp_append(a->arena, &a->reply->downstreams);

	/* Without the implicit nulls of the hop before, it is not known which FECs end here. */
	for (uint32_t i = fec_depth; a->before && i < a->request->fecs.count; i++)
		mp_append(a->arena, &d->changes)->operation = ECHO_POP;
	echo_describe(d, &a->outcome, hop, own ? &own->fec : NULL, a->before, a->arrival->family,
		      a->arena);
	tell_multipath(a, d);

	d->old = a->asked->old;
	d->code = hop->obstacle ? ECHO_CODE_NO_FORWARDING :
		  d->changes.count && !d->old ? ECHO_CODE_FEC_CHANGE : ECHO_CODE_SWITCHED;
	d->subcode = d->code == ECHO_CODE_FEC_CHANGE ? 0 : a->outcome.depth;
}

/* Section 3.4: the mappings keep codes of their own only if those differ. */
static void merge_codes(struct answer *a)
{
	const struct echo_downstream first = *a->reply->downstreams.items;

	set_code(a, first.code, first.subcode);
	mp_for_each(d, &a->reply->downstreams)
		if (d->code != first.code)
			set_code(a, ECHO_CODE_SEE_DOWNSTREAM, 0);
}

static bool can_forward(const struct echo_hops *hops)
{
	mp_for_each(hop, hops)
		if (!hop->obstacle)
			return true;
	return false;
}

static void answer_in_transit(struct answer *a)
{
	uint32_t depth = a->outcome.depth, fec_depth = echo_fec_depth(a->before, depth);
	const struct echo_fec *fec = fec_at(a, fec_depth);

	if (!can_forward(&a->outcome.hops))
		return set_code(a, ECHO_CODE_NO_FORWARDING, depth);
	set_code(a, ECHO_CODE_SWITCHED, depth);
	if (!a->asked)
		return;

	mp_for_each(hop, &a->outcome.hops)
		if (!hop->obstacle || (!a->asked->old && hop->to.family))
			add_downstream(a, hop, fec_depth);
	merge_codes(a);
	if (!a->before)
		return;
	if (names(a->before, echo_unknown_neighbour) && a->reply->code == ECHO_CODE_SWITCHED)
		set_code(a, ECHO_CODE_UPSTREAM_UNKNOWN, depth);
	if (fec && !is_hidden(a) &&
	    judge(a, echo_check_transit(a->router, fec, &a->outcome, a->arena), fec_depth))
		check_ends(a, fec_depth + 1, a->labels.count - depth);
}

/* Step 1. A FEC of a type that the table lacks is understood if some daemon has labels for it. */
static bool is_understood(struct answer *a)
{
	const struct echo_message *request = a->request;
	bool listed = false;

	mp_for_each(tlv, &request->unknown) {
		*mp_append(a->arena, &a->reply->errored) = *tlv;
		listed |= tlv->type == ECHO_TLV_FECS;
	}
	mp_for_each(fec, &request->fecs) {
		if (listed || echo_fec_is_known(fec) ||
		    echo_mappings_have_type(a->router->mappings, fec->type))
			continue;
		*mp_append(a->arena, &a->reply->errored) =
			(struct echo_tlv){ ECHO_TLV_FECS, request->fec_bytes };
		listed = true;
	}
	return !a->reply->errored.count;
}

static bool is_well_formed(const struct echo_message *request)
{
	return (request->fecs.count || request->unknown.count) && request->downstreams.count <= 1 &&
	       (request->reply_mode == ECHO_MODE_UDP || request->reply_mode == ECHO_MODE_ROUTER_ALERT);
}

static bool has_expired(const struct answer *a)
{
	mp_for_each(entry, &a->arrival->stack)
		if (ECHO_LSE_TTL(*entry) <= 1)
			return true;
	return false;
}

static void decide(struct answer *a)
{
	uint32_t depth = a->outcome.depth;
	bool as_expected;

	if (depth && !a->outcome.hops.count)
		set_code(a, ECHO_CODE_NO_LABEL, depth);
	else if (a->before && !came_as_announced(a))
		set_code(a, ECHO_CODE_MISMATCH, depth);
	else if (depth)
		answer_in_transit(a);
	else
		answer_as_egress(a);

	mp_for_each(d, &a->reply->downstreams) {
		if (a->reply->code == ECHO_CODE_SEE_DOWNSTREAM)
			break;
		d->code = 0;
		d->subcode = 0;
	}

	/* After a fault it tells the sender which router and which label are meant. */
	as_expected = a->reply->code == ECHO_CODE_EGRESS || a->reply->code == ECHO_CODE_SWITCHED ||
		      a->reply->code == ECHO_CODE_FEC_CHANGE;
	if (as_expected && !(a->asked && a->asked->flags & ECHO_DOWNSTREAM_TELL_ARRIVAL))
		return;
	if (!name_arrival(a, a->arrival->family))
		name_arrival(a, a->arrival->family == AF_INET ? AF_INET6 : AF_INET);
}

enum echo_answered echo_answer(const struct echo_router *r, const struct echo_arrival *arrival,
			       const struct echo_message *request, enum echo_parsed parsed,
			       struct echo_message *reply, struct mp_arena *arena)
{
	struct answer a = {
		.router = r, .arrival = arrival, .request = request, .reply = reply, .arena = arena
	};

	if (parsed == ECHO_NO_HEADER || request->type != ECHO_REQUEST ||
	    arrival->stack.count > ECHO_MAX_LABELS)
		return ECHO_NO_REQUEST;
	if (request->reply_mode == ECHO_MODE_NONE || request->reply_mode == ECHO_MODE_CHANNEL ||
	    (request->flags & ECHO_FLAG_ONLY_EXPIRED && arrival->stack.count && !has_expired(&a)))
		return ECHO_NOT_WANTED;

	*reply = (struct echo_message){
		.version = ECHO_VERSION, .type = ECHO_REPLY, .reply_mode = request->reply_mode,
		.handle = request->handle, .sequence = request->sequence,
		.sent = request->sent, .received = arrival->time,
	};
	if (parsed != ECHO_WELL_FORMED || !is_well_formed(request)) {
		set_code(&a, ECHO_CODE_MALFORMED, 0);
		return ECHO_ANSWERED;
	}
	if (request->pad.size && *request->pad.data == ECHO_PAD_COPY)
		reply->pad = request->pad;
	if (!is_understood(&a)) {
		set_code(&a, ECHO_CODE_NOT_UNDERSTOOD, 0);
		return ECHO_ANSWERED;
	}

	a.asked = request->downstreams.items;
	a.before = a.asked && !names(a.asked, echo_all_routers) ? a.asked : NULL;
	mp_for_each(entry, &arrival->stack)
		*mp_append(arena, &a.labels) = ECHO_LSE_LABEL(*entry);
	if (!echo_follow(r, a.labels, has_expired(&a), &a.outcome, arena))
		return ECHO_STATE_UNKNOWN;
	decide(&a);
	return ECHO_ANSWERED;
}
