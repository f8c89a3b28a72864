// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/quota.h"
#include "core/state.h"
#include "core/trace.h"
#include "model/claim.h"
#include "model/path.h"
#include "model/trigger.h"
#include "oam/bfd.h"
#include "oam/traffic.h"

/* How long a neighbour gets to repeat its FIS or FRS. */
#define FIS_PATIENCE	mprot_ns(3 * MPROT_DEFAULT_NOTIFY_REFRESH)

void mprot_trigger_report(struct mprot_trigger *trigger, u32 condition, enum mprot_cause cause)
{
	struct mprot_obj *obj = &trigger->obj;
	struct mprot_why why = MPROT_WHY(cause, obj->name.text);
	bool failed = condition & MPROT_FAULTS;
	struct mprot_ref *ref;

	lockdep_assert_held(&obj->mn->lock);

	if (condition == obj->condition)
		return;

	if (failed != mprot_obj_failed(obj)) {
		trace_mprot_trigger(obj->name.text, failed, cause);
		list_for_each_entry(ref, &obj->users, node)
			if (failed && ref->user->name.kind == MPROT_KIND_PATH)
				mprot_path_evacuate(mprot_path(ref->user), condition);
		mprot_obj_changed(obj, why);
	}
	obj->condition = condition;
	mprot_obj_touch_users(obj, why);
}

static void follow_carrier(struct mprot_trigger *trigger)
{
	struct mprot_link *link = trigger->parts.link;

	mprot_trigger_report(trigger, link->state == MPROT_LINK_STATE_UP ? 0 : MPROT_FAULT_LINK,
			     mprot_link_why(link).cause);
}

void mprot_trigger_link_changed(struct mprot_trigger *trigger)
{
	if (trigger->conf.type == MPROT_TRIGGER_TYPE_CARRIER)
		follow_carrier(trigger);
	else if (trigger->parts.bfd)
		mprot_obj_touch(&trigger->obj, MPROT_WHY_CONFIG);
}

/* Touches no users: the one that asked knows, and the others care only once it has passed. */
void mprot_trigger_doubt(struct mprot_trigger *trigger)
{
	struct mprot_net *mn = trigger->obj.mn;

	if (trigger->conf.type != MPROT_TRIGGER_TYPE_FIS)
		return;

	trigger->obj.condition |= MPROT_IN_DOUBT;
	mprot_timer_set(mn, &trigger->timer, mn->now + FIS_PATIENCE);
}

static void trigger_expire(struct mprot_timer *timer)
{
	struct mprot_trigger *trigger = container_of(timer, struct mprot_trigger, timer);

	switch (trigger->conf.type) {
	case MPROT_TRIGGER_TYPE_BFD:
		mprot_trigger_report(trigger, MPROT_FAULT_LINK, MPROT_CAUSE_BFD_NEVER_UP);
		break;
	case MPROT_TRIGGER_TYPE_ALERT:
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_ALERT_TIMEOUT);
		break;
	case MPROT_TRIGGER_TYPE_AIS:
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_AIS_TIMEOUT);
		break;
	case MPROT_TRIGGER_TYPE_CLAIM:
		mprot_claim_hear(trigger, 0);
		break;
	case MPROT_TRIGGER_TYPE_TRAFFIC:
		mprot_traffic_expire(trigger);
		break;
	default:
		mprot_trigger_report(trigger, trigger->obj.condition & MPROT_FAULTS,
				     MPROT_CAUSE_NO_FIS);
		break;
	}
}

/* A FIS stands until an FRS comes, and a BFD failure until an Up. The peer may be gone for good. */
static bool can_be_set(const struct mprot_trigger *trigger, bool failed)
{
	return trigger->conf.type == MPROT_TRIGGER_TYPE_MANUAL ||
	       trigger->conf.type == MPROT_TRIGGER_TYPE_FIS || (trigger->unmonitored && !failed);
}

int mprot_trigger_set(struct mprot_trigger *trigger, bool failed, struct mprot_err *err)
{
	bool remote = trigger->conf.type == MPROT_TRIGGER_TYPE_FIS;
	u32 fault = remote ? MPROT_FAULT_REMOTE : MPROT_FAULT_LOCAL;
	int ret = 0;

	mprot_state_lock_settled(trigger->obj.mn);
	if (can_be_set(trigger, failed))
		mprot_trigger_report(trigger, failed ? fault : 0,
				     failed ? MPROT_CAUSE_SET_FAIL : MPROT_CAUSE_SET_CLEAR);
	else
		ret = mprot_refuse(err, -EINVAL, "trigger %s follows its own detector; only a manual or fis trigger can be set, and an unmonitored one cleared",
				   trigger->obj.name.text);
	mprot_state_unlock(trigger->obj.mn);
	return ret;
}

