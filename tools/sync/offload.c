// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "host/prefix.h"
#include "naming.h"
#include "offload.h"
#include "text/values.h"

#define OWN_PREFIX	"sync:bfdd/"

/* One of bfdd's sessions, while it is given a trigger. */
struct order {
	const struct session *session;
	const struct bfddp_session *asked;
	const struct mp_trigger *present;	/* the BFD trigger that it has so far, or NULL */
	struct neighbour peer;			/* with the device, if one was found */
	bool multihop, shared;
	const char **trigger;
};

static void warn(struct watcher *w, const struct order *o, const char *text)
{
	struct mp_arena *arena = &w->claims->objects.arena;
	struct mp_error warning;

	if (o->session->deleted)
		return;
	mp_fail(&warning, "bfdd's session with %s %s", ADDRESS_TEXT(&o->peer), text);
	*mp_append(arena, &w->claims->offloads.warnings) = mp_copy_text(arena, warning.text);
}

static bool is_link_local(const struct neighbour *n)
{
	return n->family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&n->v6);
}

/* The one device that all the evidence of one kind points to. */
struct guess {
	const struct interface *dev;
	bool several;
};

static void suggest(struct guess *g, const struct interface *dev)
{
	if (!dev || dev->local)
		return;
	g->several |= g->dev && g->dev != dev;
	g->dev = dev;
}

static const struct interface *settled(const struct guess *g)
{
	return g->several ? NULL : g->dev;
}

/* bfdd names none for most BGP peers, nor for any session that it had before we connected. */
static const struct interface *guess_device(const struct watcher *w, const struct order *o)
{
	const struct interfaces *ifs = &w->survey->interfaces;
	struct guess by_source = { 0 }, by_subnet = { 0 }, by_route = { 0 }, by_cache = { 0 };

	mp_for_each(subnet, &ifs->subnets) {
		if (!prefix_has(&(struct prefix){ subnet->prefix, subnet->length }, &o->peer))
			continue;
		if (neighbour_same_address(&subnet->own, &o->asked->source))
			suggest(&by_source, interface_at(ifs, subnet->index));
		suggest(&by_subnet, interface_at(ifs, subnet->index));
	}
	mp_for_each(n, &w->neighbours)
		if (neighbour_same_address(n, &o->peer))
			suggest(&by_route, interface_named(ifs, n->dev));
	mp_for_each(known, &ifs->link_addresses)
		if (neighbour_same_address(&known->of, &o->peer))
			suggest(&by_cache, interface_named(ifs, known->of.dev));
	return settled(&by_source) ?: settled(&by_subnet) ?: settled(&by_route) ?: settled(&by_cache);
}

static const struct interface *vrf_of(const struct interfaces *ifs, const struct interface *dev)
{
	const struct interface *master = interface_at(ifs, dev->master);

	if (dev->local)
		return dev;
	return master && master->local ? master : interface_at(ifs, LOOPBACK_INDEX);
}

/* bfdd names no VRF, so it is the one that has the source, and the default one if in doubt. */
static const struct interface *guess_vrf(const struct interfaces *ifs, const struct order *o)
{
	const struct interface *found = NULL, *loopback = interface_at(ifs, LOOPBACK_INDEX);

	mp_for_each(subnet, &ifs->subnets) {
		const struct interface *dev = interface_at(ifs, subnet->index);

		if (!dev || !neighbour_same_address(&subnet->own, &o->asked->source))
			continue;
		if (found && found != vrf_of(ifs, dev))
			return loopback;
		found = vrf_of(ifs, dev);
	}
	return found ?: loopback;
}

static void place(const struct watcher *w, struct order *o)
{
	const struct interfaces *ifs = &w->survey->interfaces;
	const struct interface *dev = interface_named(ifs, o->peer.dev);

	if (o->multihop)
		dev = dev ? vrf_of(ifs, dev) : guess_vrf(ifs, o);
	else if (!*o->peer.dev)
		dev = guess_device(w, o);
	/* A failure may take the evidence away. */
	if (!dev && o->present)
		dev = interface_named(ifs, o->present->hop->dev);
	neighbour_set_dev(&o->peer, dev ? dev->name : "");
}

