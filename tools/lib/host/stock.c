// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "host/stock.h"

bool stock_read_interfaces(struct stock *s)
{
	if (!s->interfaces_tried)
		s->interfaces_read = interfaces_read(&s->interfaces, &s->err);
	s->interfaces_tried = true;
	return s->interfaces_read;
}

bool stock_read(struct stock *s)
{
	if (!s->routes_tried)
		s->routes_read = routes_read(&s->routes, &s->err);
	s->routes_tried = true;
	return s->routes_read && stock_read_interfaces(s);
}

static bool listen_for_events(struct stock *s)
{
	int ret;

	s->events = rtnl_open(&s->err);
	if (!s->events)
		return false;
	ret = nl_socket_set_nonblocking(s->events) ?:
	      nl_socket_add_memberships(s->events, RTNLGRP_MPLS_ROUTE, RTNLGRP_MPLS_NETCONF,
					RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV6_IFADDR, 0);
	if (!ret)
		return true;
	nl_socket_free(s->events);
	s->events = NULL;
	return mp_fail(&s->err, "cannot listen to rtnetlink: %s", nl_geterror(ret));
}

static void see_event(struct nl_msg *msg, void *ctx)
{
	struct mpls_route *route;
	uint32_t label = route_parse(msg, &route);
	struct stock *s = ctx;

	if (label)
		free(routes_swap(&s->routes, label, route));
	else
		s->interfaces_read = false;
}

bool stock_catch_up(struct stock *s)
{
	bool was_listening = s->events;

	if (!was_listening && !listen_for_events(s))
		return false;
	if (!rtnl_drain(s->events, see_event, s) || !was_listening) {
		s->routes_read = false;
		s->interfaces_read = false;
	}
	s->routes_tried = s->routes_read;
	s->interfaces_tried = s->interfaces_read;
	return stock_read(s);
}

void stock_free(struct stock *s)
{
	nl_socket_free(s->events);
	s->events = NULL;
	routes_free(&s->routes);
	interfaces_free(&s->interfaces);
}

bool stock_can_send(const struct stock *s, const struct route_hop *hop)
{
	const struct interface *interface = interface_at(&s->interfaces, hop->index);

	return interface && interface->carrier;
}

const struct interface *stock_receiver(const struct stock *s, const char *dev)
{
	const struct interface *interface = interface_named(&s->interfaces, dev);

	while (interface && interface->master)
		interface = interface_at(&s->interfaces, interface->master);
	return interface;
}

bool stock_listens(const struct stock *s, const char *dev)
{
	const struct interface *named = dev ? stock_receiver(s, dev) : NULL;

	mp_for_each(interface, &s->interfaces.all)
		if (interface->mpls_input && (!dev || interface == named))
			return true;
	return false;
}
