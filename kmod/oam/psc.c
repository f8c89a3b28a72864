// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/quota.h"
#include "core/state.h"
#include "dev/gach.h"
#include "oam/psc.h"

#define WORKING	0
#define BACKUP	1

static const struct mprot_path *path_of(const struct mprot_psc *psc, int role)
{
	return mprot_group_conf(psc->group)->paths[role];
}

static void send_message(struct mprot_psc *psc)
{
	const struct mprot_stack *own = &mprot_group_conf(psc->group)->psc.push;
	const struct mprot_path_setup *backup = mprot_path_setup(path_of(psc, BACKUP));
	struct sk_buff *skb = mprot_control_alloc(backup->neigh, MPROT_PSC_LEN);
	struct mprot_ach ach = { .channel = MPROT_CHANNEL_PSC };
	struct mprot_stack labels = backup->conf.hop.push;

	if (!skb)
		return;

	memcpy(labels.label + labels.n, own->label, own->n * sizeof(*own->label));
	labels.n += own->n;
	mprot_psc_build(skb_put(skb, MPROT_PSC_LEN), &psc->msg);
	mprot_gach_send(backup->neigh, skb, &labels, &ach, mprot_group_conf(psc->group)->psc.keys);
}

/* Times when the far end will count as silent. It may keep the default pace whatever ours is. */
static void await_far_end(struct mprot_psc *psc, const struct mprot_psc_conf *conf)
{
	u64 patience = max(mprot_ns(conf->refresh), MPROT_PSC_REFRESH) * 7 / 2;
	struct mprot_net *mn = psc->group->obj.mn;

	mprot_timer_set(mn, &psc->silence, max(psc->last_heard + patience, mn->now + 1));
}

static void transmit(struct mprot_psc *psc)
{
	const struct mprot_psc_conf *conf = &mprot_group_conf(psc->group)->psc;
	struct mprot_net *mn = psc->group->obj.mn;
	bool rapid;

	send_message(psc);
	if (psc->burst)
		psc->burst--;
	rapid = psc->burst || mprot_psc_fsm_has_sequel(&psc->fsm);
	mprot_timer_set(mn, &psc->transmit, mn->now + mprot_ns(rapid ? conf->rapid : conf->refresh));
}

static void transmit_expire(struct mprot_timer *timer)
{
	struct mprot_psc *psc = container_of(timer, struct mprot_psc, transmit);

	if (!psc->burst && mprot_psc_fsm_sent(&psc->fsm)) {
		psc->urgent = true;
		mprot_obj_touch(&psc->group->obj, MPROT_WHY(MPROT_CAUSE_CLEAR, NULL));
	} else {
		transmit(psc);
	}
}

static void silence_expire(struct mprot_timer *timer)
{
	struct mprot_psc *psc = container_of(timer, struct mprot_psc, silence);

	psc->local.silent = true;
	mprot_obj_touch(&psc->group->obj, MPROT_WHY(MPROT_CAUSE_PSC, NULL));
}

static int parse(struct mprot_message *msg, const u8 *data, struct mprot_psc_msg *request)
{
	if (!mprot_psc_parse(data, msg->room, request))
		return MPROT_DROP_PSC_MALFORMED;

	msg->len = mprot_psc_len(data);
	return MPROT_NO_DROP;
}

static int extract(struct mprot_message *msg, struct mprot_psc_msg *request)
{
	int drop = MPROT_DROP_PSC_MALFORMED;
	u8 *copy;

	if (!msg->room || !skb_is_nonlinear(msg->skb))
		return parse(msg, msg->skb->data + msg->offset, request);

	copy = kmalloc(msg->room, GFP_ATOMIC | __GFP_NOWARN);
	if (!copy)
		return MPROT_DROP_NO_MEMORY;
	if (!skb_copy_bits(msg->skb, msg->offset, copy, msg->room))
		drop = parse(msg, copy, request);
	kfree(copy);
	return drop;
}

