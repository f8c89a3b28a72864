// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/routes.h"

#include <linux/mpls.h>

static uint32_t label_at(const struct nlattr *attr, int i)
{
	return ntohl(((const struct mpls_label *)nla_data(attr))[i].entry) >> MPLS_LS_LABEL_SHIFT;
}

static void add_hop(struct route **route, int index, struct nlattr *attrs, int len)
{
	struct nlattr *labels = nla_find(attrs, len, RTA_NEWDST);
	struct nlattr *via = nla_find(attrs, len, RTA_VIA);
	struct route_hop hop = { .index = index };

	if (via && nla_len(via) >= (int)sizeof(struct rtvia)) {
		const struct rtvia *to = nla_data(via);

		neighbour_set_address(&hop.next.to, to->rtvia_family, to->rtvia_addr,
				      nla_len(via) - sizeof(*to));
	}
	for (int i = 0; labels && i < nla_len(labels) / MP_LABEL_BYTES; i++)
		stack_add(&hop.next.labels, label_at(labels, i));

	*route = mp_need(realloc(*route, sizeof(**route) + ((*route)->count + 1) * sizeof(hop)));
	(*route)->hops[(*route)->count++] = hop;
}

static struct route *parse_route(struct nlmsghdr *hdr, uint32_t label)
{
	struct nlattr *attrs = nlmsg_attrdata(hdr, sizeof(struct rtmsg));
	int len = nlmsg_attrlen(hdr, sizeof(struct rtmsg));
	struct nlattr *several = nla_find(attrs, len, RTA_MULTIPATH);
	struct nlattr *dev = nla_find(attrs, len, RTA_OIF);
	struct nlattr *ttl = nla_find(attrs, len, RTA_TTL_PROPAGATE);
	struct route *route = mp_need(calloc(1, sizeof(*route)));

	route->label = label;
	route->has_ttl_propagate = ttl;
	route->ttl_propagate = ttl && nla_get_u8(ttl);
	if (!several) {
		add_hop(&route, dev ? nla_get_u32(dev) : 0, attrs, len);
		return route;
	}

	len = nla_len(several);
	for (struct rtnexthop *hop = nla_data(several); len >= (int)sizeof(*hop) && RTNH_OK(hop, len);
	     len -= RTNH_ALIGN(hop->rtnh_len), hop = RTNH_NEXT(hop))
		add_hop(&route, hop->rtnh_ifindex, (void *)RTNH_DATA(hop),
			hop->rtnh_len - sizeof(*hop));
	return route;
}

static void make_room(struct routes *table, uint32_t label)
{
	uint32_t size = 2 * label;

	if (label < table->size)
		return;
	table->by_label = mp_need(reallocarray(table->by_label, size, sizeof(*table->by_label)));
	memset(table->by_label + table->size, 0, (size - table->size) * sizeof(*table->by_label));
	table->size = size;
}

bool routes_follow(struct routes *table, struct nlmsghdr *hdr)
{
	struct nlattr *dst;
	uint32_t label;

	if ((hdr->nlmsg_type != RTM_NEWROUTE && hdr->nlmsg_type != RTM_DELROUTE) ||
	    ((struct rtmsg *)nlmsg_data(hdr))->rtm_family != AF_MPLS)
		return false;
	dst = nlmsg_find_attr(hdr, sizeof(struct rtmsg), RTA_DST);
	label = dst && nla_len(dst) == MP_LABEL_BYTES ? label_at(dst, 0) : 0;
	if (label < MP_LABEL_MIN)
		return false;

	make_room(table, label);
	free(table->by_label[label]);
	table->by_label[label] = hdr->nlmsg_type == RTM_NEWROUTE ? parse_route(hdr, label) : NULL;
	return true;
}

static void see_route(struct nlmsghdr *hdr, void *table)
{
	routes_follow(table, hdr);
}

/* The kernel dumps by label, so a route that stays as it is cannot be missed. */
bool routes_read(struct routes *table, struct mp_error *err)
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

void routes_free(struct routes *table)
{
	while (table->size)
		free(table->by_label[--table->size]);
	free(table->by_label);
	table->by_label = NULL;
}

const struct route *route_of(const struct routes *table, uint32_t label)
{
	return label < table->size ? table->by_label[label] : NULL;
}

const struct route *route_from(const struct routes *table, uint32_t label)
{
	while (label < table->size && !table->by_label[label])
		label++;
	return route_of(table, label);
}
