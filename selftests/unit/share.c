// SPDX-License-Identifier: GPL-2.0-only
/* Which members of a group carry its traffic, and which of them a flow takes. */
#include <linux/bitops.h>

#include "check.h"
#include "proto/share.h"

#define HOLD_OFF	100
#define WTR		1000
#define FLOWS		6000
#define STORIES		2000
#define STEPS		100

static struct mprot_share share;
static struct mprot_policy policy;
static struct mprot_health health;
static struct mprot_selector sum;
static u64 now, deadline;
static u32 members;

static u32 rotated(u32 word, int bits)
{
	return word << bits | word >> (32 - bits);
}

/* The kernel's: the final mix of Bob Jenkins's lookup3. */
static u32 jhash_1word(u32 word, u32 seed)
{
	static const int turns[] = { 14, 11, 25, 16, 4, 14, 24 };
	u32 start = seed + 0xdeadbeef + sizeof(word), v[] = { start + word, start, start };

	for (int i = 0; i < 7; i++)
		v[(i + 2) % 3] = (v[(i + 2) % 3] ^ v[(i + 1) % 3]) - rotated(v[(i + 1) % 3], turns[i]);
	return v[2];
}

/* mprot_flow_prefers(), which share.mk takes out of datapath/spread.c. */
#include "flow_prefers.h"

/* As pick() there. */
static unsigned int member_for(u32 hash)
{
	unsigned int own = hash % share.n_members;

	return share.carrying & BIT(own) ? own : mprot_flow_prefers(hash, share.carrying);
}

static void run(void)
{
	deadline = mprot_share_run(&share, &policy, &health, now, &sum);
	CHECK(!deadline || deadline > now);
}

/* Runs it only when it has asked to be. */
static void wait_for(u64 time)
{
	u64 end = now + time;

	while (deadline && deadline <= end) {
		now = deadline;
		run();
	}
	now = end;
}

static void set_failed(u32 failed)
{
	health.failed = failed;
	run();
}

static enum mprot_objection command(enum mprot_command command)
{
	enum mprot_objection objection = mprot_share_command(&share, &policy, &health, command);

	run();
	return objection;
}

static void start(int n_members, int backups, u64 hold_off, bool revertive)
{
	policy = (struct mprot_policy){ hold_off, WTR, n_members + backups, revertive };
	health = (struct mprot_health){ 0 };
	members = BIT(n_members) - 1;
	now = 1;
	mprot_share_init(&share, n_members);
	run();
}

