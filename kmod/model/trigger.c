// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/quota.h"
#include "core/state.h"
#include "core/trace.h"
#include "model/trigger.h"

void mprot_trigger_report(struct mprot_trigger *trigger, u32 condition, enum mprot_cause cause)
{
	struct mprot_obj *obj = &trigger->obj;
	struct mprot_why why = MPROT_WHY(cause, obj->name.text);
	bool failed = condition & (MPROT_FAULTS | MPROT_DEGRADED);
	bool flips = failed != mprot_trigger_failed(trigger);

	lockdep_assert_held(&obj->mn->lock);

	if (condition == obj->condition)
		return;

	if (flips)
		trace_mprot_trigger(obj->name.text, failed, cause);
	if (condition & MPROT_FAULTS && !mprot_obj_failed(obj)) {
		trigger->failed_with = condition & MPROT_FAULTS;
		mprot_evacuate_for(obj->mn, &trigger->last_failure);
	}
	if (flips || (condition ^ obj->condition) & MPROT_NEWSWORTHY)
		mprot_obj_changed(obj, why);
	obj->condition = condition;
	mprot_obj_touch_users(obj, why);
}

void mprot_trigger_doubt(struct mprot_trigger *trigger)
{
	if (trigger->conf.ops->doubt)
		trigger->conf.ops->doubt(trigger);
}

/* A replace may have made it another kind since it was touched. */
void mprot_triggers_settle(struct mprot_net *mn, int budget)
{
	struct mprot_obj *obj;

	while ((obj = mprot_next_touched(mn, MPROT_KIND_TRIGGER, &budget)))
		if (mprot_trigger(obj)->conf.ops->settle)
			mprot_trigger(obj)->conf.ops->settle(mprot_trigger(obj));
}

static void trigger_expire(struct mprot_timer *timer)
{
	struct mprot_trigger *trigger = container_of(timer, struct mprot_trigger, timer);

	trigger->conf.ops->expire(trigger);
}

/* An unmonitored trigger would stay failed until its peer is back, which may be never. */
int mprot_trigger_set(struct mprot_trigger *trigger, bool failed, struct mprot_err *err)
{
	const struct mprot_trigger_ops *ops = trigger->conf.ops;
	u32 fault = ops->set_fault;
	int ret = 0;

	mprot_state_lock(trigger->obj.mn);
	if (ops->forget && !failed)
		ops->forget(trigger);
	else if (fault || (trigger->unmonitored && !failed))
		mprot_trigger_report(trigger, failed ? fault : 0,
				     failed ? MPROT_CAUSE_SET_FAIL : MPROT_CAUSE_SET_CLEAR);
	else
		ret = mprot_refuse(err, -EINVAL, "trigger %s follows its own detector; only a manual or fis trigger can be set, and a probe or an unmonitored one cleared",
				   trigger->obj.name.text);
	mprot_state_unlock(trigger->obj.mn);
	return ret;
}

/* With the device's name as it is configured. */
static bool make_key(const struct mprot_trigger_conf *conf, struct mprot_key *key)
{
	memset(key, 0, sizeof(*key));
	if (mprot_label_is_ordinary(conf->in)) {
		key->type = conf->ops->listen;
		key->id = conf->in;
		return true;
	}
	if (!conf->ops->unlabelled_key)
		return false;

	memcpy(key->dev, conf->hop.dev, sizeof(key->dev));
	conf->ops->unlabelled_key(conf, key);
	return true;
}

bool mprot_trigger_key(struct mprot_net *mn, const struct mprot_trigger_conf *conf,
		       struct mprot_key *key)
{
	struct net_device *dev;

	if (!make_key(conf, key))
		return false;

	dev = key->dev[0] ? __dev_get_by_name(mn->net, key->dev) : NULL;
	if (dev)
		strscpy_pad(key->dev, dev->name, sizeof(key->dev));
	return true;
}

bool mprot_triggers_hear_alike(const struct mprot_trigger_conf *a,
			       const struct mprot_trigger_conf *b)
{
	struct mprot_key key_a, key_b;

	return make_key(a, &key_a) && make_key(b, &key_b) &&
	       !memcmp(&key_a, &key_b, sizeof(key_a)) &&
	       (!key_a.dev[0] || !memcmp(&a->hop.via, &b->hop.via, sizeof(a->hop.via)));
}

int mprot_trigger_check_rival(struct mprot_net *mn, const struct mprot_trigger *self,
			      const struct mprot_trigger_conf *conf, const char *work,
			      struct mprot_err *err)
{
	struct mprot_listener *listener;
	struct mprot_key key;
	int ret = 0;

	mprot_trigger_key(mn, conf, &key);

	rcu_read_lock();
	mprot_for_each_listener(listener, mprot_listener_first(mn, &key)) {
		const struct mprot_trigger *rival = listener->trigger;

		if (rival != self &&
		    (key.id || !memcmp(&rival->conf.hop.via, &conf->hop.via, sizeof(conf->hop.via))))
			ret = mprot_refuse(err, -EADDRINUSE, "trigger %s already %s %s: use that trigger",
					   rival->obj.name.text, work,
					   key.id ? "on that label" : "with that neighbour");
	}
	rcu_read_unlock();
	return ret;
}

