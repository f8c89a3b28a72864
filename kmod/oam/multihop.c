// SPDX-License-Identifier: GPL-2.0-only

#include <net/ipv6.h>
#include <net/l3mdev.h>
#include <net/route.h>

#include "core/state.h"
#include "dev/udp.h"
#include "oam/multihop.h"

/* The index of its VRF, 0 if it is in none, or -1 if there is no such device. Under RCU. */
static int vrf_of(const struct net_device *dev)
{
	return dev ? l3mdev_master_ifindex_rcu(dev) : -1;
}

static int vrf_of_session(const struct mprot_trigger *trigger)
{
	return vrf_of(rcu_dereference(trigger->parts.link->dev));
}

/* A session without a source takes packets for any of this router's addresses. */
static bool share_a_source(const struct mprot_addr *a, const struct mprot_addr *b)
{
	return !a->family || !b->family || !memcmp(a, b, sizeof(*a));
}

int mprot_multihop_check(struct mprot_net *mn, const struct mprot_trigger *self,
			 const struct mprot_trigger_conf *conf, struct mprot_err *err)
{
	struct mprot_listener *listener;
	struct mprot_key key;
	int vrf, ret = 0;

	mprot_trigger_key(mn, conf, &key);
	rcu_read_lock();
	vrf = vrf_of(dev_get_by_name_rcu(mn->net, conf->hop.dev));
	mprot_for_each_listener(listener, mprot_listener_first(mn, &key)) {
		const struct mprot_trigger *rival = listener->trigger;

		if (rival != self && share_a_source(&rival->conf.src, &conf->src) &&
		    (!strcmp(rival->conf.hop.dev, conf->hop.dev) ||
		     (vrf >= 0 && vrf == vrf_of_session(rival))))
			ret = mprot_refuse(err, -EADDRINUSE,
					   "trigger %s already runs BFD between those addresses: use that trigger",
					   rival->obj.name.text);
	}
	rcu_read_unlock();
	return ret;
}

static bool ends_at(const struct mprot_trigger *trigger, const struct net_device *dev,
		    const struct mprot_addr *local)
{
	return vrf_of(dev) == vrf_of_session(trigger) && share_a_source(&trigger->conf.src, local);
}

struct mprot_trigger *mprot_multihop_find(struct mprot_listener *first, const struct net_device *dev,
					  const struct mprot_addr *local)
{
	struct mprot_listener *listener;

	mprot_for_each_listener(listener, first)
		if (listener->trigger && ends_at(listener->trigger, dev, local))
			return listener->trigger;
	return NULL;
}

static struct mprot_addr destination_of(const struct sk_buff *skb, u8 family)
{
	struct mprot_addr to = { .family = family };

	if (family == AF_INET)
		to.v4 = ip_hdr(skb)->daddr;
	else
		to.v6 = ipv6_hdr(skb)->daddr;
	return to;
}

bool mprot_multihop_has_session(struct mprot_net *mn, const struct mprot_key *key,
				const struct sk_buff *skb)
{
	struct mprot_listener *first = mprot_listener_first(mn, key);
	struct mprot_addr to = destination_of(skb, key->addr.family);
	bool found;

	if (!first)
		return false;

	mprot_state_lock(mn);
	found = mprot_multihop_find(first, skb->dev, &to);
	mprot_state_unlock(mn);
	return found;
}

bool mprot_multihop_is_for(const struct mprot_trigger *trigger, const struct sk_buff *skb)
{
	struct mprot_addr to = destination_of(skb, trigger->conf.hop.via.family);

	return ends_at(trigger, skb->dev, &to);
}

bool mprot_multihop_came_too_far(const struct mprot_trigger *trigger, const struct sk_buff *skb)
{
	bool v4 = trigger->conf.hop.via.family == AF_INET;

	return (v4 ? ip_hdr(skb)->ttl : ipv6_hdr(skb)->hop_limit) < trigger->conf.min_ttl;
}

/* These two complete @from, and return NULL if there is no route. */
static struct dst_entry *route4(struct net *net, int vrf, struct mprot_addr *from, __be32 to, u16 port)
{
	struct flowi4 flow = {
		.flowi4_oif = vrf, .flowi4_proto = IPPROTO_UDP, .saddr = from->v4, .daddr = to,
		.fl4_sport = htons(port), .fl4_dport = htons(MPROT_BFD_MULTIHOP_PORT),
	};
	struct rtable *route = ip_route_output_key(net, &flow);

	if (IS_ERR(route))
		return NULL;
	from->v4 = flow.saddr;
	return &route->dst;
}

static struct dst_entry *route6(struct net *net, int vrf, struct mprot_addr *from,
				const struct in6_addr *to, u16 port)
{
	struct flowi6 flow = {
		.flowi6_oif = vrf, .flowi6_proto = IPPROTO_UDP, .saddr = from->v6, .daddr = *to,
		.fl6_sport = htons(port), .fl6_dport = htons(MPROT_BFD_MULTIHOP_PORT),
	};
	struct dst_entry *route = ip6_dst_lookup_flow(net, NULL, &flow, NULL);

	if (IS_ERR(route))
		return NULL;
	from->v6 = flow.saddr;
	return route;
}

struct sk_buff *mprot_multihop_wrap(const struct mprot_trigger *trigger, struct sk_buff *skb, u16 port)
{
	const struct mprot_addr *to = &trigger->conf.hop.via;
	struct mprot_addr from = trigger->conf.src;
	struct mprot_net *mn = trigger->obj.mn;
	int vrf = vrf_of_session(trigger);
	struct dst_entry *route = NULL;

	if (vrf >= 0)
		route = to->family == AF_INET ? route4(mn->net, vrf, &from, to->v4, port) :
						route6(mn->net, vrf, &from, &to->v6, port);
	if (!route) {
		mprot_drop(mn, skb, MPROT_DROP_NO_ADDRESS);
		return NULL;
	}

	skb_dst_set(skb, route);
	mprot_keys_sign(mn, trigger->conf.keys, MPROT_BFD_MULTIHOP_PORT, skb);
	mprot_control_address(skb, NULL, mprot_udp_push(skb, &from, to, port, MPROT_BFD_MULTIHOP_PORT));
	return skb;
}
