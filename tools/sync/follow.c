// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "follow.h"

static bool same_route(const struct mpls_route *a, const struct mpls_route *b)
{
	if (!a || !b || a->count != b->count)
		return a == b;
	return a->has_ttl_propagate == b->has_ttl_propagate && a->ttl_propagate == b->ttl_propagate &&
	       !memcmp(a->hops, b->hops, a->count * sizeof(*a->hops));
}

void follow_route(struct wanted *w, uint32_t label, struct mpls_route *route)
{
	struct mpls_route *old = routes_swap(&w->survey.routes, label, route);

	if (!same_route(old, route))
		wanted_touch(w, label);
	free(old);
}

void follow_routes(struct wanted *w, struct mpls_routes *routes)
{
	for (uint32_t label = 0; label < w->survey.routes.size || label < routes->size; label++) {
		if (route_of(routes, label))
			follow_route(w, label, routes_swap(routes, label, NULL));
		else if (route_of(&w->survey.routes, label))
			follow_route(w, label, NULL);
	}
	routes_free(routes);
}

/* All that a binding takes from the interfaces. A loss of carrier, for one, is no part of it. */
static bool same_names(const struct interfaces *a, const struct interfaces *b)
{
	if (a->all.count != b->all.count || a->alternative_names.count != b->alternative_names.count)
		return false;
	for (uint32_t i = 0; i < a->all.count; i++) {
		const struct interface *x = &a->all.items[i], *y = &b->all.items[i];

		if (x->index != y->index || x->local != y->local || strcmp(x->name, y->name))
			return false;
	}
	return !a->alternative_names.count ||
	       !memcmp(a->alternative_names.items, b->alternative_names.items,
		       a->alternative_names.count * sizeof(*a->alternative_names.items));
}

void follow_interfaces(struct wanted *w, struct interfaces *interfaces)
{
	struct survey *s = &w->survey;

	if (!same_names(&s->interfaces, interfaces))
		wanted_touch_all(w);
	wanted_touch_shared(w);
	interfaces_free(&s->interfaces);
	s->interfaces = *interfaces;
	*interfaces = (struct interfaces){ 0 };
	settings_follow_names(&s->settings, &s->interfaces);
}

static void forget_igp(struct wanted *w)
{
	coverer_reset(&w->coverer);
	igp_free(&w->survey.igp);
	w->survey.igp_known = false;
	wanted_touch_all(w);
}

bool follow_igp(struct wanted *w, struct igp *igp)
{
	if (w->survey.igp_known && igp_digest(igp) == igp_digest(&w->survey.igp)) {
		igp_free(igp);
		return false;
	}
	forget_igp(w);
	w->survey.igp = *igp;
	w->survey.igp_known = true;
	memset(igp, 0, sizeof(*igp));
	return true;
}

bool follow_drains(struct wanted *w, struct drains *drains)
{
	struct drains *old = &w->survey.drains;
	bool news = old->all.count != drains->all.count ||
		    (old->all.count &&
		     memcmp(old->all.items, drains->all.items, old->all.count * sizeof(*old->all.items)));

	drains_free(old);
	*old = *drains;
	*drains = (struct drains){ 0 };
	if (news)
		wanted_touch_all(w);
	return news;
}

bool follow_settings(struct wanted *w, struct settings *settings)
{
	struct survey *s = &w->survey;
	bool other_frr = !settings->frr ||
			 strcmp(settings->pathspace ?: "", s->settings.pathspace ?: "");

	if (other_frr)
		forget_igp(w);
	settings_free(&s->settings);
	s->settings = *settings;
	memset(settings, 0, sizeof(*settings));
	settings_follow_names(&s->settings, &s->interfaces);
	wanted_touch_all(w);
	return other_frr;
}

/* Then any label may be keeping its binding, because of what the module has. */
static bool frr_is_silent(const struct wanted *w)
{
	return w->survey.settings.frr && !w->survey.igp_known;
}

static bool may_be_ours(const struct mp_entry *entry)
{
	return !is_foreign(entry) || is_our_name(mp_name(entry->obj));
}

void follow_object(struct wanted *w, const struct mp_entry *entry)
{
	/* So the first dump does not take every other owner's label through a round. */
	if (w->all_touched)
		return;

	if (!entry->obj) {
		/* When another owner's goes, the label has none, just as the round wanted. */
		if (is_foreign(entry) || frr_is_silent(w) || !wanted_is_installed(w, entry->id))
			wanted_touch(w, entry->id);
		return;
	}

	switch (entry->kind) {
	case MPROT_KIND_PATH:
	case MPROT_KIND_GROUP:
	case MPROT_KIND_NOTIFY:
		if (!may_be_ours(entry))
			return;
		wanted_touch_lingering(w);
		if (frr_is_silent(w))
			wanted_touch_all(w);
		break;
	default:
		/* Anyone's ports, BFD sessions and head-ends bear on ours. */
		break;
	}
	wanted_touch_shared(w);
}

void follow_state(struct wanted *w, const struct mp_entry *entry)
{
	if (entry->kind == MPROT_KIND_GROUP || entry->kind == MPROT_KIND_PATH)
		wanted_touch_lingering(w);
	/* There is a probe for every destination, and their coming up changes nothing. */
	if (entry->kind == MPROT_KIND_TRIGGER &&
	    (!is_computed_name(mp_name(entry->obj)) || entry->obj->trigger.failed))
		wanted_touch_shared(w);
}
