// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "clash.h"
#include "naming.h"
#include "watch.h"

static bool is_bfd(const struct mp_trigger *detect)
{
	return detect && detect->type == MPROT_TRIGGER_TYPE_BFD;
}

bool watch_needs_bfd(const struct settings *settings)
{
	mp_for_each(n, &settings->neighbours)
		if (is_bfd(n->detect))
			return true;
	return is_bfd(settings->detect);
}

/* NULL for carrier. A neighbour that sends no labels, such as a customer's, has no BFD unasked. */
static const struct mp_trigger *bfd_asked(const struct survey *s, const struct neighbour *n)
{
	const struct named_neighbour *named = settings_find(&s->settings, n);
	const struct interface *interface;

	if (named && named->detect)
		return is_bfd(named->detect) ? named->detect : NULL;
	if (!is_bfd(s->settings.detect))
		return NULL;
	interface = interface_named(&s->interfaces, n->dev);
	return named || (interface && interface->mpls_input) ? s->settings.detect : NULL;
}

static const struct mp_trigger *bfd_for(const struct watcher *w, const struct neighbour *n)
{
	const struct mp_trigger *bfd = bfd_asked(w->survey, n);

	return bfd && bfd->udp && clash_yields(w->claims, n) ? NULL : bfd;
}

void watch_meet(struct watcher *w, const struct neighbour *n)
{
	struct neighbour *place;

	if (w->neighbours.count &&
	    bsearch(n, w->neighbours.items, w->neighbours.count, sizeof(*n), neighbour_cmp))
		return;

	place = mp_append(&w->arena, &w->neighbours);
	for (; place > w->neighbours.items && neighbour_cmp(place - 1, n) > 0; place--)
		*place = place[-1];
	*place = *n;
}

bool watch_has_bfd(const struct watcher *w, const struct neighbour *n)
{
	return bfd_for(w, n);
}

/* A BGP peer may be an IGP's neighbour under a second address, which the G-ACh cannot tell apart. */
static const struct neighbour *known_as(const struct watcher *w, const struct neighbour *n)
{
	const struct link_address *own = link_address_of(&w->survey->interfaces, n);

	if (!own || bfd_for(w, n)->udp ||
	    (w->neighbours.count &&
	     bsearch(n, w->neighbours.items, w->neighbours.count, sizeof(*n), neighbour_cmp)))
		return n;
	mp_for_each(other, &w->neighbours) {
		const struct link_address *theirs = link_address_of(&w->survey->interfaces, other);
		const struct mp_trigger *their_bfd = bfd_for(w, other);

		if (other->family == n->family && !strcmp(other->dev, n->dev) && their_bfd &&
		    !their_bfd->udp && theirs && !memcmp(own->bytes, theirs->bytes, sizeof(own->bytes)))
			return other;
	}
	return n;
}

/* A failure takes away the routes and link addresses that had led to the trigger of another address. */
void watch_meet_for_bfdd(struct watcher *w, struct neighbour *n, const struct mp_trigger *present)
{
	struct neighbour lender = present ? neighbour_of(present->hop) : *n;

	neighbour_set_dev(&lender, n->dev);
	if (lender.family != n->family) {
		watch_meet(w, &lender);
		*mp_append(&w->arena, &w->loans) = (struct loan){ *n, present->name };
	} else if (present && !present->udp && !link_address_of(&w->survey->interfaces, &lender)) {
		*n = lender;
	} else {
		*n = *known_as(w, n);
	}
	watch_meet(w, n);
}

/*
 * One router may be met under an IPv4 and an IPv6 address. On the G-ACh two
 * sessions with it could not be told apart, so the IPv4 one serves both. Returns
 * NULL if that depends on a link address that is not known.
 */
static const struct neighbour *session_peer(const struct watcher *w, const struct neighbour *n,
					    const struct mp_trigger *bfd)
{
	const struct link_address *own = link_address_of(&w->survey->interfaces, n);
	const struct neighbour *peer = n;

	if (n->family != AF_INET6)
		return n;

	mp_for_each(other, &w->neighbours) {
		const struct link_address *theirs;
		const struct mp_trigger *their_bfd;

		if (other->family != AF_INET || strcmp(other->dev, n->dev))
			continue;
		their_bfd = bfd_for(w, other);
		if (!their_bfd || their_bfd->udp != bfd->udp)
			continue;
		theirs = link_address_of(&w->survey->interfaces, other);
		if (own && theirs && !memcmp(own->bytes, theirs->bytes, sizeof(own->bytes)))
			return other;
		if (!own || !theirs)
			peer = NULL;
	}
	return peer;
}

