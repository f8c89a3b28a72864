// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/quota.h"
#include "core/state.h"
#include "dev/carrier.h"
#include "model/claim.h"
#include "model/group.h"
#include "model/lsp.h"

int mprot_group_index(const struct mprot_group_conf *conf, const struct mprot_path *path)
{
	int i;

	for (i = 0; i < conf->n_paths; i++)
		if (conf->paths[i] == path)
			return i;
	return -1;
}

/* A request has waited for the backlog, but another may have begun since. */
static void bring_up_to_date(struct mprot_group *group)
{
	mprot_state_lock(group->obj.mn);
	mprot_group_hurry(group);
	mprot_state_unlock(group->obj.mn);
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

	bring_up_to_date(group);
	mprot_state_lock(group->obj.mn);
	ret = group->chooser->command(group, command, err);
	if (!ret)
		mprot_obj_touch(&group->obj, MPROT_WHY(causes[command], NULL));
	mprot_state_unlock(group->obj.mn);
	return ret;
}

void mprot_group_inherit(struct mprot_group *group, const struct mprot_change *record)
{
	mprot_state_lock(group->obj.mn);
	if (record->count > group->last_switch.count)
		group->last_switch = *record;
	mprot_state_unlock(group->obj.mn);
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
	mprot_keys_hold(conf->psc.keys);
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
	mprot_keys_put(setup->conf.psc.keys);
	kfree_rcu(setup, rcu);
}

/* Other routers must hear of a loss of carrier even while no packet finds it. */
static bool needs_polling(const struct mprot_group_conf *conf)
{
	return conf->announce || conf->chooser->agrees_with_far_end;
}

static void setup_attach(struct mprot_group *group, struct mprot_group_setup *setup)
{
	const struct mprot_group_conf *conf = &setup->conf;
	int i;

	for (i = 0; i < conf->n_paths; i++)
		mprot_ref_add(&setup->path_refs[i], &group->obj, &conf->paths[i]->obj.users);
	for (i = 0; i < mprot_group_n_working(conf); i++)
		conf->paths[i]->n_working++;
	if (conf->announce) {
		mprot_ref_add(&setup->announce_ref, &group->obj, &conf->announce->obj.users);
		mprot_trigger_count_groups(conf->announce, 1, 0);
	}
	if (needs_polling(conf))
		mprot_carrier_count_users(group->obj.mn, 1);
	group->events_seen = group->obj.mn->path_events;
	group->chooser = conf->chooser;
	group->carrying = 0;
	WRITE_ONCE(group->sheds, false);
	rcu_assign_pointer(group->setup, setup);
	WRITE_ONCE(group->duplicate, conf->duplicate);
	WRITE_ONCE(group->shares, !!conf->n_shared);
}

static void setup_detach(struct mprot_group *group, struct mprot_group_setup *setup)
{
	struct mprot_trigger *announce = setup->conf.announce;
	int i;

	for (i = 0; i < setup->conf.n_paths; i++)
		mprot_ref_del(&setup->path_refs[i]);
	for (i = 0; i < mprot_group_n_working(&setup->conf); i++)
		setup->conf.paths[i]->n_working--;
	mprot_ref_del(&setup->announce_ref);
	if (announce)
		mprot_trigger_count_groups(announce, -1, -group->announced);
	if (needs_polling(&setup->conf))
		mprot_carrier_count_users(group->obj.mn, -1);
	group->announced = false;
}

/* Traffic on a backup stays where it is, and traffic on the working path follows that role. */
static void carry_over(struct mprot_selector *sel, const struct mprot_group_conf *old,
		       const struct mprot_group_conf *new)
{
	int active = mprot_group_index(new, old->paths[sel->active]);

	if (active < 0 || (active && !sel->active) || old->n_shared != new->n_shared)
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

	return conf->chooser->check ? conf->chooser->check(conf, name, err) : 0;
}

int mprot_group_check_path(const struct mprot_group *group, const struct mprot_path *path,
			   const struct mprot_path_conf *conf, struct mprot_err *err)
{
	const struct mprot_group_conf *own = mprot_group_conf(group);

	/* It would send on an exclusive path whoever held it. */
	if (conf->exclusive && own->duplicate)
		return mprot_refuse(err, -EINVAL,
				    "path %s cannot be exclusive: group %s duplicates onto it",
				    path->obj.name.text, group->obj.name.text);
	return own->chooser->check_path ? own->chooser->check_path(group, path, conf, err) : 0;
}

void mprot_group_watches_fire(struct list_head *watches)
{
	struct mprot_group_watch *watch;

	while ((watch = list_first_entry_or_null(watches, struct mprot_group_watch, node))) {
		list_del_init(&watch->node);
		watch->changed(watch);
	}
}

static void tell_watchers(struct mprot_group *group)
{
	LIST_HEAD(watches);

	list_splice_init(&group->watches, &watches);
	mprot_group_watches_fire(&watches);
}

static struct mprot_group *group_create(struct mprot_net *mn, const char *name)
{
	struct mprot_group *group = mprot_obj_create(mn, MPROT_KIND_GROUP, name, sizeof(*group));

