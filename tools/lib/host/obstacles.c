// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "host/health.h"
#include "host/obstacles.h"
#include "host/ports.h"
#include "text/values.h"

void obstacles_start(struct obstacles *o, const struct mp_config *live, struct stock *stock)
{
	*o = (struct obstacles){ .live = live, .stock = stock };
	mp_for_each_entry(entry, live, MPROT_KIND_PORT)
		if (entry->obj->port.diverted)
			o->diverted = &entry->obj->port;
}

void obstacles_free(struct obstacles *o)
{
	mp_arena_free(&o->arena);
}

static bool see_stock(struct obstacles *o, struct mp_error *why)
{
	if (!stock_read(o->stock))
		return mp_fail(why, "the stock routes are not known: %.400s", o->stock->err.text);
	if (o->stock_seen)
		return true;

	o->stock_seen = true;
	o->label_limit = routes_limit();
	mp_for_each_entry(entry, o->live, MPROT_KIND_PORT) {
		const struct interface *port = stock_receiver(o->stock, entry->obj->port.dev);

		if (port && !port->mpls_input)
			*mp_append(&o->arena, &o->without_input) = port;
	}
	return true;
}

static bool takes_no_labels(const char *dev, uint32_t label, struct mp_error *why)
{
	return mp_fail(why, "label %u is left to its stock route, which takes nothing from %s: set net.mpls.conf.%s.input=1",
		       label, MP_SAFE(dev), MP_SAFE(dev));
}

static const struct mpls_route *find_route(struct obstacles *o, uint32_t label, struct mp_error *why)
{
	const struct mpls_route *route;

	if (!see_stock(o, why))
		return NULL;

	route = route_of(&o->stock->routes, label);
	if (!route && label >= o->label_limit)
		mp_fail(why, "label %u is left to its stock route, and the table is too small for one: set net.mpls.platform_labels=%u or more",
			label, label + 1);
	else if (!route)
		mp_fail(why, "label %u has no stock route to be left to: add one, or give its binding the labels to send",
			label);
	return route;
}

static const struct mp_path *path_named(const struct obstacles *o, const char *name)
{
	const struct mp_object *obj = mp_config_object(o->live, MPROT_KIND_PATH, name);

	return obj ? &obj->path : NULL;
}

static const struct interface *device_of(const struct obstacles *o, const struct mp_path *path)
{
	return path && path->hop ? interface_named(&o->stock->interfaces, path->hop->dev) : NULL;
}

static bool leaves_by(const struct mpls_route *route, const struct interface *dev)
{
	for (uint32_t i = 0; i < route->count; i++)
		if (route->hops[i].index == dev->index)
			return true;
	return false;
}

/*
 * Ports need MPLS input on. One that the route leaves by is excused, as it may be a port only
 * for BFD; but not if no port has input at all.
 */
static bool has_input(struct obstacles *o, const struct mpls_route *route, struct mp_error *why)
{
	bool none = o->without_input.count == o->live->named[MPROT_KIND_PORT].count;

	mp_for_each(port, &o->without_input)
		if (none || !leaves_by(route, *port))
			return takes_no_labels((*port)->name, route->label, why);
	return true;
}

static bool stock_route_serves(struct obstacles *o, const struct mp_lsp *lsp,
			       const struct mp_path *path, struct mp_error *why)
{
	const struct mpls_route *route = find_route(o, lsp->label, why);
	const struct interface *dev = route ? device_of(o, path) : NULL;

	if (!route && lsp->route.count && o->stock_seen)
		return mp_fail(why, "label %u has lost its stock route, and its binding only lingers",
			       lsp->label);
	if (dev && !leaves_by(route, dev))
		return mp_fail(why, "label %u is left to its stock route, which does not leave by %s as path %s does: mend the path%s",
			       lsp->label, MP_SAFE(dev->name), path->name,
			       lsp->route.count ? "" : ", and tie the binding with \"route\"");
	return route && has_input(o, route, why);
}

/* In the words that would tie a binding to it. */
static void print_route(FILE *to, const struct obstacles *o, const struct mpls_route *route)
{
	for (const struct route_hop *hop = route->hops; hop < route->hops + route->count; hop++) {
		const struct interface *dev = interface_at(&o->stock->interfaces, hop->index);
		struct mp_labels labels = stack_labels(&hop->next.labels);
		struct mp_hop via = neighbour_hop(&hop->next.to);

		fprintf(to, "%sroute dev %s", hop == route->hops ? "" : " ",
			dev ? MP_SAFE(dev->name) : "?");
		if (hop->next.to.family)
			fprintf(to, " via %s", mp_address_text(MP_BUF, &via));
		if (labels.count)
			fprintf(to, " as %s", mp_labels_text(MP_BUF, &labels));
	}
	if (route->has_ttl_propagate)
		fprintf(to, " ttl-propagate %s", route->ttl_propagate ? "enabled" : "disabled");
}

