/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A queue of times, for those that are set anew every few milliseconds. One that is near, and a
 * multiple of MPROT_WHEEL_STEP, goes in a slot of a wheel at a constant cost. Any other goes in a
 * tree. Both are exact. The caller does the locking.
 */
#ifndef _MPROT_WHEEL_H
#define _MPROT_WHEEL_H

#include <linux/bitmap.h>
#include <linux/timerqueue.h>

#define MPROT_WHEEL_STEP	BIT(14)		/* ns */
#define MPROT_WHEEL_SLOTS	1024

struct mprot_wheel_entry {
	struct timerqueue_node node;	/* has its time in either case */
	struct hlist_node in_slot;
};

struct mprot_wheel {
	struct timerqueue_head tree;
	u64 first;			/* the earliest time in a slot, or U64_MAX */
	DECLARE_BITMAP(used, MPROT_WHEEL_SLOTS);
	struct hlist_head slots[MPROT_WHEEL_SLOTS];
};

static inline unsigned int mprot_wheel_slot(u64 time)
{
	return time / MPROT_WHEEL_STEP % MPROT_WHEEL_SLOTS;
}

/* Of memory that is zeroed. */
static inline void mprot_wheel_init(struct mprot_wheel *wheel)
{
	timerqueue_init_head(&wheel->tree);
	wheel->first = U64_MAX;
}

static inline void mprot_wheel_entry_init(struct mprot_wheel_entry *entry)
{
	timerqueue_init(&entry->node);
	INIT_HLIST_NODE(&entry->in_slot);
}

static inline bool mprot_wheel_has(struct mprot_wheel_entry *entry)
{
	return !hlist_unhashed(&entry->in_slot) || timerqueue_node_queued(&entry->node);
}

/* @now may be out of date, but never goes back. So the times in the slots span less than one turn. */
static inline void mprot_wheel_add(struct mprot_wheel *wheel, struct mprot_wheel_entry *entry,
				   u64 time, u64 now)
{
	unsigned int slot = mprot_wheel_slot(time);

	entry->node.expires = time;
	if (time % MPROT_WHEEL_STEP || time < now ||
	    time - min(wheel->first, now) >= MPROT_WHEEL_SLOTS * MPROT_WHEEL_STEP) {
		timerqueue_add(&wheel->tree, &entry->node);
		return;
	}

	if (hlist_empty(&wheel->slots[slot])) {
		__set_bit(slot, wheel->used);
		wheel->first = min(wheel->first, time);
	}
	hlist_add_head(&entry->in_slot, &wheel->slots[slot]);
}

static inline void mprot_wheel_del(struct mprot_wheel *wheel, struct mprot_wheel_entry *entry)
{
	unsigned int next, slot = mprot_wheel_slot(entry->node.expires);

	if (hlist_unhashed(&entry->in_slot)) {
		timerqueue_del(&wheel->tree, &entry->node);
		return;
	}

	hlist_del_init(&entry->in_slot);
	if (!hlist_empty(&wheel->slots[slot]))
		return;

	__clear_bit(slot, wheel->used);
	if (entry->node.expires != wheel->first)
		return;

	next = find_next_bit_wrap(wheel->used, MPROT_WHEEL_SLOTS, slot);
	if (next < MPROT_WHEEL_SLOTS)
		wheel->first += (next - slot) % MPROT_WHEEL_SLOTS * MPROT_WHEEL_STEP;
	else
		wheel->first = U64_MAX;
}

/* NULL if it is empty. */
static inline struct mprot_wheel_entry *mprot_wheel_first(struct mprot_wheel *wheel)
{
	struct timerqueue_node *node = timerqueue_getnext(&wheel->tree);

	if (node && node->expires < wheel->first)
		return container_of(node, struct mprot_wheel_entry, node);
	return hlist_entry_safe(wheel->slots[mprot_wheel_slot(wheel->first)].first,
				struct mprot_wheel_entry, in_slot);
}

#endif /* _MPROT_WHEEL_H */
