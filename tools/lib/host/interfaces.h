/* SPDX-License-Identifier: GPL-2.0-only */
/* This router's interfaces, and what is on their links, at one moment. */
#ifndef INTERFACES_H
#define INTERFACES_H

#include "host/nexthop.h"

/* Of net.ipv4.conf.DEV.rp_filter: drop what does not come in by the route back to its source. */
#define RP_FILTER_STRICT	1
/* In every network namespace. */
#define LOOPBACK_INDEX		1

struct interface {
	int index;
	char name[IFNAMSIZ];
	int master;		/* the index of its bond or bridge, or 0 */
	int lower;		/* that of the device under a VLAN or the like, or 0 */
	uint32_t mtu;
	uint32_t rp_filter;	/* as it applies: the greater of its own and "all" */
	bool ipv4_forwarding;
	bool carrier;
	bool local;		/* a loopback or a VRF */
	bool head_end;
	bool tun;		/* and no tap: a program takes its packets, with no link header */
	bool mpls_input;
	bool no_arp;		/* it sends without a link-layer address */
};

struct alternative_name {
	int index;
	char name[IFNAMSIZ];
};

struct subnet {
	int index;
	struct neighbour own;	/* this router's address there */
	struct neighbour prefix;
	unsigned int length;
};

struct link_address {
	struct neighbour of;
	uint8_t bytes[32];
};

struct interfaces {
	struct mp_arena arena, link_address_arena;
	uint32_t rp_filter_all;

	MP_LIST(struct interface) all;			/* by index */
	MP_LIST(struct alternative_name) alternative_names;	/* those that are short enough */
	MP_LIST(struct subnet) subnets;
	MP_LIST(struct link_address) link_addresses;	/* by neighbour */
};

/* These replace what @ifs held. Link addresses can be many, so the first leaves them out. */
bool interfaces_read(struct interfaces *ifs, struct mp_error *err);
bool interfaces_read_link_addresses(struct interfaces *ifs, struct mp_error *err);
void interfaces_free(struct interfaces *ifs);

/* Each returns NULL if there is none. A name may be an alternative one. */
const struct interface *interface_at(const struct interfaces *ifs, int index);
const struct interface *interface_named(const struct interfaces *ifs, const char *name);
const struct link_address *link_address_of(const struct interfaces *ifs, const struct neighbour *n);

/* The one at the bottom of a stack of VLANs and the like. */
const struct interface *interface_beneath(const struct interfaces *ifs, const struct interface *dev);
bool interface_has_ipv4(const struct interfaces *ifs, const struct interface *dev);

bool interfaces_have_address(const struct interfaces *ifs, const struct neighbour *address);

#endif /* INTERFACES_H */
