// SPDX-License-Identifier: GPL-2.0-only

#include <net/ip.h>
#include <net/ipv6.h>

#include "core/state.h"
#include "oam/clash.h"
#include "oam/multihop.h"

/* A session that is Down sends once a second, or seldom more slowly. */
#define MEMORY	(5ULL * NSEC_PER_SEC)

/* 0 unless it is UDP. */
static u16 port_of(const struct sk_buff *skb, u8 family)
{
	bool v4 = family == NFPROTO_IPV4;
	int offset = skb_network_offset(skb) + (v4 ? ip_hdrlen(skb) : sizeof(struct ipv6hdr));
	const struct udphdr *udp;
	struct udphdr buffer;

	if ((v4 ? ip_hdr(skb)->protocol : ipv6_hdr(skb)->nexthdr) != IPPROTO_UDP)
		return 0;
	udp = skb_header_pointer(skb, offset, sizeof(buffer), &buffer);
	return udp ? ntohs(udp->dest) : 0;
}

static void read_addresses(const struct sk_buff *skb, u8 family, struct mprot_addr *from,
			   struct mprot_addr *to)
{
	if (family == NFPROTO_IPV4) {
		from->family = AF_INET;
		from->v4 = ip_hdr(skb)->saddr;
		to->v4 = ip_hdr(skb)->daddr;
	} else {
		from->family = AF_INET6;
		from->v6 = ipv6_hdr(skb)->saddr;
		to->v6 = ipv6_hdr(skb)->daddr;
	}
	to->family = from->family;
}

static void note_rival(struct mprot_trigger *trigger)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);
	struct mprot_obj *obj = &trigger->obj;

	if (!mprot_bfd_clashes(bfd))
		mprot_obj_changed(obj, MPROT_WHY(MPROT_CAUSE_BFD_CLASH, obj->name.text));
	bfd->clash_until = obj->mn->now + MEMORY;
}

static bool is_rival(const struct sk_buff *skb, const struct nf_hook_state *state, bool multihop)
{
	struct mprot_key key = { .type = multihop ? MPROT_LISTEN_BFD_MULTIHOP : MPROT_LISTEN_BFD_UDP };
	struct mprot_net *mn = mprot_net(state->net);
	struct mprot_listener *listener;
	struct mprot_trigger *trigger;
	struct mprot_addr from = {};

	read_addresses(skb, state->pf, &from, &key.addr);
	if (!multihop)
		strscpy(key.dev, state->out->name, sizeof(key.dev));
	listener = mprot_listener_first(mn, &key);
	if (!listener)
		return false;

	mprot_state_lock(mn);
	trigger = multihop ? mprot_multihop_find(listener, state->out, &from) : listener->trigger;
	if (trigger)
		note_rival(trigger);
	mprot_state_unlock(mn);
	return trigger;
}

unsigned int mprot_clash_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	u16 port = port_of(skb, state->pf);
	bool multihop = port == MPROT_BFD_MULTIHOP_PORT && skb->sk;

	if (likely(port != MPROT_BFD_PORT && !multihop) || !is_rival(skb, state, multihop))
		return NF_ACCEPT;

	mprot_drop(mprot_net(state->net), skb, MPROT_DROP_BFD_CLASH);
	return NF_STOLEN;
}