#define CHECK_GROUP(set, name)						\
	(CHECK_EQ(share.carrying, set), CHECK_EQ(sum.state, MPROT_GROUP_STATE_##name))

TEST(a_member_leaves_and_returns_by_its_own_clock)
{
	start(3, 0, HOLD_OFF, true);
	CHECK_GROUP(7, NORMAL);
	set_failed(1);
	wait_for(HOLD_OFF - 1);
	CHECK_GROUP(7, HOLD_OFF);
	set_failed(3);
	wait_for(1);
	CHECK_GROUP(6, HOLD_OFF);
	wait_for(HOLD_OFF);
	CHECK_GROUP(4, PROTECTING);
	CHECK_EQ(sum.active, 2);

	set_failed(2);
	wait_for(10);
	set_failed(0);
	wait_for(WTR - 11);
	CHECK_GROUP(4, WAIT_TO_RESTORE);
	wait_for(1);
	CHECK_GROUP(5, WAIT_TO_RESTORE);
	wait_for(10);
	CHECK_GROUP(7, NORMAL);
	CHECK_EQ(deadline, 0);
}

TEST(a_backup_is_for_when_no_member_is_left)
{
	start(2, 1, HOLD_OFF, true);
	set_failed(3);
	wait_for(HOLD_OFF);
	CHECK_GROUP(0, PROTECTING);
	CHECK_EQ(sum.active, 2);
	set_failed(1);
	wait_for(WTR - 1);
	CHECK_GROUP(0, WAIT_TO_RESTORE);
	wait_for(1);
	CHECK_GROUP(2, PROTECTING);

	set_failed(7);
	wait_for(HOLD_OFF);
	CHECK_GROUP(3, FAILED);
	set_failed(6);
	CHECK_GROUP(1, PROTECTING);
}

TEST(commands)
{
	start(2, 0, 0, false);
	CHECK_EQ(command(MPROT_COMMAND_FORCE), MPROT_OBJECTION_NO_BACKUP);
	set_failed(1);
	set_failed(0);
	wait_for(2 * WTR);
	CHECK_GROUP(2, DO_NOT_REVERT);
	CHECK(!command(MPROT_COMMAND_CLEAR));
	CHECK_GROUP(3, NORMAL);

	start(2, 1, 0, true);
	set_failed(1);
	CHECK(!command(MPROT_COMMAND_MANUAL));
	CHECK_GROUP(0, MANUAL);
	set_failed(5);
	CHECK_GROUP(2, PROTECTING);
	CHECK_EQ(command(MPROT_COMMAND_MANUAL), MPROT_OBJECTION_BACKUP_FAILED);
	CHECK(!command(MPROT_COMMAND_FORCE));
	CHECK_GROUP(0, FORCED);
	CHECK(!command(MPROT_COMMAND_LOCKOUT));
	CHECK_GROUP(3, LOCKOUT);
	CHECK_EQ(command(MPROT_COMMAND_FORCE), MPROT_OBJECTION_COMMAND);
	CHECK(!command(MPROT_COMMAND_CLEAR));
	CHECK_GROUP(2, PROTECTING);
}

TEST(worse_members_serve_only_without_better)
{
	start(3, 0, 0, true);
	health.degraded = 1;
	run();
	CHECK_GROUP(6, PROTECTING);
	set_failed(6);
	CHECK_EQ(share.carrying, 1);

	health = (struct mprot_health){ .unready = 4 };
	run();
	wait_for(2 * WTR);
	CHECK_EQ(share.carrying, 3);
	health.unready = 0;
	run();
	CHECK_GROUP(7, NORMAL);
}

/* Five standard deviations, of a binomial distribution. */
static void check_even(const int *taken, int moved)
{
	double share_of_one = 1.0 / __builtin_popcount(share.carrying), mean = moved * share_of_one;

	for (int i = 0; i < share.n_members; i++)
		if (share.carrying & BIT(i))
			CHECK_MSG((taken[i] - mean) * (taken[i] - mean) <= 25 * mean * (1 - share_of_one),
				  "member %d took %d of %d flows", i, taken[i], moved);
}

static void fail_one_more(const u32 *hashes, u8 *where)
{
	int taken[MPROT_MAX_PATHS] = { 0 }, moved = 0, victim;

	do
		victim = check_random_below(share.n_members);
	while (health.failed & BIT(victim));
	set_failed(health.failed | BIT(victim));

	for (int flow = 0; flow < FLOWS; flow++) {
		int member = member_for(hashes[flow]);

		CHECK(!(health.failed & BIT(member)));
		CHECK(where[flow] == victim || where[flow] == member);
		moved += where[flow] == victim;
		taken[member] += where[flow] == victim;
		where[flow] = member;
	}
	check_even(taken, moved);
}

TEST(only_the_flows_of_a_failed_member_move)
{
	u8 home[FLOWS], where[FLOWS];
	u32 hashes[FLOWS];

	for (int n = 2; n <= MPROT_MAX_PATHS; n++) {
		start(n, 0, 0, true);
		for (int flow = 0; flow < FLOWS; flow++) {
			hashes[flow] = check_random();
			home[flow] = member_for(hashes[flow]);
		}
		memcpy(where, home, sizeof(where));
		for (int left = n; left > 1; left--)
			fail_one_more(hashes, where);

		set_failed(0);
		for (int flow = 0; flow < FLOWS; flow++)
			CHECK_EQ(member_for(hashes[flow]), where[flow]);
		wait_for(WTR);
		for (int flow = 0; flow < FLOWS; flow++)
			CHECK_EQ(member_for(hashes[flow]), home[flow]);
	}
}

static void start_at_random(void)
{
	int n = 2 + check_random_below(check_random_below(8) ? 3 : MPROT_MAX_PATHS - 3);

	start(n, check_random_below(3), check_random_below(2) * HOLD_OFF, check_random_below(4));
}

static u64 random_time(void)
{
	return check_random_below(check_random_below(3) ? HOLD_OFF : 2 * WTR);
}

/* @since has when each path last failed or was mended. */
static void check_waits(u32 before, const u64 *since)
{
	u32 working = members & ~health.failed;

	for (int i = 0; i < share.n_members; i++) {
		bool was = before & BIT(i), is = share.serving & BIT(i);
		u64 age = now - since[i];

		if (health.failed & BIT(i))
			CHECK_EQ(is, was && age < policy.hold_off);
		else
			CHECK_EQ(is, was || (policy.revertive && age >= WTR) || !(before & working));
	}
	CHECK(share.carrying == share.serving || !share.carrying || !share.serving);
	CHECK(share.carrying ? sum.active == __ffs(share.carrying) : sum.active >= share.n_members);
}

TEST(members_keep_their_waits)
{
	for (int story = 0; story < STORIES; story++) {
		u64 since[MPROT_MAX_PATHS] = { 0 };

		start_at_random();
		for (int step = 0; step < STEPS; step++) {
			int path = check_random_below(policy.n_paths);
			u32 before = share.serving;

			since[path] = now;
			set_failed(health.failed ^ BIT(path));
			check_waits(before, since);
			before = share.serving;
			wait_for(random_time());
			check_waits(before, since);
		}
	}
}

static void change_at_random(void)
{
	u32 *sets[] = { &health.failed, &health.failed, &health.unready, &health.degraded, &health.unverified };
	enum mprot_command commands[] = {
		MPROT_COMMAND_CLEAR, MPROT_COMMAND_CLEAR, MPROT_COMMAND_CLEAR,
		MPROT_COMMAND_MANUAL, MPROT_COMMAND_FORCE, MPROT_COMMAND_LOCKOUT,
	};

	*sets[check_random_below(5)] ^= BIT(check_random_below(policy.n_paths));
	run();
	if (!check_random_below(8))
		command(commands[check_random_below(6)]);
}

TEST(any_story_ends_well)
{
	for (int story = 0; story < STORIES; story++) {
		start_at_random();
		for (int step = 0; step < STEPS; step++) {
			u32 carrying;

			change_at_random();
			wait_for(random_time());

			/* A run that it has not asked for changes nothing. */
			carrying = share.carrying;
			run();
			CHECK_EQ(share.carrying, carrying);
			CHECK(sum.active < policy.n_paths && !(carrying & ~members));
			if (!deadline && !sum.command && ~health.failed & (BIT(policy.n_paths) - 1))
				CHECK(!(health.failed & (carrying ?: BIT(sum.active))));
		}
		health = (struct mprot_health){ 0 };
		run();
		command(MPROT_COMMAND_CLEAR);
		CHECK_GROUP(members, NORMAL);
	}
}
