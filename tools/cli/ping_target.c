// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>

#include "fate/lsr.h"
#include "mappings/sources.h"
#include "ping_target.h"

struct search {
	const struct ping_words *words;
	struct lsr lsr;
	struct interfaces *ifs;
	struct echo_mappings mappings;
	struct echo_outcome outcome;
	const char *head_end;		/* that the traffic enters, or NULL */
	struct mp_arena *arena;
	struct mp_error *err;
};

static bool follow(struct search *s, uint32_t label, struct mp_labels beneath)
{
	struct mp_labels stack = { 0 };

	*mp_append(s->arena, &stack) = label;
	mp_for_each(inner, &beneath)
		*mp_append(s->arena, &stack) = *inner;
	s->lsr.head_end = s->head_end;
	s->lsr.on = s->words->on;
	if (!echo_follow(&s->lsr.view, stack, true, &s->outcome, s->arena))
		return mp_fail(s->err, "%s", s->lsr.err.text);
	if (!s->outcome.depth)
		return mp_fail(s->err, "that LSP ends at this router");
	if (s->outcome.hops.count)
		return true;
	if (s->head_end)
		return mp_fail(s->err, "head-end %s leads to a label without a binding or a route",
			       MP_SAFE(s->head_end));
	return mp_fail(s->err, "label %u leads nowhere: see \"mplsprot lsp get %u\"", label, label);
}

static bool follow_prefix(struct search *s, const struct prefix *prefix)
{
	const struct interface *dev;
	struct ip_route route;
	int ret = ip_route_get(&prefix->address, &route, s->arena);

	if (ret)
		return mp_fail(s->err, "no route to %s: %s", PREFIX_TEXT(prefix), strerror(-ret));
	if (route.local || prefix_is_local(s->ifs, prefix))
		return mp_fail(s->err, "%s is this router's own", PREFIX_TEXT(prefix));
	if (route.length > prefix->length)
		return mp_fail(s->err, "a longer route hides that of %s: name its label, or its stack",
			       PREFIX_TEXT(prefix));
	lsr_add_hops(&s->lsr, &route, &s->outcome.hops, s->arena);

	mp_for_each(hop, &s->outcome.hops) {
		dev = interface_named(s->ifs, hop->to.dev);
		if (dev->head_end) {
			s->head_end = dev->name;
			return follow(s, MP_LABEL_IMPLICIT_NULL, hop->labels);
		}
		if (!hop->to.family)
			neighbour_set_address(&hop->to, prefix->address.family, &prefix->address.v6,
					      address_size(prefix->address.family));
	}
	return true;
}

static bool take_stack(struct search *s, const struct mp_hop *given)
{
	const struct interface *dev = interface_named(s->ifs, given->dev);
	struct echo_hop *hop = mp_append(s->arena, &s->outcome.hops);

	if (!dev)
		return mp_fail(s->err, "there is no device %s", MP_SAFE(given->dev));
	*hop = (struct echo_hop){ .to = neighbour_of(given), .mtu = dev->mtu, .labels = given->push };
	neighbour_set_dev(&hop->to, dev->name);
	if (!dev->carrier)
		hop->obstacle = "the device is down or without carrier";
	return true;
}

static bool is_bare(const struct ping_words *w)
{
	return !w->prefix.address.family && !w->label && !w->head_end;
}

static bool find_hops(struct search *s)
{
	const struct ping_words *w = s->words;

	s->head_end = w->head_end;
	if (is_bare(w))
		return take_stack(s, &w->hop);
	if (w->prefix.address.family)
		return follow_prefix(s, &w->prefix);
	return follow(s, w->head_end ? MP_LABEL_IMPLICIT_NULL : w->label, (struct mp_labels){ 0 });
}

static bool is_wanted(const struct search *s, const struct echo_hop *hop)
{
	struct mp_hop wanted = s->words->hop;
	struct neighbour to;

	if (wanted.dev && interface_named(s->ifs, wanted.dev) != interface_named(s->ifs, hop->to.dev))
		return false;
	wanted.dev = "";
	to = neighbour_of(&wanted);
	return !to.family || neighbour_same_address(&to, &hop->to);
}

static const struct echo_hop *choose_hop(const struct search *s)
{
	const char *obstacle = NULL;

	mp_for_each(hop, &s->outcome.hops) {
		if (!is_wanted(s, hop))
			continue;
		if (!hop->obstacle)
			return hop;
		obstacle = hop->obstacle;
	}
	if (obstacle)
		mp_fail(s->err, "nothing can leave that way, since %s", obstacle);
	else
		mp_fail(s->err, "that traffic has no such next hop");
	return NULL;
}

static void read_mappings(struct search *s)
{
	struct mp_error err;

	for (int source = 0; source < SOURCES; source++)
		if (!source_read(source, NULL, s->ifs, &s->mappings, &err))
			warnx("warning: %s", err.text);
}

/* LDP and segment routing may both have a label for a prefix. The route has that of one of them. */
static struct echo_fec fec_of_prefix(struct search *s, const struct echo_hop *hop)
{
	struct echo_fec generic = echo_prefix_fec(ECHO_FEC_GENERIC, &s->words->prefix, ECHO_IGP_ANY);
	struct echo_hops chosen = { (struct echo_hop *)hop, 1 };
	struct echo_outcome other;

