// SPDX-License-Identifier: GPL-2.0-only

#include <linux/bpf-cgroup.h>
#include <linux/icmpv6.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <net/ip.h>

#include "core/hooks.h"
#include "datapath/divert.h"
#include "datapath/leg.h"
#include "datapath/mtu.h"
#include "datapath/siblings.h"
#include "model/calm.h"
#include "model/ingress.h"

/* The most that a stock route pushes. */
#define MAX_ROUTE_LABELS	30

/* How a packet leaves. */
struct detour {
	struct mprot_gateway hop;		/* whose route's labels it gets */
	const struct mprot_path *path;
	const struct mprot_action *action;	/* for above those; NULL if it has none */
	u8 replaced;				/* labels of the route that the action stands for */
};

static struct mprot_ingress_setup *ingress_of(struct mprot_net *mn, const struct mprot_gateway *hop)
{
	u32 top = hop->encap && hop->encap->labels ? hop->encap->label[0] : 0;
	struct mprot_ingress_setup *ingress = NULL;

	if (mprot_label_is_ordinary(top))
		ingress = mprot_ingress_find(mn, hop->dev, &hop->via, top);
	return ingress ?: mprot_ingress_find(mn, hop->dev, &hop->via, 0);
}

static bool leads_to(const struct mprot_path *path, const struct mprot_gateway *hop)
{
	const struct mprot_path_setup *setup = rcu_dereference(path->setup);

	return setup->link && rcu_access_pointer(setup->link->dev) == hop->dev &&
	       mprot_path_leads_to(setup, &hop->via);
}

/* Where @group sends @skb. If it shares load, that is @hop for as long as that carries any. */
static const struct mprot_path *path_for(struct mprot_group *group, const struct sk_buff *skb,
					 const struct mprot_gateway *hop)
{
	const struct mprot_group_setup *setup = rcu_dereference(group->setup);
	const struct mprot_path *path;
	unsigned int i;

	if (!setup->conf.n_shared)
		return mprot_active_path(group);

	/* A hash that is a member's number stands for that member, and has its carrier looked at. */
	for (i = 0; i < setup->conf.n_shared; i++)
		if (leads_to(setup->conf.paths[i], hop) &&
		    mprot_spread_path(group, i) == setup->conf.paths[i])
			return setup->conf.paths[i];
	path = mprot_spread_path(group, mprot_flow_hash(skb, 0));
	return path ?: mprot_active_path(group);
}

static bool is_in_use(const struct mprot_path *path, const struct mprot_gateway *hop,
		      const struct mprot_group *group)
{
	return path && leads_to(path, hop) && mprot_group_relies_on(group, path);
}

struct search {
	struct mprot_net *mn;
	const struct sk_buff *skb;
	struct detour *best;
	u32 hash;
	u32 found;
};

static void see_sibling(void *ctx, unsigned int i, const struct mprot_gateway *hop)
{
	struct search *s = ctx;
	const struct mprot_ingress_setup *ingress = ingress_of(s->mn, hop);
	struct mprot_group *group = ingress ? ingress->lsp->branches->group : NULL;
	const struct mprot_path *path = group ? path_for(group, s->skb, hop) : NULL;

	if (!is_in_use(path, hop, group))
		return;
	s->found |= BIT(i);
	if (mprot_flow_prefers(s->hash, s->found) == i)
		*s->best = (struct detour){ .hop = *hop, .path = path };
}

static noinline bool find_sibling(struct mprot_net *mn, const struct sk_buff *skb,
				  const struct mprot_gateway *own, struct detour *detour)
{
	struct search s = { .mn = mn, .skb = skb, .best = detour, .hash = mprot_flow_hash(skb, 0) };

	mprot_visit_siblings(mn->net, skb, own, see_sibling, &s);
	return s.found;
}

static u8 ip_ttl(const struct sk_buff *skb)
{
	return skb->protocol == htons(ETH_P_IP) ? ip_hdr(skb)->ttl : ipv6_hdr(skb)->hop_limit;
}

/*
 * LDP, for one, drops what a neighbour sends with less than the full TTL (RFC 6720). Such a
 * session would not survive a drain, or a wait to restore, if it took the long way round.
 */
static bool needs_the_link(const struct sk_buff *skb, const struct mprot_gateway *hop,
			   const struct mprot_group *group)
{
	const struct mprot_group_conf *conf = &rcu_dereference(group->setup)->conf;
	unsigned int i;

	if (hop->encap || ip_ttl(skb) != U8_MAX)
		return false;

	for (i = 0; i < mprot_group_n_working(conf); i++)
		if (leads_to(conf->paths[i], hop))
			return !(READ_ONCE(conf->paths[i]->obj.condition) & MPROT_FAULTS) &&
			       mprot_path_has_carrier(conf->paths[i]);
	return false;
}

