/* SPDX-License-Identifier: GPL-2.0-only */
/* Every difference between the kernels that the module builds for. */
#ifndef _MPROT_COMPAT_H
#define _MPROT_COMPAT_H

#include <crypto/sha1.h>
#include <crypto/sha2.h>
#include <linux/hrtimer.h>
#include <linux/interrupt.h>
#include <linux/netdevice.h>
#include <linux/rcupdate.h>
#include <linux/version.h>
#include <linux/workqueue.h>
#include <net/ip6_fib.h>
#include <net/ip6_route.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 4, 10)
#include <net/gso.h>
#endif

/* While IPv6 could be a module, these were not exported, but reached through a table. */
#ifdef MPROT_HAVE_IPV6_STUBS
#include <net/ipv6_stubs.h>
#define MPROT_FIB6_LOOKUP	(ipv6_stub->fib6_lookup)
#define MPROT_IP6_FRAGMENT	(ipv6_stub->ipv6_fragment)
#else
#define MPROT_FIB6_LOOKUP	fib6_lookup
#define MPROT_IP6_FRAGMENT	ip6_fragment
#endif

static inline int mprot_fib6_lookup(struct net *net, struct flowi6 *flow, struct fib6_result *route)
{
	return MPROT_FIB6_LOOKUP(net, flow->flowi6_oif, flow, route, 0);
}

static inline int mprot_ip6_fragment(struct net *net, struct sk_buff *skb,
				     int (*output)(struct net *, struct sock *, struct sk_buff *))
{
	return MPROT_IP6_FRAGMENT(net, skb->sk, skb, output);
}

/* Only its function's name tells it from others. Link-time optimisation may add a suffix to that. */
static inline bool mprot_is_nexthop_notifier(const struct notifier_block *block)
{
	char name[32];

	snprintf(name, sizeof(name), "%ps", block->notifier_call);
	*strchrnul(name, '.') = '\0';
	return !strcmp(name, "nh_netdev_event");
}

#ifndef kfree_rcu_mightsleep
#define kfree_rcu_mightsleep(ptr) kvfree_rcu(ptr)
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

/*
 * An hrtimer whose function runs in softirq. Before 6.5, once ksoftirqd has been
 * woken, softirqs wait until it is scheduled, which a real-time task can put off
 * for as long as it likes. Only a tasklet gets them run at once, so there the
 * timer is a hard one that schedules a tasklet.
 */
struct mprot_soft_timer {
	struct hrtimer hrtimer;
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 5, 0)
	struct tasklet_struct tasklet;
	enum hrtimer_restart (*function)(struct hrtimer *hrtimer);
#endif
};

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 5, 0)
#define MPROT_SOFT_TIMER_MODE	HRTIMER_MODE_ABS

static inline enum hrtimer_restart mprot_soft_timer_fire(struct hrtimer *hrtimer)
{
	tasklet_hi_schedule(&container_of(hrtimer, struct mprot_soft_timer, hrtimer)->tasklet);
	return HRTIMER_NORESTART;
}

static inline void mprot_soft_timer_run(struct tasklet_struct *tasklet)
{
	struct mprot_soft_timer *timer = from_tasklet(timer, tasklet, tasklet);

	timer->function(&timer->hrtimer);
}
#else
#define MPROT_SOFT_TIMER_MODE	HRTIMER_MODE_ABS_SOFT
#endif

/* What @function returns is ignored. */
static inline void mprot_soft_timer_init(struct mprot_soft_timer *timer,
					 enum hrtimer_restart (*function)(struct hrtimer *))
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 5, 0)
	tasklet_setup(&timer->tasklet, mprot_soft_timer_run);
	timer->function = function;
	function = mprot_soft_timer_fire;
#endif
	hrtimer_setup(&timer->hrtimer, function, CLOCK_MONOTONIC, MPROT_SOFT_TIMER_MODE);
}

/* Its function must have no cause to start it again. */
static inline void mprot_soft_timer_cancel(struct mprot_soft_timer *timer)
{
	hrtimer_cancel(&timer->hrtimer);
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 5, 0)
	tasklet_kill(&timer->tasklet);
#endif
}

