// SPDX-License-Identifier: GPL-2.0-only

#include <linux/icmp.h>
#include <net/dst_metadata.h>
#include <net/icmp.h>
#include <net/ip.h>
#include <net/ip_tunnels.h>

#include "core/compat.h"
#include "datapath/forward.h"
#include "datapath/mtu.h"
#include "datapath/sequence.h"

/* Local paths that branch and loop could make the walk endless. */
#define MAX_STEPS	(MPROT_MAX_BRANCHES * MPROT_MAX_PATHS * 4)

/* The labels that a packet has gained here, in runs. What it came with is not known. */
struct gained {
	const u32 *labels;
	unsigned int n;
	const struct gained *beneath;
};

struct walk {
	struct mprot_net *mn;
	struct mprot_mtu_basis *basis;
	int room;
	int steps;
};

static void walk_binding(struct walk *walk, const struct mprot_lsp *lsp,
			 const struct gained *beneath, int bytes, int rounds);

static void leave_by(struct walk *walk, unsigned int mtu, int bytes)
{
	walk->room = min(walk->room, (int)min_t(unsigned int, mtu, ETH_MAX_MTU) - bytes);
}

/* Takes the top label off @stack, and returns false if there is none. */
static bool pop(struct gained *stack, u32 *label)
{
	while (!stack->n && stack->beneath)
		*stack = *stack->beneath;
	if (!stack->n)
		return false;

	*label = *stack->labels++;
	stack->n--;
	return true;
}

/*
 * Returns whether the packet comes back through the loopback device, less that label.
 * Until there is a route, or if it comes back with others, the guess is a common Ethernet.
 */
static bool walk_route(struct walk *walk, u32 label, int bytes)
{
	const struct mprot_route *route = mprot_route_find(walk->mn, label);
	bool returns = false;
	u32 i;

	if (IS_ERR_OR_NULL(route)) {
		leave_by(walk, ETH_DATA_LEN, bytes + MPROT_LSE_LEN);
		return false;
	}

	for (i = 0; i < route->n_hops && walk->steps++ < MAX_STEPS; i++) {
		struct net_device *dev = __dev_get_by_index(walk->mn->net, route->hops[i].ifindex);
		int added = route->hops[i].n_labels * MPROT_LSE_LEN;

		if (!dev)
			continue;
		if (!(dev->flags & IFF_LOOPBACK))
			leave_by(walk, dev->mtu, bytes + added);
		else if (added)
			leave_by(walk, ETH_DATA_LEN, bytes + added);
		else
			returns = true;
	}
	return returns;
}

/* A packet with no label left is IP's, which minds the MTU itself. */
static void walk_local(struct walk *walk, struct gained stack, int bytes, int rounds)
{
	u32 label;

	while (pop(&stack, &label)) {
		const struct mprot_lsp *lsp = mprot_label_lookup(&walk->mn->labels, label);

		bytes -= MPROT_LSE_LEN;
		if (mprot_label_is_explicit_null(label))
			continue;

		walk->basis->chained = true;
		if (lsp && mprot_lsp_applies(lsp))
			return walk_binding(walk, lsp, &stack, bytes, rounds + 1);
		if (!walk_route(walk, label, bytes))
			return;
	}
}

/* The label that an action puts beneath its own, having taken any that it replaces off @stack. */
static const u32 *inner_label(const struct mprot_action *action, struct gained *stack)
{
	const struct mprot_label_pair *pair;
	u32 label;

	if (action->inner == MPROT_INNER_PUSH)
		return &action->inner_label;
	if (action->inner == MPROT_INNER_KEEP || !pop(stack, &label))
		return NULL;
	if (action->inner == MPROT_INNER_SWAP)
		return &action->inner_label;

	pair = mprot_action_find(action, label);
	return pair ? &pair->to : NULL;
}

static void walk_leg(struct walk *walk, const struct mprot_action *action,
		     const struct mprot_path_setup *path, struct gained stack, int bytes, int rounds)
{
	struct gained inner = { .beneath = &stack };

	bytes += mprot_action_depth(action) * MPROT_LSE_LEN;
	if (path->link)
		return leave_by(walk, path->link->mtu, bytes + path->conf.hop.push.n * MPROT_LSE_LEN);

	inner.labels = inner_label(action, &stack);
	inner.n = !!inner.labels;
	walk_local(walk, (struct gained){ action->labels, action->n_labels, &inner }, bytes, rounds);
}