/* Returns false if @skb is for its route. */
static bool find_detour(struct mprot_net *mn, const struct sk_buff *skb, struct detour *detour)
{
	const struct mprot_ingress_setup *ingress;
	const struct mprot_branch *branch;
	const struct mprot_path *path;
	struct mprot_gateway hop;

	/* A VRF's device passes its packets by here too, before their own does. */
	if (!mprot_gateway_of(skb, &hop) || hop.dev != skb->dev)
		return false;
	ingress = ingress_of(mn, &hop);
	if (!ingress)
		return false;

	branch = ingress->lsp->branches;
	path = path_for(branch->group, skb, &hop);
	if (likely(is_in_use(path, &hop, branch->group)) || needs_the_link(skb, &hop, branch->group))
		return false;

	if (ingress->conf.label || !find_sibling(mn, skb, &hop, detour)) {
		if (!path || leads_to(path, &hop) || !rcu_dereference(path->setup)->link)
			return false;
		*detour = (struct detour){ hop, path, mprot_branch_action(branch, path),
					   !!ingress->conf.label };
	}
	if (jiffies - READ_ONCE(ingress->link->diverted_at))
		WRITE_ONCE(ingress->link->diverted_at, jiffies);
	return true;
}

/* As the route would have it. */
static u8 label_ttl(const struct net *net, const struct sk_buff *skb,
		    const struct mpls_iptunnel_encap *encap)
{
	enum { BY_SYSCTL, PROPAGATE, OWN_TTL } how = encap ? encap->ttl_propagate : BY_SYSCTL;

	if (how == OWN_TTL)
		return encap->default_ttl;
	if (how == BY_SYSCTL && !mprot_ttl_propagates(net))
		return READ_ONCE(net->mpls.default_ttl);
	return ip_ttl(skb);
}

static unsigned int route_labels(const struct detour *detour)
{
	const struct mpls_iptunnel_encap *encap = detour->hop.encap;

	return encap ? min_t(unsigned int, encap->labels, MAX_ROUTE_LABELS) - detour->replaced : 0;
}

static void send(struct mprot_net *mn, struct sk_buff *skb, const struct detour *detour)
{
	struct mprot_arrival arrival = { mn, label_ttl(mn->net, skb, detour->hop.encap), .bottom = true };
	u32 labels[MPROT_MAX_LABELS + MAX_ROUTE_LABELS];
	struct mprot_action action = { .labels = labels, .type = MPROT_ACTION_TYPE_AS };
	struct mprot_leg leg = { detour->path, rcu_dereference(detour->path->setup), &action };

	if (detour->action) {
		action.type = detour->action->type;
		action.n_labels = detour->action->n_labels;
		memcpy(labels, detour->action->labels, action.n_labels * sizeof(*labels));
	}
	if (detour->hop.encap)
		memcpy(labels + action.n_labels, detour->hop.encap->label + detour->replaced,
		       route_labels(detour) * sizeof(*labels));
	action.n_labels += route_labels(detour);

	/* A replace may just have made it a local path. */
	if (!leg.setup->link)
		return mprot_drop(mn, skb, MPROT_DROP_NO_CARRIER);

	/* Segmentation finds the end of the labels by these. */
	skb_set_inner_protocol(skb, skb->protocol);
	skb_reset_inner_network_header(skb);
	skb_forward_csum(skb);
	skb_dst_drop(skb);
	mprot_leg_take(&arrival, skb, &leg);
}

/* The group may have moved again since the packet was cut up. */
static int send_piece(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	struct detour detour;

	if (!find_detour(mprot_net(net), skb, &detour))
		return dst_output(net, sk, skb);
	send(mprot_net(net), skb, &detour);
	return 0;
}

/* The longest IP packet that fits. */
static unsigned int room_on(const struct detour *detour)
{
	const struct mprot_path_setup *setup = rcu_dereference(detour->path->setup);
	const struct net_device *dev = setup->link ? rcu_dereference(setup->link->dev) : NULL;
	unsigned int labels = setup->conf.hop.push.n + route_labels(detour) +
			      (detour->action ? detour->action->n_labels : 0);

	return dev ? max_t(int, READ_ONCE(dev->mtu) - labels * MPROT_LSE_LEN, IPV4_MIN_MTU) : UINT_MAX;
}

