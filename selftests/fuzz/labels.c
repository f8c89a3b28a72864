// SPDX-License-Identifier: GPL-2.0-only
/*
 * The packet path, from a port's hook or a head-end to the wire, the stack or the
 * G-ACh's listeners. The input is a struct setting and a packet. That goes through
 * twice, in a plain buffer and in an awkward one, and must fare the same.
 */
#include "datapath/express.h"
#include "datapath/forward.h"
#include "datapath/leg.h"
#include "datapath/punt.h"
#include "datapath/shortcut.h"
#include "fuzz.h"
#include "oam/ais.h"
#include "oam/bfd_rx.h"
#include "oam/cccv.h"
#include "oam/claim_msg.h"
#include "oam/degrade.h"
#include "oam/psc.h"
#include "router.h"

#define MAX_PACKET	512

struct setting {
	/* Of the router and the way in */
	u8 headend:2;		/* 0 for a port; else labelled, IPv4 or IPv6 */
	u8 by_tunnel:1;
	u8 propagate_ttl:1;
	u8 misconnected:1;
	u8 tagged:1;
	u8 vlan:1;
	u8 congested:1;
	u8 which;		/* the head-end's binding, or a bit for each listener */

	/* Of the awkward buffer */
	u8 cloned:1;
	u8 shared:1;
	u8 needs_checksum:1;
	u8 headroom:5;
	u8 linear;
	u8 fail_in:7;

	u8 listener:1;		/* for packets that are handed up */
};

struct outcome {
	u64 digest;		/* of all that came out, in any order */
	unsigned int packets;
	struct mprot_drops drops;
};

static struct setting setting;
static struct outcome outcome;
static const u8 *input;

static __attribute__((no_sanitize("coverage"))) u64 hash(u64 sum, const u8 *data, size_t len)
{
	while (len--)
		sum = (sum ^ *data++) * 0x100000001b3;
	return sum;
}

static void record(char way, const struct sk_buff *skb, int offset, unsigned int len)
{
	u8 data[4 * MAX_PACKET];

	REQUIRE(offset + len == skb->len && len <= sizeof(data));
	REQUIRE(!skb_copy_bits(skb, offset, data, len));
	outcome.digest += hash(way << 16 | skb->protocol, data, len);
	outcome.packets++;
}

int dev_queue_xmit(struct sk_buff *skb)
{
	REQUIRE(skb->dev->carrier);
	REQUIRE(skb->len <= skb->dev->mtu + LL_RESERVED_SPACE(skb->dev));
	REQUIRE(skb->network_header == skb_headroom(skb) + LL_RESERVED_SPACE(skb->dev));
	REQUIRE(!skb_vlan_tag_present(skb));
	if (!setting.congested)
		record('w', skb, 0, skb->len);
	kfree_skb(skb);
	return setting.congested;
}

void netif_rx(struct sk_buff *skb)
{
	REQUIRE(skb->network_header == skb_headroom(skb));
	REQUIRE(skb_mac_header_len(skb) == LL_RESERVED_SPACE(skb->dev));
	REQUIRE(!skb_mac_header_len(skb) || eth_hdr(skb)->h_proto == skb->protocol);
	outcome.digest += hash(0, skb_mac_header(skb), skb_mac_header_len(skb));
	record('s', skb, 0, skb->len);
	kfree_skb(skb);
}

/* The rest of the module, as far as a packet reaches it. */

bool mprot_neigh_xmit(const struct mprot_neigh *neigh, struct sk_buff *skb)
{
	if (neigh->entry && mprot_is_ethernet(skb->dev))
		return mprot_ethernet_xmit(neigh->entry, skb);

	memset(skb_push(skb, LL_RESERVED_SPACE(skb->dev)), 0, LL_RESERVED_SPACE(skb->dev));
	return !dev_queue_xmit(skb);
}

bool mprot_neigh_sent(const struct mprot_neigh *neigh, const struct sk_buff *skb)
{
	return neigh->entry != NULL;
}

struct mprot_listener *mprot_listener_first(struct mprot_net *mn, const struct mprot_key *key)
{
	static struct mprot_listener listener;

	return setting.which & BIT(key->type % 8) ? &listener : NULL;
}

bool mprot_cccv_blocks(struct mprot_net *mn, u32 label)
{
	return label & 1;
}

int mprot_bfd_receive(struct mprot_net *mn, const struct mprot_key *key,
		      const struct mprot_listener *listener, u16 channel,
		      struct mprot_message *msg)
{
	record('b', msg->skb, msg->offset, msg->room);
	return MPROT_NO_DROP;
}

bool mprot_bfd_extract(struct mprot_message *msg, struct mprot_bfd_packet *packet)
{
	REQUIRE(msg->offset + msg->room <= msg->skb->len);
	return false;
}

int mprot_psc_receive(struct mprot_net *mn, const struct mprot_key *key,
		      struct mprot_message *msg)
{
	record('p', msg->skb, msg->offset, msg->room);
	return MPROT_NO_DROP;
}

int mprot_degrade_receive(struct mprot_net *mn, const struct mprot_key *key,
			  struct mprot_message *msg)
{
	record('d', msg->skb, msg->offset, msg->room);
	return MPROT_NO_DROP;
}

int mprot_ais_receive(struct mprot_net *mn, u32 label, struct mprot_message *msg)
{
	record('a', msg->skb, msg->offset, msg->room);
	return MPROT_NO_DROP;
}

