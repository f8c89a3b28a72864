// SPDX-License-Identifier: GPL-2.0-only
/* Settling groups: see group.h. */

#include "core/state.h"
#include "core/trace.h"
#include "model/calm.h"
#include "model/claim.h"
#include "model/group.h"
#include "model/suspect.h"

/*
 * After its link is repaired, a path counts as failed until the neighbour confirms it.
 * That is ignored for a group that never left the path, as within its hold-off.
 */
static u32 path_condition(const struct mprot_group *group, int i)
{
	u32 condition = mprot_group_conf(group)->paths[i]->obj.condition & ~MPROT_IN_DOUBT;

	if ((mprot_group_conf(group)->paths[i] == group->shown_path || group->shown_carrying & BIT(i)) &&
	    !mprot_obj_failed(&group->obj))
		condition &= ~MPROT_FAULT_LINGERING;
	if (unlikely(condition & MPROT_FAULT_PROBE) && mprot_suspect_until(group, i))
		condition &= ~MPROT_FAULT_PROBE;
	return condition;
}

static bool is_backup(const struct mprot_group_conf *conf, int i)
{
	return i >= mprot_group_n_working(conf);
}

/* Traffic does not leave a path, or shun a working one, while its first probes are on their way. */
static void rank_path(const struct mprot_group *group, int i, struct mprot_health *health)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	u32 condition = conf->paths[i]->obj.condition;

	if (condition & MPROT_VERIFIED)
		health->verified |= BIT(i);
	if (condition & MPROT_UNANSWERED ||
	    (condition & MPROT_UNVERIFIED && is_backup(conf, i) && i != group->sel.active))
		health->unverified |= BIT(i);
	if (condition & (MPROT_DEGRADED | MPROT_DAMPED | MPROT_DRAINED))
		health->degraded |= BIT(i);
	if (condition & MPROT_FAULT_PROBE && mprot_suspect_until(group, i) == U64_MAX)
		health->suspect |= BIT(i);
}

/* Flushing the neighbour of a backup that has served is no reason to preempt another group. */
static u32 doubtful_paths(const struct mprot_group *group, const struct mprot_health *health)
{
	return (health->unready & ~(group->sel.proven << group->sel.active)) | health->ip_only;
}

struct mprot_health mprot_group_health(const struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	struct mprot_health health = { .failed = group->brief_failures };
	int i;

	for (i = 0; i < conf->n_paths; i++) {
		health.failed |= !!(path_condition(group, i) & MPROT_FAULTS) << i;
		health.unready |= (!conf->paths[i]->ready ||
				   (is_backup(conf, i) && conf->paths[i]->unheard)) << i;
		health.ip_only |= (is_backup(conf, i) && conf->paths[i]->ip_only) << i;
		if (conf->paths[i]->obj.condition)
			rank_path(group, i, &health);
	}
	health.denied = mprot_claim_denied(group, health.failed, doubtful_paths(group, &health));
	return health;
}

/* Once its active path has failed, it may have the right to a backup that it is denied now. */
static bool would_survive(const struct mprot_group *group, const struct mprot_health *health)
{
	u32 failed = health->failed | BIT(group->sel.active);
	u32 doubtful = health->unready | health->ip_only | health->degraded | health->suspect;

	return GENMASK(mprot_group_conf(group)->n_paths - 1, 0) &
	       ~(failed | doubtful | mprot_claim_denied(group, failed, doubtful));
}

static struct mprot_path *find_standby(const struct mprot_group *group,
				       const struct mprot_group_conf *conf)
{
	int i;

	if (group->sel.state != MPROT_GROUP_STATE_NORMAL || conf->hold_off ||
	    group->chooser->agrees_with_far_end || conf->n_shared)
		return NULL;

	for (i = 1; i < conf->n_paths; i++) {
		struct mprot_path *path = conf->paths[i];

		if (!mprot_obj_failed(&path->obj) && path->ready && !path->unheard &&
		    !path->ip_only && !(group->outranked & BIT(i)))
			return mprot_path_setup(path)->conf.exclusive ? NULL : path;
	}
	return NULL;
}

