// SPDX-License-Identifier: GPL-2.0-only

#include <linux/jhash.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "datapath/leg.h"
#include "datapath/spread.h"

/* Stock MPLS looks no deeper, and a flow must not move when its label gets a binding. */
#define HASHED_LABELS	4

static u32 hash_payload(const struct sk_buff *skb, int offset, u32 hash)
{
	const struct ipv6hdr *v6;
	const struct iphdr *v4;
	struct ipv6hdr buffer;

	v4 = skb_header_pointer(skb, offset, sizeof(*v4), &buffer);
	if (v4 && v4->version == 4)
		return jhash_3words(ntohl(v4->saddr), ntohl(v4->daddr), v4->protocol, hash);

	v6 = v4 && v4->version == 6 ? skb_header_pointer(skb, offset, sizeof(*v6), &buffer) : NULL;
	if (!v6)
		return hash;
	hash = __ipv6_addr_jhash(&v6->daddr, __ipv6_addr_jhash(&v6->saddr, hash));
	return jhash_1word(v6->nexthdr, hash);
}

/* RFC 6790, section 4.3: reserved labels do not count, and nothing beneath an entropy label. */
u32 mprot_flow_hash(const struct sk_buff *skb, int offset)
{
	int end = offset + HASHED_LABELS * MPROT_LSE_LEN;
	bool has_entropy = false;
	u32 hash = 0;

	if (skb->protocol != htons(ETH_P_MPLS_UC))
		return hash_payload(skb, offset, hash);

	while (offset < end) {
		__be32 buffer, *entry = skb_header_pointer(skb, offset, sizeof(buffer), &buffer);
		u32 label;

		if (!entry)
			break;
		label = mprot_lse_label(ntohl(*entry));
		offset += MPROT_LSE_LEN;
		if (mprot_label_is_ordinary(label)) {
			hash = jhash_1word(label, hash);
			if (has_entropy)
				break;
		}
		has_entropy |= label == MPLS_LABEL_ENTROPY;
		if (mprot_lse_is_bottom(ntohl(*entry)))
			return hash_payload(skb, offset, hash);
	}
	return hash;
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

static struct mprot_path *pick(struct mprot_group *group, u32 hash)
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
	struct mprot_path *tried = NULL, *path = pick(group, hash);
	int rounds = MPROT_MAX_PATHS;

	while (path && path != tried && rounds-- && unlikely(!mprot_path_has_carrier(path)) &&
	       !(READ_ONCE(path->obj.condition) & MPROT_FAULT_LINK)) {
		mprot_group_poll(group, path);
		tried = path;
		path = pick(group, hash);
	}
	return path;
}