	mp_for_each(mapping, &s->mappings.all) {
		struct mp_labels stack = { &mapping->label, 1 };

		if (echo_fec_means(&generic, &mapping->fec) && !*mapping->dev &&
		    echo_follow(&s->lsr.view, stack, true, &other, s->arena) &&
		    echo_hops_meet(&other.hops, 0, &chosen))
			return mapping->fec;
	}
	return generic;
}

static struct echo_fec find_fec(struct search *s, const struct echo_hop *hop)
{
	const struct echo_mapping *mapping;

	if (is_bare(s->words))
		return echo_nil_fec(0);
	read_mappings(s);
	mapping = s->head_end ? echo_mapping_of_head_end(&s->mappings, s->head_end) :
				echo_mapping_of_label(&s->mappings, s->words->label);
	/* A head-end may be only a tunnel on the way to the prefix. */
	if (mapping && s->outcome.depth == 1)
		return mapping->fec;
	return s->words->prefix.address.family ? fec_of_prefix(s, hop) : echo_nil_fec(0);
}

/* Labels and FECs are paired from the bottom. Labels left over are tunnels, and FECs are popped here. */
static void describe_stack(struct search *s, const struct echo_hop *hop, struct ping_target *t)
{
	uint32_t labels = hop->labels.count, fecs = t->fecs.count;

	t->first.mtu = hop->mtu < UINT16_MAX ? hop->mtu : UINT16_MAX;
	t->first.link.router = address_from(hop->to.family, &hop->to.v6);
	t->first.link.interface = t->first.link.router;
	for (uint32_t depth = labels > fecs ? labels : fecs; depth; depth--) {
		struct echo_label *entry = mp_append(s->arena, &t->first.labels);

		entry->label = depth <= labels ? hop->labels.items[labels - depth] :
						 MP_LABEL_IMPLICIT_NULL;
		if (depth <= fecs)
			entry->protocol = echo_fec_protocol(&t->fecs.items[fecs - depth]);
		else
			*mp_append(s->arena, &t->first.changes) =
				(struct echo_change){ .operation = ECHO_PUSH, .fec = echo_nil_fec(0) };
	}
}

/* Explicit null at the bottom says which IP lies beneath. Otherwise either would do. */
static bool choose_source(struct search *s, struct ping_target *t)
{
	uint32_t last = t->labels.count ? t->labels.items[t->labels.count - 1] : MP_LABEL_MIN;
	int needed = last == MP_LABEL_IPV4_NULL ? AF_INET : last == MP_LABEL_IPV6_NULL ? AF_INET6 : 0;
	struct prefix prefix = { .address.family = t->next_hop.of.family ?: AF_INET };
	const struct neighbour *source = NULL;
	int family;

	t->source = s->words->source;
	if (t->source.family)
		return true;
	echo_fec_prefix(&t->fecs.items[t->fecs.count - 1], &prefix);
	family = needed ?: (int)prefix.address.family;
	for (int tries = needed ? 1 : 2; tries && !source; tries--) {
		source = global_address_on(s->ifs, 0, family) ?: global_address_on(s->ifs, t->index, family);
		family = family == AF_INET ? AF_INET6 : AF_INET;
	}
	if (source)
		t->source = *source;
	return source || mp_fail(s->err, "neither lo nor %s has an address for the replies: give \"source\"",
				 MP_SAFE(t->next_hop.of.dev));
}

static bool search(struct search *s, struct ping_target *t)
{
	const struct echo_hop *hop;

	if (!lsr_open(&s->lsr) || !lsr_refresh(&s->lsr))
		return mp_fail(s->err, "%s", s->lsr.err.text);
	hop = find_hops(s) ? choose_hop(s) : NULL;
	if (hop && hop->labels.count > ECHO_MAX_LABELS)
		return mp_fail(s->err, "that traffic leaves with %u labels, and a request may have %d",
			       hop->labels.count, ECHO_MAX_LABELS);
	if (!hop || !link_address_resolve(s->ifs, &hop->to, &t->next_hop, s->err))
		return false;

	t->index = interface_named(s->ifs, hop->to.dev)->index;
	t->mtu = hop->mtu;
	t->labels = hop->labels;
	t->fecs = s->words->fecs;
	if (!t->fecs.count)
		*mp_append(s->arena, &t->fecs) = find_fec(s, hop);
	if (!choose_source(s, t))
		return false;

	s->outcome.depth = 1;
	if (is_bare(s->words))
		describe_stack(s, hop, t);
	else
		echo_describe(&t->first, &s->outcome, hop, t->fecs.items, NULL, t->source.family, s->arena);
	return true;
}

bool ping_find_target(const struct ping_words *w, struct ping_target *t, struct mp_arena *arena,
		      struct mp_error *err)
{
	struct search s = { .words = w, .ifs = &s.lsr.router.stock.interfaces, .arena = arena, .err = err };
	bool ok;

	*t = (struct ping_target){ 0 };
	ok = search(&s, t);
	echo_mappings_free(&s.mappings);
	lsr_close(&s.lsr);
	return ok;
}