/*
 * Catch up with what has happened to the paths since the group was last decided.
 *
 * A path may fail and recover while a group waits its turn in a backlog. The group
 * then takes the two one after the other, as it would have without one. Otherwise
 * traffic that has been evacuated would return with no wait, and no record.
 */
static void note_path_events(struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	bool rerouted = false;
	int i;

	for (i = 0; i < conf->n_paths; i++) {
		const struct mprot_path *path = conf->paths[i];

		if (path->last_failure > group->events_seen && !mprot_obj_failed(&path->obj))
			group->brief_failures |= BIT(i);
		rerouted |= path->last_reroute > group->events_seen;
	}
	if (rerouted)
		mprot_group_announce(group);
	group->events_seen = group->obj.mn->path_events;
}

static void end_brief_failures(struct mprot_group *group)
{
	const struct mprot_path *path;

	if (!group->brief_failures)
		return;

	path = mprot_group_conf(group)->paths[__ffs(group->brief_failures)];
	group->brief_failures = 0;
	mprot_obj_touch(&group->obj, mprot_change_why(&path->obj.change));
}

static u64 next_decision(const struct mprot_group *group, u64 deadline)
{
	u64 until;

	if (likely(!mprot_obj_failed(&mprot_group_conf(group)->paths[group->sel.active]->obj)))
		return deadline;

	until = mprot_suspect_until(group, group->sel.active);
	return until == U64_MAX ? deadline : min_not_zero(deadline, until);
}

/* Like one that loops, a backup that no probe has ever come back by is not worth waiting on. */
static bool waits_on_unverified(const struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);

	return !conf->non_revertive && is_backup(conf, group->sel.active) &&
	       conf->paths[group->sel.active]->obj.condition & MPROT_UNVERIFIED;
}

static void decide(struct mprot_group *group)
{
	u32 all = GENMASK(mprot_group_conf(group)->n_paths - 1, 0);
	struct mprot_health health = mprot_group_health(group);
	u64 deadline;

	health.looping = group->wait_ended || waits_on_unverified(group);
	group->wait_ended = false;

	deadline = group->chooser->run(group, &health);
	mprot_timer_set(group->obj.mn, &group->timer, next_decision(group, deadline));
	mprot_claim_update(group, health.failed);
	group->unprotected = !would_survive(group, &health);
	group->outranked = mprot_selector_outranked(&health, ~(health.failed | BIT(0)) & all);
}

/* What packets need in order to leave a backup that loops, or is too narrow: see loop.h. */
static void publish_repair(struct mprot_group *group, const struct mprot_group_conf *conf)
{
	bool alone = !group->chooser->agrees_with_far_end;
	bool waits = alone && (group->sel.state == MPROT_GROUP_STATE_WAIT_TO_RESTORE ||
			       group->sel.state == MPROT_GROUP_STATE_DO_NOT_REVERT ||
			       group->sel.shuns_working);
	bool stands_in = group->sel.active && path_condition(group, 0) & MPROT_FAULTS;
	bool taken = mprot_claim_is_preempted(group, conf->paths[0]);

	WRITE_ONCE(group->working_taken, taken);
	WRITE_ONCE(group->working_sound, waits && !stands_in && !taken && conf->paths[0]->ready);
	WRITE_ONCE(group->waiting, alone && group->sel.waiting);
	WRITE_ONCE(group->repairing, stands_in || waits);
}

static unsigned long paths_in_use(const struct mprot_group *group)
{
	return group->carrying ?: BIT(group->sel.active);
}

/* A backup whose probes do not come back proves nothing. One without probes is believed. */
static bool is_on_proved_backup(const struct mprot_group *group)
{
	unsigned long in_use = paths_in_use(group);
	int i;

	if (mprot_group_is_home(group) || group->no_usable_path)
		return false;

	for_each_set_bit(i, &in_use, MPROT_MAX_PATHS)
		if (mprot_group_conf(group)->paths[i]->obj.condition &
		    (MPROT_UNVERIFIED | MPROT_FAULT_PROBE))
			return false;
	return true;
}

