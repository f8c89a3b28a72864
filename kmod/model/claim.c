// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "model/claim.h"

/* Up to this many groups contest a path at once, until as many have been touched beyond the allowance. */
#define FEW_RIVALS	256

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

/* In deciding whether to preempt, @doubtful backups count only if no other can be had. */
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
		WRITE_ONCE(path->holder, NULL);
		mprot_obj_touch_users(&path->obj, why);
	}
}

/* Take @path from whoever sends on it: its holder, or else the groups with extra traffic. */
static void expel(struct mprot_path *path, struct mprot_why why)
{
	if (path->holder)
		mprot_obj_touch_now(&path->holder->obj, why);
	else if (path->n_working)
		mprot_evacuate(path->obj.mn);
}

/* Whoever loses the path is off it before the lock is released. */
static void challenge_users(struct mprot_path *path, struct mprot_why why)
{
	struct mprot_ref *ref;

	if (path->obj.users.others.count > FEW_RIVALS ||
	    path->obj.mn->touched.allowance < -FEW_RIVALS) {
		expel(path, why);
	} else {
		mprot_for_each_user(ref, &path->obj.users)
			mprot_obj_touch_now(ref->user, why);
	}
	mprot_obj_touch_users(&path->obj, why);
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

	challenge_users(path, MPROT_WHY(needs ? MPROT_CAUSE_PREEMPTED : MPROT_CAUSE_RELEASED, name));
	WRITE_ONCE(path->holder, group);
	group->claimed = path;
	group->needs_claim = needs;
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
		WRITE_ONCE(path->rival_bid, bid);
		mprot_obj_touch_users(&path->obj, path->obj.why);
	}
}
