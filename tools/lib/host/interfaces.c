// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "host/interfaces.h"
#include "host/rtnl.h"

#include <linux/if.h>
#include <linux/if_arp.h>
#include <linux/netconf.h>
#include <netlink/route/addr.h>
#include <netlink/route/neighbour.h>
#include <netlink/route/netconf.h>

#define READ_TRIES	10

static int index_cmp(const void *a, const void *b)
{
	return ((const struct interface *)a)->index - ((const struct interface *)b)->index;
}

const struct interface *interface_at(const struct interfaces *ifs, int index)
{
	struct interface key = { .index = index };

	if (!ifs->all.count)
		return NULL;
	return bsearch(&key, ifs->all.items, ifs->all.count, sizeof(key), index_cmp);
}

const struct interface *interface_named(const struct interfaces *ifs, const char *name)
{
	mp_for_each(interface, &ifs->all)
		if (!strcmp(interface->name, name))
			return interface;
	mp_for_each(other, &ifs->alternative_names)
		if (!strcmp(other->name, name))
			return interface_at(ifs, other->index);
	return NULL;
}

const struct interface *interface_beneath(const struct interfaces *ifs, const struct interface *dev)
{
	while (dev && interface_at(ifs, dev->lower))
		dev = interface_at(ifs, dev->lower);
	return dev;
}

bool interface_has_ipv4(const struct interfaces *ifs, const struct interface *dev)
{
	mp_for_each(subnet, &ifs->subnets)
		if (subnet->index == dev->index && subnet->own.family == AF_INET)
			return true;
	return false;
}

bool interfaces_have_address(const struct interfaces *ifs, const struct neighbour *address)
{
	mp_for_each(subnet, &ifs->subnets)
		if (neighbour_same_address(&subnet->own, address))
			return true;
	return false;
}

const struct link_address *link_address_of(const struct interfaces *ifs, const struct neighbour *n)
{
	if (!ifs->link_addresses.count)
		return NULL;
	return bsearch(n, ifs->link_addresses.items, ifs->link_addresses.count,
		       sizeof(struct link_address), neighbour_cmp);
}

static bool is_kind(struct nlmsghdr *hdr, const char *name)
{
	struct nlattr *info = nlmsg_find_attr(hdr, sizeof(struct ifinfomsg), IFLA_LINKINFO);
	struct nlattr *kind = info ? nla_find(nla_data(info), nla_len(info), IFLA_INFO_KIND) : NULL;

	return kind && !nla_strcmp(kind, name);
}

static uint32_t link_number(struct nlmsghdr *hdr, int type)
{
	struct nlattr *attr = nlmsg_find_attr(hdr, sizeof(struct ifinfomsg), type);

	return attr ? nla_get_u32(attr) : 0;
}

/* For other kinds IFLA_LINK may be a peer. One in another namespace has no index here. */
static int lower_of(struct nlmsghdr *hdr)
{
	bool stacked = is_kind(hdr, "vlan") || is_kind(hdr, "macvlan") || is_kind(hdr, "ipvlan") ||
		       is_kind(hdr, "macsec");

	if (!stacked || nlmsg_find_attr(hdr, sizeof(struct ifinfomsg), IFLA_LINK_NETNSID))
		return 0;
	return link_number(hdr, IFLA_LINK);
}

static void see_alternative_names(struct nlmsghdr *hdr, struct interfaces *ifs, int index)
{
	struct nlattr *attr, *list = nlmsg_find_attr(hdr, sizeof(struct ifinfomsg), IFLA_PROP_LIST);
	struct alternative_name *other;
	int rest;

	if (!list)
		return;
	nla_for_each_nested(attr, list, rest) {
		if (nla_type(attr) != IFLA_ALT_IFNAME || nla_len(attr) > IFNAMSIZ)
			continue;
		other = mp_append(&ifs->arena, &ifs->alternative_names);
		other->index = index;
		nla_strlcpy(other->name, attr, sizeof(other->name));
	}
}

/* libnl-route 3.7 knows no alternative names, so links are read from their attributes. */
static void see_link(struct nl_msg *msg, void *ctx)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);
	struct nlattr *name = nlmsg_find_attr(hdr, sizeof(struct ifinfomsg), IFLA_IFNAME);
	const struct ifinfomsg *link = nlmsg_data(hdr);
	struct interfaces *ifs = ctx;
	struct interface *interface;

	if (!name)
		return;
	interface = mp_append(&ifs->arena, &ifs->all);
	interface->index = link->ifi_index;
	interface->local = link->ifi_flags & IFF_LOOPBACK || is_kind(hdr, "vrf");
	interface->head_end = is_kind(hdr, MPROT_FAMILY_NAME);
	interface->tun = is_kind(hdr, "tun") && link->ifi_type != ARPHRD_ETHER;
	interface->master = link_number(hdr, IFLA_MASTER);
	interface->lower = lower_of(hdr);
	interface->mtu = link_number(hdr, IFLA_MTU);
	interface->no_arp = link->ifi_flags & (IFF_NOARP | IFF_POINTOPOINT);
	interface->carrier = link->ifi_flags & IFF_LOWER_UP;
	nla_strlcpy(interface->name, name, sizeof(interface->name));
	see_alternative_names(hdr, ifs, link->ifi_index);
}

static int setting(struct rtnl_netconf *conf, int (*get)(struct rtnl_netconf *, int *))
{
	int value;

	return get(conf, &value) ? 0 : value;
}

