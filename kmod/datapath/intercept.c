// SPDX-License-Identifier: GPL-2.0-only

#include <linux/if_vlan.h>
#include <linux/udp.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "datapath/intercept.h"

/* RFC 8029, section 4.3. */
#define ECHO_PORT	3503

/* Copies keep the control block, but segmentation uses the end of it. */
static_assert(sizeof(struct mprot_origin) <= SKB_GSO_CB_OFFSET);

/* An IP packet, under the labels that it has now. */
struct view {
	struct mprot_net *mn;
	const struct sk_buff *skb;
	bool rewritten;
	bool echo;
	unsigned int n_labels;
	__be32 stack[MPROT_MAX_PUNT_LABELS];
	union {
		struct iphdr v4;
		struct ipv6hdr v6;
	};
};

/* Returns how many there are; or 0, if that is over @most or the stack has no bottom. */
static unsigned int copy_labels(const struct sk_buff *skb, __be32 *stack, unsigned int most)
{
	unsigned int n;

	for (n = 0; n < most; n++) {
		const __be32 *entry = skb_header_pointer(skb, n * MPROT_LSE_LEN, MPROT_LSE_LEN,
							 &stack[n]);

		if (!entry)
			break;
		stack[n] = *entry;
		if (mprot_lse_is_bottom(ntohl(*entry)))
			return n + 1;
	}
	return 0;
}

void mprot_intercept_save_origin(struct sk_buff *skb)
{
	struct mprot_origin *origin = mprot_origin(skb);

	origin->n_labels = copy_labels(skb, origin->stack, ARRAY_SIZE(origin->stack));
}

static bool is_echo_port(const struct sk_buff *skb, int offset)
{
	struct udphdr udp;

	return !skb_copy_bits(skb, offset, &udp, sizeof(udp)) && udp.dest == htons(ECHO_PORT);
}

static bool is_echo4(const struct sk_buff *skb, int offset, const struct iphdr *ip)
{
	return ipv4_is_loopback(ip->daddr) && ip->protocol == IPPROTO_UDP && !ip_is_fragment(ip) &&
	       is_echo_port(skb, offset + ip->ihl * 4);
}

/* The one extension header that a request has is for its Router Alert option. */
static bool is_echo6(const struct sk_buff *skb, int offset, const struct ipv6hdr *ip)
{
	struct ipv6_opt_hdr options;
	u8 next = ip->nexthdr;

	if (!ipv6_addr_v4mapped_loopback(&ip->daddr))
		return false;

	offset += sizeof(*ip);
	if (next == IPPROTO_HOPOPTS && !skb_copy_bits(skb, offset, &options, sizeof(options))) {
		next = options.nexthdr;
		offset += ipv6_optlen(&options);
	}
	return next == IPPROTO_UDP && is_echo_port(skb, offset);
}

/*
 * Nothing says what lies beneath the labels, and a pseudowire's frame may begin with a 6 as well.
 * IPv6 has no header checksum to tell them apart by, so its length must be that of the @len bytes.
 * BIG TCP states none, and so gets its error only for the segments that it sends again.
 */
static bool is_ipv6(unsigned int len, const struct ipv6hdr *ip)
{
	unsigned int stated = sizeof(*ip) + ntohs(ip->payload_len);

	/* Ethernet pads a short frame. */
	return stated == len || (stated < len && len <= ETH_ZLEN - ETH_HLEN);
}

/* Returns false if the packet is none that could be handed up. */
static bool read_view(struct view *view, struct mprot_net *mn, const struct sk_buff *skb,
		      bool rewritten)
{
	int offset;

	if (!mprot_has_listener(mn) || (rewritten && !mprot_origin(skb)->n_labels))
		return false;

	view->mn = mn;
	view->skb = skb;
	view->rewritten = rewritten;
	view->n_labels = 0;
	if (skb->protocol == htons(ETH_P_MPLS_UC)) {
		view->n_labels = copy_labels(skb, view->stack, ARRAY_SIZE(view->stack));
		if (!view->n_labels)
			return false;
	}

	offset = view->n_labels * MPROT_LSE_LEN;
	if (skb_copy_bits(skb, offset, &view->v4, sizeof(view->v4)))
		return false;
	if (view->v4.version == 4)
		view->echo = is_echo4(skb, offset, &view->v4);
	else if (view->v4.version == 6 && !skb_copy_bits(skb, offset, &view->v6, sizeof(view->v6)))
		view->echo = is_echo6(skb, offset, &view->v6);
	else
		return false;
	return view->v4.version == 4 || view->echo || is_ipv6(skb->len - offset, &view->v6);
}