static bool explain_staleness(struct obstacles *o, const struct mp_lsp *lsp, struct mp_error *why)
{
	const struct mpls_route *route = find_route(o, lsp->label, why);
	char text[256] = "";
	FILE *to;

	if (!route && lsp->label < o->label_limit)
		mp_fail(why, "label %u has no stock route, so its binding is stale: add the route that it was made for",
			lsp->label);
	if (!route)
		return false;

	to = mp_need(fmemopen(text, sizeof(text) - 1, "w"));
	print_route(to, o, route);
	fclose(to);
	return mp_fail(why, "label %u has another route than its binding was made for (now \"%s\"): %s",
		       lsp->label, text, lsp->owner ? "start its daemon" : "replace the binding");
}

bool label_has_a_port(const struct obstacles *o, uint32_t label, uint8_t owner, struct mp_error *why)
{
	if (o->live->named[MPROT_KIND_PORT].count)
		return true;
	return mp_fail(why, "label %u has no port to arrive on: %s", label,
		       owner == MPROT_OWNER_SYNC ? "set net.mpls.conf.DEV.input=1" :
						   "run \"mplsprot port add DEV\"");
}

/* The module passes over a backup that carries no labels, unless it has no choice. */
static bool carries_labels(const struct mp_group *group, const struct mp_path *path,
			   const struct mp_action *action, struct mp_error *why)
{
	bool needed = !strcmp(path->name, *group->paths.items) || mp_group_uses(group, path->name);

	if (!needed || !path->hop || !path->hop->ip_only || !mp_action_sends(action) ||
	    !mp_action_depth(action))
		return true;
	return mp_fail(why, "path %s loses label %u: " CARRIES_NO_LABELS, path->name,
		       action->labels.count ? *action->labels.items : action->inner_push,
		       MP_SAFE(path->hop->dev));
}

/* BFD on the G-ACh is labelled, so a session that has come Up shows that labels get through. */
static bool is_known_to_carry_labels(const struct obstacles *o, const struct mp_path *path)
{
	mp_for_each(name, &path->triggers) {
		const struct mp_trigger *t = trigger_named(o->live, *name);

		if (t && t->type == MPROT_TRIGGER_TYPE_BFD && !t->udp && !t->unsure &&
		    !t->unmonitored &&
		    interface_named(&o->stock->interfaces, t->hop->dev) == device_of(o, path))
			return true;
	}
	return false;
}

static void find_unproven_paths(struct obstacles *o)
{
	o->unproven = mp_alloc(&o->arena, o->live->named[MPROT_KIND_PATH].count * sizeof(bool));
	mp_for_each_entry(entry, o->live, MPROT_KIND_PATH) {
		const struct interface *dev = device_of(o, &entry->obj->path);

		o->unproven[entry->id] = dev && dev->tun &&
					 !is_known_to_carry_labels(o, &entry->obj->path);
	}
}

/* Finds, once for all bindings, the interfaces whose settings may be in the way. */
static void see_interfaces(struct obstacles *o)
{
	const struct interfaces *ifs = &o->stock->interfaces;
	bool any_tun = false;

	if (o->interfaces_seen || !stock_read_interfaces(o->stock))
		return;
	o->interfaces_seen = true;

	mp_for_each(dev, &ifs->all) {
		any_tun |= dev->tun;
		if (!o->not_a_port && takes_unseen_labels(o->live, o->stock, dev))
			o->not_a_port = dev;
	}
	if (any_tun)
		find_unproven_paths(o);

	mp_for_each_entry(entry, o->live, MPROT_KIND_PORT) {
		const struct interface *dev = stock_receiver(o->stock, entry->obj->port.dev);

		if (dev && !dev->local && interface_has_ipv4(ifs, dev) &&
		    (!dev->ipv4_forwarding || dev->rp_filter == RP_FILTER_STRICT))
			o->without_ipv4 = dev;
	}
}

/* A local backup that pops the last label hands the packet to IP, under its port's settings. */
static bool ip_takes_over(const struct obstacles *o, const struct mp_lsp *lsp,
			  const struct mp_group *group, const struct mp_path *path,
			  const struct mp_action *action, struct mp_error *why)
{
	const struct interface *dev = o->without_ipv4;
	const struct mp_path *working;

	if (!dev || lsp->dev || !path->local || !mp_action_sends(action) || mp_action_depth(action))
		return true;
	working = path_named(o, *group->paths.items);
	if (!working || working->local)
		return true;

	if (!dev->ipv4_forwarding)
		return mp_fail(why, "path %s leaves packets to IP, which forwards none from %s: set net.ipv4.conf.%s.forwarding=1",
			       path->name, MP_SAFE(dev->name), MP_SAFE(dev->name));
	return mp_fail(why, "path %s leaves packets to IP, which drops those from %s unless the route to their source leads there: set net.ipv4.conf.%s.rp_filter=2",
		       path->name, MP_SAFE(dev->name), MP_SAFE(dev->name));
}

