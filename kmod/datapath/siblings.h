/* SPDX-License-Identifier: GPL-2.0-only */
/* The next hops of an IP route. Under RCU. */
#ifndef _MPROT_SIBLINGS_H
#define _MPROT_SIBLINGS_H

#include <net/mpls_iptunnel.h>

#include "core/hop.h"

#define MPROT_MAX_SIBLINGS	32	/* so that a u32 is a set of them */

struct mprot_gateway {
	const struct net_device *dev;
	const struct mpls_iptunnel_encap *encap;	/* NULL without labels */
	struct mprot_addr via;
};

/* That of a packet which has been routed. False unless it is a gateway, with labels or nothing. */
bool mprot_gateway_of(const struct sk_buff *skb, struct mprot_gateway *hop);

/* Calls @visit for each such next hop of the route that gave @skb its @own, if it has several. */
void mprot_visit_siblings(struct net *net, const struct sk_buff *skb, const struct mprot_gateway *own,
			  void (*visit)(void *ctx, unsigned int i, const struct mprot_gateway *hop),
			  void *ctx);

#endif /* _MPROT_SIBLINGS_H */
