// SPDX-License-Identifier: GPL-2.0-only
#include <netlink/route/route.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/routes.h"

#include <linux/mpls.h>

static uint32_t labels_in(const struct nl_addr *stack)
{
	return stack ? nl_addr_get_len(stack) / MP_LABEL_BYTES : 0;
}

static uint32_t label_at(const struct nl_addr *stack, uint32_t i)
{
	const struct mpls_label *labels = nl_addr_get_binary_addr(stack);

	return ntohl(labels[i].entry) >> MPLS_LS_LABEL_SHIFT;
}

static void add_hop(struct rtnl_nexthop *parsed, void *arg)
{
	const struct nl_addr *labels = rtnl_route_nh_get_newdst(parsed);
	struct mpls_route *route = arg;
	struct route_hop *hop = &route->hops[route->count++];

	hop->index = rtnl_route_nh_get_ifindex(parsed);
	neighbour_set_nl_address(&hop->next.to, rtnl_route_nh_get_via(parsed));
	for (uint32_t i = 0; i < labels_in(labels); i++)
		stack_add(&hop->next.labels, label_at(labels, i));
}

static struct mpls_route *copy_route(struct rtnl_route *parsed, uint32_t label)
{
	size_t size = sizeof(struct mpls_route) +
		      rtnl_route_get_nnexthops(parsed) * sizeof(struct route_hop);
	int ttl_propagate = rtnl_route_get_ttl_propagate(parsed);
	struct mpls_route *route = mp_need(calloc(1, size));

	route->label = label;
	route->has_ttl_propagate = ttl_propagate >= 0;
	route->ttl_propagate = ttl_propagate > 0;
	rtnl_route_foreach_nexthop(parsed, add_hop, route);
	return route;
}

static void make_room(struct mpls_routes *table, uint32_t label)
{
	uint32_t size = 2 * label;

	if (label < table->size)
		return;
	table->by_label = mp_need(reallocarray(table->by_label, size, sizeof(*table->by_label)));
	memset(table->by_label + table->size, 0, (size - table->size) * sizeof(*table->by_label));
	table->size = size;
}

struct mpls_route *routes_swap(struct mpls_routes *table, uint32_t label, struct mpls_route *route)
{
	struct mpls_route *old;

	make_room(table, label);
	old = table->by_label[label];
	table->by_label[label] = route;
	return old;
}

uint32_t route_parse(struct nl_msg *msg, struct mpls_route **route)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);
	struct rtnl_route *parsed;
	uint32_t label = 0;

	if ((hdr->nlmsg_type != RTM_NEWROUTE && hdr->nlmsg_type != RTM_DELROUTE) ||
	    ((struct rtmsg *)nlmsg_data(hdr))->rtm_family != AF_MPLS || rtnl_route_parse(hdr, &parsed))
		return 0;
	if (labels_in(rtnl_route_get_dst(parsed)) == 1)
		label = label_at(rtnl_route_get_dst(parsed), 0);
	if (label < MP_LABEL_MIN)
		label = 0;
	*route = label && hdr->nlmsg_type == RTM_NEWROUTE ? copy_route(parsed, label) : NULL;
	rtnl_route_put(parsed);
	return label;
}

static void see_route(struct nl_msg *msg, void *table)
{
	struct mpls_route *route;
	uint32_t label = route_parse(msg, &route);

	if (label)
		free(routes_swap(table, label, route));
}

/* The kernel dumps by label, so a route that stays as it is cannot be missed. */
bool routes_read(struct mpls_routes *table, struct mp_error *err)
{
	static const struct rtnl_dump dump = { RTM_GETROUTE, AF_MPLS, sizeof(struct rtmsg), see_route };

	routes_free(table);
	return !rtnl_dump(&dump, table, err);
}

uint32_t routes_limit(void)
{
	FILE *file = fopen("/proc/sys/net/mpls/platform_labels", "re");
	char text[16] = "";

	if (file) {
		if (!fgets(text, sizeof(text), file))
			*text = '\0';
		fclose(file);
	}
	return strtoul(text, NULL, 10);
}

void routes_free(struct mpls_routes *table)
{
	while (table->size)
		free(table->by_label[--table->size]);
	free(table->by_label);
	table->by_label = NULL;
}

const struct mpls_route *route_of(const struct mpls_routes *table, uint32_t label)
{
	return label < table->size ? table->by_label[label] : NULL;
}

const struct mpls_route *route_from(const struct mpls_routes *table, uint32_t label)
{
	while (label < table->size && !table->by_label[label])
		label++;
	return route_of(table, label);
}
