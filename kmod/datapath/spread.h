/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which path a packet takes in a group that shares load. While all members carry traffic, it is
 * the one that a stock MPLS route with the same next hops would choose. The flows of a member
 * that has left are spread over the rest, and no other flow moves. Under RCU.
 */
#ifndef _MPROT_SPREAD_H
#define _MPROT_SPREAD_H

#include "model/group.h"

/* Of the labels from @offset on, if @skb has any, and the IP header beneath them. */
u32 mprot_flow_hash(const struct sk_buff *skb, int offset);

/* The one of @candidates, which is not empty, that the flow prefers whichever others there are. */
unsigned int mprot_flow_prefers(u32 hash, u32 candidates);

/* NULL if no member carries traffic: then the group's active path does. */
struct mprot_path *mprot_spread_path(struct mprot_group *group, u32 hash);

/* The same, but without a look at that path's carrier. */
struct mprot_path *mprot_spread_pick(struct mprot_group *group, u32 hash);

#endif /* _MPROT_SPREAD_H */
