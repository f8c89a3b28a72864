// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sample of the packets on a backup is watched. One that keeps returning, under the same
 * label and each time with a lower TTL, shows that its label loops, and that label is then
 * barred from the backup for a while.
 *
 * Each branch watches one packet of its own, so that any number of labels can be caught
 * at once. Each CPU watches some hundreds more, of any label, so that a loop is soon caught
 * even if it begins while its branch is watching a packet that has gone for good.
 *
 * Barred packets take the working path, as they would with no backup at all. It may be
 * as dead as it is believed to be, but it may also be back, and not yet known to be.
 */

#include <linux/hash.h>
#include <linux/jhash.h>
#include <linux/random.h>

#include "datapath/loop.h"

#define WATCHES_BITS	9
#define TIME_BITS	22
#define TIME_MASK	((1UL << TIME_BITS) - 1)
/* Longer than a round takes, and short enough not to delay a loop's end by much. */
#define MEMORY		(HZ / 4)
/*
 * One return could be a duplicate that took a longer way. A group that only waits to
 * restore can end the loop without loss, so the others leave it a round to do that in.
 */
#define RETURNS_WAITING	2
#define RETURNS		3
/* Enough to reach the checksum of TCP over IPv6. */
#define PAYLOAD_BYTES	64

/*
 * One word, read and written whole and without a lock. When two CPUs race, a sample is
 * lost, no more. Unless a label loops, its word is written only once in MEMORY.
 */
union mprot_watch {
	s64 word;
	struct {
		u32 fingerprint;	/* in a bar, just the key */
		u32 since:TIME_BITS;
		u32 ttl:8;		/* 0 while nothing is watched */
		u32 returns:2;		/* RETURNS in a bar */
	};
};

struct memory {
	atomic64_t watches[1 << WATCHES_BITS];
};

static struct memory __percpu *memory;
static u32 seed __read_mostly;

static bool is_recent(union mprot_watch watch)
{
	return ((jiffies - watch.since) & TIME_MASK) < MEMORY;
}

static s64 watch_from_now(u32 print, u8 ttl, u8 returns)
{
	union mprot_watch watch = {
		.fingerprint = print, .since = jiffies & TIME_MASK, .ttl = ttl, .returns = returns,
	};

	return watch.word;
}

/*
 * Of what stays the same from round to round. The stack between its two ends may grow.
 * IP's TTL is part of it, and must be: a packet that an IP router sends back into the LSP
 * shows a loop in the routes to one prefix, which is no reason to bar the whole label.
 */
static u32 fingerprint(const struct sk_buff *skb, int offset, u32 key)
{
	u8 buffer[PAYLOAD_BYTES];
	unsigned int len;
	const u8 *data;
	u32 lse;

	do {
		data = skb_header_pointer(skb, offset, MPROT_LSE_LEN, buffer);
		if (!data)
			return key;
		lse = mprot_get32(data);
		offset += MPROT_LSE_LEN;
	} while (!mprot_lse_is_bottom(lse));

	len = min_t(unsigned int, skb->len - offset, sizeof(buffer));
	data = skb_header_pointer(skb, offset, len, buffer);
	key = jhash_2words(mprot_lse_label(lse), skb->len - offset, key);
	return data ? jhash(data, len, key) : key;
}

/*
 * @word held @seen, and is left alone if another CPU has changed it since, as to a bar.
 * A packet is not given up for a newer one, or a busy loop would push its own out.
 */
static bool keeps_returning(atomic64_t *word, s64 seen, u32 print, u8 ttl, u8 enough)
{
	union mprot_watch watch = { .word = seen };
	u8 returns = 0;

	if (watch.ttl && is_recent(watch)) {
		if (watch.fingerprint != print || ttl >= watch.ttl)
			return false;
		returns = watch.returns + 1;
	}

	atomic64_cmpxchg(word, seen, returns < enough ? watch_from_now(print, ttl, returns) : 0);
	return returns >= enough;
}

/*
 * What was seen under another key counts for nothing: on another backup, before the wait
 * to restore began, or so long ago that a watch's time has wrapped.
 */
static u32 key_of(const struct mprot_branch *branch, const struct mprot_path *path, bool waiting)
{
	return jhash_3words(hash32_ptr(branch), hash32_ptr(path),
			    (jiffies & ~TIME_MASK) | waiting, seed);
}

static bool loops(const struct sk_buff *skb, int offset, u8 ttl, const struct mprot_branch *branch,
		  const struct mprot_path *path, bool waiting)
{
	atomic64_t *spare, *own = (atomic64_t *)&branch->watch;
	union mprot_watch watch = { .word = atomic64_read(own) };
	u32 print, key = key_of(branch, path, waiting);
	u8 enough = waiting ? RETURNS_WAITING : RETURNS;

	if (watch.returns == RETURNS && watch.fingerprint == key && is_recent(watch))
		return true;
	if (!ttl)
		return false;

	print = fingerprint(skb, offset, key);
	spare = &this_cpu_ptr(memory)->watches[hash_32(print, WATCHES_BITS)];
	if (!keeps_returning(own, watch.word, print, ttl, enough) &&
	    !keeps_returning(spare, atomic64_read(spare), print, ttl, enough))
		return false;

	atomic64_set(own, watch_from_now(key, 0, RETURNS));
	return true;
}

bool mprot_backup_loops(const struct sk_buff *skb, u32 lse, const struct mprot_branch *branch,
			const struct mprot_path *backup)
{
	return loops(skb, 0, mprot_lse_ttl(lse), branch, backup, READ_ONCE(branch->group->waiting));
}

bool mprot_stop_loop(const struct mprot_arrival *arrival, const struct sk_buff *skb,
		     const struct mprot_branch *branch, const struct mprot_path *backup)
{
	int offset = arrival->consumed - MPROT_LSE_LEN;
	struct mprot_group *group = branch->group;
	bool waiting = READ_ONCE(group->waiting);

	if (!loops(skb, offset, mprot_lse_ttl(arrival->marks), branch, backup, waiting))
		return false;

	atomic_inc(&group->looped);
	if (waiting)
		mprot_group_end_wait(group);
	return true;
}

int mprot_loops_init(void)
{
	seed = get_random_u32();
	memory = alloc_percpu(struct memory);
	return memory ? 0 : -ENOMEM;
}

void mprot_loops_exit(void)
{
	free_percpu(memory);
}