int mprot_fis_receive(struct mprot_net *mn, struct mprot_key *key, struct mprot_message *msg)
{
	record('f', msg->skb, msg->offset, msg->room);
	return MPROT_NO_DROP;
}

int mprot_claim_receive(struct mprot_net *mn, const struct mprot_key *key,
			struct mprot_message *msg)
{
	record('c', msg->skb, msg->offset, msg->room);
	return MPROT_NO_DROP;
}

bool mprot_punt_admit(struct mprot_punter *punter, enum mprot_punt reason, const void *source,
		      unsigned int len)
{
	return true;
}

/* However many bindings have rewritten it, its stack is the one that it came with. */
void mprot_punt_deliver(struct mprot_net *mn, struct mprot_punter *punter,
			const struct mprot_punt_packet *packet)
{
	unsigned int len = packet->skb->len - packet->offset;

	REQUIRE(!setting.headend && packet->n_labels);
	REQUIRE(!memcmp(packet->stack, input, packet->n_labels * MPROT_LSE_LEN));
	REQUIRE(mprot_lse_is_bottom(ntohl(packet->stack[packet->n_labels - 1])));
	REQUIRE(packet->reason != MPROT_PUNT_TOO_BIG || len > packet->mtu);
	record('0' + packet->reason, packet->skb, packet->offset, len);
	outcome.digest += packet->mtu + packet->local;
}

enum skb_drop_reason mprot_count_drop(struct mprot_net *mn, enum mprot_drop reason)
{
	mn->drops->packets[reason]++;
	return SKB_DROP_REASON_NOT_SPECIFIED;
}

void mprot_group_poll(struct mprot_group *group, struct mprot_path *path)
{
	REQUIRE(!mprot_path_has_carrier(path));
}

static struct sk_buff *arrive(const u8 *data, unsigned int len, unsigned int linear,
			      unsigned int headroom)
{
	static const u16 protocols[] = { ETH_P_MPLS_UC, ETH_P_MPLS_UC, ETH_P_IP, ETH_P_IPV6 };
	struct net_device *dev = setting.by_tunnel || setting.headend ? &tunnel : &ethernet;
	int hlen = LL_RESERVED_SPACE(dev);
	struct sk_buff *skb = skb_make(data, len, min(linear, len), headroom + hlen);

	skb->dev = dev;
	skb->protocol = htons(protocols[setting.headend]);
	skb->vlan_present = setting.tagged && !setting.headend;
	skb->vlan_tci = setting.vlan;
	memset(skb->cb, skb_world.junk, sizeof(skb->cb));
	skb_set_mac_header(skb, -hlen);
	skb_reset_network_header(skb);
	if (hlen)
		*eth_hdr(skb) = (struct ethhdr){ { 2 }, { 2, 9 }, skb->protocol };
	return skb;
}

static void enter(const struct mprot_lsp *lsp, struct sk_buff *skb)
{
	if (!mprot_shortcut_enter(&router, lsp, skb))
		mprot_forward_enter(&router, lsp, skb);
}

static void forward(struct sk_buff *skb)
{
	static const struct mprot_drops none;

	router_reset(setting.listener);
	router.misconnected = setting.misconnected;
	router.net->mpls.ip_ttl_propagate = setting.propagate_ttl;
	memset(&outcome, 0, sizeof(outcome));

	if (setting.headend)
		enter(router_headend(setting.which), skb);
	else if ((setting.listener ? mprot_express_punting_hook : mprot_express_hook)(&router, skb, NULL) ==
		 NF_ACCEPT)
		netif_rx(skb);

	/* No packet vanishes uncounted. */
	outcome.drops = *router.drops;
	REQUIRE(outcome.packets || memcmp(&outcome.drops, &none, sizeof(none)));
	REQUIRE(!router.lock);
}

static u64 hash_all(const struct sk_buff *skb)
{
	u64 sum = hash(skb->protocol, skb->head, skb_headroom(skb) + skb_headlen(skb));

	return hash(sum, skb->frag_data, skb->data_len);
}

/* Returns false if an allocation failed. */
static bool forward_awkwardly(const u8 *data, size_t size)
{
	struct sk_buff *skb = arrive(data, size, setting.linear, setting.headroom);
	struct sk_buff *clone = setting.cloned ? shim_clone(skb) : NULL;
	struct sk_buff *shared = setting.shared ? skb : NULL;
	u64 before = hash_all(skb);

	skb->users += setting.shared;
	skb->ip_summed = setting.needs_checksum ? CHECKSUM_PARTIAL : 0;
	skb_world.fail_in = setting.fail_in;
	forward(skb);

	/* Whoever else holds the packet finds it as it came. */
	REQUIRE(!clone || hash_all(clone) == before);
	REQUIRE(!shared || hash_all(shared) == before);
	kfree_skb(clone);
	kfree_skb(shared);
	return !setting.fail_in || skb_world.fail_in;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct outcome plain;

	if (size < sizeof(setting) || size > MAX_PACKET)
		return 0;
	memcpy(&setting, data, sizeof(setting));
	data += sizeof(setting);
	size -= sizeof(setting);
	input = data;

	skb_world = (struct skb_world){ .junk = 0x55 };
	forward(arrive(data, size, size, 64));
	memcpy(&plain, &outcome, sizeof(plain));

	skb_world.junk = 0xaa;
	if (forward_awkwardly(data, size))
		REQUIRE(!memcmp(&outcome, &plain, sizeof(plain)));
	REQUIRE(!skb_world.live);
	return 0;
}