/* Returns false if the trigger takes no packets. */
static bool make_key(const struct mprot_trigger_conf *conf, struct mprot_key *key)
{
	bool labelled = mprot_label_is_ordinary(conf->in);

	memset(key, 0, sizeof(*key));
	switch (conf->type) {
	case MPROT_TRIGGER_TYPE_BFD:
		key->type = labelled ? MPROT_LISTEN_BFD_LABEL :
			    conf->in ? MPROT_LISTEN_BFD_POPPED :
			    conf->udp ? MPROT_LISTEN_BFD_UDP : MPROT_LISTEN_BFD_LINK;
		break;
	case MPROT_TRIGGER_TYPE_ALERT:
		key->type = MPROT_LISTEN_ALERT;
		break;
	case MPROT_TRIGGER_TYPE_FIS:
		key->type = labelled ? MPROT_LISTEN_FIS_LABEL : MPROT_LISTEN_FIS_UDP;
		break;
	case MPROT_TRIGGER_TYPE_AIS:
		key->type = MPROT_LISTEN_AIS;
		break;
	case MPROT_TRIGGER_TYPE_CLAIM:
		key->type = MPROT_LISTEN_CLAIM;
		break;
	default:
		return false;
	}

	key->id = labelled ? conf->in : conf->label;
	if (!labelled)
		memcpy(key->dev, conf->hop.dev, sizeof(key->dev));
	if (key->type == MPROT_LISTEN_BFD_UDP || key->type == MPROT_LISTEN_FIS_UDP)
		key->addr = conf->hop.via;
	return true;
}

