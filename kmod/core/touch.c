// SPDX-License-Identifier: GPL-2.0-only

#include "core/object.h"

/* Spreading fills a deferred queue up to this length, and visits twice as many at a time. */
#define QUEUE_LENGTH	512

void mprot_touched_init(struct mprot_touched *touched)
{
	int kind;

	for (kind = 0; kind < MPROT_KINDS; kind++) {
		INIT_LIST_HEAD(&touched->queues[kind].urgent);
		INIT_LIST_HEAD(&touched->queues[kind].deferred);
	}
	INIT_LIST_HEAD(&touched->to_paths);
	INIT_LIST_HEAD(&touched->to_groups);
}

void mprot_users_init(struct mprot_users *users)
{
	INIT_LIST_HEAD(&users->refs);
	INIT_LIST_HEAD(&users->spreading);
	users->last_notify = &users->refs;
}

void mprot_ref_add(struct mprot_ref *ref, struct mprot_obj *user, struct mprot_users *users)
{
	lockdep_assert_held(&user->mn->lock);

	ref->user = user;
	ref->of = users;
	users->count++;
	if (user->name.kind == MPROT_KIND_NOTIFY) {
		list_add(&ref->node, users->last_notify);
		users->last_notify = &ref->node;
	} else {
		list_add_tail(&ref->node, &users->refs);
	}
}

void mprot_ref_del(struct mprot_ref *ref)
{
	struct mprot_users *users = ref->of;

	if (!ref->user)
		return;

	lockdep_assert_held(&ref->user->mn->lock);

	if (users->last_notify == &ref->node)
		users->last_notify = ref->node.prev;
	if (users->next == &ref->node)
		users->next = ref->node.next;
	list_del(&ref->node);
	ref->user = NULL;

	/* Without users it may be freed. */
	if (!--users->count)
		list_del_init(&users->spreading);
}

static struct mprot_queue *queue_of(struct mprot_obj *obj)
{
	return &obj->mn->touched.queues[obj->name.kind];
}

static void undefer(struct mprot_obj *obj)
{
	obj->deferred = false;
	queue_of(obj)->n_deferred--;
	if (obj->mn->touched.sources_gone)
		obj->why.source = NULL;
}

void mprot_obj_untouch(struct mprot_obj *obj)
{
	if (obj->deferred)
		undefer(obj);
	list_del_init(&obj->touched);
}

void mprot_obj_touch_now(struct mprot_obj *obj, struct mprot_why why)
{
	lockdep_assert_held(&obj->mn->lock);

	if (list_empty(&obj->touched))
		obj->why = why;
	else if (obj->deferred)
		mprot_obj_untouch(obj);
	else
		return;

	list_add_tail(&obj->touched, &queue_of(obj)->urgent);
	obj->mn->touched.allowance--;
	obj->mn->touched.any = true;
}

/*
 * From here on this holder of the lock defers everything. Otherwise a group could
 * be settled on the news of one path, while that of another is still in the backlog.
 */
static void overflow(struct mprot_touched *touched)
{
	touched->allowance = 0;
	touched->any = true;
	touched->overflowed = true;
}

static void defer(struct mprot_obj *obj, struct mprot_why why)
{
	if (!list_empty(&obj->touched))
		return;

	obj->why = why;
	obj->deferred = true;
	list_add_tail(&obj->touched, &queue_of(obj)->deferred);
	queue_of(obj)->n_deferred++;
}

void mprot_obj_touch(struct mprot_obj *obj, struct mprot_why why)
{
	lockdep_assert_held(&obj->mn->lock);

	if (likely(obj->mn->touched.allowance > 0)) {
		mprot_obj_touch_now(obj, why);
	} else {
		overflow(&obj->mn->touched);
		defer(obj, why);
	}
}

/* The newest goes first, so that a fault does not wait for the tail end of something else. */
static noinline void start_spreading(struct mprot_users *users, struct mprot_why why,
				     struct list_head *spreading)
{
	if (list_empty(&users->spreading)) {
		users->next = users->refs.next;
		users->why = why;
		users->again = false;
		list_add(&users->spreading, spreading);
	} else if (!users->again) {
		users->why_again = why;
		users->again = true;
	}
}

static void touch_users(struct mprot_net *mn, struct mprot_users *users, struct mprot_why why,
			struct list_head *spreading)
{
	struct mprot_ref *ref;

	lockdep_assert_held(&mn->lock);

	if (likely(users->count <= MPROT_URGENT_TOUCHES)) {
		mprot_for_each_user(ref, users)
			mprot_obj_touch(ref->user, why);
	} else {
		overflow(&mn->touched);
		start_spreading(users, why, spreading);
	}
}

void mprot_touch_users(struct mprot_net *mn, struct mprot_users *users, struct mprot_why why)
{
	touch_users(mn, users, why, &mn->touched.to_paths);
}

void mprot_obj_touch_users(struct mprot_obj *obj, struct mprot_why why)
{
	struct mprot_touched *touched = &obj->mn->touched;

	touch_users(obj->mn, &obj->users, why,
		    obj->name.kind == MPROT_KIND_TRIGGER ? &touched->to_paths : &touched->to_groups);
}

/* Touch the next user, or at the end of the list begin another round or stop. */
static void spread_step(struct mprot_users *users)
{
	if (users->next != &users->refs) {
		defer(list_entry(users->next, struct mprot_ref, node)->user, users->why);
		users->next = users->next->next;
	} else if (users->again) {
		users->next = users->refs.next;
		users->why = users->why_again;
		users->again = false;
	} else {
		list_del_init(&users->spreading);
	}
}

void mprot_spread(struct mprot_net *mn, enum mprot_kind kind)
{
	struct mprot_touched *touched = &mn->touched;
	struct list_head *spreading = kind == MPROT_KIND_PATH ? &touched->to_paths :
								&touched->to_groups;
	struct mprot_users *users = NULL;
	int steps = 2 * QUEUE_LENGTH;

	while (steps-- && touched->queues[kind].n_deferred < QUEUE_LENGTH && !list_empty(spreading)) {
		users = list_first_entry(spreading, struct mprot_users, spreading);
		spread_step(users);
	}

	/* Long lists take turns. */
	if (users && !list_empty(&users->spreading))
		list_move_tail(&users->spreading, spreading);
}

bool mprot_is_waiting(const struct mprot_net *mn, enum mprot_kind kind)
{
	return mn->touched.queues[kind].n_deferred ||
	       (kind == MPROT_KIND_PATH && !list_empty(&mn->touched.to_paths)) ||
	       (kind == MPROT_KIND_GROUP && !list_empty(&mn->touched.to_groups));
}

struct mprot_obj *mprot_next_touched(struct mprot_net *mn, enum mprot_kind kind, int *budget)
{
	struct mprot_queue *queue = &mn->touched.queues[kind];
	struct mprot_obj *obj;

	if (!list_empty(&queue->urgent))
		obj = list_first_entry(&queue->urgent, struct mprot_obj, touched);
	else if (*budget > 0 && queue->n_deferred)
		obj = list_first_entry(&queue->deferred, struct mprot_obj, touched);
	else
		return NULL;

	--*budget;
	mprot_obj_untouch(obj);
	return obj;
}

void mprot_forget_sources(struct mprot_net *mn)
{
	lockdep_assert_held(&mn->lock);

	if (mn->backlog.batches)
		mn->touched.sources_gone = true;
}
