// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rhashtable.h>
#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/object.h"
#include "core/quota.h"
#include "core/state.h"

static const struct rhashtable_params name_params = {
	.key_offset = offsetof(struct mprot_obj, name),
	.key_len = sizeof(struct mprot_name),
	.head_offset = offsetof(struct mprot_obj, by_name),
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

#define NAME(value, name)	case MPROT_KIND_##value: return name;

const char *mprot_kind_name(enum mprot_kind kind)
{
	switch (kind) {
	MPROT_KIND_LIST(NAME)
	}
	return "object";
}

int mprot_names_init(struct mprot_net *mn)
{
	return rhashtable_init(&mn->names, &name_params);
}

struct mprot_obj *mprot_obj_find(struct mprot_net *mn, enum mprot_kind kind, const char *name)
{
	struct mprot_name key = { .kind = kind };

	ASSERT_RTNL();

	strscpy(key.text, name, sizeof(key.text));
	return rhashtable_lookup_fast(&mn->names, &key, name_params);
}

void *mprot_obj_create(struct mprot_net *mn, enum mprot_kind kind, const char *name, size_t size)
{
	struct mprot_obj *obj = kzalloc(size, GFP_KERNEL_ACCOUNT);

	ASSERT_RTNL();

	if (!obj)
		return NULL;

	obj->mn = mn;
	obj->name.kind = kind;
	__set_bit(mn->writer, obj->owners.bits);
	strscpy(obj->name.text, name, sizeof(obj->name.text));
	mprot_users_init(&obj->users);
	INIT_LIST_HEAD(&obj->touched);
	INIT_LIST_HEAD(&obj->event);
	obj->change.time = ktime_get_real_ns();

	if (xa_alloc_cyclic(&mn->objects[kind], &obj->id, obj, xa_limit_31b, &mn->next_id[kind],
			    GFP_KERNEL) < 0)
		goto free;
	if (rhashtable_insert_fast(&mn->names, &obj->by_name, name_params))
		goto erase;
	return obj;

erase:
	xa_erase(&mn->objects[kind], obj->id);
free:
	kfree(obj);
	return NULL;
}

void mprot_obj_remove(struct mprot_obj *obj)
{
	struct mprot_net *mn = obj->mn;

	ASSERT_RTNL();
	WARN_ON_ONCE(mprot_first_user(&obj->users));

	mprot_state_lock(mn);
	mprot_forget_sources(mn);
	mprot_state_unlock(mn);

	mprot_quota_charge(mn, &obj->rate, 0);
	rhashtable_remove_fast(&mn->names, &obj->by_name, name_params);
	xa_erase(&mn->objects[obj->name.kind], obj->id);
}

void mprot_obj_destroy(struct mprot_obj *obj)
{
	mprot_obj_remove(obj);
	kfree_rcu(obj, rcu);
}

int mprot_obj_check_unused(struct mprot_obj *obj, struct mprot_err *err)
{
	const struct mprot_obj *user = mprot_first_user(&obj->users);

	if (!user)
		return 0;
	return mprot_refuse(err, -EBUSY, "%s %s is in use by %s %s",
			    mprot_kind_name(obj->name.kind), obj->name.text,
			    mprot_kind_name(user->name.kind), user->name.text);
}

void mprot_change_record(struct mprot_net *mn, struct mprot_change *change, struct mprot_why why)
{
	change->time = ktime_mono_to_real(mn->now);
	change->count++;
	change->cause = why.cause;
	if (why.source != change->source)
		strscpy(change->source, why.source ?: "", sizeof(change->source));
}

void mprot_obj_silence(struct mprot_obj *obj)
{
	lockdep_assert_held(&obj->mn->lock);

	mprot_obj_untouch(obj);
	list_del_init(&obj->event);
}

static bool has_audience(struct mprot_net *mn)
{
	if (mn->audience == MPROT_AUDIENCE_UNKNOWN)
		mn->audience = mprot_event_sink->is_heard(mn) ? MPROT_AUDIENCE_SOME :
								MPROT_AUDIENCE_NONE;
	return mn->audience == MPROT_AUDIENCE_SOME;
}

void mprot_obj_changed(struct mprot_obj *obj, struct mprot_why why)
{
	struct mprot_net *mn = obj->mn;

	lockdep_assert_held(&mn->lock);

	mprot_change_record(mn, &obj->change, why);
	if (!list_empty(&obj->event))
		return;

	/* Waking the worker would be a good part of a switchover's time. */
	if (has_audience(mn)) {
		list_add_tail(&obj->event, &mn->events);
		mn->news = true;
	} else {
		obj->reported = obj->change.count;
	}
}
