// SPDX-License-Identifier: GPL-2.0-only

#include <linux/random.h>
#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/reaper.h"
#include "core/state.h"
#include "model/claim.h"
#include "model/group.h"
#include "model/lsp.h"
#include "model/path.h"
#include "model/trigger.h"

/* Failures that follow a repair within this time are one spell of trouble. */
#define TROUBLE_GAP	(10ULL * NSEC_PER_SEC)

/* Those that have begun since it was last settled. They have moved traffic, even if they are over. */
static u32 new_faults(const struct mprot_path *path, const struct mprot_path_setup *setup)
{
	u32 faults = setup->link && setup->link->last_failure > path->events_seen ? MPROT_FAULT_LINK : 0;
	int i;

	for (i = 0; i < setup->conf.n_triggers; i++)
		if (setup->conf.triggers[i]->last_failure > path->events_seen)
			faults |= setup->conf.triggers[i]->failed_with;
	return faults;
}

static bool cannot_push(const struct mprot_path_setup *setup)
{
	return setup->link && setup->link->ip_only && setup->conf.hop.push.n;
}

/* Its probes take the path's next hop and labels, and may have more beneath those. */
static bool follows(const struct mprot_trigger *probe, const struct mprot_path_setup *setup)
{
	const struct mprot_stack *ours = &setup->conf.hop.push, *its = &probe->conf.hop.push;

	return setup->neigh == probe->parts.neigh && ours->n <= its->n &&
	       !memcmp(ours->label, its->label, ours->n * sizeof(*ours->label));
}

static u32 evidence_of(const struct mprot_trigger *trigger, const struct mprot_path_setup *setup)
{
	u32 condition = trigger->obj.condition;

	if (condition & MPROT_VERIFIED && !follows(trigger, setup))
		condition |= MPROT_UNVERIFIED | MPROT_UNANSWERED;
	return condition;
}

static u32 read_condition(const struct mprot_path_setup *setup)
{
	u32 condition = 0;
	int i;

	if (setup->link && setup->link->state != MPROT_LINK_STATE_UP)
		condition = MPROT_FAULT_LINK;
	if (setup->neigh && setup->neigh->unreachable)
		condition |= MPROT_FAULT_LINK;
	if (cannot_push(setup))
		condition |= MPROT_FAULT_LOCAL;
	if (setup->conf.drained)
		condition |= MPROT_DRAINED;
	for (i = 0; i < setup->conf.n_triggers; i++)
		condition |= evidence_of(setup->conf.triggers[i], setup);
	if (condition & (MPROT_UNVERIFIED | MPROT_FAULT_PROBE))
		condition &= ~MPROT_VERIFIED;
	return condition;
}

/* Other triggers may know nothing for long on a sound path: a standby one has no traffic. */
static bool is_unheard(const struct mprot_path_setup *setup)
{
	int i;

	for (i = 0; i < setup->conf.n_triggers; i++) {
		const struct mprot_trigger *trigger = setup->conf.triggers[i];

		if (trigger->conf.ops->proves_path && trigger->obj.condition & MPROT_UNHEARD)
			return true;
	}
	return false;
}

static struct mprot_link *plain_link(const struct mprot_path_setup *setup)
{
	int i;

	for (i = 0; i < setup->conf.n_triggers; i++) {
		const struct mprot_link *watched = rcu_access_pointer(setup->conf.triggers[i]->carrier);

		if (watched && watched != setup->link)
			return NULL;
	}
	return setup->link && !setup->link->ip_only ? setup->link : NULL;
}

static u32 judge(struct mprot_path *path, const struct mprot_path_setup *setup)
{
	u32 condition = read_condition(setup);
	int i;

	/* The fault that has just cleared may have kept another's FIS from us. */
	if (path->obj.condition & ~condition & MPROT_FAULT_LINK) {
		for (i = 0; i < setup->conf.n_triggers; i++)
			mprot_trigger_doubt(setup->conf.triggers[i]);
		condition = read_condition(setup);
	}

	if (condition & MPROT_IN_DOUBT && mprot_obj_failed(&path->obj))
		condition |= MPROT_FAULT_LINGERING;
	return condition;
}

