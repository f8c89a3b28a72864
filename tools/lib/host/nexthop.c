// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "host/nexthop.h"
#include "text/words.h"

int neighbour_cmp(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct neighbour));
}

bool neighbour_same_address(const struct neighbour *a, const struct neighbour *b)
{
	return a->family == b->family && IN6_ARE_ADDR_EQUAL(&a->v6, &b->v6);
}

void neighbour_set_dev(struct neighbour *n, const char *dev)
{
	memset(n->dev, 0, sizeof(n->dev));
	memcpy(n->dev, dev, strnlen(dev, sizeof(n->dev) - 1));
}

bool neighbour_set_address(struct neighbour *n, int family, const void *addr, size_t len)
{
	if (!(family == AF_INET && len == sizeof(n->v4)) &&
	    !(family == AF_INET6 && len == sizeof(n->v6)))
		return false;

	n->family = family;
	n->v6 = in6addr_any;
	memcpy(&n->v6, addr, len);
	return true;
}

bool neighbour_set_nl_address(struct neighbour *n, const struct nl_addr *addr)
{
	return addr && neighbour_set_address(n, nl_addr_get_family(addr),
					     nl_addr_get_binary_addr(addr), nl_addr_get_len(addr));
}

struct neighbour neighbour_of(const struct mp_hop *hop)
{
	struct neighbour n = { .v6 = IN6ADDR_ANY_INIT };

	neighbour_set_dev(&n, hop->dev);
	if (hop->via4)
		neighbour_set_address(&n, AF_INET, hop->via4, sizeof(*hop->via4));
	if (hop->via6)
		neighbour_set_address(&n, AF_INET6, hop->via6, sizeof(*hop->via6));
	return n;
}

struct mp_hop neighbour_hop(const struct neighbour *n)
{
	return (struct mp_hop){
		.dev = n->dev,
		.via4 = n->family == AF_INET ? (struct in_addr *)&n->v4 : NULL,
		.via6 = n->family == AF_INET6 ? (struct in6_addr *)&n->v6 : NULL,
	};
}

bool neighbour_can_exist(const struct neighbour *n)
{
	struct mp_hop hop = neighbour_hop(n);

	return n->family && mp_is_unicast(&hop) && !strchr(n->dev, '%');
}

void stack_add(struct stack *stack, int64_t label)
{
	bool null = label == MP_LABEL_IPV4_NULL || label == MP_LABEL_IPV6_NULL;

	if (label == MP_LABEL_IMPLICIT_NULL)
		return;
	if (stack->count == MPROT_MAX_LABELS || label > MP_LABEL_MAX ||
	    (label < MP_LABEL_MIN && !null))
		stack->unusable = true;
	else
		stack->label[stack->count++] = label;
}

struct stack stack_of(struct mp_labels labels)
{
	struct stack stack = { 0 };

	mp_for_each(label, &labels)
		stack_add(&stack, *label);
	return stack;
}

struct mp_labels stack_labels(const struct stack *stack)
{
	return (struct mp_labels){ (uint32_t *)stack->label, stack->count };
}

bool stack_is(const struct stack *stack, struct mp_labels labels)
{
	return stack->count == labels.count &&
	       (!labels.count || !memcmp(stack->label, labels.items, labels.count * MP_LABEL_BYTES));
}
