// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each CPU watches a sample of the packets that it repairs. One that returns twice,
 * under the same label and each time with a lower TTL, shows that its label loops,
 * and that label is then kept off the backup for a while. A packet in a loop soon
 * settles on one CPU, as it arrives with the same headers every time.
 *
 * Those packets take the working path, as they would with no backup at all. It may be
 * as dead as it is believed to be, but it may also be back, and not yet known to be.
 */

#include <linux/hash.h>
#include <linux/jhash.h>
#include <linux/random.h>

#include "loop.h"

#define WATCHED_BITS	9
#define BARRED_BITS	6
/* Longer than a round takes, and short enough not to delay a loop's end by much. */
#define MEMORY		(HZ / 4)
/* One return could be a duplicate that took a longer way. */
#define RETURNS		2
/* Enough to reach the checksum of TCP over IPv6. */
#define PAYLOAD_BYTES	64

struct watched {
	unsigned long since;
	u32 fingerprint;
	u8 ttl;
	u8 returns;
};

struct barred {
	unsigned long since;
	const struct mprot_path *path;	/* only ever compared */
	u32 label;
	bool waiting;
};

/* Under PREEMPT_RT one packet may disturb another's entry. That costs a sample, no more. */
struct memory {
	struct watched watched[1 << WATCHED_BITS];
	struct barred barred[1 << BARRED_BITS];
};

static struct memory __percpu *memory;
static u32 seed __read_mostly;

static bool is_recent(unsigned long since)
{
	return jiffies - since < MEMORY;
}

/* Of what stays the same from round to round. The stack between its two ends may grow. */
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

/* An entry is not given up for a newer packet, or a busy loop would push its own out. */
static bool keeps_returning(struct watched *watched, u32 print, u8 ttl)
{
	if (!is_recent(watched->since)) {
		*watched = (struct watched){ .since = jiffies, .fingerprint = print, .ttl = ttl };
		return false;
	}
	if (watched->fingerprint != print || ttl >= watched->ttl)
		return false;

	watched->since = jiffies;
	watched->ttl = ttl;
	return ++watched->returns >= RETURNS;
}

/* A loop that was seen before the wait began says nothing about the network since. */
static bool loops(const struct sk_buff *skb, int offset, u8 ttl, const struct mprot_path *path,
		  bool waiting)
{
	struct memory *mine = this_cpu_ptr(memory);
	u8 buffer[MPROT_LSE_LEN];
	struct barred *barred;
	u32 label, key, print;
	const u8 *entry;

	entry = skb_header_pointer(skb, offset, sizeof(buffer), buffer);
	if (!entry)
		return false;

	label = mprot_lse_label(mprot_get32(entry));
	key = jhash_3words(label, hash32_ptr(path), waiting, seed);
	barred = &mine->barred[hash_32(key, BARRED_BITS)];
	if (barred->path == path && barred->label == label && barred->waiting == waiting &&
	    is_recent(barred->since))
		return true;

	print = fingerprint(skb, offset, key);
	if (!keeps_returning(&mine->watched[hash_32(print, WATCHED_BITS)], print, ttl))
		return false;

	*barred = (struct barred){ .since = jiffies, .path = path, .label = label, .waiting = waiting };
	return true;
}

bool mprot_backup_loops(const struct sk_buff *skb, u32 lse, const struct mprot_group *group,
			const struct mprot_path *backup)
{
	return loops(skb, 0, mprot_lse_ttl(lse), backup, READ_ONCE(group->waiting));
}

const struct mprot_path *mprot_avoid_loop(const struct mprot_arrival *arrival,
					  const struct sk_buff *skb, struct mprot_group *group,
					  const struct mprot_path *backup)
{
	int offset = arrival->consumed - MPROT_LSE_LEN;
	bool waiting = READ_ONCE(group->waiting);

	if (!loops(skb, offset, mprot_lse_ttl(arrival->marks), backup, waiting))
		return backup;

	atomic_inc(&group->looped);
	if (waiting)
		mprot_group_end_wait(group);

	if (READ_ONCE(group->working_taken))
		return NULL;
	return rcu_dereference(group->setup)->conf.paths[0];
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