/* How long ago a fault that is found now may have begun. A peer may ask for a slower pace. */
static u64 detection_lag(const struct mprot_path_setup *setup)
{
	u64 lag = 0;
	int i;

	for (i = 0; i < setup->conf.n_triggers; i++) {
		const struct mprot_trigger *trigger = setup->conf.triggers[i];

		if (trigger->obj.condition & MPROT_FAULT_LINK)
			lag = max(lag, (u64)trigger->conf.interval * trigger->conf.multiplier);
	}
	return 2 * mprot_ns(lag);
}

static void note_failure(struct mprot_path *path)
{
	struct mprot_net *mn = path->obj.mn;

	mprot_evacuate_for(mn, &path->last_failure);
	path->failed_at = mn->now;
	if (!path->repaired_at || mn->now >= path->repaired_at + TROUBLE_GAP)
		path->troubled_since = mn->now - min(mn->now, detection_lag(mprot_path_setup(path)));
}

static void set_condition(struct mprot_path *path, u32 condition, struct mprot_why why)
{
	bool was_failed = mprot_obj_failed(&path->obj);
	struct mprot_obj *obj = &path->obj;
	u32 changed = obj->condition ^ condition;

	if (changed & MPROT_OTHER_FAULTS && !(condition & MPROT_OTHER_FAULTS))
		path->cleared_at = obj->mn->now;
	obj->condition = condition;
	if (mprot_obj_failed(obj) != was_failed) {
		if (was_failed)
			path->repaired_at = obj->mn->now;
		else
			note_failure(path);
		mprot_obj_changed(obj, why);
	} else if (changed & MPROT_NEWSWORTHY && !was_failed) {
		mprot_obj_changed(obj, why);
	}
	mprot_obj_touch_users(obj, mprot_change_why(&obj->change));
}

/* What has ended a failure that began at the path's first touch. */
static struct mprot_why latest_repair(const struct mprot_path *path,
				      const struct mprot_path_setup *setup)
{
	const struct mprot_change *latest = NULL;
	int i;

	for (i = 0; i < setup->conf.n_triggers; i++) {
		const struct mprot_change *change = &setup->conf.triggers[i]->obj.change;

		if (!latest || change->time > latest->time)
			latest = change;
	}
	if (setup->link && (!latest || path->obj.why.source == setup->link->name))
		return mprot_link_why(setup->link);
	return latest ? mprot_change_why(latest) : MPROT_WHY_CONFIG;
}

static void settle(struct mprot_path *path)
{
	struct mprot_path_setup *setup = mprot_path_setup(path);
	bool ip_only = setup->link && setup->link->ip_only;
	bool ready = !setup->neigh || setup->neigh->resolved;
	u32 evacuated_for = new_faults(path, setup);
	struct mprot_link *plain = plain_link(setup);
	bool unheard = is_unheard(setup);
	struct mprot_obj *obj = &path->obj;
	struct mprot_why why = obj->why;
	u32 condition;

	/* A fault that came and went while the path waited in a backlog has still moved traffic. */
	if (evacuated_for && !(read_condition(setup) & MPROT_FAULTS)) {
		set_condition(path, mprot_damping_follow(path, evacuated_for), why);
		why = latest_repair(path, setup);
	}
	if (cannot_push(setup))
		why = MPROT_WHY(MPROT_CAUSE_NO_LABELS, setup->link->name);
	condition = mprot_damping_follow(path, judge(path, setup));

	mprot_claim_follow_rivals(path);
	if (condition != obj->condition || evacuated_for || (ready && !path->ready))
		set_condition(path, condition, why);
	else if (ready != path->ready || unheard != path->unheard || ip_only != path->ip_only ||
		 plain != setup->plain_link)
		mprot_obj_touch_users(obj, why);
	WRITE_ONCE(setup->plain_link, plain);
	path->ready = ready;
	path->unheard = unheard;
	path->ip_only = ip_only;
	path->events_seen = obj->mn->path_events;
}