/* A group may have left a sound path, as for a drain. If that then fails, so may its backup. */
static void recheck_paths_in_use(struct mprot_group *group, bool moved)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	unsigned long in_use = paths_in_use(group);
	u16 failed = 0;
	int i;

	for (i = 0; i < mprot_group_n_working(conf); i++)
		if (path_condition(group, i) & MPROT_FAULTS)
			failed |= BIT(i);
	if ((moved || failed & ~group->rechecked_for) && !mprot_group_is_home(group))
		for_each_set_bit(i, &in_use, MPROT_MAX_PATHS)
			mprot_path_recheck(conf->paths[i]);
	group->rechecked_for = failed;
}

static void publish(struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	struct mprot_path *path = conf->paths[group->sel.active];

	if (mprot_claim_is_preempted(group, path))
		RCU_INIT_POINTER(group->active, NULL);
	else
		rcu_assign_pointer(group->active, path);
	/* Pairs with mprot_group_carrying(). Packets follow @active if this is 0. */
	smp_store_release(&rcu_dereference(group->setup)->carrying, group->carrying);
	WRITE_ONCE(group->sheds, group->carrying && !conf->hold_off && !group->sel.command);
	WRITE_ONCE(group->no_usable_path, path_condition(group, group->sel.active) & MPROT_FAULTS);
	WRITE_ONCE(group->on_proved_backup, is_on_proved_backup(group));
	publish_repair(group, conf);
	if (group->duplicate || group->shares || group->repairing || !rcu_access_pointer(group->active))
		RCU_INIT_POINTER(group->plain_path, NULL);
	else
		rcu_assign_pointer(group->plain_path, path);
	if (READ_ONCE(group->n_ingresses))
		mprot_calm_discard(group->obj.mn);
	/* Both pair with mprot_group_way_out(), which reads these three in the opposite order. */
	smp_wmb();
	rcu_assign_pointer(group->standby, find_standby(group, conf));
	smp_wmb();	/* as above */
	WRITE_ONCE(group->published, group->events_seen);
}

/* A group fails only when it has given up: a hold-off may yet end well. */
static u32 read_condition(const struct mprot_group *group)
{
	if (!rcu_access_pointer(group->active))
		return MPROT_FAULT_LOCAL;
	if (group->sel.state == MPROT_GROUP_STATE_HOLD_OFF)
		return MPROT_UNHEARD;
	return path_condition(group, group->sel.active);
}

static void make_known(struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	struct mprot_path *path = conf->paths[group->sel.active];
	struct mprot_path *from = group->shown_path ?: path;
	bool news = group->chooser->make_known && group->chooser->make_known(group);
	u32 condition = read_condition(group);
	struct mprot_obj *obj = &group->obj;
	bool alarm = condition & MPROT_FAULTS || (group->sel.active && !path->ready);
	bool moved = path != from || (group->shown_path && group->carrying != group->shown_carrying);

	if (moved) {
		trace_mprot_switch(obj->name.text, from->obj.name.text, path->obj.name.text,
				   obj->why.cause);
		mprot_change_record(obj->mn, &group->last_switch, obj->why);
	}
	if (READ_ONCE(group->n_reprovers))
		recheck_paths_in_use(group, moved);
	if (conf->announce && (path != from || group->announced != !!group->sel.active)) {
		mprot_trigger_count_groups(conf->announce, 0, !!group->sel.active - group->announced);
		group->announced = group->sel.active;
	}
	if (condition != obj->condition) {
		obj->condition = condition;
		mprot_obj_touch_users(obj, obj->why);
	}
	if (news || moved || group->sel.state != group->shown_state ||
	    alarm != group->alarm || group->unprotected != group->shown_unprotected)
		mprot_obj_changed(obj, obj->why);

	group->shown_path = path;
	group->shown_carrying = group->carrying;
	group->shown_state = group->sel.state;
	group->shown_unprotected = group->unprotected;
	group->alarm = alarm;
}