/* @bytes is what the packet has gained, without the binding's own label. */
static void walk_binding(struct walk *walk, const struct mprot_lsp *lsp,
			 const struct gained *beneath, int bytes, int rounds)
{
	const struct mprot_branch *branch;
	int i;

	if (rounds > MPROT_MAX_ROUNDS)
		return;

	mprot_for_each_branch(branch, lsp) {
		const struct mprot_group_conf *group = mprot_group_conf(branch->group);
		int word = group->duplicate && group->sequence ? MPROT_CW_LEN : 0;

		if (walk->steps < MAX_STEPS)
			walk->basis->uses(walk->basis, branch->group);
		for (i = 0; i < group->n_paths && walk->steps++ < MAX_STEPS; i++) {
			const struct mprot_action *action = mprot_branch_action(branch, group->paths[i]);

			if (action->type == MPROT_ACTION_TYPE_DROP)
				continue;
			if (action->type != MPROT_ACTION_TYPE_KERNEL)
				walk_leg(walk, action, mprot_path_setup(group->paths[i]), *beneath,
					 bytes + word, rounds);
			else if (walk_route(walk, lsp->label, bytes))
				walk_local(walk, *beneath, bytes, rounds);
		}
	}
}

unsigned int mprot_mtu_room(struct mprot_net *mn, const struct mprot_lsp *lsp,
			    struct mprot_mtu_basis *basis)
{
	struct walk walk = { .mn = mn, .basis = basis, .room = ETH_MAX_MTU };

	basis->chained = false;
	rcu_read_lock();
	walk_binding(&walk, lsp, &(struct gained){}, 0, 1);
	rcu_read_unlock();
	return max(walk.room, ETH_MIN_MTU);
}

struct sk_buff *mprot_segments(struct mprot_net *mn, struct sk_buff *skb)
{
	struct sk_buff *packets;

	if (!skb_is_gso(skb))
		return skb;

	packets = skb_gso_segment(skb, 0);
	if (IS_ERR_OR_NULL(packets)) {
		mprot_drop(mn, skb, MPROT_DROP_NO_MEMORY);
		return NULL;
	}
	consume_skb(skb);
	return packets;
}

static void fragment(struct mprot_net *mn, struct sk_buff *skb, unsigned int room,
		     int (*output)(struct net *net, struct sock *sk, struct sk_buff *skb))
{
	struct sk_buff *next, *packets = mprot_segments(mn, skb);

	skb_list_walk_safe(packets, skb, next) {
		skb_mark_not_on_list(skb);
		memset(IPCB(skb), 0, sizeof(*IPCB(skb)));
		IPCB(skb)->frag_max_size = room;
		if (skb->len <= room)
			output(mn->net, skb->sk, skb);
		else if (ip_do_fragment(mn->net, skb->sk, skb, output))
			mprot_count_drop(mn, MPROT_DROP_NO_MEMORY);
	}
}

bool mprot_mtu_enforce(struct mprot_net *mn, struct sk_buff *skb, unsigned int room,
		       int (*output)(struct net *net, struct sock *sk, struct sk_buff *skb))
{
	if (skb->protocol != htons(ETH_P_IP) || skb->len <= room ||
	    (skb_is_gso(skb) && skb_gso_validate_network_len(skb, room)))
		return false;
	/* Both need the route, so it has to have come by way of IP. */
	if (!skb_valid_dst(skb) || skb_dst(skb)->ops->family != AF_INET || skb_shared(skb) ||
	    !pskb_inet_may_pull(skb))
		return false;

	if (!(ip_hdr(skb)->frag_off & htons(IP_DF))) {
		fragment(mn, skb, room, output);
		return true;
	}

	skb_dst_update_pmtu_no_confirm(skb, room);
	icmp_ndo_send(skb, ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, htonl(room));
	mprot_drop(mn, skb, MPROT_DROP_MTU);
	return true;
}
