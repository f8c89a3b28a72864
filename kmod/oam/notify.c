// SPDX-License-Identifier: GPL-2.0-only
/*
 * draft-chang-mpls-path-protection-01, section 7, relays each message and falls silent after
 * its time t2. Here each router keeps its own state and repeats it for ever, slowly: so faults
 * add up, a lost message is made good, and a relay sends no more however much it hears.
 */

#include <linux/inetdevice.h>
#include <linux/math64.h>
#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/quota.h"
#include "core/state.h"
#include "dev/carrier.h"
#include "model/claim.h"
#include "model/trigger.h"
#include "oam/ais.h"
#include "oam/claim_msg.h"
#include "oam/notify.h"

#define FOUND_HERE	(MPROT_FAULT_LINK | MPROT_FAULT_LOCAL | MPROT_FAULT_PROBE)

/* In a batch of notifies, a packet counts for this many entries in a shared datagram. */
#define PACKET_COST	4
/* A signed entry may need a datagram of its own, which takes three times as long to make. */
#define SIGNED_COST	12
/* And this many count as one more urgent touch, so that the allowance comes to a batch at most. */
#define URGENT_COST	16

#define QUIET_TIME	NSEC_PER_MSEC
#define WITHDRAWALS	3	/* RFC 6427, section 5.2 */

struct target {
	struct mprot_fis_target fis;
	struct mprot_ref link_ref;
};

struct mprot_notify_setup {
	struct mprot_ref *source_refs;	/* after the targets */
	int cost;			/* of sending to them all */
	struct target targets[];
};

struct mprot_neigh *mprot_notify_neigh(const struct mprot_notify *notify, u32 target)
{
	return notify->setup->targets[target].fis.neigh;
}

/* A degraded path still carries traffic, and so does its group. Only the trigger has failed. */
static u32 source_condition(const struct mprot_obj *source)
{
	if (source->name.kind == MPROT_KIND_TRIGGER && source->condition & MPROT_DEGRADED)
		return source->condition | MPROT_FAULT_LOCAL;
	return source->condition;
}

static u32 read_condition(const struct mprot_notify_conf *conf)
{
	u32 i, condition = 0;

	for (i = 0; i < conf->n_sources; i++)
		condition |= source_condition(conf->sources[i]);
	return condition;
}

static u32 hear_sources(struct mprot_notify *notify)
{
	const struct mprot_notify_conf *conf = notify->conf;
	u32 i, condition = read_condition(conf);

	/* The fault that has just cleared may have kept another's FIS from us. */
	if (notify->heard & ~condition & MPROT_FAULT_LINK) {
		for (i = 0; i < conf->n_sources; i++)
			if (conf->sources[i]->name.kind == MPROT_KIND_TRIGGER)
				mprot_trigger_doubt(mprot_trigger(conf->sources[i]));
		condition = read_condition(conf);
	}

	if (!(condition & FOUND_HERE) != !(notify->heard & FOUND_HERE))
		notify->local_since = notify->obj.mn->now;
	notify->heard = condition;
	return condition;
}

/* Returns whether to send FIS. Sets *@again if that may change with time alone. */
static bool judge(struct mprot_notify *notify, u32 condition, u64 *again)
{
	const struct mprot_notify_conf *conf = notify->conf;
	bool local = condition & FOUND_HERE;
	u64 due, now = notify->obj.mn->now;

	if (local != notify->local_fault) {
		due = notify->local_since + mprot_ns(local ? conf->hold_off : conf->wtr);
		if (now >= due)
			notify->local_fault = local;
		else
			*again = due;
	}

	if (notify->local_fault || condition & MPROT_FAULT_REMOTE)
		return true;
	if (!mprot_obj_failed(&notify->obj))
		return false;
	if (local || condition & (MPROT_IN_DOUBT | MPROT_FAULT_LINGERING))
		return true;
	if (conf->signal != MPROT_SIGNAL_FIS)
		return false;

	/* In a tree that loops, an FRS on the heels of a FIS would chase it round at full speed. */
	due = notify->failed_since + mprot_ns(conf->interval);
	if (now < due)
		*again = due;
	return now < due;
}

/* Returns whether a target has come back within reach, and so may have missed something. */
static bool count_repairs(struct mprot_notify *notify)
{
	u32 i, before = notify->repairs;

	notify->repairs = 0;
	for (i = 0; i < notify->conf->n_targets; i++)
		notify->repairs += mprot_notify_neigh(notify, i)->link->repairs;
	return notify->repairs != before;
}