static void hear(struct mprot_psc *psc, const struct mprot_psc_msg *request)
{
	struct mprot_psc_msg before = psc->fsm.remote;

	mprot_psc_fsm_receive(&psc->fsm, request);

	/* A far end with news may have just started, or come back: it needs ours. */
	if (psc->local.silent || memcmp(&before, &psc->fsm.remote, sizeof(before)))
		psc->urgent = true;
	psc->local.silent = false;
	psc->last_heard = psc->group->obj.mn->now;
	await_far_end(psc, &mprot_group_conf(psc->group)->psc);
	mprot_obj_touch(&psc->group->obj, MPROT_WHY(MPROT_CAUSE_PSC, NULL));
}

int mprot_psc_receive(struct mprot_net *mn, const struct mprot_key *key, struct mprot_message *msg)
{
	struct mprot_listener *listener = mprot_listener_first(mn, key);
	struct mprot_psc_msg request;
	struct mprot_psc *psc;
	int drop = extract(msg, &request);

	if (drop != MPROT_NO_DROP)
		return drop;

	mprot_state_lock(mn);
	psc = listener ? listener->psc : NULL;
	if (psc)
		drop = mprot_auth_admit(&psc->group->obj, msg, mprot_group_conf(psc->group)->psc.keys,
					&psc->signer);
	if (psc && drop == MPROT_NO_DROP)
		hear(psc, &request);
	mprot_state_unlock(mn);
	return drop;
}

/* Sets @counts once a failure has outlasted the hold-off. Until then, returns when it will. */
static u64 hold_off(struct mprot_psc *psc, int role, bool failed, bool *counts)
{
	struct mprot_group *group = psc->group;
	u64 now = group->obj.mn->now, due;

	if (!failed) {
		psc->failed_since[role] = 0;
		*counts = false;
		return 0;
	}
	if (*counts)
		return 0;

	if (!psc->failed_since[role])
		psc->failed_since[role] = now;
	due = psc->failed_since[role] + mprot_ns(mprot_group_conf(group)->hold_off);
	if (now < due && !(psc->unwatched & BIT(role)))
		return due;

	if (psc->failed_since[role] != now)
		group->why = mprot_change_why(&path_of(psc, role)->obj.change);
	*counts = true;
	return 0;
}

static enum mprot_group_state nearest_state(const struct mprot_psc *psc, u8 active, u32 failed)
{
	bool counts = active ? psc->local.backup_failed : psc->local.working_failed;
	enum mprot_psc_state state = psc->fsm.state;

	if (state == MPROT_PSC_STATE_LOCAL_LOCKOUT || state == MPROT_PSC_STATE_REMOTE_LOCKOUT)
		return MPROT_GROUP_STATE_LOCKOUT;
	if (active &&
	    (state == MPROT_PSC_STATE_LOCAL_FORCE || state == MPROT_PSC_STATE_REMOTE_FORCE))
		return MPROT_GROUP_STATE_FORCED;
	if (failed & BIT(active))
		return counts ? MPROT_GROUP_STATE_FAILED : MPROT_GROUP_STATE_HOLD_OFF;
	if (!active)
		return MPROT_GROUP_STATE_NORMAL;

	switch (state) {
	case MPROT_PSC_STATE_LOCAL_MANUAL:
	case MPROT_PSC_STATE_REMOTE_MANUAL:
		return MPROT_GROUP_STATE_MANUAL;
	case MPROT_PSC_STATE_WAIT_TO_RESTORE:
		return MPROT_GROUP_STATE_WAIT_TO_RESTORE;
	case MPROT_PSC_STATE_DO_NOT_REVERT:
		return MPROT_GROUP_STATE_DO_NOT_REVERT;
	default:
		return MPROT_GROUP_STATE_PROTECTING;
	}
}