void mprot_paths_settle(struct mprot_net *mn, int budget)
{
	struct mprot_obj *obj;

	while ((obj = mprot_next_touched(mn, MPROT_KIND_PATH, &budget)))
		settle(mprot_path(obj));
}

void mprot_path_catch_up(struct mprot_path *path)
{
	struct mprot_path_setup *setup = mprot_path_setup(path);
	int i;

	if (mprot_is_waiting(path->obj.mn, MPROT_KIND_PATH)) {
		for (i = 0; i < setup->conf.n_triggers; i++)
			mprot_ref_catch_up(&setup->trigger_refs[i]);
		mprot_ref_catch_up(&setup->link_ref);
	}
	if (mprot_obj_untouch(&path->obj))
		settle(path);
}

void mprot_path_poll(struct mprot_path *path)
{
	const struct mprot_path_setup *setup = mprot_path_setup(path);
	int i;

	if (setup->link)
		mprot_link_poll(setup->link);
	for (i = 0; i < setup->conf.n_triggers; i++) {
		struct mprot_link *link = rcu_dereference(setup->conf.triggers[i]->carrier);

		if (link)
			mprot_link_poll(link);
	}
}

void mprot_path_recheck(struct mprot_path *path)
{
	const struct mprot_path_conf *conf = &mprot_path_setup(path)->conf;
	int i;

	for (i = 0; i < conf->n_triggers; i++)
		if (conf->triggers[i]->conf.ops->recheck)
			conf->triggers[i]->conf.ops->recheck(conf->triggers[i]);
}

bool mprot_path_is_rechecked(const struct mprot_path *path)
{
	const struct mprot_path_conf *conf = &mprot_path_setup(path)->conf;
	int i;

	for (i = 0; i < conf->n_triggers; i++)
		if (READ_ONCE(conf->triggers[i]->rechecking))
			return false;
	return READ_ONCE(path->obj.condition) & MPROT_VERIFIED;
}

static struct mprot_path_setup *setup_create(struct mprot_net *mn,
					     const struct mprot_path_conf *conf,
					     struct mprot_err *err)
{
	struct mprot_path_setup *setup;
	int ret;

	setup = kzalloc(struct_size(setup, trigger_refs, conf->n_triggers), GFP_KERNEL_ACCOUNT);
	if (!setup)
		return ERR_PTR(-ENOMEM);

	memcpy(&setup->conf, conf, sizeof(*conf));
	if (conf->local)
		return setup;

	ret = mprot_neigh_get(mn, &conf->hop, &setup->neigh, err);
	if (ret) {
		kfree(setup);
		return ERR_PTR(ret);
	}
	setup->link = setup->neigh->link;
	return setup;
}

static void setup_free(struct mprot_path_setup *setup)
{
	if (!setup)
		return;

	mprot_neigh_put(setup->neigh);
	kfree_rcu(setup, rcu);
}

static void setup_attach(struct mprot_path *path, struct mprot_path_setup *setup)
{
	int i;

	setup->since = path->obj.mn->path_events;
	path->events_seen = setup->since;
	if (setup->link)
		mprot_ref_add(&setup->link_ref, &path->obj, &setup->link->users);
	for (i = 0; i < setup->conf.n_triggers; i++)
		mprot_ref_add(&setup->trigger_refs[i], &path->obj,
			      &setup->conf.triggers[i]->obj.users);
	rcu_assign_pointer(path->setup, setup);
}

static void setup_detach(struct mprot_path_setup *setup)
{
	int i;

	mprot_ref_del(&setup->link_ref);
	for (i = 0; i < setup->conf.n_triggers; i++)
		mprot_ref_del(&setup->trigger_refs[i]);
}

static struct mprot_path *path_create(struct mprot_net *mn, const char *name)
{
	struct mprot_stats __percpu *stats = mprot_stats_alloc();
	struct mprot_path *path;

	if (!stats)
		return NULL;

