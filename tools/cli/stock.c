// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "stock.h"

#include <linux/if.h>

static void see_carrier(struct nlmsghdr *hdr, void *ctx)
{
	const struct ifinfomsg *link = nlmsg_data(hdr);
	struct stock *s = ctx;

	if (!(link->ifi_flags & IFF_LOWER_UP))
		*mp_append(&s->interfaces.arena, &s->without_carrier) = link->ifi_index;
}

bool stock_read(struct stock *s)
{
	static const struct rtnl_dump links = {
		RTM_GETLINK, AF_UNSPEC, sizeof(struct ifinfomsg), see_carrier
	};

	if (!s->tried)
		s->read = routes_read(&s->routes, &s->err) &&
			  interfaces_read(&s->interfaces, false, &s->err) &&
			  !rtnl_dump(&links, s, &s->err);
	s->tried = true;
	return s->read;
}

void stock_free(struct stock *s)
{
	routes_free(&s->routes);
	interfaces_free(&s->interfaces);
}

bool stock_can_send(const struct stock *s, const struct route_hop *hop)
{
	mp_for_each(index, &s->without_carrier)
		if (*index == hop->index)
			return false;
	return interface_at(&s->interfaces, hop->index);
}

bool stock_listens(const struct stock *s, const char *dev)
{
	mp_for_each(interface, &s->interfaces.all)
		if (interface->mpls_input && (!dev || !strcmp(interface->name, dev)))
			return true;
	return false;
}