static u64 psc_run(struct mprot_group *group, const struct mprot_health *health)
{
	struct mprot_psc *psc = group->chooser_state;
	u32 doubtful = health->unready | health->ip_only | health->unverified;
	u32 failed = health->failed | health->denied;
	struct mprot_selector *sel = &psc->group->sel;
	struct mprot_psc_local *local = &psc->local;
	u64 working, backup, wtr;
	bool deliverable;

	psc->unwatched |= health->denied;
	working = hold_off(psc, WORKING, failed & BIT(WORKING), &local->working_failed);
	backup = hold_off(psc, BACKUP, failed & BIT(BACKUP), &local->backup_failed);
	psc->unwatched = 0;
	local->unready = (failed | health->unready) & BIT(WORKING);
	/* A backup that may deliver nothing is worse than a working path that is degraded. */
	local->backup_degraded = health->degraded & BIT(BACKUP);
	local->working_degraded = health->degraded & BIT(WORKING) &&
				  (sel->active || !(doubtful & BIT(BACKUP)));
	wtr = mprot_psc_fsm_run(&psc->fsm, local, psc->group->obj.mn->now);

	/* What was sent while the backup was out of order may never have left. */
	deliverable = !((failed | health->unready) & BIT(BACKUP));
	psc->urgent |= deliverable && !psc->deliverable;
	psc->deliverable = deliverable;

	sel->active = mprot_psc_fsm_message(&psc->fsm, local).path;
	sel->state = nearest_state(psc, sel->active, failed);
	sel->command = psc->fsm.command;
	/* With these the selector can carry on, should a replace take PSC away. */
	sel->target = WORKING;
	sel->shuns_working = false;
	sel->since = sel->state == MPROT_GROUP_STATE_HOLD_OFF ? psc->failed_since[sel->active] :
								psc->fsm.since;
	WRITE_ONCE(psc->group->duplicate, mprot_psc_fsm_bridges(&psc->fsm, local));

	working = min_not_zero(working, backup);
	return min_not_zero(working, wtr);
}

static bool psc_make_known(struct mprot_group *group)
{
	struct mprot_psc *psc = group->chooser_state;
	struct mprot_psc_msg msg = mprot_psc_fsm_message(&psc->fsm, &psc->local);
	struct mprot_psc_status status = {
		.state = psc->fsm.state,
		.request = msg.request,
		.remote_request = psc->fsm.remote.request,
		.heard = psc->fsm.heard,
		.mismatch = mprot_psc_fsm_mismatch(&psc->fsm, &psc->local),
		.silent = psc->local.silent,
	};
	bool news = memcmp(&status, &psc->status, sizeof(status));

	if (psc->urgent || status.state != psc->status.state ||
	    memcmp(&msg, &psc->msg, sizeof(msg))) {
		psc->msg = msg;
		psc->burst = MPROT_PSC_BURST;
		psc->urgent = false;
		transmit(psc);
	}
	psc->status = status;
	return news;
}

static const char *far_request(const struct mprot_psc_msg *msg)
{
	if (msg->request == MPROT_PSC_SF)
		return msg->fpath ? "reports a failed working path" : "reports a failed backup";
	if (msg->request == MPROT_PSC_SD)
		return msg->fpath ? "reports a degraded working path" : "reports a degraded backup";
	return msg->request == MPROT_PSC_LO ? "is under lockout" : "is under force";
}

