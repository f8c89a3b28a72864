// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "host/ip_route.h"

#include <linux/lwtunnel.h>
#include <linux/mpls.h>
#include <linux/mpls_iptunnel.h>

/* Microseconds. The pauses double, and the last look comes after about two seconds. */
#define RESOLVE_TIME	3000000
#define FIRST_PAUSE	1000

struct reading {
	struct ip_route *route;
	struct mp_arena *arena;
	int family;
};

/* libnl-route 3.7 parses a route's labels, and has no way to get at them. */
static void read_labels(struct stack *stack, struct nlattr *encap)
{
	struct nlattr *labels = nla_find(nla_data(encap), nla_len(encap), MPLS_IPTUNNEL_DST);
	const struct mpls_label *entries = labels ? nla_data(labels) : NULL;

	for (int i = 0; labels && i < nla_len(labels) / MP_LABEL_BYTES; i++)
		stack_add(stack, ntohl(entries[i].entry) >> MPLS_LS_LABEL_SHIFT);
}

static void add_hop(struct reading *r, int index, struct nlattr *attrs, int len)
{
	struct nlattr *gateway = nla_find(attrs, len, RTA_GATEWAY), *via = nla_find(attrs, len, RTA_VIA);
	struct nlattr *type = nla_find(attrs, len, RTA_ENCAP_TYPE), *encap = nla_find(attrs, len, RTA_ENCAP);
	struct route_hop *hop = mp_append(r->arena, &r->route->hops);

	hop->index = index;
	if (gateway)
		neighbour_set_address(&hop->next.to, r->family, nla_data(gateway), nla_len(gateway));
	if (via) {
		const struct rtvia *other = nla_data(via);

		neighbour_set_address(&hop->next.to, other->rtvia_family, other->rtvia_addr,
				      nla_len(via) - sizeof(*other));
	}
	if (type && encap && nla_get_u16(type) == LWTUNNEL_ENCAP_MPLS)
		read_labels(&hop->next.labels, encap);
	else if (type)
		hop->next.labels.unusable = true;
}

static void see_route(struct nl_msg *msg, void *ctx)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);
	const struct rtmsg *header = nlmsg_data(hdr);
	struct nlattr *oif = nlmsg_find_attr(hdr, sizeof(*header), RTA_OIF);
	struct nlattr *several = nlmsg_find_attr(hdr, sizeof(*header), RTA_MULTIPATH);
	struct rtnexthop *next = several ? nla_data(several) : NULL;
	int left = several ? nla_len(several) : 0;
	struct reading *r = ctx;

	r->route->length = header->rtm_dst_len;
	r->route->local = header->rtm_type == RTN_LOCAL;
	if (oif && !several)
		add_hop(r, nla_get_u32(oif), nlmsg_attrdata(hdr, sizeof(*header)),
			nlmsg_attrlen(hdr, sizeof(*header)));

	while (left >= (int)sizeof(*next) && RTNH_OK(next, left)) {
		if (!(next->rtnh_flags & (RTNH_F_DEAD | RTNH_F_LINKDOWN)))
			add_hop(r, next->rtnh_ifindex, (struct nlattr *)RTNH_DATA(next),
				next->rtnh_len - sizeof(*next));
		left -= RTNH_ALIGN(next->rtnh_len);
		next = RTNH_NEXT(next);
	}
}

static struct nl_msg *request_about(int type, int flags, void *header, size_t size, int attr,
				    const struct neighbour *address)
{
	struct nl_msg *msg = mp_need(nlmsg_alloc_simple(type, flags));

	nlmsg_append(msg, header, size, NLMSG_ALIGNTO);
	nla_put(msg, attr, address_size(address->family), &address->v6);
	return msg;
}

static int ask_route(const struct neighbour *address, unsigned int flags, struct reading *r)
{
	struct rtmsg header = {
		.rtm_family = address->family, .rtm_flags = flags,
		.rtm_dst_len = 8 * address_size(address->family),
	};

	return rtnl_ask(request_about(RTM_GETROUTE, 0, &header, sizeof(header), RTA_DST, address),
			see_route, r);
}

int ip_route_get(const struct neighbour *address, struct ip_route *route, struct mp_arena *arena)
{
	struct reading r = { route, arena, address->family };
	unsigned int length;
	int ret;

	*route = (struct ip_route){ 0 };
	ret = ask_route(address, RTM_F_FIB_MATCH, &r);
	if (ret || route->hops.count)
		return ret;

	/* Without nexthop_compat_mode a route only names its nexthop object. This tells one hop. */
	length = route->length;
	ret = ask_route(address, 0, &r);
	route->length = length;
	return ret;
}

/* Only for a neighbour that has no address, since it would make a permanent one dynamic. */
static int solicit(int index, const struct neighbour *n)
{
	struct ndmsg header = { .ndm_family = n->family, .ndm_ifindex = index, .ndm_flags = NTF_USE };

	return rtnl_ask(request_about(RTM_NEWNEIGH, NLM_F_CREATE, &header, sizeof(header), NDA_DST, n),
			NULL, NULL);
}

bool link_address_resolve(struct interfaces *ifs, const struct neighbour *n,
			  struct link_address *address, struct mp_error *err)
{
	const struct interface *dev = interface_named(ifs, n->dev);
	const struct link_address *found;
	int ret;

	*address = (struct link_address){ .of = *n };
	if (!dev)
		return mp_fail(err, "there is no device %s", MP_SAFE(n->dev));
	neighbour_set_dev(&address->of, dev->name);

	for (unsigned int waited = 0; waited <= RESOLVE_TIME; waited += waited ?: FIRST_PAUSE) {
		if (!interfaces_read_link_addresses(ifs, err))
			return false;
		found = link_address_of(ifs, &address->of);
		if (found)
			*address = *found;
		if (found || dev->no_arp)
			return true;
		if (!n->family)
			return mp_fail(err, "the route names no neighbour on %s", MP_SAFE(dev->name));
		ret = waited ? 0 : solicit(dev->index, n);
		if (ret)
			return mp_fail(err, "cannot resolve %s: %s", ADDRESS_TEXT(n), strerror(-ret));
		if (2 * waited <= RESOLVE_TIME)
			usleep(waited ?: FIRST_PAUSE);
	}
	return mp_fail(err, "the next hop %s does not answer on %s", ADDRESS_TEXT(n),
		       MP_SAFE(dev->name));
}