/* NULL if it can run. */
static const char *obstacle(const struct watcher *w, const struct order *o)
{
	if (!*o->peer.dev)
		return "stays down, as no single interface leads there: name one in FRR";
	if (!neighbour_can_exist(&o->peer) ||
	    (o->multihop && (is_link_local(&o->peer) || is_link_local(&o->asked->source))))
		return "stays down, as BFD cannot use that address";
	if (o->multihop && !module_has(w->claims->have, MP_INGRESS_REVISION))
		return "stays down, as the module that is loaded is too old for multihop: reload it, or reboot";
	return NULL;
}

static void warn_of_modes(struct watcher *w, const struct order *o)
{
	if (o->asked->flags & BFDDP_ECHO)
		warn(w, o, "sends no Echo packets, so its control packets alone detect a failure: remove \"echo-mode\"");
	if (o->asked->flags & BFDDP_PASSIVE)
		warn(w, o, "is not passive, and sends before the peer does: remove \"passive-mode\"");
	if (o->asked->flags & BFDDP_DEMAND)
		warn(w, o, "runs in asynchronous mode, and not in demand mode");
}

static uint32_t interval_of(struct watcher *w, const struct order *o)
{
	uint32_t interval = MAX(o->asked->min_tx, o->asked->min_rx);
	struct mp_error text;

	interval = MIN(MAX(interval, MPROT_MIN_BFD_INTERVAL), MPROT_MAX_BFD_INTERVAL);
	if (interval != o->asked->min_tx || interval != o->asked->min_rx) {
		mp_fail(&text, "uses %s both to send and to receive: set \"transmit-interval\" and \"receive-interval\" to that",
			mp_time_text(MP_BUF, interval));
		warn(w, o, text.text);
	}
	return interval;
}

static bool is_own_name(const char *name)
{
	return !strncmp(name, OWN_PREFIX, strlen(OWN_PREFIX));
}

static struct name own_name(const struct order *o)
{
	bool has_source = o->multihop && o->asked->source.family;
	struct name name, plain = name_of_neighbour(&o->peer);
	const char *peer = strchr(plain.text, ':') + 1;

	if (snprintf(name.text, sizeof(name), OWN_PREFIX "%s%s%s", peer, has_source ? "/" : "",
		     has_source ? ADDRESS_TEXT(&o->asked->source) : "") >= (int)sizeof(name)) {
		uint64_t hash = mp_hash(MP_HASH_SEED, &o->peer, sizeof(o->peer));

		if (has_source)
			hash = mp_hash(hash, &o->asked->source, sizeof(o->asked->source));
		sprintf(name.text + sizeof(name) - sizeof("@0123456789abcdef"), "@%016" PRIx64, hash);
	}
	return name;
}

/* Whether the module would refuse to run both. */
static bool overlaps(const struct mp_trigger *a, const struct mp_trigger *b)
{
	struct mp_hop source_a = mp_trigger_source(a), source_b = mp_trigger_source(b);

	if (a->type != MPROT_TRIGGER_TYPE_BFD || !a->udp || a->multihop != b->multihop ||
	    mp_neighbour_cmp(a->hop, b->hop))
		return false;
	return !mp_has_address(&source_a) || !mp_has_address(&source_b) || !mp_bfd_key_cmp(a, b);
}

/* A neighbour's trigger that is no longer wanted does not count, as its name has another use. */
static const struct mp_trigger *find_overlap(const struct mp_config *in, const struct mp_trigger *like)
{
	mp_for_each_entry(entry, in, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;

		if (overlaps(trigger, like) && (is_own_name(trigger->name) || !is_our_name(trigger->name)))
			return trigger;
	}
	return NULL;
}