static int psc_command(struct mprot_group *group, enum mprot_command command, struct mprot_err *err)
{
	struct mprot_psc *psc = group->chooser_state;
	const char *name = group->obj.name.text;
	struct mprot_psc_local local = psc->local;

	/* Nobody is sent onto a failed path because its hold-off is still running. */
	local.working_failed = psc->failed_since[WORKING];
	local.backup_failed = psc->failed_since[BACKUP];

	switch (mprot_psc_fsm_command(&psc->fsm, &local, command)) {
	case MPROT_PSC_ACCEPTED:
		break;
	case MPROT_PSC_OWN_COMMAND:
		return mprot_refuse(err, -EBUSY, "group %s is under %s, which ranks higher; clear it first",
				    name,
				    psc->fsm.command == MPROT_COMMAND_FORCE ? "force" : "lockout");
	case MPROT_PSC_WORKING_FAILED:
		return mprot_refuse(err, -EBUSY, "the working path of group %s has failed, which ranks higher than manual",
				    name);
	case MPROT_PSC_BACKUP_FAILED:
		return mprot_refuse(err, -EBUSY, "the backup of group %s has failed, which ranks higher than manual",
				    name);
	case MPROT_PSC_DEGRADED:
		return mprot_refuse(err, -EBUSY, MPROT_DEGRADED_OUTRANKS_MANUAL, name);
	case MPROT_PSC_FAR_END:
		return mprot_refuse(err, -EBUSY, "the far end of group %s %s, which ranks higher",
				    name, far_request(&psc->fsm.remote));
	case MPROT_PSC_INCOMPATIBLE:
		return mprot_refuse(err, -EBUSY, "the far end of group %s does not switch both directions, so the backup cannot be used",
				    name);
	}
	return 0;
}

static int check_backup(const struct mprot_group_conf *conf, const struct mprot_path_conf *backup,
			const char *group_name, struct mprot_err *err)
{
	const char *name = conf->paths[BACKUP]->obj.name.text;

	if (backup->local || backup->exclusive)
		return mprot_refuse(err, -EINVAL, "group %s runs PSC on path %s, which therefore cannot be %s",
				    group_name, name, backup->local ? "local" : "exclusive");
	if (backup->hop.push.n + conf->psc.push.n > MPROT_MAX_LABELS)
		return mprot_refuse(err, -EINVAL, "path %s and the PSC of group %s push more than %u labels together",
				    name, group_name, MPROT_MAX_LABELS);
	return 0;
}

static int psc_check(const struct mprot_group_conf *conf, const char *name, struct mprot_err *err)
{
	/* A merging end cannot duplicate too, so the other would have to yield and stop. */
	if (conf->sequence)
		return mprot_refuse(err, -EINVAL, "a group with sequence numbers selects nothing, so it cannot run PSC");
	if (conf->n_paths != 2)
		return mprot_refuse(err, -EINVAL, "PSC needs exactly one backup");
	return check_backup(conf, &mprot_path_setup(conf->paths[BACKUP])->conf, name, err);
}

static int psc_check_path(const struct mprot_group *group, const struct mprot_path *path,
			  const struct mprot_path_conf *path_conf, struct mprot_err *err)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);

	if (path != conf->paths[BACKUP])
		return 0;
	return check_backup(conf, path_conf, group->obj.name.text, err);
}

static u32 psc_rate(const struct mprot_group_conf *conf)
{
	return mprot_per_second(conf->psc.refresh);
}

static void *psc_prepare(struct mprot_net *mn, const struct mprot_group *group,
			 const struct mprot_group_conf *conf, struct mprot_err *err)
{
	struct mprot_key key = { .type = MPROT_LISTEN_PSC, .id = conf->psc.in };
	struct mprot_listener *taken;
	struct mprot_psc *psc;

	if (group && mprot_group_conf(group)->psc.in == key.id)
		return NULL;

	/* RTNL keeps it, and its owner. */
	rcu_read_lock();
	taken = mprot_listener_first(mn, &key);
	rcu_read_unlock();
	if (taken)
		return ERR_PTR(mprot_refuse(err, -EADDRINUSE, "group %s already runs PSC on label %u",
					    taken->psc->group->obj.name.text, key.id));

	psc = kzalloc(sizeof(*psc), GFP_KERNEL_ACCOUNT);
	if (!psc)
		return ERR_PTR(-ENOMEM);

	psc->listener = mprot_listener_add(mn, &key);
	if (!psc->listener) {
		kfree(psc);
		return ERR_PTR(-ENOMEM);
	}
	psc->local.silent = true;
	/* Its rapid messages must not wait behind the refreshes of notifies. */
	mprot_timer_init(&psc->transmit, MPROT_TIMER_DECIDE, transmit_expire);
	mprot_timer_init(&psc->silence, MPROT_TIMER_DECIDE, silence_expire);
	return psc;
}

