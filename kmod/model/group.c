// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/quota.h"
#include "core/state.h"
#include "core/trace.h"
#include "datapath/headend.h"
#include "dev/carrier.h"
#include "model/claim.h"
#include "model/group.h"
#include "model/lsp.h"
#include "oam/bfd.h"

int mprot_group_index(const struct mprot_group_conf *conf, const struct mprot_path *path)
{
	int i;

	for (i = 0; i < conf->n_paths; i++)
		if (conf->paths[i] == path)
			return i;
	return -1;
}

/* A group that rode out a fault in its hold-off is not moved by the doubt that follows. */
static u32 path_condition(const struct mprot_group *group, int i)
{
	u32 condition = mprot_group_conf(group)->paths[i]->obj.condition & ~MPROT_IN_DOUBT;

	if (mprot_group_conf(group)->paths[i] == group->shown_path && !mprot_obj_failed(&group->obj))
		condition &= ~MPROT_FAULT_LINGERING;
	return condition;
}

/* Flushing the neighbour of a backup that has served is no reason to preempt another group. */
static u32 doubtful_paths(const struct mprot_group *group, const struct mprot_health *health)
{
	return (health->unready & ~(group->sel.proven << group->sel.active)) | health->ip_only;
}

static struct mprot_health read_health(const struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	struct mprot_health health = { .failed = group->brief_failures };
	int i;

	for (i = 0; i < conf->n_paths; i++) {
		health.failed |= !!(path_condition(group, i) & MPROT_FAULTS) << i;
		health.unready |= (!conf->paths[i]->ready || (i && conf->paths[i]->unheard)) << i;
		health.ip_only |= (i && conf->paths[i]->ip_only) << i;
	}
	health.denied = mprot_claim_denied(group, health.failed, doubtful_paths(group, &health));
	return health;
}

/* Once its active path has failed, it may have the right to a backup that it is denied now. */
static bool would_survive(const struct mprot_group *group, const struct mprot_health *health)
{
	u32 failed = health->failed | BIT(group->sel.active);
	u32 doubtful = health->unready | health->ip_only;

	return GENMASK(mprot_group_conf(group)->n_paths - 1, 0) &
	       ~(failed | doubtful | mprot_claim_denied(group, failed, doubtful));
}

static struct mprot_path *find_standby(const struct mprot_group *group,
				       const struct mprot_group_conf *conf)
{
	int i;

	if (group->sel.state != MPROT_GROUP_STATE_NORMAL || conf->hold_off || group->psc)
		return NULL;

	for (i = 1; i < conf->n_paths; i++) {
		struct mprot_path *path = conf->paths[i];

		if (!mprot_obj_failed(&path->obj) && path->ready && !path->unheard && !path->ip_only)
			return mprot_path_setup(path)->conf.exclusive ? NULL : path;
	}
	return NULL;
}

/*
 * A path may fail and recover while a group waits its turn in a backlog. The group
 * then takes the two one after the other, as it would have without one. Otherwise
 * traffic that has been evacuated would return with no wait, and no record.
 */