static const char *add_own_trigger(struct watcher *w, const struct order *o)
{
	struct mp_hop hop = neighbour_hop(&o->peer), source = neighbour_hop(&o->asked->source);
	struct mp_object obj = { .kind = MPROT_KIND_TRIGGER };
	struct mp_trigger *trigger = &obj.trigger;
	const struct mp_trigger *running;
	struct name name = own_name(o);

	*trigger = (struct mp_trigger){
		.has = MP_BIT(MPROT_A_TRIGGER_TYPE) | MP_BIT(MPROT_A_TRIGGER_INTERVAL) |
		       MP_BIT(MPROT_A_TRIGGER_MULTIPLIER),
		.name = name.text, .type = MPROT_TRIGGER_TYPE_BFD, .hop = &hop,
		.udp = true, .multihop = o->multihop,
		.interval = interval_of(w, o), .multiplier = o->asked->multiplier ?: 1,
	};
	if (o->multihop && o->asked->min_ttl) {
		trigger->has |= MP_BIT(MPROT_A_TRIGGER_MIN_TTL);
		trigger->min_ttl = o->asked->min_ttl;
	}
	if (o->asked->source.family) {
		trigger->src4 = source.via4;
		trigger->src6 = source.via6;
	}

	/* bgpd asks without a source until it has connected, and the session goes on through that. */
	running = find_overlap(&w->claims->objects, trigger) ?: find_overlap(w->claims->have, trigger);
	if (running)
		trigger->name = running->name;
	if (running && !o->asked->source.family) {
		trigger->src4 = running->src4;
		trigger->src6 = running->src6;
	}
	claim(w->claims, &obj);
	return mp_copy_text(&w->arena, trigger->name);
}

static bool take_order(struct watcher *w, struct order *o)
{
	const struct mp_object *present = mp_config_object(w->claims->have, MPROT_KIND_TRIGGER,
							   o->session->trigger);
	const char *why;

	o->asked = &o->session->asked;
	if (!o->session->used || o->asked->flags & BFDDP_SHUTDOWN || !o->asked->peer.family)
		return false;
	if (present && present->trigger.type == MPROT_TRIGGER_TYPE_BFD)
		o->present = &present->trigger;
	o->multihop = o->asked->flags & BFDDP_MULTIHOP;
	o->peer = o->asked->peer;
	place(w, o);

	why = obstacle(w, o);
	if (why) {
		warn(w, o, why);
		return false;
	}
	warn_of_modes(w, o);
	o->shared = !o->multihop && watch_has_bfd(w, &o->peer);
	if (o->shared)
		watch_meet_for_bfdd(w, &o->peer, o->present && !is_own_name(o->present->name) ?
						 o->present : NULL);
	return true;
}

static void fill_order(struct watcher *w, const struct order *o)
{
	const char *name = o->shared ? watch_trigger(w, &o->peer) : add_own_trigger(w, o);
	struct mp_arena *arena = &w->claims->objects.arena;

	if (name)
		*o->trigger = mp_copy_text(arena, name);
	else
		*mp_append(arena, &w->claims->offloads.unresolved) = o->peer;
}

void offload_sessions(struct watcher *w)
{
	const struct bfdd_sessions *sessions = &w->survey->bfdd;
	struct offloads *offloads = &w->claims->offloads;

	MP_LIST(struct order) orders = { 0 };

	*offloads = (struct offloads){ 0 };
	for (uint32_t i = 0; i < sessions->count; i++)
		mp_append(&w->claims->objects.arena, &offloads->triggers);
	for (uint32_t i = 0; i < sessions->count; i++) {
		struct order o = { .session = &sessions->items[i], .trigger = &offloads->triggers.items[i] };

		if (take_order(w, &o))
			*mp_append(&w->arena, &orders) = o;
	}

	/* Of two that want one trigger the first sets its timers, which a deleted one must not. */
	mp_for_each(o, &orders)
		if (!o->session->deleted)
			fill_order(w, o);
	mp_for_each(o, &orders)
		if (o->session->deleted)
			fill_order(w, o);
}
