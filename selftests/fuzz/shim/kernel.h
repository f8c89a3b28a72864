/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Enough of a kernel, with one CPU and no time, for the packet path to compile
 * as it is. It comes before each file, whose own kernel headers are then the
 * UAPI ones or empty.
 */
#ifndef SHIM_KERNEL_H
#define SHIM_KERNEL_H

#include <arpa/inet.h>
#include <errno.h>
#include <limits.h>
#include <linux/bitops.h>
#include <linux/if_arp.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/minmax.h>
#include <linux/types.h>
#include <linux/udp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In place of compat.h. This is no SHA-1, but a digest that a fuzzer can hit. */
#define _MPROT_COMPAT_H
#define SHA1_DIGEST_SIZE			20
#define mprot_sha1_short(data, len, hash)	memcpy(hash, data, min(len, SHA1_DIGEST_SIZE))
#define crypto_memneq				memcmp
#define memzero_explicit			explicit_bzero
#define DECLARE_HASHTABLE(name, bits)		void *name[1 << (bits)]

struct hmac_sha256_key { };
struct hlist_node { };

#define __rcu
#define __percpu
#define __acquires(...)
#define __releases(...)
#define ____cacheline_aligned_in_smp
#define noinline			__attribute__((__noinline__))
#define likely(cond)			(cond)
#define unlikely(cond)			(cond)
#define READ_ONCE(x)			(x)
#define WRITE_ONCE(x, value)		((x) = (value))
#define GENMASK(high, low)		((2UL << (high)) - (1UL << (low)))
#define ARRAY_SIZE(array)		(sizeof(array) / sizeof(*(array)))
#define container_of(ptr, type, member)	((type *)((char *)(ptr) - offsetof(type, member)))
#define swap(a, b)			({ typeof(a) _a = (a); (a) = (b); (b) = _a; })
#define strscpy(to, from, size)		snprintf(to, size, "%s", from)
#define __inline_bsearch		bsearch
#define __aligned(n)			__attribute__((__aligned__(n)))
#define __read_mostly
#define PTR_ALIGN(ptr, n)		((typeof(ptr))(((unsigned long)(ptr) + (n) - 1) / (n) * (n)))
#define DECLARE_BITMAP(name, bits)	unsigned long name[(bits) / (8 * sizeof(long))]
#define static_assert(cond)		_Static_assert(cond, #cond)
#define U8_MAX				0xff
#define U16_MAX				0xffff
#define U64_MAX				(~0ULL)
#define S64_MAX				INT64_MAX

/* Any hash will do, but no address may steer a run. */
#define get_random_u32()		1
#define hash32_ptr(ptr)			((void)(ptr), 0)
#define hash_32(value, bits)		((u32)((value) * 0x61c88647U) >> (32 - (bits)))
#define jhash_2words(a, b, key)		((u32)((a) * 31U + (b)) * 31U + (key))
#define jhash_3words(a, b, c, key)	jhash_2words(a, b, (c) * 31U + (key))
#define jhash_1word(a, key)		jhash_2words(a, 0, key)
#define __ipv6_addr_jhash(addr, key)	jhash((const u8 *)(addr), sizeof(*(addr)), key)

static inline u32 jhash(const u8 *data, u32 len, u32 key)
{
	while (len--)
		key = key * 31 + *data++;
	return key;
}

#define ERR_PTR(error)			((void *)(long)(error))
#define IS_ERR(ptr)			((unsigned long)(ptr) >= -4095UL)
#define IS_ERR_OR_NULL(ptr)		(!(ptr) || IS_ERR(ptr))

#define NSEC_PER_USEC			1000L
#undef HZ
#define HZ				1000
#define jiffies				((unsigned long)HZ)
#define get_jiffies_64()		jiffies
#define time_before64(a, b)		((s64)((a) - (b)) < 0)
#define usecs_to_jiffies(us)		(us)

#define kzalloc(size, ...)		calloc(1, size)
#define kvzalloc			kzalloc
#define kvmalloc			kzalloc
#define kvmalloc_array(n, size, ...)	calloc(n, size)
#define kfree				free
#define kvfree				free
#define kfree_rcu_mightsleep		free

#define rcu_dereference(ptr)		(ptr)
#define rcu_dereference_protected(ptr, ...) (ptr)
#define rcu_dereference_rtnl		rcu_dereference
#define rtnl_dereference		rcu_dereference
#define rcu_read_lock()
#define rcu_read_unlock()
#define rcu_access_pointer		rcu_dereference
#define rcu_assign_pointer		WRITE_ONCE
#define RCU_INIT_POINTER		WRITE_ONCE
#define RCU_INITIALIZER(value)		(value)
/* One CPU sees its own stores in order. */
#define smp_load_acquire(ptr)		(*(ptr))