/* Whichever of its names they call the device by. */
static bool is_same_session(const struct interfaces *ifs, struct mp_trigger other,
			    const struct mp_trigger *like)
{
	struct mp_hop hop = *other.hop;
	const char *dev = hop.dev;

	/* The device comes last, as looking it up is slow. */
	hop.dev = like->hop->dev;
	other.hop = &hop;
	if (mp_bfd_key_cmp(&other, like))
		return false;
	return !strcmp(dev, hop.dev) ||
	       (interface_named(ifs, dev) && interface_named(ifs, dev) == interface_named(ifs, hop.dev));
}

/*
 * There can be only one such session with a neighbour. One that another owner has named keeps
 * that name when it is left to us, as a new one would start from Down.
 */
static const char *foreign_session(const struct watcher *w, const struct mp_trigger *like)
{
	mp_for_each_entry(entry, w->claims->have, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;

		if (is_bfd(trigger) &&
		    (mp_entry_has_other_owner(entry, MPROT_OWNER_SYNC) || !is_our_name(trigger->name)) &&
		    is_same_session(&w->survey->interfaces, *trigger, like))
			return trigger->name;
	}
	return NULL;
}

/* A bypass may also have a probe, which comes last and has the path's own name. */
static bool watches_one_neighbour(const struct mp_path *path)
{
	bool probed = path->hop->push.count && mp_names_have(&path->triggers, path->name);

	return path->triggers.count - probed == 1;
}

/* The one that a path to this neighbour alone has now, or else bfdd's session with it. */
static const struct mp_entry *present_trigger(const struct watcher *w, const struct neighbour *n)
{
	const struct mp_config *have = w->claims->have;

	mp_for_each_entry(entry, have, MPROT_KIND_PATH) {
		const struct mp_path *path = &entry->obj->path;
		struct leg leg = { .to = *n };

		if (entry->owner != MPROT_OWNER_SYNC || !path->hop || !watches_one_neighbour(path))
			continue;
		leg.tunnel = stack_of(path->hop->push);
		if (!strcmp(path->name, name_of(&leg, 1, 1).text))
			return mp_config_find(have, MPROT_KIND_TRIGGER, *path->triggers.items);
	}
	mp_for_each(loan, &w->loans)
		if (!neighbour_cmp(&loan->to, n))
			return mp_config_find(have, MPROT_KIND_TRIGGER, loan->trigger);
	return NULL;
}

static const char *add_trigger(struct watcher *w, const struct neighbour *n,
			       const struct mp_trigger *bfd)
{
	struct mp_object obj = { .kind = MPROT_KIND_TRIGGER };
	struct mp_hop hop = bfd ? neighbour_hop(n) : (struct mp_hop){ .dev = n->dev };
	struct name name = name_of_neighbour(n);
	const char *foreign;

	if (bfd)
		obj.trigger = *bfd;
	else
		obj.trigger.type = MPROT_TRIGGER_TYPE_CARRIER;
	obj.trigger.has |= MP_BIT(MPROT_A_TRIGGER_TYPE);
	obj.trigger.name = name.text;
	obj.trigger.hop = &hop;
	/* The file's one source serves the neighbours of its own family. */
	if (n->family == AF_INET)
		obj.trigger.src6 = NULL;
	else
		obj.trigger.src4 = NULL;

	foreign = bfd ? foreign_session(w, &obj.trigger) : NULL;
	if (foreign)
		obj.trigger.name = foreign;
	/* If the operator has taken the trigger over, it serves as it is. */
	claim(w->claims, &obj);
	return mp_copy_text(&w->arena, obj.trigger.name);
}

/*
 * A neighbour that has failed loses its link addresses, and perhaps its IPv4 routes. It must
 * keep its session through that, since a new one would take ten seconds to fail.
 */
const char *watch_trigger(struct watcher *w, const struct neighbour *n)
{
	const struct mp_trigger *bfd = bfd_for(w, n);
	const struct mp_entry *present;
	const struct neighbour *peer;
	bool borrowed;

	if (!bfd || n->family != AF_INET6)
		return add_trigger(w, n, bfd);

	peer = session_peer(w, n, bfd);
	present = present_trigger(w, n);
	borrowed = present && strcmp(mp_name(present->obj), name_of_neighbour(n).text);
	if (peer && !(peer == n && borrowed && present->obj->trigger.failed))
		return add_trigger(w, peer, bfd_for(w, peer));

	w->claims->unsettled = true;
	if (borrowed) {
		claim_again(w->claims, present);
		return mp_name(present->obj);
	}
	/* It answers and the IPv4 neighbour does not, so they are two routers. */
	return present || link_address_of(&w->survey->interfaces, n) ? add_trigger(w, n, bfd) : NULL;
}

void watch_add_sessions(struct watcher *w)
{
	mp_for_each(n, &w->neighbours) {
		if (bfd_for(w, n))
			watch_trigger(w, n);
		else if (bfd_asked(w->survey, n))
			clash_warn_of_yielding(w->claims, n);
	}
	clash_warn_of_rivals(w->claims);
}