	if (group) {
		mprot_selector_reset(&group->sel);
		mprot_timer_init(&group->timer, MPROT_TIMER_DECIDE, mprot_group_expire);
		INIT_LIST_HEAD(&group->decided);
		INIT_LIST_HEAD(&group->to_announce);
		INIT_LIST_HEAD(&group->watches);
		atomic_set(&group->next_number, MPROT_FIRST_NUMBER);
	}
	return group;
}

static void chooser_free(struct mprot_net *mn, const struct mprot_chooser *chooser, void *state)
{
	if (state)
		chooser->free(mn, state);
}

/* Give the group @setup, and free what it had before and what it does not need of @state. */
static void install(struct mprot_group *group, struct mprot_group_setup *setup, void *state,
		    u16 **ring)
{
	struct mprot_group_setup *old = rtnl_dereference(group->setup);
	const struct mprot_chooser *old_chooser = group->chooser;
	const struct mprot_group_conf *conf = &setup->conf;
	struct mprot_net *mn = group->obj.mn;
	void *old_state = NULL;

	/* What has happened to the old paths is acted on first, or a brief failure would be lost. */
	if (old)
		bring_up_to_date(group);

	mprot_state_lock(mn);
	/* Packets must be off a path that has left the group before anyone can delete that. */
	mprot_obj_touch_now(&group->obj, MPROT_WHY_CONFIG);
	if (old) {
		carry_over(&group->sel, &old->conf, conf);
		setup_detach(group, old);
		/* Its priority may be another now. */
		if (group->claimed)
			mprot_obj_touch_users(&group->claimed->obj, MPROT_WHY_CONFIG);
		if (old_chooser != conf->chooser && old_chooser->remove)
			old_state = old_chooser->remove(group);
	}
	if (conf->chooser->install)
		state = conf->chooser->install(group, conf, state);
	if (setup->merge)
		mprot_merge_follow(setup->merge, conf, ring);
	setup_attach(group, setup);
	mprot_state_unlock(mn);

	chooser_free(mn, old_chooser, old_state);
	chooser_free(mn, conf->chooser, state);
	tell_watchers(group);
	setup_free(old);
}

int mprot_group_apply(struct mprot_net *mn, const char *name, const struct mprot_group_conf *conf,
		      struct mprot_err *err)
{
	struct mprot_obj *obj = mprot_obj_find(mn, MPROT_KIND_GROUP, name);
	struct mprot_group *group = obj ? mprot_group(obj) : NULL;
	struct mprot_group_setup *old = group ? rtnl_dereference(group->setup) : NULL;
	const struct mprot_chooser *chooser = conf->chooser;
	u32 rate = chooser->rate ? chooser->rate(conf) : 0;
	u32 polls = needs_polling(conf) ? mprot_carrier_user_rate(mn) : 0;
	int ret = check_conf(conf, name, err) ?: mprot_quota_check(mn, obj, rate + polls, err);
	struct mprot_group_setup *setup;
	u16 *ring = NULL;
	void *state;

	if (ret || (old && !memcmp(&old->conf, conf, sizeof(*conf))))
		return ret;

	state = chooser->prepare ? chooser->prepare(mn, group, conf, err) : NULL;
	if (IS_ERR(state))
		return PTR_ERR(state);

	setup = setup_create(conf, old, &ring);
	if (setup && !group)
		group = group_create(mn, name);
	if (setup && group) {
		mprot_quota_charge(mn, &group->obj.rate, rate);
		install(group, setup, state, &ring);
	} else {
		chooser_free(mn, chooser, state);
		setup_free(setup);
		ret = -ENOMEM;
	}
	kvfree(ring);
	return ret ?: MPROT_CHANGED;
}

int mprot_group_check_unused(struct mprot_obj *obj, struct mprot_err *err)
{
	if (mprot_group(obj)->n_lsps || mprot_group(obj)->n_ingresses)
		return mprot_lsp_name_user(obj, err);
	return mprot_obj_check_unused(obj, err);
}

void mprot_group_destroy(struct mprot_obj *obj)
{
	struct mprot_group *group = mprot_group(obj);
	struct mprot_group_setup *setup = rtnl_dereference(group->setup);
	const struct mprot_chooser *chooser = group->chooser;
	void *state;

	/* No binding leads here any more, so no watch begins anew. */
	tell_watchers(group);

	mprot_state_lock(obj->mn);
	/* Packets may still see the group, and must not touch it. */
	WRITE_ONCE(group->waiting, false);
	state = chooser->remove ? chooser->remove(group) : NULL;
	group->chooser = NULL;
	setup_detach(group, setup);
	mprot_claim_release(group, MPROT_WHY(MPROT_CAUSE_RELEASED, obj->name.text));
	mprot_timer_stop(obj->mn, &group->timer);
	mprot_obj_silence(obj);
	mprot_state_unlock(obj->mn);

	chooser_free(obj->mn, chooser, state);
	setup_free(setup);
	mprot_obj_destroy(obj);
}
