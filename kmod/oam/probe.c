// SPDX-License-Identifier: GPL-2.0-only

#include <linux/log2.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <linux/random.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "core/quota.h"
#include "core/state.h"
#include "dev/gach.h"
#include "dev/udp.h"
#include "oam/probe.h"

/* RFC 7746, section 3 */
struct message {
	struct udphdr udp;
	__be64 session;
} __packed;

#define FIRST_DYNAMIC_PORT	49152

/* The way back may be repaired a little later than the way there. After so many, gaps double. */
#define QUICK_EXTRAS		8
#define QUICK_GAP		MPROT_MIN_PROBE_INTERVAL

static void send_probe(struct mprot_probe *probe)
{
	const struct mprot_trigger_conf *conf = &probe->trigger->conf;
	struct mprot_neigh *neigh = probe->trigger->parts.neigh;
	__be64 session = cpu_to_be64(probe->session);
	struct sk_buff *skb = mprot_control_alloc(neigh, sizeof(session));
	u16 protocol;

	if (!skb)
		return;

	skb_put_data(skb, &session, sizeof(session));
	protocol = mprot_udp_push(skb, conf->src.family ? &conf->src : &conf->from, &conf->from,
				  probe->port, MPROT_SELF_PING_PORT);
	mprot_control_push_labels(skb, &conf->hop.push, true);
	mprot_control_address(skb, neigh, conf->hop.push.n ? ETH_P_MPLS_UC : protocol);
	mprot_outbox_add(neigh->link->mn, skb);
	probe->tx_packets++;
}

/*
 * Up to an eighth early or late, or triggers that were made together would send in bursts. But
 * on a grid of about a thousandth of the interval, so that many need few ticks of the clock.
 */
static u64 next_due(const struct mprot_trigger *trigger)
{
	u32 interval = trigger->conf.interval;
	u64 delay = mprot_ns(interval - interval / 8 + get_random_u32() % (interval / 4));
	u64 grid_ns = rounddown_pow_of_two(interval);

	return round_down(trigger->obj.mn->now + delay, grid_ns);
}

/* Extra probes are not missed: they fail nothing. False once it is time for the usual pace. */
static bool send_extra(struct mprot_probe *probe)
{
	struct mprot_trigger *trigger = probe->trigger;
	u64 gap = (u64)QUICK_GAP << max(probe->extras - QUICK_EXTRAS, 0);

	if (!trigger->rechecking || 2 * gap > trigger->conf.interval)
		return false;

	probe->extras++;
	send_probe(probe);
	mprot_timer_set(trigger->obj.mn, &probe->timer, trigger->obj.mn->now + mprot_ns(gap));
	return true;
}

/* It counts probes and not time, so a stall of our own loses none. */
static void probe_expire(struct mprot_timer *timer)
{
	struct mprot_probe *probe = container_of(timer, struct mprot_probe, timer);
	struct mprot_trigger *trigger = probe->trigger;

	if (send_extra(probe))
		return;

	if (probe->missed < trigger->conf.multiplier)
		probe->missed++;
	else if (trigger->obj.condition & MPROT_UNVERIFIED)
		mprot_trigger_report(trigger, MPROT_UNVERIFIED | MPROT_UNANSWERED,
				     MPROT_CAUSE_PROBE_UNANSWERED);
	else
		mprot_trigger_report(trigger, MPROT_FAULT_PROBE, MPROT_CAUSE_PROBE_LOST);

	send_probe(probe);
	mprot_timer_set(trigger->obj.mn, timer, next_due(trigger));
}

static struct mprot_listener *find_session(struct mprot_net *mn, u64 session)
{
	struct mprot_key key = { .type = MPROT_LISTEN_PROBE, .id = lower_32_bits(session) };

	return mprot_listener_first(mn, &key);
}

/* Whatever is not one of our probes is left alone. */
static unsigned int receive(struct net *net, struct sk_buff *skb, int offset)
{
	struct mprot_net *mn = mprot_net(net);
	struct mprot_listener *listener;
	struct mprot_trigger *trigger;
	struct message msg;
	bool ours;

	if (skb_copy_bits(skb, offset, &msg, sizeof(msg)) ||
	    msg.udp.dest != htons(MPROT_SELF_PING_PORT))
		return NF_ACCEPT;
	listener = find_session(mn, be64_to_cpu(msg.session));
	if (!listener)
		return NF_ACCEPT;

	mprot_state_lock(mn);
	trigger = listener->trigger;
	ours = trigger && mprot_probe(trigger)->session == be64_to_cpu(msg.session);
	if (ours) {
		mprot_probe(trigger)->missed = 0;
		WRITE_ONCE(trigger->rechecking, false);
		mprot_probe(trigger)->rx_packets++;
		mprot_trigger_report(trigger, MPROT_VERIFIED, MPROT_CAUSE_PROBE_BACK);
	}
	mprot_state_unlock(mn);

	if (!ours)
		return NF_ACCEPT;
	consume_skb(skb);
	return NF_STOLEN;
}

static unsigned int mprot_probe_hook4(void *priv, struct sk_buff *skb,
				      const struct nf_hook_state *state)
{
	const struct iphdr *ip = ip_hdr(skb);

	if (likely(ip->tot_len != htons(sizeof(*ip) + sizeof(struct message))) ||
	    ip->protocol != IPPROTO_UDP || ip_hdrlen(skb) != sizeof(*ip) || ip_is_fragment(ip))
		return NF_ACCEPT;
	return receive(state->net, skb, skb_network_offset(skb) + sizeof(*ip));
}