static u64 locate_fault(const struct mprot_notify *notify)
{
	const struct mprot_notify_conf *conf = notify->conf;
	__be32 address;

	if (conf->node_id)
		return (u64)ntohl(conf->node_id) << 32 | conf->if_num;

	/* RFC 6370, section 4: a Node_ID is never 0. */
	address = inet_select_addr(notify->obj.mn->net->loopback_dev, 0, RT_SCOPE_UNIVERSE);
	return (u64)(ntohl(address) ?: INADDR_LOOPBACK) << 32 | (notify->obj.id + 1);
}

static void send_to(const struct mprot_notify *notify, struct mprot_fis_target *target)
{
	bool failed = mprot_obj_failed(&notify->obj);
	u32 refresh = notify->conf->refresh;

	switch (notify->conf->signal) {
	case MPROT_SIGNAL_FIS:
		mprot_fis_send(target, failed);
		break;
	case MPROT_SIGNAL_AIS:
		mprot_ais_send(target, &(struct mprot_fm){
			.type = MPROT_FM_AIS,
			.refresh = refresh / USEC_PER_SEC,
			.link_down = true,
			.removed = !failed,
			.if_id = notify->if_id,
		});
		break;
	case MPROT_SIGNAL_CLAIM:
		mprot_claim_send(target, &(struct mprot_claim){
			.bid = notify->bid,
			.lifetime = DIV_ROUND_UP(max(refresh, notify->conf->interval), 1000) * 7 / 2,
		});
		break;
	}
}

static void send(struct mprot_notify *notify)
{
	const struct mprot_notify_conf *conf = notify->conf;
	struct mprot_net *mn = notify->obj.mn;
	u64 next = mn->now + mprot_ns(conf->interval);
	u64 refresh = mprot_ns(conf->refresh);
	u32 i;

	/* Unlike the others, AIS has nothing to say while all is well. */
	if (conf->signal == MPROT_SIGNAL_AIS && !mprot_obj_failed(&notify->obj)) {
		if (!notify->withdrawals)
			return;
		notify->withdrawals--;
	}

	for (i = 0; i < conf->n_targets; i++)
		send_to(notify, &notify->setup->targets[i].fis);

	/* On multiples of the period the refreshes of many FIS meet, and share packets. */
	if (next > notify->burst_end && conf->signal == MPROT_SIGNAL_AIS)
		next = mn->now + refresh;
	else if (next > notify->burst_end)
		next = (div64_u64(mn->now, refresh) + 1) * refresh;
	mprot_timer_set(mn, &notify->send_timer, next);
}

static void set_failed(struct mprot_notify *notify, bool failed)
{
	struct mprot_obj *obj = &notify->obj;

	obj->condition = failed ? MPROT_FAULT_LOCAL : 0;
	notify->failed_since = obj->mn->now;
	mprot_obj_changed(obj, obj->why);
}

/* These two return whether there is news to send. */

static bool follow_faults(struct mprot_notify *notify)
{
	u32 condition = hear_sources(notify);
	bool failed, news;
	u64 again = 0;

	failed = judge(notify, condition, &again);
	mprot_timer_set(notify->obj.mn, &notify->delay_timer, again);

	news = failed != mprot_obj_failed(&notify->obj);
	if (news)
		set_failed(notify, failed);
	if (failed && notify->conf->signal == MPROT_SIGNAL_AIS && (news || notify->renewed)) {
		notify->if_id = locate_fault(notify);
		notify->withdrawals = WITHDRAWALS;
	}

	/* A router that has just started must not call a path sound before it knows. */
	if (!notify->speaking && (failed || !(condition & (MPROT_UNHEARD | MPROT_FAULTS)))) {
		notify->speaking = true;
		news = true;
	}
	return news;
}

static bool follow_holder(struct mprot_notify *notify)
{
	u64 bid = mprot_claim_bid(mprot_path(notify->conf->sources[0]));
	bool news = bid != notify->bid;

	if (!!bid != mprot_obj_failed(&notify->obj))
		set_failed(notify, bid);
	notify->bid = bid;
	notify->speaking = true;
	return news;
}