/* Without mpls_router, a dump of MPLS's settings brings those of every other family. */
static void see_netconf(struct nl_msg *msg, void *ctx)
{
	struct rtnl_netconf *conf = rtnl_object_of(msg);
	struct interfaces *ifs = ctx;
	struct interface *interface;
	int family, index;

	if (!conf)
		return;
	family = setting(conf, rtnl_netconf_get_family);
	index = setting(conf, rtnl_netconf_get_ifindex);
	interface = (struct interface *)interface_at(ifs, index);
	if (family == AF_MPLS && interface) {
		interface->mpls_input = setting(conf, rtnl_netconf_get_input);
	} else if (family == AF_INET && interface) {
		interface->ipv4_forwarding = setting(conf, rtnl_netconf_get_forwarding);
		interface->rp_filter = setting(conf, rtnl_netconf_get_rp_filter);
	} else if (family == AF_INET && index == NETCONFA_IFINDEX_ALL) {
		ifs->rp_filter_all = setting(conf, rtnl_netconf_get_rp_filter);
	}
	rtnl_netconf_put(conf);
}

/* With a peer, the subnet is the peer's. */
static void see_address(struct nl_msg *msg, void *ctx)
{
	struct rtnl_addr *addr = rtnl_object_of(msg);
	struct interfaces *ifs = ctx;
	struct subnet subnet = { 0 };

	if (!addr)
		return;
	subnet.index = rtnl_addr_get_ifindex(addr);
	subnet.length = rtnl_addr_get_prefixlen(addr);
	if (neighbour_set_nl_address(&subnet.own, rtnl_addr_get_local(addr)) &&
	    neighbour_set_nl_address(&subnet.prefix,
				     rtnl_addr_get_peer(addr) ?: rtnl_addr_get_local(addr)))
		*mp_append(&ifs->arena, &ifs->subnets) = subnet;
	rtnl_addr_put(addr);
}

static void see_neighbour(struct nl_msg *msg, void *ctx)
{
	struct rtnl_neigh *neigh = rtnl_object_of(msg);
	struct link_address found = { 0 };
	const struct interface *interface;
	const struct nl_addr *lladdr;
	struct interfaces *ifs = ctx;

	if (!neigh)
		return;
	interface = interface_at(ifs, rtnl_neigh_get_ifindex(neigh));
	lladdr = rtnl_neigh_get_lladdr(neigh);
	if (interface && lladdr && neighbour_set_nl_address(&found.of, rtnl_neigh_get_dst(neigh))) {
		neighbour_set_dev(&found.of, interface->name);
		memcpy(found.bytes, nl_addr_get_binary_addr(lladdr),
		       MIN(nl_addr_get_len(lladdr), sizeof(found.bytes)));
		*mp_append(&ifs->link_address_arena, &ifs->link_addresses) = found;
	}
	rtnl_neigh_put(neigh);
}

static int try_read(struct interfaces *ifs, struct mp_error *err)
{
	static const struct rtnl_dump
		links = { RTM_GETLINK, AF_UNSPEC, sizeof(struct ifinfomsg), see_link },
		inputs = { RTM_GETNETCONF, AF_MPLS, sizeof(struct netconfmsg), see_netconf },
		ipv4 = { RTM_GETNETCONF, AF_INET, sizeof(struct netconfmsg), see_netconf },
		subnets = { RTM_GETADDR, AF_UNSPEC, sizeof(struct ifaddrmsg), see_address };
	int ret;

	interfaces_free(ifs);
	ret = rtnl_dump(&links, ifs, err);
	if (ifs->all.count)
		qsort(ifs->all.items, ifs->all.count, sizeof(struct interface), index_cmp);
	mp_for_each(interface, &ifs->all) {
		const struct interface *master = interface_at(ifs, interface->master);

		/* Unlike a bond or a bridge, a VRF does not receive its members' labelled frames. */
		if (master && master->local)
			interface->master = 0;
	}

	ret = ret ?: rtnl_dump(&inputs, ifs, err) ?: rtnl_dump(&ipv4, ifs, err) ?:
	      rtnl_dump(&subnets, ifs, err);
	mp_for_each(interface, &ifs->all)
		interface->rp_filter = MAX(interface->rp_filter, ifs->rp_filter_all);
	return ret;
}

static int try_read_link_addresses(struct interfaces *ifs, struct mp_error *err)
{
	static const struct rtnl_dump neighbours = {
		RTM_GETNEIGH, AF_UNSPEC, sizeof(struct ndmsg), see_neighbour
	};
	int ret;

	mp_arena_reuse(&ifs->link_address_arena);
	ifs->link_addresses.count = 0;
	ret = rtnl_dump(&neighbours, ifs, err);
	if (ifs->link_addresses.count)
		qsort(ifs->link_addresses.items, ifs->link_addresses.count,
		      sizeof(struct link_address), neighbour_cmp);
	return ret;
}

static bool keep_trying(int (*try)(struct interfaces *, struct mp_error *), struct interfaces *ifs,
			struct mp_error *err)
{
	int tries = READ_TRIES, ret;

	do
		ret = try(ifs, err);
	while (ret == -EINTR && --tries);
	return !ret;
}

bool interfaces_read(struct interfaces *ifs, struct mp_error *err)
{
	return keep_trying(try_read, ifs, err);
}

bool interfaces_read_link_addresses(struct interfaces *ifs, struct mp_error *err)
{
	return keep_trying(try_read_link_addresses, ifs, err);
}

void interfaces_free(struct interfaces *ifs)
{
	mp_arena_free(&ifs->arena);
	mp_arena_free(&ifs->link_address_arena);
	memset(ifs, 0, sizeof(*ifs));
}