static void note_brief_failures(struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	int i;

	for (i = 0; i < conf->n_paths; i++)
		if (conf->paths[i]->last_failure > group->failures_seen &&
		    !mprot_obj_failed(&conf->paths[i]->obj))
			group->brief_failures |= BIT(i);
	group->failures_seen = group->obj.mn->path_failures;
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

static void decide(struct mprot_group *group)
{
	struct mprot_group_setup *setup = rcu_dereference(group->setup);
	struct mprot_health health = read_health(group);
	struct mprot_net *mn = group->obj.mn;
	u64 deadline;

	health.looping = group->wait_ended;
	group->wait_ended = false;

	if (group->psc)
		deadline = mprot_psc_run(group->psc, &health);
	else
		deadline = mprot_selector_run(&group->sel, &setup->policy, &health, mn->now);
	mprot_timer_set(mn, &group->timer, deadline);
	mprot_claim_update(group, health.failed);
	group->unprotected = !would_survive(group, &health);
}

static bool is_preempted(const struct mprot_group *group, const struct mprot_path *path)
{
	return (path->holder || path->rival_bid) && path->holder != group;
}

/* With PSC, it is for both ends to agree when to leave a backup. */
static void publish_repair(struct mprot_group *group, const struct mprot_group_conf *conf)
{
	bool waits = !group->psc && (group->sel.state == MPROT_GROUP_STATE_WAIT_TO_RESTORE ||
				     group->sel.state == MPROT_GROUP_STATE_DO_NOT_REVERT);
	bool stands_in = group->sel.active && path_condition(group, 0) & MPROT_FAULTS;
	bool taken = is_preempted(group, conf->paths[0]);

	WRITE_ONCE(group->working_taken, taken);
	WRITE_ONCE(group->working_sound, waits && !stands_in && !taken && conf->paths[0]->ready);
	WRITE_ONCE(group->waiting, !group->psc && group->sel.waiting);
	WRITE_ONCE(group->repairing, stands_in || waits);
}

static void publish(struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	struct mprot_path *path = conf->paths[group->sel.active];

	if (is_preempted(group, path))
		RCU_INIT_POINTER(group->active, NULL);
	else
		rcu_assign_pointer(group->active, path);
	WRITE_ONCE(group->stranded, path_condition(group, group->sel.active) & MPROT_FAULTS);
	publish_repair(group, conf);
	group->standby = find_standby(group, conf);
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
	bool news = group->psc && mprot_psc_make_known(group->psc);
	u32 condition = read_condition(group);
	struct mprot_obj *obj = &group->obj;
	bool alarm = condition & MPROT_FAULTS || (group->sel.active && !path->ready);

	if (path != from) {
		trace_mprot_switch(obj->name.text, from->obj.name.text, path->obj.name.text,
				   obj->why.cause);
		mprot_change_record(obj->mn, &group->last_switch, obj->why);
	}
	if (conf->announce && (path != from || group->announced != !!group->sel.active)) {
		mprot_bfd_count_groups(conf->announce, 0, !!group->sel.active - group->announced);
		group->announced = group->sel.active;
	}
	if (condition != obj->condition) {
		obj->condition = condition;
		mprot_obj_touch_users(obj, obj->why);
	}
	if (news || path != from || group->sel.state != group->shown_state ||
	    alarm != group->alarm || group->unprotected != group->shown_unprotected)
		mprot_obj_changed(obj, obj->why);

	group->shown_path = path;
	group->shown_state = group->sel.state;
	group->shown_unprotected = group->unprotected;
	group->alarm = alarm;
}

/*
 * Groups that compete for a backup touch one another until the strongest has
 * it. Only the outcome is acted on, with the cause that each first saw.
 */
static void settle_batch(struct mprot_net *mn, int budget)
{
	struct mprot_group *group, *next;
	struct mprot_obj *obj;
	LIST_HEAD(decided);

	while ((mn->thorough || budget--) && (obj = mprot_obj_next_touched(mn, MPROT_KIND_GROUP))) {
		group = mprot_group(obj);
		if (list_empty(&group->decided)) {
			list_add_tail(&group->decided, &decided);
			group->why = obj->why;
			note_brief_failures(group);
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

void mprot_groups_settle(struct mprot_net *mn, int budget)
{
	do {
		settle_batch(mn, budget);
	} while (mn->thorough && !list_empty(&mn->touched[MPROT_KIND_GROUP]));
}

static void group_expire(struct mprot_timer *timer)
{
	struct mprot_group *group = container_of(timer, struct mprot_group, timer);
	struct mprot_why why = MPROT_WHY(MPROT_CAUSE_WTR_EXPIRED, NULL);

	if (group->sel.state == MPROT_GROUP_STATE_HOLD_OFF)
		why = mprot_change_why(&group->shown_path->obj.change);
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
		mprot_bfd_count_groups(trigger, 0, 0);
	if (group->psc)
		group->psc->urgent = true;
}

static const char *const command_names[] = {
	[MPROT_COMMAND_CLEAR] = "clear",
	[MPROT_COMMAND_MANUAL] = "manual",
	[MPROT_COMMAND_FORCE] = "force",
	[MPROT_COMMAND_LOCKOUT] = "lockout",
};

static int refuse_command(const struct mprot_group *group, enum mprot_objection objection,
			  struct mprot_err *err)
{
	const char *name = group->obj.name.text;

	switch (objection) {
	case MPROT_OBJECTION_NONE:
		break;
	case MPROT_OBJECTION_NO_BACKUP:
		return mprot_refuse(err, -EINVAL, "group %s has no backup", name);
	case MPROT_OBJECTION_COMMAND:
		return mprot_refuse(err, -EBUSY, "group %s is under %s, which ranks higher; clear it first",
				    name, command_names[group->sel.command]);
	case MPROT_OBJECTION_WORKING_FAILED:
		return mprot_refuse(err, -EBUSY, "the working path of group %s has failed, which ranks higher than manual",
				    name);
	case MPROT_OBJECTION_BACKUP_FAILED:
		return mprot_refuse(err, -EBUSY, "every backup of group %s has failed or is taken, or its next hop is not resolved",
				    name);
	}
	return 0;
}

/* The operator may know better than a BFD session that has only just begun. */
static enum mprot_objection give_command(struct mprot_group *group, enum mprot_command command)
{
	const struct mprot_group_setup *setup = rtnl_dereference(group->setup);
	struct mprot_health health = read_health(group);
	enum mprot_objection objection;
	int i;

	objection = mprot_selector_command(&group->sel, &setup->policy, &health, command);
	if (objection != MPROT_OBJECTION_BACKUP_FAILED)
		return objection;

	for (i = 1; i < setup->conf.n_paths; i++)
		health.unready &= ~(setup->conf.paths[i]->ready << i);
	objection = mprot_selector_command(&group->sel, &setup->policy, &health, command);
	if (objection == MPROT_OBJECTION_NONE)
		group->sel.proven = false;
	return objection;
}

int mprot_group_command(struct mprot_group *group, enum mprot_command command,
			struct mprot_err *err)
{
	static const enum mprot_cause causes[] = {
		[MPROT_COMMAND_CLEAR] = MPROT_CAUSE_CLEAR,
		[MPROT_COMMAND_MANUAL] = MPROT_CAUSE_MANUAL,
		[MPROT_COMMAND_FORCE] = MPROT_CAUSE_FORCE,
		[MPROT_COMMAND_LOCKOUT] = MPROT_CAUSE_LOCKOUT,
	};
	int ret;

	mprot_state_lock_settled(group->obj.mn);
	if (group->psc)
		ret = mprot_psc_command(group->psc, command, err);
	else
		ret = refuse_command(group, give_command(group, command), err);
	if (!ret)
		mprot_obj_touch(&group->obj, MPROT_WHY(causes[command], NULL));
	mprot_state_unlock(group->obj.mn);
	return ret;
}

static struct mprot_group_setup *setup_create(const struct mprot_group_conf *conf,
					      const struct mprot_group_setup *old, u16 **ring)
{
	struct mprot_group_setup *setup;

	setup = kzalloc(struct_size(setup, path_refs, conf->n_paths), GFP_KERNEL_ACCOUNT);
	if (!setup)
		return NULL;

	if (conf->merge) {
		setup->merge = mprot_merge_get(old ? old->merge : NULL, conf, ring);
		if (!setup->merge) {
			kfree(setup);
			return NULL;
		}
	}

	memcpy(&setup->conf, conf, sizeof(*conf));
	setup->policy.hold_off = mprot_ns(conf->hold_off);
	setup->policy.wtr = mprot_ns(conf->wtr);
	setup->policy.n_paths = conf->n_paths;
	setup->policy.revertive = !conf->non_revertive;
	return setup;
}

static void setup_free(struct mprot_group_setup *setup)
{
	if (!setup)
		return;

	mprot_merge_put(setup->merge);
	kfree_rcu(setup, rcu);
}

static void setup_attach(struct mprot_group *group, struct mprot_group_setup *setup)
{
	const struct mprot_group_conf *conf = &setup->conf;
	int i;

	for (i = 0; i < conf->n_paths; i++)
		mprot_ref_add(&setup->path_refs[i], &group->obj, &conf->paths[i]->obj.users);
	if (conf->announce) {
		mprot_ref_add(&setup->announce_ref, &group->obj, &conf->announce->obj.users);
		mprot_bfd_count_groups(conf->announce, 1, 0);
	}
	if (conf->announce || conf->psc.in)
		mprot_carrier_count_tellers(group->obj.mn, 1);
	group->failures_seen = group->obj.mn->path_failures;
	rcu_assign_pointer(group->setup, setup);
	WRITE_ONCE(group->duplicate, conf->duplicate);
}

static void setup_detach(struct mprot_group *group, struct mprot_group_setup *setup)
{
	int i;

	for (i = 0; i < setup->conf.n_paths; i++)
		mprot_ref_del(&setup->path_refs[i]);
	mprot_ref_del(&setup->announce_ref);
	if (setup->conf.announce)
		mprot_bfd_count_groups(setup->conf.announce, -1, -group->announced);
	if (setup->conf.announce || setup->conf.psc.in)
		mprot_carrier_count_tellers(group->obj.mn, -1);
	group->announced = false;
}

/* Traffic on a backup stays where it is, and traffic on the working path follows that role. */
static void carry_over(struct mprot_selector *sel, const struct mprot_group_conf *old,
		       const struct mprot_group_conf *new)
{
	int active = mprot_group_index(new, old->paths[sel->active]);

	if (active < 0 || (active && !sel->active))
		mprot_selector_reset(sel);
	else
		sel->active = active;
}

static int check_conf(const struct mprot_group_conf *conf, const char *name, struct mprot_err *err)
{
	int i;

	for (i = 0; i < conf->n_paths; i++) {
		const struct mprot_path *path = conf->paths[i];

		if (mprot_group_index(conf, path) != i)
			return mprot_refuse(err, -EINVAL, "path %s is named twice",
					    path->obj.name.text);
		if (conf->duplicate && mprot_path_setup(path)->conf.exclusive)
			return mprot_refuse(err, -EINVAL, "cannot duplicate onto path %s, which is exclusive",
					    path->obj.name.text);
	}

	if (conf->announce && !mprot_trigger_can_announce(&conf->announce->conf))
		return mprot_refuse(err, -EINVAL, "trigger %s cannot announce: it is no BFD session on an LSP",
				    conf->announce->obj.name.text);

	if (!conf->psc.in)
		return 0;
	/* A merging end cannot duplicate too, so the other would have to yield and stop. */
	if (conf->sequence)
		return mprot_refuse(err, -EINVAL, "a group with sequence numbers selects nothing, so it cannot run PSC");
	if (conf->n_paths != 2)
		return mprot_refuse(err, -EINVAL, "PSC needs exactly one backup");
	return mprot_psc_check(conf, &mprot_path_setup(conf->paths[1])->conf, name, err);
}

static struct mprot_group *group_create(struct mprot_net *mn, const char *name)
{
	struct mprot_group *group = mprot_obj_create(mn, MPROT_KIND_GROUP, name, sizeof(*group));

	if (group) {
		mprot_selector_reset(&group->sel);
		mprot_timer_init(&group->timer, group_expire);
		INIT_LIST_HEAD(&group->decided);
		INIT_LIST_HEAD(&group->rebound);
		atomic_set(&group->next_number, MPROT_FIRST_NUMBER);
	}
	return group;
}

int mprot_group_apply(struct mprot_net *mn, const char *name, const struct mprot_group_conf *conf,
		      struct mprot_err *err)
{
	struct mprot_obj *obj = mprot_obj_find(mn, MPROT_KIND_GROUP, name);
	struct mprot_group *group = obj ? mprot_group(obj) : NULL;
	struct mprot_group_setup *old = group ? rtnl_dereference(group->setup) : NULL;
	struct mprot_group_setup *setup;
	u32 rate = conf->psc.in ? mprot_per_second(conf->psc.refresh) : 0;
	u32 polls = conf->announce || conf->psc.in ? mprot_carrier_teller_rate(mn) : 0;
	int ret = check_conf(conf, name, err) ?: mprot_quota_check(mn, obj, rate + polls, err);
	struct mprot_psc *psc;
	u16 *ring = NULL;

	if (ret || (old && !memcmp(&old->conf, conf, sizeof(*conf))))
		return ret;

	psc = mprot_psc_prepare(mn, group, conf, err);
	if (IS_ERR(psc))
		return PTR_ERR(psc);

	setup = setup_create(conf, old, &ring);
	if (setup && !group)
		group = group_create(mn, name);
	if (!setup || !group) {
		mprot_psc_free(mn, psc);
		setup_free(setup);
		kvfree(ring);
		return -ENOMEM;
	}

	mprot_quota_charge(mn, &group->obj.rate, rate);
	mprot_state_lock_settled(mn);
	if (old) {
		carry_over(&group->sel, &old->conf, conf);
		setup_detach(group, old);
		/* Its priority may be another now. */
		if (group->claimed)
			mprot_obj_touch_users(&group->claimed->obj, MPROT_WHY_CONFIG);
	}
	psc = mprot_psc_install(group, conf, psc);
	if (setup->merge)
		mprot_merge_follow(setup->merge, conf, &ring);
	setup_attach(group, setup);
	mprot_obj_touch(&group->obj, MPROT_WHY_CONFIG);
	mprot_state_unlock(mn);

	mprot_psc_free(mn, psc);
	if (old)
		mprot_headends_resize(mn);
	setup_free(old);
	kvfree(ring);
	return MPROT_CHANGED;
}

int mprot_group_check_unused(struct mprot_obj *obj, struct mprot_err *err)
{
	if (mprot_group(obj)->n_lsps)
		return mprot_lsp_name_user(obj, err);
	return mprot_obj_check_unused(obj, err);
}

void mprot_group_destroy(struct mprot_obj *obj)
{
	struct mprot_group *group = mprot_group(obj);
	struct mprot_group_setup *setup = rtnl_dereference(group->setup);
	struct mprot_psc *psc;

	mprot_state_lock_settled(obj->mn);
	/* Packets may still see the group, and must not touch it. */
	WRITE_ONCE(group->waiting, false);
	psc = mprot_psc_remove(group);
	setup_detach(group, setup);
	mprot_claim_release(group, MPROT_WHY(MPROT_CAUSE_RELEASED, obj->name.text));
	mprot_timer_stop(obj->mn, &group->timer);
	mprot_obj_silence(obj);
	mprot_state_unlock(obj->mn);

	mprot_psc_free(obj->mn, psc);
	setup_free(setup);
	mprot_obj_destroy(obj);
}