/* No packet walks an xarray. */
#define xa_for_each(xa, index, entry)	for ((void)(xa), (index) = 0; ((entry) = NULL);)
#define xa_lock(...)
#define xa_unlock(...)
#define cond_resched()

#define spinlock_t			int
#define spin_lock_init(lock)		(*(lock) = 0)
#define spin_lock(lock)			((*(lock))++ ? abort() : (void)0)
#define spin_unlock(lock)		(--*(lock) ? abort() : (void)0)
#define read_seqbegin(lock)		(*(lock))
#define read_seqretry(lock, seq)	(*(lock) != (seq))
#define atomic_t			u32
#define atomic64_t			int64_t
#define atomic64_read(v)		(*(v))
#define atomic64_set(v, i)		(*(v) = (i))
#define atomic64_cmpxchg(v, old, new)	((void)__sync_val_compare_and_swap(v, old, new))
#define s64				int64_t
#define atomic_long_t			long
#define atomic_fetch_inc(v)		((*(v))++)
#define atomic_inc(v)			((void)(*(v))++)

#define alloc_percpu(type)		calloc(1, sizeof(type))
#define free_percpu			free
#define this_cpu_ptr(ptr)		(ptr)
#define this_cpu_inc(x)			((x)++)
#define u64_stats_t			u64
#define u64_stats_inc(counter)		(++*(counter))
#define u64_stats_add(counter, n)	(*(counter) += (n))
#define u64_stats_update_begin(...)
#define u64_stats_update_end(...)

/* The module's structures hold these, but no packet looks into them. */
struct delayed_work {};
struct mprot_soft_timer {};
struct list_head {};
struct nf_hook_ops {};
struct mutex {};
struct nf_hook_state {};
struct rcu_head {};
struct rhash_head {};
struct rhashtable {};
struct rhlist_head {};
struct rhltable {};
struct timerqueue_head {};
struct timerqueue_node {};
struct u64_stats_sync {};
struct work_struct {};
struct xarray {};

struct net {
	struct {
		int ip_ttl_propagate;
		int default_ttl;
		void *ctl;
	} mpls;
	struct net_device *loopback_dev;
};

bool list_empty(const struct list_head *list);
bool timerqueue_node_queued(struct timerqueue_node *node);
void *net_generic(const struct net *net, unsigned int id);

struct header_ops {
	void (*create)(void);
};

struct net_device {
	char name[IFNAMSIZ];
	const struct header_ops *header_ops;
	unsigned int mtu;
	u16 type;
	u8 dev_addr[ETH_ALEN];
	bool carrier;
	unsigned int flags;
};

struct net_device *dev_get_by_index_rcu(struct net *net, int ifindex);

struct neighbour {
	struct net_device *dev;
	unsigned int ha_lock;
	u8 ha[ETH_ALEN];
	u8 nud_state;
	bool dead;
};

#define NUD_VALID			0xde
#define eth_header			abort	/* only ever compared */
#define LL_RESERVED_SPACE(dev)		((dev)->type == ARPHRD_ETHER ? ETH_HLEN : 0)
#define netif_running(dev)		(!!(dev))
#define netif_carrier_ok(dev)		((dev)->carrier)
#define net_xmit_eval(ret)		(ret)
#define netif_is_bridge_master(dev)	((void)(dev), false)
#define netif_is_l3_master(dev)		((void)(dev), false)
#define ether_addr_equal_unaligned(a, b) (!memcmp(a, b, ETH_ALEN))
#define ether_addr_copy(to, from)	memcpy(to, from, ETH_ALEN)

#define ipv4_is_loopback(addr)		(ntohl(addr) >> 24 == IN_LOOPBACKNET)
#define ip_is_fragment(ip)		(ntohs((ip)->frag_off) & 0x3fff)
#define ipv6_optlen(options)		(((options)->hdrlen + 1) * 8)
#define ipv6_addr_v4mapped_loopback(a)	(IN6_IS_ADDR_V4MAPPED(a) && ipv4_is_loopback((a)->s6_addr32[3]))

static inline void csum_replace2(__sum16 *sum, __be16 old, __be16 new)
{
	u32 total = (u16)~*sum + (u16)~old + new;

	total = (total & 0xffff) + (total >> 16);
	*sum = ~(total + (total >> 16));
}

#include "skbuff.h"

#endif /* SHIM_KERNEL_H */
