/* SPDX-License-Identifier: GPL-2.0-only */
/* What ports, triggers, paths, groups and notifies share: a name, users, and changes of state. */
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
#define MPROT_FAULT_REMOTE	BIT(2)	/* another router's word */
#define MPROT_FAULT_LINGERING	BIT(3)	/* a path's, only in doubt: keeps traffic off, but moves none */
#define MPROT_FAULTS		GENMASK(3, 0)
#define MPROT_UNHEARD		BIT(4)	/* new, and knows nothing yet */
#define MPROT_IN_DOUBT		BIT(5)	/* may have missed a FIS: what has failed stays so */

/* @source may be NULL, and has to last only until the state has settled. */
struct mprot_why {
	enum mprot_cause cause;
	const char *source;
};

#define MPROT_WHY(what, who)	((struct mprot_why){ .cause = (what), .source = (who) })
#define MPROT_WHY_CONFIG	MPROT_WHY(MPROT_CAUSE_CONFIG, NULL)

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
	struct mprot_owners owners;	/* empty until its first request has ended */
	struct list_head users;

	/* Under the state lock. */
	u32 condition;
	struct list_head touched;
	struct mprot_why why;		/* it was first touched */
	struct mprot_change change;
	struct list_head event;
	u32 reported;			/* change.count in the latest event */

	struct rcu_head rcu;
};

/* An entry in an object's, or a link's, list of users. */
struct mprot_ref {
	struct list_head node;
	struct mprot_obj *user;
};

static inline bool mprot_obj_failed(const struct mprot_obj *obj)
{
	return obj->condition & MPROT_FAULTS;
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
void mprot_ref_add(struct mprot_ref *ref, struct mprot_obj *user, struct list_head *users);
void mprot_ref_del(struct mprot_ref *ref);
void mprot_obj_touch(struct mprot_obj *obj, struct mprot_why why);
void mprot_obj_touch_users(struct mprot_obj *obj, struct mprot_why why);
struct mprot_obj *mprot_obj_next_touched(struct mprot_net *mn, enum mprot_kind kind);
void mprot_change_record(struct mprot_net *mn, struct mprot_change *change, struct mprot_why why);
/* Before an object is taken apart: it is reported no more. */
void mprot_obj_silence(struct mprot_obj *obj);
/* Record a change of state, and have it reported. */
void mprot_obj_changed(struct mprot_obj *obj, struct mprot_why why);

#endif /* _MPROT_OBJECT_H */
