// SPDX-License-Identifier: GPL-2.0-only

#include <linux/jhash.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "datapath/leg.h"
#include "datapath/spread.h"

/* Stock MPLS looks no deeper, and a flow must not move when its label gets a binding. */
#define HASHED_LABELS	4
/* All that is hashed lies within this. */
#define HASHED_BYTES	(HASHED_LABELS * MPROT_LSE_LEN + sizeof(struct ipv6hdr))

static __always_inline u32 hash_payload(const u8 *data, unsigned int len, u32 hash)
{
	const struct ipv6hdr *v6 = (const struct ipv6hdr *)data;
	const struct iphdr *v4 = (const struct iphdr *)data;

	if (len >= sizeof(*v4) && v4->version == 4)
		return jhash_3words(ntohl(v4->saddr), ntohl(v4->daddr), v4->protocol, hash);
	if (len < sizeof(*v6) || v6->version != 6)
		return hash;

	hash = __ipv6_addr_jhash(&v6->daddr, __ipv6_addr_jhash(&v6->saddr, hash));
	return jhash_1word(v6->nexthdr, hash);
}

/* RFC 6790, section 4.3: reserved labels do not count, and nothing beneath an entropy label. */
static u32 hash_bytes(const u8 *data, unsigned int len, bool labelled)
{
	unsigned int labels = HASHED_LABELS;
	bool has_entropy = false;
	u32 hash = 0;

	while (labelled) {
		u32 lse, label;

		if (!labels-- || len < MPROT_LSE_LEN)
			return hash;
		lse = ntohl(*(const __be32 *)data);
		label = mprot_lse_label(lse);
		data += MPROT_LSE_LEN;
		len -= MPROT_LSE_LEN;
		if (label >= MPLS_LABEL_FIRST_UNRESERVED) {
			hash = jhash_1word(label, hash);
			if (has_entropy)
				return hash;
		}
		has_entropy |= label == MPLS_LABEL_ENTROPY;
		labelled = !mprot_lse_is_bottom(lse);
	}
	return hash_payload(data, len, hash);
}

static noinline u32 hash_paged(const struct sk_buff *skb, int offset, unsigned int len, bool labelled)
{
	u8 buffer[HASHED_BYTES] __aligned(4);

	return skb_copy_bits(skb, offset, buffer, len) ? 0 : hash_bytes(buffer, len, labelled);
}

u32 mprot_flow_hash(const struct sk_buff *skb, int offset)
{
	unsigned int len = min_t(unsigned int, skb->len - offset, HASHED_BYTES);
	bool labelled = skb->protocol == htons(ETH_P_MPLS_UC);

	if (unlikely(skb_headlen(skb) < offset + len))
		return hash_paged(skb, offset, len, labelled);
	return hash_bytes(skb->data + offset, len, labelled);
}

/* Rendezvous hashing: each candidate draws a lot for the flow, and the highest has it. */
unsigned int mprot_flow_prefers(u32 hash, u32 candidates)
{
	unsigned int best = __ffs(candidates);
	u32 highest = 0;

	for (; candidates; candidates &= candidates - 1) {
		u32 lot = jhash_1word(__ffs(candidates), hash);

		if (lot > highest) {
			best = __ffs(candidates);
			highest = lot;
		}
	}
	return best;
}

struct mprot_path *mprot_spread_pick(struct mprot_group *group, u32 hash)
{
	const struct mprot_group_setup *setup = rcu_dereference(group->setup);
	u32 carrying = mprot_group_carrying(group->obj.mn, group, setup);
	unsigned int own;

	if (!carrying)
		return NULL;
	own = hash % setup->conf.n_shared;
	return setup->conf.paths[carrying & BIT(own) ? own : mprot_flow_prefers(hash, carrying)];
}

/* As in mprot_switch_on_carrier(), the packet that finds a loss of carrier makes the switch. */
struct mprot_path *mprot_spread_path(struct mprot_group *group, u32 hash)
{
	struct mprot_path *tried = NULL, *path = mprot_spread_pick(group, hash);
	int rounds = MPROT_MAX_PATHS;

	while (path && path != tried && rounds-- && unlikely(!mprot_path_has_carrier(path)) &&
	       !(READ_ONCE(path->obj.condition) & MPROT_FAULT_LINK)) {
		mprot_group_poll(group, path);
		tried = path;
		path = mprot_spread_pick(group, hash);
	}
	return path;
}