static bool continues(const struct mprot_trigger_conf *old, const struct mprot_trigger_conf *new)
{
	if (old->ops != new->ops)
		return false;
	return new->ops->continues ? new->ops->continues(old, new) :
				     mprot_triggers_hear_alike(old, new);
}

static int check_announcers(struct mprot_trigger *trigger, const struct mprot_trigger_conf *conf,
			    struct mprot_err *err)
{
	struct mprot_ref *ref;

	if (!trigger || (mprot_trigger_can_announce(conf) && continues(&trigger->conf, conf)))
		return 0;

	mprot_for_each_user(ref, &trigger->obj.users)
		if (ref->user->name.kind == MPROT_KIND_GROUP)
			return mprot_refuse(err, -EBUSY, "trigger %s must stay a BFD session on an LSP, of the same sort: group %s announces on it",
					    trigger->obj.name.text, ref->user->name.text);
	return 0;
}

static u32 rate_of(const struct mprot_trigger_conf *conf)
{
	return conf->ops->rate ? conf->ops->rate(conf) : 0;
}

static int check(struct mprot_net *mn, struct mprot_trigger *trigger,
		 const struct mprot_trigger_conf *conf, struct mprot_err *err)
{
	int ret = check_announcers(trigger, conf, err);

	if (!ret && conf->ops->check)
		ret = conf->ops->check(mn, trigger, conf, err);
	return ret ?: mprot_quota_check(mn, trigger ? &trigger->obj : NULL, rate_of(conf), err);
}

static int state_get(struct mprot_net *mn, struct mprot_trigger_parts *parts)
{
	void *state = kzalloc(parts->ops->state_size, GFP_KERNEL_ACCOUNT);
	int ret;

	if (!state)
		return -ENOMEM;

	ret = parts->ops->init_state ? parts->ops->init_state(mn, state) : 0;
	if (ret)
		kfree(state);
	else
		parts->state = state;
	return ret;
}

/* After a failure, parts_put() gives back what it had got so far. */
static int parts_get(struct mprot_net *mn, const struct mprot_trigger_conf *conf,
		     struct mprot_trigger_parts *parts, bool new_state, struct mprot_err *err)
{
	const struct mprot_trigger_ops *ops = conf->ops;
	struct mprot_key key;
	int ret;

	parts->ops = ops;
	parts->keys = mprot_keys_hold(conf->keys);
	if (conf->hop.dev[0]) {
		parts->link = mprot_link_get(mn, conf->hop.dev);
		if (!parts->link)
			return -ENOMEM;
	}
	if (ops->sends && !conf->multihop) {
		ret = mprot_neigh_get(mn, &conf->hop, &parts->neigh, err);
		if (ret)
			return ret;
	}
	if (mprot_trigger_key(mn, conf, &key)) {
		parts->listener = mprot_listener_add(mn, &key);
		if (!parts->listener)
			return -ENOMEM;
	}
	if (ops->get) {
		ret = ops->get(mn, parts->listener);
		if (ret)
			return ret;
		parts->got = true;
	}
	return new_state && ops->state_size ? state_get(mn, parts) : 0;
}

static void parts_put(struct mprot_net *mn, struct mprot_trigger_parts *parts)
{
	if (parts->state && parts->ops->exit_state)
		parts->ops->exit_state(mn, parts->state);
	if (parts->state)
		kfree_rcu_mightsleep(parts->state);
	if (parts->got)
		parts->ops->put(mn, parts->listener);
	mprot_listener_del(mn, parts->listener);
	mprot_neigh_put(parts->neigh);
	mprot_link_put(parts->link);
	mprot_keys_put(parts->keys);
}

static void lock_both(struct mprot_trigger *trigger)
	__acquires(&trigger->obj.mn->lock) __acquires(RCU) __acquires(&trigger->lock)
{
	mprot_state_lock(trigger->obj.mn);
	spin_lock(&trigger->lock);
}

static void unlock_both(struct mprot_trigger *trigger)
	__releases(&trigger->obj.mn->lock) __releases(RCU) __releases(&trigger->lock)
{
	spin_unlock(&trigger->lock);
	mprot_state_unlock(trigger->obj.mn);
}

static void follow_name(struct mprot_obj *obj)
{
	struct mprot_trigger *trigger = mprot_trigger(obj);
	struct mprot_listener *listener = trigger->parts.listener;
	struct mprot_net *mn = trigger->obj.mn;
	struct mprot_key key;

	if (!mprot_trigger_key(mn, &trigger->conf, &key) ||
	    !memcmp(&key, &listener->key, sizeof(key)))
		return;

	listener = mprot_listener_add(mn, &key);
	if (!listener) {
		net_err_ratelimited(KBUILD_MODNAME ": no memory to move trigger %s to %s; add it anew\n",
				    trigger->obj.name.text, key.dev);
		return;
	}

	lock_both(trigger);
	WRITE_ONCE(listener->trigger, trigger);
	swap(trigger->parts.listener, listener);
	WRITE_ONCE(listener->trigger, NULL);
	unlock_both(trigger);
	mprot_listener_del(mn, listener);
}

