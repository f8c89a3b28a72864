/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What ports, triggers, paths, groups, ingresses and notifies share: a name, owners, a list of
 * users, a condition that those users read, and a record of the latest change for userspace.
 */
#ifndef _MPROT_OBJECT_H
#define _MPROT_OBJECT_H

#include <linux/bits.h>
#include <linux/list.h>
#include <linux/rhashtable-types.h>

#include "core/error.h"
#include "core/net.h"

/* What an object tells its users about itself. */
#define MPROT_FAULT_LINK	BIT(0)	/* carrier or BFD: it may also have stopped a FIS */
#define MPROT_FAULT_LOCAL	BIT(1)	/* any other that was found here */
#define MPROT_FAULT_REMOTE	BIT(2)	/* another router has reported it */
/*
 * The path's link is back, but no FIS or FRS has come since.
 * Groups don't revert to it yet; those on it stay.
 */
#define MPROT_FAULT_LINGERING	BIT(3)
#define MPROT_FAULT_PROBE	BIT(4)	/* probes are lost, on the path or on their way back */
#define MPROT_FAULTS		GENMASK(4, 0)
#define MPROT_UNHEARD		BIT(5)	/* new, and has yet to hear from its peer */
#define MPROT_IN_DOUBT		BIT(6)	/* may have missed a FIS while a link was down */
#define MPROT_VERIFIED		BIT(7)	/* probes come back */
#define MPROT_UNVERIFIED	BIT(8)	/* none ever has */
#define MPROT_UNANSWERED	BIT(9)	/* with UNVERIFIED: and by now one should have */
#define MPROT_DEGRADED		BIT(10)	/* it loses too many packets, but not all */
#define MPROT_DAMPED		BIT(11)	/* a path that is repaired, but not trusted yet */
#define MPROT_DRAINED		BIT(12)	/* a path that the operator wants traffic off */
/* Besides a failure and a repair, a change of these is news to userspace. */
#define MPROT_NEWSWORTHY	(MPROT_VERIFIED | MPROT_UNANSWERED | MPROT_DEGRADED | MPROT_DAMPED | \
				 MPROT_DRAINED)

struct mprot_change {
	u64 time;	/* CLOCK_REALTIME */
	u32 count;
	enum mprot_cause cause;
	char source[MPROT_MAX_NAME + 1];
};

struct mprot_name {
	enum mprot_kind kind;
	char text[MPROT_MAX_NAME + 1];
};

struct mprot_obj {
	struct mprot_net *mn;
	struct mprot_name name;
	struct rhash_head by_name;
	u32 id;
	u32 rate;			/* see quota.h */

	/* Changed under both RTNL and the state lock. */
	struct mprot_owners owners;
	struct mprot_users users;

	/* Under the state lock. */
	u32 condition;
	bool deferred;
	u8 weight;			/* to settle it costs as much as this many more */
	struct list_head touched;
	struct mprot_why why;		/* the reason that it was first touched for */
	struct mprot_change change;
	struct list_head event;
	u32 reported;			/* change.count in the latest event */

	struct rcu_head rcu;
};

static inline bool mprot_obj_failed(const struct mprot_obj *obj)
{
	return obj->condition & MPROT_FAULTS;
}

/* Under the state lock. Whether it is to be settled before that is released. */
static inline bool mprot_obj_is_urgent(const struct mprot_obj *obj)
{
	return !list_empty(&obj->touched) && !obj->deferred;
}

static inline struct mprot_why mprot_change_why(const struct mprot_change *change)
{
	return MPROT_WHY(change->cause, change->source);
}

const char *mprot_kind_name(enum mprot_kind kind);
int mprot_names_init(struct mprot_net *mn);

/* Under RTNL. */
struct mprot_obj *mprot_obj_find(struct mprot_net *mn, enum mprot_kind kind, const char *name);
/* Allocates @size zeroed bytes that begin with the object, and enters its name. */
void *mprot_obj_create(struct mprot_net *mn, enum mprot_kind kind, const char *name, size_t size);
/* Give up the name. Destroying also frees the object, after a grace period. */
void mprot_obj_remove(struct mprot_obj *obj);
void mprot_obj_destroy(struct mprot_obj *obj);
int mprot_obj_check_unused(struct mprot_obj *obj, struct mprot_err *err);

/* Under the state lock. */
void mprot_change_record(struct mprot_net *mn, struct mprot_change *change, struct mprot_why why);
/* Before an object is taken apart: it is settled and reported no more. */
void mprot_obj_silence(struct mprot_obj *obj);
/* Record a change of state, and have it reported. */
void mprot_obj_changed(struct mprot_obj *obj, struct mprot_why why);

#endif /* _MPROT_OBJECT_H */