/* Afterwards its paths are up to date, and it is on a queue if they have news for it. */
static void catch_up(struct mprot_group *group)
{
	struct mprot_group_setup *setup = rcu_dereference(group->setup);
	int i;

	for (i = 0; i < setup->conf.n_paths; i++) {
		mprot_path_catch_up(setup->conf.paths[i]);
		mprot_ref_catch_up(&setup->path_refs[i]);
	}
}

/* The reason to record, if it moves. */
static struct mprot_why begin_deciding(struct mprot_group *group)
{
	struct mprot_why why = group->obj.why;

	if (likely(!mprot_has_backlog(group->obj.mn)))
		return why;

	catch_up(group);
	return mprot_obj_caught_up(&group->obj, why);
}

/*
 * Groups that compete for a backup touch one another until the strongest has
 * it. Only the outcome is acted on, with the cause that each first saw.
 */
static void settle_round(struct mprot_net *mn, int *budget)
{
	struct mprot_group *group, *next;
	struct mprot_obj *obj;
	LIST_HEAD(decided);

	while ((obj = mprot_next_touched(mn, MPROT_KIND_GROUP, budget))) {
		group = mprot_group(obj);
		if (list_empty(&group->decided)) {
			list_add_tail(&group->decided, &decided);
			group->why = begin_deciding(group);
			note_path_events(group);
		}
		decide(group);
	}

	list_for_each_entry(group, &decided, decided)
		publish(group);

	list_for_each_entry_safe(group, next, &decided, decided) {
		list_del_init(&group->decided);
		group->obj.why = group->why;
		make_known(group);
		end_brief_failures(group);
	}
}

/* A brief failure takes a second round. */
void mprot_groups_settle(struct mprot_net *mn, int budget)
{
	do {
		settle_round(mn, &budget);
	} while (!list_empty(&mn->touched.queues[MPROT_KIND_GROUP].urgent));
}

void mprot_group_hurry(struct mprot_group *group)
{
	catch_up(group);
	if (group->obj.deferred)
		mprot_obj_touch_now(&group->obj, MPROT_WHY_CONFIG);
}

/* Of those in use, the one that a hold-off is for. */
static const struct mprot_path *troubled_path(const struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	int i;

	for (i = 0; i < conf->n_shared; i++)
		if (group->shown_carrying & BIT(i) && mprot_obj_failed(&conf->paths[i]->obj))
			return conf->paths[i];
	return group->shown_path;
}

void mprot_group_expire(struct mprot_timer *timer)
{
	struct mprot_group *group = container_of(timer, struct mprot_group, timer);
	struct mprot_why why = MPROT_WHY(MPROT_CAUSE_WTR_EXPIRED, NULL);
	const struct mprot_path *path = troubled_path(group);

	if (group->sel.state == MPROT_GROUP_STATE_HOLD_OFF || mprot_obj_failed(&path->obj))
		why = mprot_change_why(&path->obj.change);
	mprot_obj_touch(&group->obj, why);
}

void mprot_group_end_wait(struct mprot_group *group)
{
	mprot_state_lock(group->obj.mn);
	if (group->waiting) {
		WRITE_ONCE(group->waiting, false);
		group->wait_ended = true;
		mprot_obj_touch(&group->obj, MPROT_WHY(MPROT_CAUSE_REPAIR_LOOP, NULL));
	}
	mprot_state_unlock(group->obj.mn);
}

void mprot_group_announce(struct mprot_group *group)
{
	struct mprot_trigger *trigger = mprot_group_conf(group)->announce;

	if (trigger)
		mprot_trigger_count_groups(trigger, 0, 0);
	if (group->chooser->repeat)
		group->chooser->repeat(group);
}
