// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "addresses.h"
#include "daemon/loop.h"
#include "packet.h"

/* While devices keep changing, reading them takes no more than this part of the time. */
#define READING_SHARE	10
/* The kernel's MAX_NEST_DEV. A dump that was interrupted could show a circle. */
#define MAX_MASTERS	8

static int index_cmp(const void *a, const void *b)
{
	return ((const struct oam_device *)a)->index - ((const struct oam_device *)b)->index;
}

static const struct oam_device *device_at(const struct oam_addresses *a, int index)
{
	struct oam_device key = { .index = index };

	if (!a->devices.count)
		return NULL;
	return bsearch(&key, a->devices.items, a->devices.count, sizeof(key), index_cmp);
}

static void see_link(struct nl_msg *msg, void *ctx)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);
	const struct ifinfomsg *link = nlmsg_data(hdr);
	struct nlattr *master = nlmsg_find_attr(hdr, sizeof(*link), IFLA_MASTER);
	struct nlattr *info = nlmsg_find_attr(hdr, sizeof(*link), IFLA_LINKINFO);
	struct nlattr *kind = info ? nla_find(nla_data(info), nla_len(info), IFLA_INFO_KIND) : NULL;
	struct oam_addresses *a = ctx;

	*mp_append(&a->arena, &a->devices) = (struct oam_device){
		.index = link->ifi_index,
		.master = master ? nla_get_u32(master) : 0,
		.is_vrf = kind && !nla_strcmp(kind, "vrf"),
		.is_loopback = link->ifi_flags & IFF_LOOPBACK,
	};
}

static void see_address(struct nl_msg *msg, void *ctx)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);
	const struct ifaddrmsg *ifa = nlmsg_data(hdr);
	struct nlattr *own = nlmsg_find_attr(hdr, sizeof(*ifa), IFA_LOCAL) ?:
			     nlmsg_find_attr(hdr, sizeof(*ifa), IFA_ADDRESS);
	struct oam_addresses *a = ctx;
	struct oam_address *address;

	if ((ifa->ifa_family != AF_INET && ifa->ifa_family != AF_INET6) || !own ||
	    (size_t)nla_len(own) != address_size(ifa->ifa_family) ||
	    ifa->ifa_scope >= RT_SCOPE_LINK || ifa->ifa_flags & (IFA_F_TENTATIVE | IFA_F_DADFAILED))
		return;

	address = mp_append(&a->arena, &a->all);
	address->index = ifa->ifa_index;
	address->family = ifa->ifa_family;
	memcpy(address->bytes, nla_data(own), nla_len(own));
}

static void see_event(struct nl_msg *msg __always_unused, void *ctx)
{
	((struct oam_addresses *)ctx)->outdated = true;
}

/* A reading that was interrupted may have gaps, but is better than none at all. */
static bool read_all(struct oam_addresses *a, struct mp_error *err)
{
	static const struct rtnl_dump
		links = { RTM_GETLINK, AF_UNSPEC, sizeof(struct ifinfomsg), see_link },
		addresses = { RTM_GETADDR, AF_UNSPEC, sizeof(struct ifaddrmsg), see_address };
	struct oam_addresses new = { .events = a->events };
	int ret = rtnl_dump(&links, &new, err);

	if (!ret || ret == -EINTR)
		ret = rtnl_dump(&addresses, &new, err) ?: ret;
	if (ret && (ret != -EINTR || a->all.count)) {
		mp_arena_free(&new.arena);
		return false;
	}
	if (new.devices.count)
		qsort(new.devices.items, new.devices.count, sizeof(struct oam_device), index_cmp);
	mp_arena_free(&a->arena);
	*a = new;
	a->outdated = ret;
	return !ret;
}

bool oam_addresses_update(struct oam_addresses *a, struct mp_error *err)
{
	uint64_t start = mp_now();
	bool ok;

	if (!rtnl_drain(a->events, see_event, a))
		a->outdated = true;
	if (!a->outdated || start < a->no_read_before)
		return true;

	ok = read_all(a, err);
	a->no_read_before = start + READING_SHARE * (mp_now() - start);
	return ok;
}

bool oam_addresses_open(struct oam_addresses *a, struct mp_error *err)
{
	int ret;

	a->outdated = true;
	a->events = rtnl_open(err);
	if (!a->events)
		return false;
	ret = nl_socket_set_nonblocking(a->events) ?:
	      nl_socket_add_memberships(a->events, RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR,
					RTNLGRP_IPV6_IFADDR, 0);
	return !ret || mp_fail(err, "cannot listen to rtnetlink: %s", nl_geterror(ret));
}

void oam_addresses_close(struct oam_addresses *a)
{
	nl_socket_free(a->events);
	mp_arena_free(&a->arena);
}

int oam_vrf_of(const struct oam_addresses *a, int ifindex)
{
	const struct oam_device *dev = device_at(a, ifindex);

	for (int i = 0; dev && i <= MAX_MASTERS; i++, dev = device_at(a, dev->master))
		if (dev->is_vrf)
			return dev->index;
	return 0;
}

/* Worst first. */
enum fitness { UNFIT, OTHER_VRF, OTHER_VRF_PORT, SAME_VRF, LOOPBACK, PORT };

static enum fitness fitness(const struct oam_addresses *a, const struct oam_address *address,
			    const struct oam_device *port, int vrf)
{
	const struct oam_device *dev = device_at(a, address->index);
	bool on_port;

	if (!dev)
		return UNFIT;
	/* A bond or a bridge has the addresses for its members. */
	on_port = port && (dev == port || (dev->index == port->master && !dev->is_vrf));
	if (oam_vrf_of(a, dev->index) != vrf)
		return on_port ? OTHER_VRF_PORT : dev->is_loopback ? OTHER_VRF : UNFIT;
	if (on_port)
		return PORT;
	return dev->is_loopback || dev->is_vrf ? LOOPBACK : SAME_VRF;
}

const uint8_t *oam_address_for(const struct oam_addresses *a, int family, int port, int vrf)
{
	const struct oam_device *dev = device_at(a, port);
	enum fitness best = UNFIT;
	const uint8_t *found = NULL;

	mp_for_each(address, &a->all) {
		enum fitness this = address->family == family ? fitness(a, address, dev, vrf) : UNFIT;

		if (this > best) {
			best = this;
			found = address->bytes;
		}
	}
	return found;
}
