// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "model/claim.h"
#include "model/trigger.h"
#include "oam/gach.h"

static bool is_exclusive(const struct mprot_path *path)
{
	return mprot_path_setup(path)->conf.exclusive;
}

static bool needs_backup(const struct mprot_group *group, u32 failed)
{
	return failed & BIT(0) || group->sel.command == MPROT_COMMAND_FORCE;
}

/* A group that only waits to restore yields to any that has nowhere else to go. */
static unsigned int rank(const struct mprot_group *group, bool needs)
{
	return needs << 8 | mprot_group_conf(group)->priority;
}

static u64 make_bid(const struct mprot_path *path, unsigned int rank)
{
	return MPROT_BID_HELD | (u64)rank << MPROT_BID_RANK_SHIFT | path->tie_breaker;
}

u64 mprot_claim_bid(const struct mprot_path *path)
{
	return path->holder ? make_bid(path, rank(path->holder, path->holder->needs_claim)) : 0;
}

/* The tie-breaker only parts two that both hold a path: an equal does not take one away. */
static u32 denied_among(const struct mprot_group *group, u32 failed, u32 backups)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	unsigned int own = rank(group, needs_backup(group, failed)), weakest = own;
	u32 denied = 0, victim = 0;
	int i;

	for (i = 0; i < conf->n_paths; i++) {
		const struct mprot_path *path = conf->paths[i];
		u64 bid = max(path->rival_bid, mprot_claim_bid(path));
		unsigned int theirs = (bid & ~MPROT_BID_HELD) >> MPROT_BID_RANK_SHIFT;

		if (path->holder == group) {
			denied |= (path->rival_bid > make_bid(path, own)) << i;
		} else if (bid) {
			denied |= BIT(i);
			if (backups & BIT(i) && theirs < weakest) {
				weakest = theirs;
				victim = BIT(i);
			}
		}
	}

	/* Nobody is preempted while a backup is to spare. */
	return backups & ~denied ? denied : denied & ~victim;
}

/* A backup that might not deliver is neither to spare nor worth taking, unless all are so. */
u32 mprot_claim_denied(const struct mprot_group *group, u32 failed, u32 doubtful)
{
	u32 backups = GENMASK(mprot_group_conf(group)->n_paths - 1, 0) & ~(BIT(0) | failed);
	u32 denied = denied_among(group, failed, backups & ~doubtful);

	if (backups & doubtful && !(backups & ~doubtful & ~denied))
		return denied_among(group, failed, backups);
	return denied;
}

void mprot_claim_release(struct mprot_group *group, struct mprot_why why)
{
	struct mprot_path *path = group->claimed;

	group->claimed = NULL;
	if (path && path->holder == group) {
		path->holder = NULL;
		mprot_obj_touch_users(&path->obj, why);
	}
}

void mprot_claim_update(struct mprot_group *group, u32 failed)
{
	struct mprot_path *path = mprot_group_conf(group)->paths[group->sel.active];
	bool needs = needs_backup(group, failed);
	const char *name = group->obj.name.text;

	if (!group->sel.active || !is_exclusive(path))
		path = NULL;
	if (path != group->claimed)
		mprot_claim_release(group, MPROT_WHY(MPROT_CAUSE_RELEASED, name));
	if (!path || (path->holder == group && needs == group->needs_claim))
		return;

	/* Whoever loses the path must be off it before the lock is released. */
	group->obj.mn->thorough = true;
	path->holder = group;
	group->claimed = path;
	group->needs_claim = needs;
	mprot_obj_touch_users(&path->obj,
			      MPROT_WHY(needs ? MPROT_CAUSE_PREEMPTED : MPROT_CAUSE_RELEASED, name));
}

const struct mprot_trigger *mprot_claim_rival(const struct mprot_path *path)
{
	const struct mprot_path_conf *conf = &mprot_path_setup(path)->conf;
	const struct mprot_trigger *rival = NULL;
	int i;

	for (i = 0; conf->exclusive && i < conf->n_triggers; i++)
		if (conf->triggers[i]->bid > (rival ? rival->bid : 0))
			rival = conf->triggers[i];
	return rival;
}

void mprot_claim_follow_rivals(struct mprot_path *path)
{
	const struct mprot_trigger *rival = mprot_claim_rival(path);
	u64 bid = rival ? rival->bid : 0;

	if (bid != path->rival_bid) {
		path->rival_bid = bid;
		mprot_obj_touch_users(&path->obj, path->obj.why);
	}
}

void mprot_claim_hear(struct mprot_trigger *trigger, u64 bid)
{
	enum mprot_cause cause = bid > trigger->bid ? MPROT_CAUSE_PREEMPTED : MPROT_CAUSE_RELEASED;

	if (bid != trigger->bid) {
		trigger->bid = bid;
		mprot_obj_touch_users(&trigger->obj, MPROT_WHY(cause, trigger->obj.name.text));
	}
}

int mprot_claim_receive(struct mprot_net *mn, const struct mprot_key *key,
			const struct sk_buff *skb, int offset, unsigned int len)
{
	struct mprot_listener *listener;
	u8 buffer[MPROT_CLAIM_LEN];
	struct mprot_claim claim;
	const u8 *data;

	data = skb_header_pointer(skb, offset, sizeof(buffer), buffer);
	if (!data || !mprot_claim_parse(data, len, &claim))
		return MPROT_DROP_FIS_MALFORMED;

	mprot_state_lock(mn);
	mprot_for_each_listener(listener, mprot_listener_first(mn, key)) {
		struct mprot_trigger *trigger = listener->trigger;

		if (!trigger)
			continue;

		mprot_claim_hear(trigger, claim.bid);
		mprot_timer_set(mn, &trigger->timer, mn->now + (u64)claim.lifetime * NSEC_PER_MSEC);
	}
	mprot_state_unlock(mn);
	return MPROT_NO_DROP;
}

void mprot_claim_send(const struct mprot_fis_target *target, const struct mprot_claim *claim)
{
	struct sk_buff *skb = mprot_control_alloc(target->neigh, MPROT_CLAIM_LEN);
	struct mprot_ach ach = { .channel = target->neigh->link->mn->fis_channel };

	if (!skb)
		return;

	mprot_claim_build(skb_put(skb, MPROT_CLAIM_LEN), claim);
	mprot_gach_send(target->neigh, skb, target->push, &ach);
}