static void settle(struct mprot_notify *notify)
{
	bool claim = notify->conf->signal == MPROT_SIGNAL_CLAIM;
	bool burst = count_repairs(notify) | notify->renewed;
	struct mprot_net *mn = notify->obj.mn;

	burst |= claim ? follow_holder(notify) : follow_faults(notify);
	if (burst)
		notify->burst_end = mn->now + mprot_ns(notify->conf->duration);

	/* A neighbour that flaps must not be amplified. FIS has its own brake, in judge(). */
	if (burst && notify->conf->signal != MPROT_SIGNAL_FIS && mn->now < notify->quiet_until) {
		mprot_timer_set(mn, &notify->send_timer, notify->quiet_until);
	} else if (notify->speaking && (burst || notify->repeat)) {
		if (burst || mn->now < notify->quiet_until + QUIET_TIME)
			notify->quiet_until = mn->now + QUIET_TIME;
		send(notify);
	}
	notify->repeat = false;
	notify->renewed = false;
}

/* Or it could call an LSP sound because one source has recovered, when another has just failed. */
static void catch_up(struct mprot_notify *notify)
{
	struct mprot_why why = notify->obj.why;
	u32 i;

	for (i = 0; i < notify->conf->n_sources; i++) {
		struct mprot_obj *source = notify->conf->sources[i];

		if (source->name.kind == MPROT_KIND_PATH)
			mprot_path_catch_up(mprot_path(source));
		mprot_ref_catch_up(&notify->setup->source_refs[i]);
	}
	notify->obj.why = mprot_obj_caught_up(&notify->obj, why);
}

void mprot_notifies_settle(struct mprot_net *mn, int budget)
{
	struct mprot_obj *obj;

	while ((obj = mprot_next_touched(mn, MPROT_KIND_NOTIFY, &budget))) {
		budget -= mprot_notify(obj)->setup->cost - 1;
		if (mprot_has_backlog(mn))
			catch_up(mprot_notify(obj));
		settle(mprot_notify(obj));
	}
}

static void send_expire(struct mprot_timer *timer)
{
	struct mprot_notify *notify = container_of(timer, struct mprot_notify, send_timer);

	notify->repeat = true;
	mprot_obj_touch(&notify->obj, MPROT_WHY_CONFIG);
}

static void delay_expire(struct mprot_timer *timer)
{
	struct mprot_notify *notify = container_of(timer, struct mprot_notify, delay_timer);
	struct mprot_why why = MPROT_WHY(MPROT_CAUSE_WTR_EXPIRED, NULL);
	const struct mprot_notify_conf *conf = notify->conf;
	u32 i;

	for (i = 0; i < conf->n_sources; i++)
		if (source_condition(conf->sources[i]) & MPROT_FAULTS)
			why = mprot_change_why(&conf->sources[i]->change);

	/* A repeat that fell due at the same moment has no cause of its own. */
	mprot_obj_touch(&notify->obj, why);
	notify->obj.why = why;
}

static size_t conf_size(const struct mprot_notify_conf *conf)
{
	return struct_size(conf, targets, conf->n_targets);
}

static void setup_free(struct mprot_notify_conf *conf, struct mprot_notify_setup *setup)
{
	u32 i;

	for (i = 0; conf && setup && i < conf->n_targets; i++)
		mprot_neigh_put(setup->targets[i].fis.neigh);
	if (conf)
		mprot_keys_put(conf->keys);
	kfree(setup);
	kfree(conf);
}

static int setup_fill(struct mprot_net *mn, const struct mprot_notify_conf *conf,
		      struct mprot_notify_setup *setup, struct mprot_err *err)
{
	u32 i;

	setup->source_refs = (struct mprot_ref *)(setup->targets + conf->n_targets);
	for (i = 0; i < conf->n_targets; i++) {
		const struct mprot_target_conf *target = &conf->targets[i];
		struct mprot_fis_target *fis = &setup->targets[i].fis;
		int ret = mprot_neigh_get(mn, &target->hop, &fis->neigh, err);

		if (ret)
			return ret;
		fis->push = target->label ? NULL : &target->hop.push;
		fis->label = target->label;
		fis->keys = conf->keys;
		setup->cost += conf->keys ? SIGNED_COST : target->label ? 1 : PACKET_COST;
		INIT_LIST_HEAD(&fis->due);
	}
	return 0;
}

static void attach(struct mprot_notify *notify)
{
	struct mprot_notify_setup *setup = notify->setup;
	const struct mprot_notify_conf *conf = notify->conf;
	u32 i;

	for (i = 0; i < conf->n_sources; i++)
		mprot_ref_add(&setup->source_refs[i], &notify->obj, &conf->sources[i]->users);
	for (i = 0; i < conf->n_targets; i++)
		mprot_ref_add(&setup->targets[i].link_ref, &notify->obj,
			      &setup->targets[i].fis.neigh->link->users);
}