static void psc_free(struct mprot_net *mn, void *state)
{
	struct mprot_psc *psc = state;

	mprot_listener_del(mn, psc->listener);
	kfree(psc);
}

static void *psc_remove(struct mprot_group *group)
{
	struct mprot_psc *psc = group->chooser_state;

	/* The far end would obey our last request for ever. */
	if (psc->msg.request != MPROT_PSC_NR) {
		int i;

		psc->msg.request = MPROT_PSC_NR;
		psc->msg.fpath = false;
		psc->msg.path = false;
		for (i = 0; i < MPROT_PSC_BURST; i++)
			send_message(psc);
	}

	mprot_timer_stop(group->obj.mn, &psc->transmit);
	mprot_timer_stop(group->obj.mn, &psc->silence);
	psc->listener->psc = NULL;
	group->chooser_state = NULL;
	return psc;
}

static void forget_path(struct mprot_psc *psc, int role, bool *counts)
{
	psc->failed_since[role] = 0;
	psc->unwatched |= BIT(role);
	*counts = false;
}

/* A replace keeps the state and the last message received, even if the label or the paths change. */
static void *psc_install(struct mprot_group *group, const struct mprot_group_conf *conf, void *state)
{
	const struct mprot_group_setup *old = rtnl_dereference(group->setup);
	struct mprot_psc *psc = group->chooser_state, *prepared = state;

	if (!psc) {
		swap(psc, prepared);
		psc->group = group;
		psc->fsm.command = group->sel.command;
		group->chooser_state = psc;
	} else if (prepared) {
		swap(psc->listener, prepared->listener);
		prepared->listener->psc = NULL;
	}
	psc->listener->psc = psc;
	if (!old || !old->conf.psc.keys)
		mprot_signer_begin(&psc->signer, group->obj.mn->now);

	if (!old || old->conf.paths[WORKING] != conf->paths[WORKING])
		forget_path(psc, WORKING, &psc->local.working_failed);
	if (!old || old->conf.paths[BACKUP] != conf->paths[BACKUP])
		forget_path(psc, BACKUP, &psc->local.backup_failed);
	/* Failures that the selector has acted on are not held off again. */
	if (old && !old->conf.psc.in && group->sel.state != MPROT_GROUP_STATE_HOLD_OFF)
		psc->unwatched = BIT(WORKING) | BIT(BACKUP);

	psc->local.type = conf->duplicate ? MPROT_PSC_PERMANENT_BRIDGE : MPROT_PSC_SELECTOR_BRIDGE;
	psc->local.revertive = !conf->non_revertive;
	/* A non-revertive end that has to yield has no time of its own. */
	psc->local.wtr = mprot_ns(conf->non_revertive ? MPROT_DEFAULT_WTR : conf->wtr);
	psc->urgent = true;
	if (!psc->local.silent)
		await_far_end(psc, &conf->psc);
	mprot_psc_fsm_adopt(&psc->fsm, group->sel.active);
	return prepared;
}

static void psc_repeat(struct mprot_group *group)
{
	mprot_psc(group)->urgent = true;
}

const struct mprot_chooser mprot_psc_chooser = {
	.agrees_with_far_end = true,
	.check = psc_check,
	.check_path = psc_check_path,
	.rate = psc_rate,
	.prepare = psc_prepare,
	.free = psc_free,
	.install = psc_install,
	.remove = psc_remove,
	.run = psc_run,
	.command = psc_command,
	.make_known = psc_make_known,
	.repeat = psc_repeat,
};