/* As mprot_mtu_enforce(). Only a packet's own source may fragment it. */
static bool enforce_mtu6(struct mprot_net *mn, struct sk_buff *skb, unsigned int room)
{
	if (skb->protocol != htons(ETH_P_IPV6) || room < IPV6_MIN_MTU || mprot_fits(skb, room))
		return false;

	if (skb->ignore_df && !skb_is_gso(skb)) {
		IP6CB(skb)->frag_max_size = min(room, ip6_skb_dst_mtu(skb));
		if (mprot_ip6_fragment(mn->net, skb, send_piece))
			mprot_count_drop(mn, MPROT_DROP_MTU);
	} else {
		icmpv6_send(skb, ICMPV6_PKT_TOOBIG, 0, room);
		mprot_drop(mn, skb, MPROT_DROP_MTU);
	}
	return true;
}

static void send_or_refuse(struct mprot_net *mn, struct sk_buff *skb, const struct detour *detour)
{
	unsigned int room = room_on(detour);

	if (!mprot_mtu_enforce(mn, skb, room, send_piece) && !enforce_mtu6(mn, skb, room))
		send(mn, skb, detour);
}

/* A tunnel's offloads use the fields that labels need, so they are done with first. */
static void divert(struct mprot_net *mn, struct sk_buff *skb, const struct detour *detour)
{
	struct sk_buff *next, *packets;

	if (!skb->encapsulation)
		return send_or_refuse(mn, skb, detour);

	packets = mprot_segments(mn, skb);
	skb_list_walk_safe(packets, skb, next) {
		skb_mark_not_on_list(skb);
		skb->encapsulation = 0;
		if (skb->ip_summed == CHECKSUM_PARTIAL && skb_checksum_help(skb))
			mprot_drop(mn, skb, MPROT_DROP_NO_MEMORY);
		else
			send_or_refuse(mn, skb, detour);
	}
}

static unsigned int mprot_divert_hook(void *priv, struct sk_buff *skb,
				      const struct nf_hook_state *state);

/* What would have come between here and the route: connection tracking, and a cgroup's filter. */
static noinline void take(struct mprot_net *mn, struct sk_buff *skb, const struct nf_hook_state *state,
			  const struct detour *detour)
{
	struct sock *sk = state->sk;
	int verdict;

	if (!mprot_pass_later_hooks(mprot_divert_hook, state, skb))
		return;

	verdict = BPF_CGROUP_RUN_PROG_INET_EGRESS(sk, skb);
	if (verdict != NET_XMIT_SUCCESS && verdict != NET_XMIT_CN)
		return kfree_skb_reason(skb, SKB_DROP_REASON_BPF_CGROUP_EGRESS);

	local_bh_disable();
	divert(mn, skb, detour);
	local_bh_enable();
}

static noinline unsigned int look_up(struct mprot_net *mn, struct sk_buff *skb,
				     const struct nf_hook_state *state)
{
	struct detour detour;

	if (likely(!find_detour(mn, skb, &detour)))
		return NF_ACCEPT;

	take(mn, skb, state, &detour);
	return NF_STOLEN;
}

static unsigned int mprot_divert_hook(void *priv, struct sk_buff *skb,
				      const struct nf_hook_state *state)
{
	return likely(mprot_is_calm(priv, state->out)) ? NF_ACCEPT : look_up(priv, skb, state);
}

static const struct nf_hook_ops divert_hooks[] = {
	{
		.hook = mprot_divert_hook,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_POST_ROUTING,
		.priority = NF_IP_PRI_LAST,
	}, {
		.hook = mprot_divert_hook,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_POST_ROUTING,
		.priority = NF_IP6_PRI_LAST,
	},
};

int mprot_divert_begin(struct mprot_net *mn)
{
	int i, ret;

	if (mn->diverting)
		return 0;

	static_assert(sizeof(mn->divert_hooks) == sizeof(divert_hooks));
	for (i = 0; i < ARRAY_SIZE(divert_hooks); i++) {
		mn->divert_hooks[i] = divert_hooks[i];
		mn->divert_hooks[i].priv = mn;
	}
	ret = nf_register_net_hooks(mn->net, mn->divert_hooks, ARRAY_SIZE(divert_hooks));
	mn->diverting = !ret;
	return ret;
}

void mprot_divert_review(struct mprot_net *mn)
{
	unsigned long id = 0;

	if (!mn->diverting || xa_find(&mn->objects[MPROT_KIND_INGRESS], &id, ULONG_MAX, XA_PRESENT))
		return;

	nf_unregister_net_hooks(mn->net, mn->divert_hooks, ARRAY_SIZE(divert_hooks));
	mn->diverting = false;
}