static unsigned int mprot_probe_hook6(void *priv, struct sk_buff *skb,
				      const struct nf_hook_state *state)
{
	const struct ipv6hdr *ip = ipv6_hdr(skb);

	if (likely(ip->payload_len != htons(sizeof(struct message))) || ip->nexthdr != IPPROTO_UDP)
		return NF_ACCEPT;
	return receive(state->net, skb, skb_network_offset(skb) + sizeof(*ip));
}

/*
 * Routing would drop a probe, whose source is our own address. And connection tracking would
 * keep an entry for each, so they are taken before that too, but after the "raw" filters.
 */
static const struct nf_hook_ops probe_hooks[] = {
	{
		.hook = mprot_probe_hook4,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP_PRI_CONNTRACK - 1,
	}, {
		.hook = mprot_probe_hook6,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP6_PRI_CONNTRACK - 1,
	},
};

static int probe_get(struct mprot_net *mn, const struct mprot_listener *listener)
{
	int ret = 0;

	if (!mn->n_probes)
		ret = nf_register_net_hooks(mn->net, probe_hooks, ARRAY_SIZE(probe_hooks));
	if (!ret)
		mn->n_probes++;
	return ret;
}

static void probe_put(struct mprot_net *mn, const struct mprot_listener *listener)
{
	if (!--mn->n_probes)
		nf_unregister_net_hooks(mn->net, probe_hooks, ARRAY_SIZE(probe_hooks));
}

/* RFC 7746, section 7: whoever could guess the session could forge a return. */
static int probe_init_state(struct mprot_net *mn, void *state)
{
	struct mprot_key key = { .type = MPROT_LISTEN_PROBE };
	struct mprot_probe *probe = state;

	rcu_read_lock();
	do {
		probe->session = get_random_u64();
	} while (find_session(mn, probe->session));
	rcu_read_unlock();

	key.id = lower_32_bits(probe->session);
	probe->by_session = mprot_listener_add(mn, &key);
	if (!probe->by_session)
		return -ENOMEM;

	probe->port = FIRST_DYNAMIC_PORT | get_random_u16();
	mprot_timer_init(&probe->timer, MPROT_TIMER_REPEAT, probe_expire);
	return 0;
}

static void probe_exit_state(struct mprot_net *mn, void *state)
{
	mprot_listener_del(mn, ((struct mprot_probe *)state)->by_session);
}

/* What came back by one way says nothing of another. */
static bool probe_continues(const struct mprot_trigger_conf *old,
			    const struct mprot_trigger_conf *new)
{
	return !memcmp(&old->hop, &new->hop, sizeof(new->hop)) &&
	       !memcmp(&old->from, &new->from, sizeof(new->from)) &&
	       !memcmp(&old->src, &new->src, sizeof(new->src));
}

static u32 probe_rate(const struct mprot_trigger_conf *conf)
{
	return mprot_per_second(conf->interval);
}

static void begin(struct mprot_trigger *trigger, enum mprot_cause cause)
{
	struct mprot_probe *probe = mprot_probe(trigger);

	probe->missed = 0;
	mprot_trigger_report(trigger, MPROT_UNVERIFIED, cause);
	probe_expire(&probe->timer);
}

static void probe_start(struct mprot_trigger *trigger, bool was_failed)
{
	mprot_probe(trigger)->trigger = trigger;
	mprot_probe(trigger)->by_session->trigger = trigger;
	begin(trigger, MPROT_CAUSE_CONFIG);
}

static void probe_forget(struct mprot_trigger *trigger)
{
	if (mprot_obj_failed(&trigger->obj))
		begin(trigger, MPROT_CAUSE_SET_CLEAR);
}

/*
 * Extra probes are outside the quota, and put off those that count. So they begin again only
 * once one has come back, however often groups switch.
 */
static void probe_recheck(struct mprot_trigger *trigger)
{
	if (trigger->rechecking)
		return;

	WRITE_ONCE(trigger->rechecking, true);
	mprot_probe(trigger)->extras = 0;
	send_extra(mprot_probe(trigger));
}

static void probe_reconfigure(struct mprot_trigger *trigger)
{
	mprot_timer_set(trigger->obj.mn, &mprot_probe(trigger)->timer, next_due(trigger));
}

static void probe_stop(struct mprot_trigger *trigger)
{
	mprot_probe(trigger)->by_session->trigger = NULL;
	WRITE_ONCE(trigger->rechecking, false);
	mprot_timer_stop(trigger->obj.mn, &mprot_probe(trigger)->timer);
}

const struct mprot_trigger_ops mprot_probe_trigger = {
	.state_size = sizeof(struct mprot_probe),
	.sends = true,
	.continues = probe_continues,
	.rate = probe_rate,
	.get = probe_get,
	.put = probe_put,
	.init_state = probe_init_state,
	.exit_state = probe_exit_state,
	.start = probe_start,
	.reconfigure = probe_reconfigure,
	.stop = probe_stop,
	.forget = probe_forget,
	.recheck = probe_recheck,
};