static void detach(struct mprot_notify *notify)
{
	u32 i;

	for (i = 0; i < notify->conf->n_sources; i++)
		mprot_ref_del(&notify->setup->source_refs[i]);
	for (i = 0; i < notify->conf->n_targets; i++)
		mprot_ref_del(&notify->setup->targets[i].link_ref);
}

static int check_conf(const struct mprot_notify_conf *conf, struct mprot_err *err)
{
	u32 i, j;

	for (i = 0; i < conf->n_sources; i++)
		for (j = 0; j < i; j++)
			if (conf->sources[i] == conf->sources[j])
				return mprot_refuse(err, -EINVAL, "%s %s is named twice",
						    mprot_kind_name(conf->sources[i]->name.kind),
						    conf->sources[i]->name.text);

	for (i = 0; i < conf->n_targets; i++)
		for (j = 0; j < i; j++)
			if (!memcmp(&conf->targets[i], &conf->targets[j], sizeof(conf->targets[i])))
				return mprot_refuse(err, -EINVAL, "a target on %s is named twice",
						    conf->targets[i].hop.dev);
	return 0;
}

static struct mprot_notify *notify_create(struct mprot_net *mn, const char *name)
{
	struct mprot_notify *notify;

	notify = mprot_obj_create(mn, MPROT_KIND_NOTIFY, name, sizeof(*notify));
	if (notify) {
		mprot_timer_init(&notify->delay_timer, MPROT_TIMER_DECIDE, delay_expire);
		mprot_timer_init(&notify->send_timer, MPROT_TIMER_REPEAT, send_expire);
	}
	return notify;
}

int mprot_notify_apply(struct mprot_net *mn, const char *name, const struct mprot_notify_conf *conf,
		       struct mprot_err *err)
{
	struct mprot_obj *obj = mprot_obj_find(mn, MPROT_KIND_NOTIFY, name);
	struct mprot_notify *notify = obj ? mprot_notify(obj) : NULL;
	u32 rate = conf->n_targets * mprot_per_second(min(conf->interval, conf->refresh));
	int ret = check_conf(conf, err) ?:
		  mprot_quota_check(mn, obj, rate + mprot_carrier_user_rate(mn), err);
	struct mprot_notify_setup *setup;
	struct mprot_notify_conf *copy;

	if (ret || (notify && conf_size(notify->conf) == conf_size(conf) &&
		    !memcmp(notify->conf, conf, conf_size(conf))))
		return ret;

	copy = kmemdup(conf, conf_size(conf), GFP_KERNEL_ACCOUNT);
	if (copy)
		mprot_keys_hold(copy->keys);
	setup = kzalloc(struct_size(setup, targets, conf->n_targets) +
			array_size(conf->n_sources, sizeof(struct mprot_ref)), GFP_KERNEL_ACCOUNT);
	ret = copy && setup ? setup_fill(mn, copy, setup, err) : -ENOMEM;
	if (!ret && !notify)
		notify = notify_create(mn, name);
	if (ret || !notify) {
		setup_free(copy, setup);
		return ret ?: -ENOMEM;
	}

	mprot_quota_charge(mn, &notify->obj.rate, rate);
	mprot_state_lock(mn);
	if (obj)
		detach(notify);
	else
		mprot_carrier_count_users(mn, 1);
	swap(notify->conf, copy);
	swap(notify->setup, setup);
	attach(notify);
	notify->obj.weight = notify->setup->cost / URGENT_COST;
	notify->renewed = true;
	mprot_obj_touch(&notify->obj, MPROT_WHY_CONFIG);
	mprot_state_unlock(mn);

	setup_free(copy, setup);
	return MPROT_CHANGED;
}

void mprot_notify_destroy(struct mprot_obj *obj)
{
	struct mprot_notify *notify = mprot_notify(obj);

	mprot_state_lock(obj->mn);
	detach(notify);
	mprot_carrier_count_users(obj->mn, -1);
	mprot_timer_stop(obj->mn, &notify->delay_timer);
	mprot_timer_stop(obj->mn, &notify->send_timer);
	mprot_obj_silence(obj);
	mprot_state_unlock(obj->mn);

	setup_free(notify->conf, notify->setup);
	mprot_obj_destroy(obj);
}