/* The system's workqueue for work that may run on any CPU. */
static inline struct workqueue_struct *mprot_unbound_wq(void)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
	return system_unbound_wq;
#else
	return system_dfl_wq;
#endif
}

/* The device takes no transmit lock, and stays in its namespace. */
static inline void mprot_netdev_set_lockless_local(struct net_device *dev)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
	dev->features |= NETIF_F_LLTX | NETIF_F_NETNS_LOCAL;
#elif defined(MPROT_HAVE_NETNS_LOCAL)
	dev->lltx = true;
	dev->netns_local = true;
#else
	dev->lltx = true;
	dev->netns_immutable = true;
#endif
}

static inline bool mprot_dev_has_tcx_ingress(const struct net_device *dev)
{
#ifdef CONFIG_NET_XGRESS
	return rcu_access_pointer(dev->tcx_ingress);
#else
	return false;
#endif
}

/* Whether tc or netfilter has anything at its egress. */
static inline bool mprot_dev_has_egress_hooks(const struct net_device *dev)
{
#ifdef CONFIG_NETFILTER_EGRESS
	if (rcu_access_pointer(dev->nf_hooks_egress))
		return true;
#endif
#ifdef CONFIG_NET_XGRESS
	return rcu_access_pointer(dev->tcx_egress);
#else
	return rcu_access_pointer(dev->miniq_egress);
#endif
}

/* Have @skb take the transmit queue of @cpu, whichever CPU sends it. */
static inline void mprot_skb_set_sender_cpu(struct sk_buff *skb, unsigned int cpu)
{
#ifdef CONFIG_XPS
	skb->sender_cpu = cpu + 1;
#endif
}

/* Whether tc has redirected @skb from a device's ingress. Asking makes it forget. */
static inline bool mprot_skb_take_ifb_mark(struct sk_buff *skb)
{
#ifdef CONFIG_NET_REDIRECT
	if (skb->from_ingress) {
		skb->from_ingress = 0;
		return true;
	}
#endif
	return false;
}

/* The SHA-1 of at most 55 bytes, which with their padding make one block. */
static inline void mprot_sha1_short(const u8 *data, size_t len, u8 *hash)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
	u32 state[SHA1_DIGEST_WORDS], workspace[SHA1_WORKSPACE_WORDS];
	__be32 block[SHA1_BLOCK_SIZE / 4] = {};

	memcpy(block, data, len);
	((u8 *)block)[len] = 0x80;
	block[ARRAY_SIZE(block) - 1] = htonl(len * 8);

	sha1_init(state);
	sha1_transform(state, (const char *)block, workspace);
	cpu_to_be32_array(block, state, SHA1_DIGEST_WORDS);
	memcpy(hash, block, SHA1_DIGEST_SIZE);

	memzero_explicit(block, sizeof(block));
	memzero_explicit(workspace, sizeof(workspace));
#else
	sha1(data, len, hash);
#endif
}

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
/* RFC 2104, for a key of at most one block. The two padded keys are hashed in advance. */
struct hmac_sha256_key {
	struct sha256_state inner;
	struct sha256_state outer;
};

static inline void mprot_hmac_begin(struct sha256_state *state, const u8 *key, size_t len, u8 pad)
{
	u8 block[SHA256_BLOCK_SIZE];
	size_t i;

	for (i = 0; i < sizeof(block); i++)
		block[i] = (i < len ? key[i] : 0) ^ pad;
	sha256_init(state);
	sha256_update(state, block, sizeof(block));
	memzero_explicit(block, sizeof(block));
}

static inline void hmac_sha256_preparekey(struct hmac_sha256_key *key, const u8 *raw, size_t len)
{
	mprot_hmac_begin(&key->inner, raw, len, 0x36);
	mprot_hmac_begin(&key->outer, raw, len, 0x5c);
}

static inline void hmac_sha256(const struct hmac_sha256_key *key, const u8 *data, size_t len, u8 *mac)
{
	struct sha256_state state = key->inner;

	sha256_update(&state, data, len);
	sha256_final(&state, mac);
	state = key->outer;
	sha256_update(&state, mac, SHA256_DIGEST_SIZE);
	sha256_final(&state, mac);
}
#endif

#endif /* _MPROT_COMPAT_H */
