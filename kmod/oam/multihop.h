/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * BFD with a router that is no neighbour (RFC 5883). Its packets follow the routes, in the VRF
 * that the trigger's device is or is in. Until the discriminators are known, a session is told
 * from others by that VRF and its pair of addresses (section 4.1).
 */
#ifndef _MPROT_MULTIHOP_H
#define _MPROT_MULTIHOP_H

#include "model/trigger.h"

/* Refuse a session that could not be told from another. Under RTNL. */
int mprot_multihop_check(struct mprot_net *mn, const struct mprot_trigger *self,
			 const struct mprot_trigger_conf *conf, struct mprot_err *err);

/* Under the state lock. @skb has reached LOCAL_IN. */
bool mprot_multihop_is_for(const struct mprot_trigger *trigger, const struct sk_buff *skb);
bool mprot_multihop_came_too_far(const struct mprot_trigger *trigger, const struct sk_buff *skb);

/* Queue the message in @skb, which is from mprot_routed_alloc(). Under the state lock. */
void mprot_multihop_send(const struct mprot_trigger *trigger, struct sk_buff *skb, u16 port);

#endif /* _MPROT_MULTIHOP_H */
