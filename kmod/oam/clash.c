// SPDX-License-Identifier: GPL-2.0-only

#include <net/ip.h>
#include <net/ipv6.h>

#include "core/state.h"
#include "oam/clash.h"

/* A session that is Down sends once a second, or seldom more slowly. */
#define MEMORY	(5 * NSEC_PER_SEC)

static bool is_bfd(const struct sk_buff *skb, u8 protocol, int header_len)
{
	const struct udphdr *udp;
	struct udphdr buffer;

	if (protocol != IPPROTO_UDP)
		return false;
	udp = skb_header_pointer(skb, skb_network_offset(skb) + header_len, sizeof(buffer), &buffer);
	return udp && udp->dest == htons(MPROT_BFD_PORT);
}

static void note_rival(struct mprot_trigger *trigger)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);
	struct mprot_obj *obj = &trigger->obj;

	if (!mprot_bfd_clashes(bfd))
		mprot_obj_changed(obj, MPROT_WHY(MPROT_CAUSE_BFD_CLASH, obj->name.text));
	bfd->clash_until = obj->mn->now + MEMORY;
}

unsigned int mprot_clash_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	struct mprot_key key = { .type = MPROT_LISTEN_BFD_UDP };
	struct mprot_net *mn = mprot_net(state->net);
	struct mprot_listener *listener;

	if (state->pf == NFPROTO_IPV4) {
		if (likely(!is_bfd(skb, ip_hdr(skb)->protocol, ip_hdrlen(skb))))
			return NF_ACCEPT;
		key.addr.family = AF_INET;
		key.addr.v4 = ip_hdr(skb)->daddr;
	} else {
		if (likely(!is_bfd(skb, ipv6_hdr(skb)->nexthdr, sizeof(struct ipv6hdr))))
			return NF_ACCEPT;
		key.addr.family = AF_INET6;
		key.addr.v6 = ipv6_hdr(skb)->daddr;
	}

	strscpy(key.dev, state->out->name, sizeof(key.dev));
	listener = mprot_listener_first(mn, &key);
	if (!listener)
		return NF_ACCEPT;

	mprot_state_lock(mn);
	if (listener->trigger)
		note_rival(listener->trigger);
	mprot_state_unlock(mn);
	mprot_drop(mn, skb, MPROT_DROP_BFD_CLASH);
	return NF_STOLEN;
}
