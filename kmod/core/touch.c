// SPDX-License-Identifier: GPL-2.0-only

#include "core/object.h"

/* Spreading fills a deferred queue up to this length, and visits twice as many at a time. */
#define QUEUE_LENGTH	512
/* Short lists may keep the queue longer than that, and spreading must still come to an end. */
#define LEAST_STEPS	32

void mprot_touched_init(struct mprot_touched *touched)
{
	int kind;

	for (kind = 0; kind < MPROT_KINDS; kind++) {
		INIT_LIST_HEAD(&touched->queues[kind].urgent);
		INIT_LIST_HEAD(&touched->queues[kind].deferred);
		INIT_LIST_HEAD(&touched->queues[kind].spreading);
	}
}

static void refs_init(struct mprot_refs *refs)
{
	INIT_LIST_HEAD(&refs->list);
	INIT_LIST_HEAD(&refs->spreading);
}

void mprot_users_init(struct mprot_users *users)
{
	refs_init(&users->notifies);
	refs_init(&users->others);
}

struct mprot_obj *mprot_first_user(const struct mprot_users *users)
{
	const struct mprot_refs *refs = users->others.count ? &users->others : &users->notifies;

	return refs->count ? list_first_entry(&refs->list, struct mprot_ref, node)->user : NULL;
}

void mprot_ref_add(struct mprot_ref *ref, struct mprot_obj *user, struct mprot_users *users)
{
	struct mprot_refs *refs = user->name.kind == MPROT_KIND_NOTIFY ? &users->notifies :
									 &users->others;

	lockdep_assert_held(&user->mn->lock);

	ref->user = user;
	ref->of = refs;
	ref->round = refs->round;
	refs->count++;
	list_add_tail(&ref->node, &refs->list);
}

void mprot_ref_del(struct mprot_ref *ref)
{
	struct mprot_refs *refs = ref->of;

	if (!ref->user)
		return;

	lockdep_assert_held(&ref->user->mn->lock);

	if (refs->next == &ref->node)
		refs->next = ref->node.next;
	list_del(&ref->node);
	ref->user = NULL;

	/* Without users it may be freed. */
	if (!--refs->count)
		list_del_init(&refs->spreading);
}

static struct mprot_queue *queue_of(struct mprot_obj *obj)
{
	return &obj->mn->touched.queues[obj->name.kind];
}

/* A fault that meets a change of configuration, or a refresh, in the backlog keeps its cause. */
static void prefer_fault(struct mprot_why *pending, struct mprot_why why)
{
	if (pending->cause == MPROT_CAUSE_CONFIG && why.cause != MPROT_CAUSE_CONFIG)
		*pending = why;
}

static void undefer(struct mprot_obj *obj)
{
	obj->deferred = false;
	queue_of(obj)->n_deferred--;
	if (obj->mn->touched.sources_gone)
		obj->why.source = NULL;
}

bool mprot_obj_untouch(struct mprot_obj *obj)
{
	if (list_empty(&obj->touched))
		return false;

	if (obj->deferred)
		undefer(obj);
	list_del_init(&obj->touched);
	return true;
}

void mprot_obj_touch_now(struct mprot_obj *obj, struct mprot_why why)
{
	lockdep_assert_held(&obj->mn->lock);

	if (list_empty(&obj->touched)) {
		obj->why = why;
	} else if (obj->deferred) {
		mprot_obj_untouch(obj);
		prefer_fault(&obj->why, why);
	} else {
		return;
	}

	list_add_tail(&obj->touched, &queue_of(obj)->urgent);
	obj->mn->touched.allowance -= 1 + obj->weight;
	obj->mn->touched.any = true;
}

static void overflow(struct mprot_touched *touched)
{
	touched->any = true;
	touched->overflowed = true;
}

