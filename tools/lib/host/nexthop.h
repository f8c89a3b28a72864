/* SPDX-License-Identifier: GPL-2.0-only */
/* Neighbours and label stacks. What is unused in them is zero, so memcmp() orders them. */
#ifndef NEXTHOP_H
#define NEXTHOP_H

#include <net/if.h>
#include <netlink/addr.h>

#include "model/model.h"

struct neighbour {
	char dev[IFNAMSIZ];
	uint32_t family;	/* AF_INET, AF_INET6, or 0 without an address */
	union {
		struct in_addr v4;
		struct in6_addr v6;
	};
};

/* Outermost first. */
struct stack {
	uint32_t count;
	uint32_t label[MPROT_MAX_LABELS];
	uint32_t unusable;	/* too deep for the module, or has a label that it will not send */
};

struct nexthop {
	struct neighbour to;
	struct stack labels;
};

int neighbour_cmp(const void *a, const void *b);
bool neighbour_same_address(const struct neighbour *a, const struct neighbour *b);
void neighbour_set_dev(struct neighbour *n, const char *dev);

/* False, and no change, unless it is a whole IPv4 or IPv6 address. */
bool neighbour_set_address(struct neighbour *n, int family, const void *addr, size_t len);
bool neighbour_set_nl_address(struct neighbour *n, const struct nl_addr *addr);	/* or NULL */

struct neighbour neighbour_of(const struct mp_hop *hop);
struct mp_hop neighbour_hop(const struct neighbour *n);		/* points into @n */

/* Whether the module would take it for a next hop. One that it refuses costs a whole group. */
bool neighbour_can_exist(const struct neighbour *n);

/* Leaves implicit null out. */
void stack_add(struct stack *stack, int64_t label);
struct stack stack_of(struct mp_labels labels);
struct mp_labels stack_labels(const struct stack *stack);	/* points into @stack */
bool stack_is(const struct stack *stack, struct mp_labels labels);

#endif /* NEXTHOP_H */