	path = mprot_obj_create(mn, MPROT_KIND_PATH, name, sizeof(*path));
	if (!path) {
		free_percpu(stats);
		return NULL;
	}

	path->stats = stats;
	path->tie_breaker = get_random_u32();
	mprot_damping_init(path);
	return path;
}

static void path_free(struct rcu_head *rcu)
{
	struct mprot_path *path = container_of(rcu, struct mprot_path, obj.rcu);

	free_percpu(path->stats);
	kfree(path);
}

void mprot_path_destroy(struct mprot_obj *obj)
{
	struct mprot_path_setup *setup = mprot_path_setup(mprot_path(obj));

	mprot_state_lock(obj->mn);
	setup_detach(setup);
	mprot_damping_reset(mprot_path(obj));
	mprot_obj_silence(obj);
	mprot_state_unlock(obj->mn);

	setup_free(setup);
	mprot_obj_remove(obj);
	mprot_reap(&obj->rcu, path_free);
}

int mprot_path_check_unused(struct mprot_obj *obj, struct mprot_err *err)
{
	int ret = mprot_obj_check_unused(obj, err);

	if (!ret && mprot_path(obj)->n_overrides)
		ret = mprot_lsp_name_user(obj, err);
	return ret;
}

static int check_groups(struct mprot_path *path, const struct mprot_path_conf *conf,
			struct mprot_err *err)
{
	struct mprot_ref *ref;
	int ret;

	mprot_for_each_user(ref, &path->obj.users) {
		ret = mprot_group_check_path(mprot_group(ref->user), path, conf, err);
		if (ret)
			return ret;
		cond_resched();
	}
	return 0;
}

static void tell_watchers(struct mprot_path *path)
{
	struct mprot_ref *ref;
	LIST_HEAD(watches);

	mprot_for_each_user(ref, &path->obj.users) {
		list_splice_tail_init(&mprot_group(ref->user)->watches, &watches);
		cond_resched();
	}
	mprot_group_watches_fire(&watches);
}

static struct mprot_why why_replaced(const struct mprot_path_setup *old,
				     const struct mprot_path *path, const struct mprot_path_conf *conf)
{
	if (!old || old->conf.drained == conf->drained)
		return MPROT_WHY_CONFIG;
	return MPROT_WHY(conf->drained ? MPROT_CAUSE_DRAINED : MPROT_CAUSE_UNDRAINED,
			 path->obj.name.text);
}

int mprot_path_apply(struct mprot_net *mn, const char *name, const struct mprot_path_conf *conf,
		     struct mprot_err *err)
{
	struct mprot_obj *obj = mprot_obj_find(mn, MPROT_KIND_PATH, name);
	struct mprot_path *path = obj ? mprot_path(obj) : NULL;
	struct mprot_path_setup *old = path ? mprot_path_setup(path) : NULL;
	struct mprot_path_setup *setup;

	if (old && !memcmp(&old->conf, conf, sizeof(*conf)))
		return 0;
	if (old && check_groups(path, conf, err))
		return -EINVAL;

	setup = setup_create(mn, conf, err);
	if (IS_ERR(setup))
		return PTR_ERR(setup);
	if (!path)
		path = path_create(mn, name);
	if (!path) {
		setup_free(setup);
		return -ENOMEM;
	}

	mprot_state_lock(mn);
	if (old)
		mprot_path_catch_up(path);
	setup_attach(path, setup);
	mprot_obj_touch_now(&path->obj, why_replaced(old, path, conf));
	if (old) {
		setup_detach(old);
		if (old->conf.damping != conf->damping || old->conf.damping_max != conf->damping_max)
			mprot_damping_reset(path);
		if (memcmp(&old->conf.hop, &conf->hop, sizeof(conf->hop)))
			path->last_reroute = ++mn->path_events;
		mprot_obj_touch_users(&path->obj, why_replaced(old, path, conf));
	}
	if (!conf->exclusive)
		WRITE_ONCE(path->holder, NULL);
	mprot_state_unlock(mn);

	tell_watchers(path);
	setup_free(old);
	return MPROT_CHANGED;
}
