// SPDX-License-Identifier: GPL-2.0-only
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

void stock_free(struct stock *s)
{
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
