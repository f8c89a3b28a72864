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

/* Of the sessions with one peer, the one that ends at @local, in @dev's VRF. Under the state lock. */
struct mprot_trigger *mprot_multihop_find(struct mprot_listener *first, const struct net_device *dev,
					  const struct mprot_addr *local);

/* Whether @skb, which has reached LOCAL_IN, has the addresses of a session. Under RCU alone. */
bool mprot_multihop_has_session(struct mprot_net *mn, const struct mprot_key *key,
				const struct sk_buff *skb);

/* Under the state lock, or the session's. @skb has reached LOCAL_IN. */
bool mprot_multihop_is_for(const struct mprot_trigger *trigger, const struct sk_buff *skb);
bool mprot_multihop_came_too_far(const struct mprot_trigger *trigger, const struct sk_buff *skb);

/* As mprot_udp_wrap(), for @skb from mprot_routed_alloc(). Under the session's lock. */
struct sk_buff *mprot_multihop_wrap(const struct mprot_trigger *trigger, struct sk_buff *skb, u16 port);

#endif /* _MPROT_MULTIHOP_H */
