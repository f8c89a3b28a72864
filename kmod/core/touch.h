/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How a change reaches those who depend on it. An object or a link has a list of users.
 * When it changes it "touches" them, which only puts them on a queue; state.c has them
 * work out their new state before the lock is released.
 *
 * That must never take long, though one path may have 100,000 groups. So each holder of the
 * lock may queue only a few objects as urgent. The rest are deferred, and form the backlog.
 * A long list of users is not even walked at once: it is "spread", a part at a time, as the
 * deferred queue empties. So it puts little on that queue ahead of the next fault.
 *
 * Whoever is settled must not act on old news of what it uses. It first "catches up": it has
 * whatever the backlog holds for those objects done out of turn.
 *
 * All of this is under the state lock.
 */
#ifndef _MPROT_TOUCH_H
#define _MPROT_TOUCH_H

#include <linux/list.h>

#include "core/enums.h"

struct mprot_net;
struct mprot_obj;

/* How many objects one holder of the lock may touch as urgent. */
#define MPROT_URGENT_TOUCHES	32

/* @source is NULL, or text in an object or a link: see mprot_forget_sources(). */
struct mprot_why {
	enum mprot_cause cause;
	const char *source;
};

#define MPROT_WHY(what, who)	((struct mprot_why){ .cause = (what), .source = (who) })
#define MPROT_WHY_CONFIG	MPROT_WHY(MPROT_CAUSE_CONFIG, NULL)

/* A list of users. It changes under both RTNL and the state lock. */
struct mprot_refs {
	struct list_head list;
	u32 count;

	/* While it is being spread. */
	u16 round;
	bool again;			/* it has changed once more, so another round follows */
	struct list_head spreading;
	struct list_head *next;
	struct mprot_why why;
	struct mprot_why why_again;
};

/* Who uses an object or a link. Other routers wait for the notifies, so no group goes before them. */
struct mprot_users {
	struct mprot_refs notifies;
	struct mprot_refs others;
};

struct mprot_ref {
	struct list_head node;
	struct mprot_obj *user;
	struct mprot_refs *of;
	u16 round;			/* the latest of @of that has touched @user */
};

/* All but the notifies. */
#define mprot_for_each_user(ref, users)	list_for_each_entry(ref, &(users)->others.list, node)

/* The touched objects of one kind. */
struct mprot_queue {
	struct list_head urgent;
	struct list_head deferred;
	struct list_head spreading;	/* lists that lead mostly to this kind */
	u32 n_deferred;
};

struct mprot_touched {
	struct mprot_queue queues[MPROT_KINDS];
	int allowance;			/* of urgent touches, for this holder of the lock */
	bool any;			/* it has touched something */
	bool overflowed;		/* and deferred something */
	bool sources_gone;
};

void mprot_touched_init(struct mprot_touched *touched);
void mprot_users_init(struct mprot_users *users);
/* NULL if there is none. RTNL is enough for this one. */
struct mprot_obj *mprot_first_user(const struct mprot_users *users);

void mprot_ref_add(struct mprot_ref *ref, struct mprot_obj *user, struct mprot_users *users);
/* Does nothing if @ref is not on a list. */
void mprot_ref_del(struct mprot_ref *ref);

/* An object that is on a queue keeps its first reason, but in the backlog a fault's displaces "config". */
void mprot_obj_touch(struct mprot_obj *obj, struct mprot_why why);
/* As urgent, whatever the allowance: it is settled before the lock is released. */
void mprot_obj_touch_now(struct mprot_obj *obj, struct mprot_why why);
void mprot_obj_touch_users(struct mprot_obj *obj, struct mprot_why why);
/* For a link. */
void mprot_touch_users(struct mprot_net *mn, struct mprot_users *users, struct mprot_why why);

/* Take the next to be settled: any that is urgent, and a deferred one while *@budget lasts. */
struct mprot_obj *mprot_next_touched(struct mprot_net *mn, enum mprot_kind kind, int *budget);
/* Take @obj off its queue. Returns false if it was on none. */
bool mprot_obj_untouch(struct mprot_obj *obj);
/*
 * @obj is being settled for @why, and catching up may have touched it again. Take it off
 * the queue, and return the reason to record: a fault's, rather than a change of configuration.
 */
struct mprot_why mprot_obj_caught_up(struct mprot_obj *obj, struct mprot_why why);
/* If spreading has yet to reach @ref, do so now. */
void mprot_ref_catch_up(struct mprot_ref *ref);
/* Go on spreading towards @kind. */
void mprot_spread(struct mprot_net *mn, enum mprot_kind kind);
/* Whether anything of @kind is deferred, or is still to be reached by spreading towards it. */
bool mprot_is_waiting(const struct mprot_net *mn, enum mprot_kind kind);

/*
 * Something is about to be freed that a reason in the backlog may name as its source.
 * Rather than search them, have all that backlog's reasons lose their source.
 */
void mprot_forget_sources(struct mprot_net *mn);

#endif /* _MPROT_TOUCH_H */