static void follow_state(struct mprot_obj *obj)
{
	mprot_trigger(obj)->conf.ops->link_changed(mprot_trigger(obj));
}

static const struct mprot_link_ops name_ops = {
	.renamed = follow_name,
};

static const struct mprot_link_ops name_and_state_ops = {
	.state_changed = follow_state,
	.renamed = follow_name,
};

/* Leaves the parts that the trigger had in @parts. */
static void exchange_parts(struct mprot_trigger *trigger, struct mprot_trigger_parts *parts)
{
	struct mprot_link *link = parts->link;

	swap(trigger->parts, *parts);

	mprot_link_unwatch(&trigger->link_watch);
	mprot_ref_del(&trigger->link_ref);
	if (link)
		mprot_link_watch(link, &trigger->link_watch, &trigger->obj,
				 trigger->conf.ops->link_changed ? &name_and_state_ops : &name_ops);
	if (link && trigger->conf.ops->settle)
		mprot_ref_add(&trigger->link_ref, &trigger->obj, &link->users);

	if (parts->listener)
		WRITE_ONCE(parts->listener->trigger, NULL);
	if (trigger->parts.listener)
		WRITE_ONCE(trigger->parts.listener->trigger, trigger);
}

/* A trigger that has just been created is of no kind yet. */
static void stop(struct mprot_trigger *trigger)
{
	if (trigger->conf.ops && trigger->conf.ops->stop)
		trigger->conf.ops->stop(trigger);
	mprot_trigger_end_wait(trigger);
}

static void restart(struct mprot_trigger *trigger, const struct mprot_trigger_conf *conf,
		    struct mprot_trigger_parts *parts)
{
	bool was_failed = trigger->conf.ops == conf->ops && mprot_obj_failed(&trigger->obj);

	stop(trigger);
	memcpy(&trigger->conf, conf, sizeof(*conf));
	mprot_signer_begin(&trigger->signer, trigger->obj.mn->now);
	exchange_parts(trigger, parts);
	if (conf->ops->start)
		conf->ops->start(trigger, was_failed);
	else
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_CONFIG);
}

static void reconfigure(struct mprot_trigger *trigger, const struct mprot_trigger_conf *conf,
			struct mprot_trigger_parts *parts)
{
	if (!mprot_keys_use_trailer(trigger->conf.keys))
		mprot_signer_begin(&trigger->signer, trigger->obj.mn->now);
	swap(parts->state, trigger->parts.state);
	memcpy(&trigger->conf, conf, sizeof(*conf));
	exchange_parts(trigger, parts);
	if (conf->ops->reconfigure)
		conf->ops->reconfigure(trigger);
}

static struct mprot_trigger *trigger_create(struct mprot_net *mn, const char *name)
{
	struct mprot_trigger *trigger = mprot_obj_create(mn, MPROT_KIND_TRIGGER, name, sizeof(*trigger));

	if (trigger) {
		spin_lock_init(&trigger->lock);
		mprot_timer_init(&trigger->timer, MPROT_TIMER_DECIDE, trigger_expire);
	}
	return trigger;
}

int mprot_trigger_apply(struct mprot_net *mn, const char *name,
			const struct mprot_trigger_conf *conf, struct mprot_err *err)
{
	struct mprot_obj *obj = mprot_obj_find(mn, MPROT_KIND_TRIGGER, name);
	struct mprot_trigger *trigger = obj ? mprot_trigger(obj) : NULL;
	bool keeps_state = trigger && continues(&trigger->conf, conf);
	struct mprot_trigger_parts parts = {};
	int ret;

	if (trigger && !memcmp(&trigger->conf, conf, sizeof(*conf)))
		return 0;

	ret = check(mn, trigger, conf, err) ?: parts_get(mn, conf, &parts, !keeps_state, err);
	if (!ret && !trigger) {
		trigger = trigger_create(mn, name);
		ret = trigger ? 0 : -ENOMEM;
	}

	if (!ret) {
		mprot_quota_charge(mn, &trigger->obj.rate, rate_of(conf));
		lock_both(trigger);
		if (keeps_state)
			reconfigure(trigger, conf, &parts);
		else
			restart(trigger, conf, &parts);
		unlock_both(trigger);
	}
	parts_put(mn, &parts);
	return ret ?: MPROT_CHANGED;
}

void mprot_trigger_destroy(struct mprot_obj *obj)
{
	struct mprot_trigger *trigger = mprot_trigger(obj);
	struct mprot_trigger_parts parts = {};

	lock_both(trigger);
	stop(trigger);
	exchange_parts(trigger, &parts);
	mprot_obj_silence(obj);
	unlock_both(trigger);

	parts_put(obj->mn, &parts);
	mprot_obj_destroy(obj);
}