/* Most programs behind a tun device are VPNs that know only IP, and nothing tells them apart. */
static bool is_proven(const struct obstacles *o, const struct mp_path *path,
		      const struct mp_action *action, struct mp_error *why)
{
	if (!o->unproven || !o->unproven[mp_config_find(o->live, MPROT_KIND_PATH, path->name)->id] ||
	    !mp_action_sends(action) || (!mp_action_depth(action) && !path->hop->push.count))
		return true;
	return mp_fail(why, "path %s sends labels to %s, a tun device whose program may discard them: prove the path with BFD on the G-ACh, or run GRE over it",
		       path->name, MP_SAFE(path->hop->dev));
}

/* Whether it is a usable backup. The group would take the first such, so later ones do not matter. */
static bool is_in_reserve(const struct mp_group *group, const struct mp_path *path)
{
	return strcmp(path->name, *group->paths.items) && strcmp(path->name, group->active ?: "") &&
	       !path->failed && !path->holder &&
	       (!path->hop || (path->hop->resolved && !path->hop->ip_only));
}

/* Beside other branches, "drop" is how one of them is turned off. */
static bool backups_only_drop(const struct mp_lsp *lsp, const struct mp_branch *branch,
			      const struct mp_group *group)
{
	mp_for_each(name, &group->paths)
		if ((mp_action_on(branch, *name)->type == MPROT_ACTION_TYPE_DROP) ==
		    (name == group->paths.items))
			return false;
	return lsp->branches.count == 1 && group->paths.count > 1;
}

bool branch_is_clear(struct obstacles *o, const struct mp_lsp *lsp, const struct mp_branch *branch,
		     struct mp_error *why)
{
	const struct mp_object *obj = mp_config_object(o->live, MPROT_KIND_GROUP, branch->group);
	bool has_reserve = false;

	if (!lsp->dev && o->diverted)
		return mp_fail(why, "port %s misses what is sent through an IFB device, as a macvlan or the like has its receive handler: remove one of the two",
			       MP_SAFE(o->diverted->dev));
	if (lsp->stale)
		return explain_staleness(o, lsp, why);
	if (lsp->route.count && !stock_route_serves(o, lsp, NULL, why))
		return false;
	see_interfaces(o);
	/* An operator may leave an interface out on purpose. mplsprot-sync never does. */
	if (o->not_a_port && lsp->owner == MPROT_OWNER_SYNC)
		return mp_fail(why, "%s takes labelled packets, and is no port: start mplsprot-sync",
			       MP_SAFE(o->not_a_port->name));
	if (!obj)
		return true;
	if (backups_only_drop(lsp, branch, &obj->group))
		return mp_fail(why, "one of its bindings says \"drop\" on every backup");

	mp_for_each(name, &obj->group.paths) {
		const struct mp_action *action = mp_action_on(branch, *name);
		const struct mp_path *path = path_named(o, *name);

		if (action->type == MPROT_ACTION_TYPE_KERNEL && !stock_route_serves(o, lsp, path, why))
			return false;
		if (path && !carries_labels(&obj->group, path, action, why))
			return false;
		if (!path || (has_reserve && strcmp(*name, obj->group.active ?: "")))
			continue;
		if (!is_proven(o, path, action, why) ||
		    !ip_takes_over(o, lsp, &obj->group, path, action, why))
			return false;
		has_reserve |= is_in_reserve(&obj->group, path);
	}
	return true;
}

bool onward_label_is_clear(struct obstacles *o, uint32_t label, const char *head_end,
			   const char *working, struct mp_error *why)
{
	const struct mpls_route *route = find_route(o, label, why);
	const struct interface *avoid;
	bool sends = false;

	if (!route)
		return false;
	avoid = working ? device_of(o, path_named(o, working)) : NULL;
	for (const struct route_hop *hop = route->hops; hop < route->hops + route->count; hop++)
		sends |= stock_can_send(o->stock, hop) && (!avoid || hop->index != avoid->index);
	if (!sends)
		return mp_fail(why, "a local path leads to label %u, whose stock route has no link with carrier%s",
			       label, avoid ? " other than the working path's" : "");

	if (head_end && !stock_listens(o->stock, head_end))
		return takes_no_labels(head_end, label, why);
	return head_end || has_input(o, route, why);
}