static void defer(struct mprot_obj *obj, struct mprot_why why)
{
	if (obj->deferred)
		prefer_fault(&obj->why, why);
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

static void start_round(struct mprot_refs *refs, struct mprot_why why)
{
	refs->next = refs->list.next;
	refs->why = why;
	refs->again = false;
	refs->round++;
}

/* The newest goes first, so that a fault does not wait for the tail end of something else. */
static noinline void start_spreading(struct mprot_net *mn, struct mprot_refs *refs,
				     struct mprot_why why, enum mprot_kind towards)
{
	overflow(&mn->touched);
	if (list_empty(&refs->spreading)) {
		start_round(refs, why);
		list_add(&refs->spreading, &mn->touched.queues[towards].spreading);
		return;
	}

	prefer_fault(&refs->why, why);
	if (refs->again)
		prefer_fault(&refs->why_again, why);
	else
		refs->why_again = why;
	refs->again = true;
}

static __always_inline void touch_all(struct mprot_net *mn, struct mprot_refs *refs,
				      struct mprot_why why, enum mprot_kind towards)
{
	struct mprot_ref *ref;

	if (unlikely(refs->count > MPROT_URGENT_TOUCHES))
		return start_spreading(mn, refs, why, towards);

	list_for_each_entry(ref, &refs->list, node)
		mprot_obj_touch(ref->user, why);
}

void mprot_touch_users(struct mprot_net *mn, struct mprot_users *users, struct mprot_why why)
{
	touch_all(mn, &users->others, why, MPROT_KIND_PATH);
	touch_all(mn, &users->notifies, why, MPROT_KIND_NOTIFY);
}

void mprot_obj_touch_users(struct mprot_obj *obj, struct mprot_why why)
{
	touch_all(obj->mn, &obj->users.others, why,
		  obj->name.kind == MPROT_KIND_TRIGGER ? MPROT_KIND_PATH : MPROT_KIND_GROUP);
	touch_all(obj->mn, &obj->users.notifies, why, MPROT_KIND_NOTIFY);
}

static void reach(struct mprot_ref *ref)
{
	if (ref->round != ref->of->round)
		defer(ref->user, ref->of->why);
	ref->round = ref->of->round;
}

/* If another round is to come, there is no telling whether the user has seen its reason. */
void mprot_ref_catch_up(struct mprot_ref *ref)
{
	if (!ref->user || list_empty(&ref->of->spreading))
		return;

	reach(ref);
	if (ref->of->again)
		defer(ref->user, ref->of->why_again);
}

struct mprot_why mprot_obj_caught_up(struct mprot_obj *obj, struct mprot_why why)
{
	return mprot_obj_untouch(obj) && why.cause == MPROT_CAUSE_CONFIG ? obj->why : why;
}

/* Touch the next user, or at the end of the list begin another round or stop. */
static void spread_step(struct mprot_refs *refs)
{
	if (refs->next != &refs->list) {
		reach(list_entry(refs->next, struct mprot_ref, node));
		refs->next = refs->next->next;
	} else if (refs->again) {
		start_round(refs, refs->why_again);
	} else {
		list_del_init(&refs->spreading);
	}
}

void mprot_spread(struct mprot_net *mn, enum mprot_kind kind)
{
	struct mprot_queue *queue = &mn->touched.queues[kind];
	struct mprot_refs *refs = NULL;
	int steps;

	for (steps = 0; steps < 2 * QUEUE_LENGTH && !list_empty(&queue->spreading); steps++) {
		if (steps >= LEAST_STEPS && queue->n_deferred >= QUEUE_LENGTH)
			break;
		refs = list_first_entry(&queue->spreading, struct mprot_refs, spreading);
		spread_step(refs);
	}

	/* Long lists take turns. */
	if (refs && !list_empty(&refs->spreading))
		list_move_tail(&refs->spreading, &queue->spreading);
}

bool mprot_is_waiting(const struct mprot_net *mn, enum mprot_kind kind)
{
	const struct mprot_queue *queue = &mn->touched.queues[kind];

	return queue->n_deferred || !list_empty(&queue->spreading);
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