static struct mprot_way way_of(const struct view *view)
{
	return mprot_look_ahead(view->mn, view->skb->dev, view->stack, view->n_labels);
}

static bool is_admitted(struct mprot_punter *punter, const struct view *view, enum mprot_punt reason)
{
	if (view->v4.version == 4)
		return mprot_punt_admit(punter, reason, &view->v4.saddr, sizeof(view->v4.saddr));
	return mprot_punt_admit(punter, reason, &view->v6.saddr, sizeof(view->v6.saddr));
}

/* @room is that of mprot_intercept_too_big(). */
static void hand_up(const struct view *view, enum mprot_punt reason, int room)
{
	struct mprot_punter *punter = rcu_dereference(view->mn->punter);
	const struct mprot_origin *origin = mprot_origin(view->skb);
	int offset = view->n_labels * MPROT_LSE_LEN;
	struct mprot_way way;

	if (!punter || !is_admitted(punter, view, reason))
		return;

	way = way_of(view);
	mprot_punt_deliver(view->mn, punter, &(struct mprot_punt_packet){
		.reason = reason,
		.skb = view->skb,
		.stack = view->rewritten ? origin->stack : view->stack,
		.n_labels = view->rewritten ? origin->n_labels : view->n_labels,
		.offset = offset,
		.mtu = max(room - offset, 0),
		.out = way.out,
		.local = way.local,
	});
}

/* It ends here, so it is no drop. The listener's counters have it, even if it is over a rate. */
static bool take_echo(const struct view *view, struct sk_buff *skb)
{
	hand_up(view, MPROT_PUNT_ECHO, 0);
	consume_skb(skb);
	return true;
}

/* Left to stock MPLS, it might come back by the loopback device, and be handed up twice. */
static bool take_expired(const struct view *view, struct sk_buff *skb)
{
	if (view->echo)
		return take_echo(view, skb);

	hand_up(view, MPROT_PUNT_TTL, 0);
	mprot_drop(view->mn, skb, MPROT_DROP_TTL);
	return true;
}

bool mprot_intercept_expired(struct mprot_net *mn, struct sk_buff *skb, bool rewritten)
{
	struct view view;

	return read_view(&view, mn, skb, rewritten) && take_expired(&view, skb);
}

void mprot_intercept_too_big(const struct mprot_arrival *arrival, const struct sk_buff *skb,
			     int room)
{
	struct view view;

	/* What enters a head-end has been held to that device's MTU. */
	if (arrival->consumed && read_view(&view, arrival->mn, skb, arrival->rewritten))
		hand_up(&view, MPROT_PUNT_TOO_BIG, room);
}

bool mprot_intercept_echo(struct mprot_net *mn, struct sk_buff *skb, bool rewritten)
{
	struct view view;

	return read_view(&view, mn, skb, rewritten) && view.echo && take_echo(&view, skb);
}

bool mprot_intercept_unlabelled(struct mprot_net *mn, struct sk_buff *skb)
{
	/* There, 127/8 is this host talking to itself. */
	if (mprot_dev_is_local(skb->dev))
		return false;
	if (skb->pkt_type != PACKET_HOST || (skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)))
		return false;
	return mprot_intercept_echo(mn, skb, false);
}

static noinline bool look_closely(struct mprot_net *mn, struct sk_buff *skb, bool rewritten)
{
	struct mprot_way way;
	struct view view;

	if (!read_view(&view, mn, skb, rewritten))
		return false;

	way = way_of(&view);
	if (way.expires)
		return take_expired(&view, skb);
	if (view.echo && (way.local || way.alert))
		return take_echo(&view, skb);
	if (!mprot_fits(skb, way.room))
		hand_up(&view, MPROT_PUNT_TOO_BIG, way.room);
	return false;
}

/* An LSP's last router sees all of its traffic here, so the rooms settle what they can. */
bool mprot_intercept_stock(struct mprot_net *mn, struct sk_buff *skb, bool rewritten)
{
	const struct mprot_punter *punter = rcu_dereference(mn->punter);
	unsigned int at;

	if (!punter)
		return false;

	for (at = 0; at + MPROT_LSE_LEN <= skb_headlen(skb); at += MPROT_LSE_LEN) {
		u32 lse = ntohl(*(const __be32 *)(skb->data + at));

		if (mprot_passes_stock(punter, skb, lse) || mprot_ends_plainly(punter, skb, at, lse))
			return false;
		if (mprot_lse_is_bottom(lse) || !mprot_pops_stock(punter, lse))
			break;
	}
	return look_closely(mn, skb, rewritten);
}