/* The same, but with the name by which packets know the device. */
static bool make_real_key(struct mprot_net *mn, const struct mprot_trigger_conf *conf,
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

static bool same_peer(const struct mprot_key *key, const struct mprot_trigger_conf *a,
		      const struct mprot_trigger_conf *b)
{
	return !key->dev[0] || !memcmp(&a->hop.via, &b->hop.via, sizeof(a->hop.via));
}

/* Whether a packet for one is a packet for the other. */
static bool hear_alike(const struct mprot_trigger_conf *a, const struct mprot_trigger_conf *b)
{
	struct mprot_key key_a, key_b;

	return make_key(a, &key_a) && make_key(b, &key_b) &&
	       !memcmp(&key_a, &key_b, sizeof(key_a)) && same_peer(&key_a, a, b);
}

/* An LSP may be rerouted under a running session; any other change of peer is a new one. */
static bool continues(const struct mprot_trigger_conf *old, const struct mprot_trigger_conf *new)
{
	if (old->type != new->type || old->cccv != new->cccv)
		return false;
	return old->type == MPROT_TRIGGER_TYPE_TRAFFIC || hear_alike(old, new) ||
	       (mprot_trigger_can_announce(old) && mprot_trigger_can_announce(new));
}

static int check_rival(struct mprot_net *mn, const struct mprot_trigger *self,
		       const struct mprot_trigger_conf *conf, struct mprot_err *err)
{
	struct mprot_listener *listener;
	struct mprot_key key;
	int ret = 0;

	if (conf->type != MPROT_TRIGGER_TYPE_BFD || !make_real_key(mn, conf, &key))
		return 0;

	rcu_read_lock();
	mprot_for_each_listener(listener, mprot_listener_first(mn, &key)) {
		const struct mprot_trigger *rival = listener->trigger;

		if (rival != self && same_peer(&key, &rival->conf, conf))
			ret = mprot_refuse(err, -EADDRINUSE, "trigger %s already runs BFD %s",
					   rival->obj.name.text,
					   key.id ? "on that label" : "with that neighbour");
	}
	rcu_read_unlock();
	return ret;
}

static int check_announcers(struct mprot_trigger *trigger, const struct mprot_trigger_conf *conf,
			    struct mprot_err *err)
{
	struct mprot_ref *ref;

	if (!trigger || (mprot_trigger_can_announce(conf) && continues(&trigger->conf, conf)))
		return 0;

	list_for_each_entry(ref, &trigger->obj.users, node)
		if (ref->user->name.kind == MPROT_KIND_GROUP)
			return mprot_refuse(err, -EBUSY, "trigger %s must stay a BFD session on an LSP, of the same sort: group %s announces on it",
					    trigger->obj.name.text, ref->user->name.text);
	return 0;
}

static u32 rate_of(const struct mprot_trigger_conf *conf)
{
	if (conf->type == MPROT_TRIGGER_TYPE_TRAFFIC)
		return MPROT_TRAFFIC_CHECKS * mprot_per_second(conf->timeout);
	return conf->type == MPROT_TRIGGER_TYPE_BFD ? mprot_per_second(conf->interval) : 0;
}

static int check_limits(struct mprot_net *mn, struct mprot_trigger *trigger,
			const struct mprot_trigger_conf *conf, struct mprot_err *err)
{
	if (conf->type == MPROT_TRIGGER_TYPE_BFD && !(trigger && trigger->parts.bfd) &&
	    mn->n_sessions >= MPROT_MAX_SESSIONS)
		return mprot_refuse(err, -ENOSPC, "a namespace has %u BFD sessions at most",
				    MPROT_MAX_SESSIONS);
	return mprot_quota_check(mn, trigger ? &trigger->obj : NULL, rate_of(conf), err);
}

static void parts_put(struct mprot_net *mn, struct mprot_trigger_parts *parts)
{
	mprot_bfd_free(mn, parts->bfd);
	mprot_listener_del(mn, parts->listener);
	mprot_neigh_put(parts->neigh);
	mprot_link_put(parts->link);
}

static int parts_get(struct mprot_net *mn, const struct mprot_trigger_conf *conf,
		     struct mprot_trigger_parts *parts, bool new_session, struct mprot_err *err)
{
	bool bfd = conf->type == MPROT_TRIGGER_TYPE_BFD;
	struct mprot_key key;

	if (conf->hop.dev[0]) {
		parts->link = mprot_link_get(mn, conf->hop.dev);
		if (!parts->link)
			return -ENOMEM;
	}
	if (bfd) {
		int ret = mprot_neigh_get(mn, &conf->hop, &parts->neigh, err);

		if (ret)
			return ret;
	}
	if (make_real_key(mn, conf, &key)) {
		parts->listener = mprot_listener_add(mn, &key);
		if (!parts->listener)
			return -ENOMEM;
	}
	if (bfd && new_session) {
		parts->bfd = mprot_bfd_alloc(mn);
		if (!parts->bfd)
			return -ENOMEM;
	}
	return 0;
}

static void stop(struct mprot_trigger *trigger)
{
	if (trigger->parts.bfd)
		mprot_bfd_stop(trigger);
	mprot_timer_stop(trigger->obj.mn, &trigger->timer);
	mprot_claim_hear(trigger, 0);
	trigger->unmonitored = false;
	WRITE_ONCE(trigger->starved, false);
}

static void start(struct mprot_trigger *trigger, bool was_bfd)
{
	struct mprot_net *mn = trigger->obj.mn;
	u32 condition = 0;

	switch (trigger->conf.type) {
	case MPROT_TRIGGER_TYPE_CARRIER:
		follow_carrier(trigger);
		return;
	case MPROT_TRIGGER_TYPE_BFD:
		/* A failed session that is pointed at another peer has yet to show a repair. */
		condition = was_bfd && mprot_obj_failed(&trigger->obj) ? MPROT_FAULT_LINK :
									 MPROT_UNHEARD;
		mprot_bfd_start(trigger);
		break;
	case MPROT_TRIGGER_TYPE_FIS:
		condition = MPROT_UNHEARD;
		mprot_timer_set(mn, &trigger->timer, mn->now + FIS_PATIENCE);
		break;
	case MPROT_TRIGGER_TYPE_TRAFFIC:
		condition = MPROT_UNHEARD;
		mprot_traffic_start(trigger);
		break;
	default:
		break;
	}
	mprot_trigger_report(trigger, condition, MPROT_CAUSE_CONFIG);
}

/* Leaves the parts that the trigger had in @parts. */
static void exchange_parts(struct mprot_trigger *trigger, struct mprot_trigger_parts *parts)
{
	swap(trigger->parts, *parts);

	mprot_ref_del(&trigger->link_ref);
	if (trigger->parts.link)
		mprot_ref_add(&trigger->link_ref, &trigger->obj, &trigger->parts.link->users);
	if (parts->listener)
		WRITE_ONCE(parts->listener->trigger, NULL);
	if (trigger->parts.listener)
		WRITE_ONCE(trigger->parts.listener->trigger, trigger);

	if (trigger->conf.type == MPROT_TRIGGER_TYPE_CARRIER)
		rcu_assign_pointer(trigger->carrier, trigger->parts.link);
	else
		RCU_INIT_POINTER(trigger->carrier, NULL);
}

void mprot_trigger_follow_name(struct mprot_trigger *trigger)
{
	struct mprot_listener *listener = trigger->parts.listener;
	struct mprot_net *mn = trigger->obj.mn;
	struct mprot_key key;

	if (!make_real_key(mn, &trigger->conf, &key) || !memcmp(&key, &listener->key, sizeof(key)))
		return;

	listener = mprot_listener_add(mn, &key);
	if (!listener) {
		net_err_ratelimited(KBUILD_MODNAME ": no memory to move trigger %s to %s; add it anew\n",
				    trigger->obj.name.text, key.dev);
		return;
	}

	mprot_state_lock(mn);
	WRITE_ONCE(listener->trigger, trigger);
	swap(trigger->parts.listener, listener);
	WRITE_ONCE(listener->trigger, NULL);
	mprot_state_unlock(mn);
	mprot_listener_del(mn, listener);
}

static void reconfigure(struct mprot_trigger *trigger, const struct mprot_trigger_conf *conf,
			struct mprot_trigger_parts *parts, bool goes_on)
{
	bool was_bfd = trigger->parts.bfd;

	mprot_state_lock_settled(trigger->obj.mn);
	if (goes_on)
		swap(parts->bfd, trigger->parts.bfd);
	else
		stop(trigger);

	memcpy(&trigger->conf, conf, sizeof(*conf));
	exchange_parts(trigger, parts);

	if (!goes_on)
		start(trigger, was_bfd);
	else if (trigger->parts.bfd)
		mprot_bfd_reconfigure(trigger);
	else if (conf->type == MPROT_TRIGGER_TYPE_TRAFFIC)
		mprot_traffic_reconfigure(trigger);
	mprot_state_unlock(trigger->obj.mn);
}

int mprot_trigger_apply(struct mprot_net *mn, const char *name,
			const struct mprot_trigger_conf *conf, struct mprot_err *err)
{
	struct mprot_obj *obj = mprot_obj_find(mn, MPROT_KIND_TRIGGER, name);
	struct mprot_trigger *trigger = obj ? mprot_trigger(obj) : NULL;
	bool goes_on = trigger && continues(&trigger->conf, conf);
	struct mprot_trigger_parts parts = {};
	int ret;

	if (trigger && !memcmp(&trigger->conf, conf, sizeof(*conf)))
		return 0;

	ret = check_announcers(trigger, conf, err) ?:
	      check_rival(mn, trigger, conf, err) ?:
	      check_limits(mn, trigger, conf, err) ?:
	      parts_get(mn, conf, &parts, !goes_on, err);
	if (!ret && !trigger) {
		trigger = mprot_obj_create(mn, MPROT_KIND_TRIGGER, name, sizeof(*trigger));
		if (trigger)
			mprot_timer_init(&trigger->timer, trigger_expire);
		else
			ret = -ENOMEM;
	}

	if (!ret) {
		mprot_quota_charge(mn, &trigger->obj.rate, rate_of(conf));
		reconfigure(trigger, conf, &parts, goes_on);
	}
	parts_put(mn, &parts);
	return ret ?: MPROT_CHANGED;
}

void mprot_trigger_destroy(struct mprot_obj *obj)
{
	struct mprot_trigger *trigger = mprot_trigger(obj);
	struct mprot_trigger_parts parts = {};

	mprot_state_lock_settled(obj->mn);
	stop(trigger);
	exchange_parts(trigger, &parts);
	mprot_obj_silence(obj);
	mprot_state_unlock(obj->mn);

	memzero_explicit(&trigger->conf.auth, sizeof(trigger->conf.auth));
	parts_put(obj->mn, &parts);
	mprot_obj_destroy(obj);
}
