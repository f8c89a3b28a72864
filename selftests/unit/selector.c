// SPDX-License-Identifier: GPL-2.0-only
/* Which path a group selects, by the priorities of RFC 6378, section 4.3.2. */

#include "check.h"
#include "proto/selector.h"

#define W	1U
#define B1	2U
#define B2	4U

#define HOLD	100
#define WTR	5000

#define STATE(name)		MPROT_GROUP_STATE_##name
#define EXPECT(path, name)	expect(__LINE__, path, STATE(name))
#define ORDER(name)		CHECK_EQ(order(MPROT_COMMAND_##name), MPROT_OBJECTION_NONE)
#define REFUSED(name, why)	CHECK_EQ(order(MPROT_COMMAND_##name), MPROT_OBJECTION_##why)

static struct mprot_selector sel;
static struct mprot_policy policy;
static struct mprot_health health;
static u64 now, deadline;

static void run(void)
{
	deadline = mprot_selector_run(&sel, &policy, &health, now);
}

static void start(u8 n_paths, u64 hold_off, u64 wtr, bool revertive)
{
	policy = (struct mprot_policy){ hold_off, wtr, n_paths, revertive };
	memset(&health, 0, sizeof(health));
	memset(&sel, 0, sizeof(sel));
	now = 1000000;
	mprot_selector_reset(&sel);
	run();
}

static void set_failed(u32 paths)
{
	health.failed = paths;
	run();
}

/* As in the module, time alone runs the selector only if it asked for that. */
static void pass(u64 time)
{
	now += time;
	if (deadline && deadline <= now)
		run();
}

static enum mprot_objection order(enum mprot_command command)
{
	enum mprot_objection objection;
	struct mprot_selector before;

	memcpy(&before, &sel, sizeof(sel));
	objection = mprot_selector_command(&sel, &policy, &health, command);
	if (objection)
		CHECK_MEM(&sel, &before, sizeof(sel));
	else
		run();
	return objection;
}

static void expect(int line, u8 path, enum mprot_group_state state)
{
	check_eq(__FILE__, line, "the active path", sel.active, path);
	check_eq(__FILE__, line, "the state", sel.state, state);
}

TEST(switches_and_waits_to_restore)
{
	start(2, 0, WTR, true);
	EXPECT(0, NORMAL);
	set_failed(W);
	EXPECT(1, PROTECTING);
	set_failed(0);
	pass(WTR - 1);
	EXPECT(1, WAIT_TO_RESTORE);
	pass(1);
	EXPECT(0, NORMAL);
}

TEST(relapse_restarts_the_wait)
{
	start(2, 0, WTR, true);
	set_failed(W);
	set_failed(0);
	pass(WTR - 1);
	set_failed(W);
	EXPECT(1, PROTECTING);
	set_failed(0);
	CHECK_EQ(deadline, now + WTR);
}

TEST(failed_backup_ends_the_wait_without_hold_off)
{
	start(3, HOLD, WTR, true);
	set_failed(W);
	pass(HOLD);
	set_failed(0);
	set_failed(B1);
	EXPECT(0, NORMAL);
}

TEST(hold_off_rides_out_a_short_fault)
{
	start(2, HOLD, WTR, true);
	set_failed(W);
	pass(HOLD - 1);
	EXPECT(0, HOLD_OFF);
	set_failed(0);
	EXPECT(0, NORMAL);
	CHECK_EQ(deadline, 0);

	set_failed(W);
	pass(HOLD - 1);
	set_failed(W | B1);
	set_failed(W);
	EXPECT(0, HOLD_OFF);
	pass(1);
	EXPECT(1, PROTECTING);
}

TEST(backups_in_order_and_working_as_last_hope)
{
	start(3, 0, WTR, true);
	set_failed(W | B1);
	EXPECT(2, PROTECTING);
	set_failed(W);
	pass(WTR - 1);
	EXPECT(2, WAIT_TO_RESTORE);
	pass(1);
	EXPECT(1, PROTECTING);
	set_failed(W | B1 | B2);
	EXPECT(0, FAILED);
	set_failed(W | B1);
	EXPECT(2, PROTECTING);
}

TEST(each_path_serves_its_own_wait)
{
	start(3, 0, WTR, true);
	set_failed(W | B1);
	set_failed(W);
	pass(WTR - 1);
	set_failed(0);
	CHECK_EQ(deadline, now + WTR);
}

TEST(reversion_waits_for_the_next_hop)
{
	start(2, 0, 0, true);
	set_failed(W);
	health.unready = W;
	set_failed(0);
	EXPECT(1, WAIT_TO_RESTORE);
	health.unready = 0;
	run();
	EXPECT(0, NORMAL);
}

TEST(loop_ends_any_wait_for_a_path_that_is_ready)
{
	for (int revertive = 0; revertive < 2; revertive++) {
		start(3, 0, WTR, revertive);
		set_failed(W | B1);
		health.looping = true;
		health.unready = W;
		set_failed(B1);
		CHECK(sel.active == 2 && !sel.waiting);

		health.looping = false;
		set_failed(W);
		CHECK(sel.active == 2 && sel.waiting);
		health.looping = true;
		run();
		EXPECT(1, PROTECTING);
		CHECK(!sel.waiting);

		ORDER(FORCE);
		health.unready = 0;
		set_failed(0);
		EXPECT(1, FORCED);
	}
}

TEST(non_revertive_stays_until_cleared)
{
	start(2, 0, 0, false);
	set_failed(W);
	set_failed(0);
	EXPECT(1, DO_NOT_REVERT);
	CHECK_EQ(deadline, 0);
	ORDER(CLEAR);
	EXPECT(0, NORMAL);
}

TEST(clear_ends_the_wait_but_no_hold_off)
{
	start(2, HOLD, WTR, true);
	set_failed(W);
	ORDER(CLEAR);
	EXPECT(0, HOLD_OFF);
	pass(HOLD);
	ORDER(CLEAR);
	EXPECT(1, PROTECTING);
	set_failed(0);
	ORDER(CLEAR);
	EXPECT(0, NORMAL);
}

TEST(lockout_outranks_all)
{
	start(2, 0, WTR, true);
	ORDER(FORCE);
	ORDER(LOCKOUT);
	set_failed(W);
	REFUSED(FORCE, COMMAND);
	REFUSED(MANUAL, COMMAND);
	EXPECT(0, LOCKOUT);
	ORDER(CLEAR);
	EXPECT(1, PROTECTING);
}

TEST(force_outranks_failures)
{
	start(3, 0, WTR, true);
	ORDER(MANUAL);
	ORDER(FORCE);
	REFUSED(MANUAL, COMMAND);
	EXPECT(1, FORCED);
	set_failed(B1);
	EXPECT(2, FORCED);
	set_failed(B1 | B2);
	EXPECT(2, FORCED);
	ORDER(CLEAR);
	EXPECT(0, NORMAL);
}

TEST(failures_outrank_manual)
{
	start(2, 0, WTR, true);
	set_failed(B1);
	REFUSED(MANUAL, BACKUP_FAILED);
	set_failed(W);
	REFUSED(MANUAL, WORKING_FAILED);

	set_failed(0);
	ORDER(MANUAL);
	pass(WTR);
	EXPECT(1, MANUAL);
	set_failed(W);
	set_failed(0);
	EXPECT(1, WAIT_TO_RESTORE);

	ORDER(MANUAL);
	set_failed(B1);
	set_failed(0);
	EXPECT(0, NORMAL);
}

TEST(no_switch_without_a_backup)
{
	start(1, 0, WTR, true);
	REFUSED(MANUAL, NO_BACKUP);
	REFUSED(FORCE, NO_BACKUP);
	set_failed(W);
	EXPECT(0, FAILED);
}

TEST(denied_backup_is_left_at_once)
{
	start(3, HOLD, WTR, true);
	set_failed(W);
	pass(HOLD);
	health.denied = B1;
	run();
	EXPECT(2, PROTECTING);
}

TEST(resolved_backup_comes_first)
{
	start(3, 0, WTR, true);
	health.unready = B1;
	set_failed(W);
	EXPECT(2, PROTECTING);
	set_failed(W | B2);
	EXPECT(1, PROTECTING);
	set_failed(W);
	EXPECT(2, PROTECTING);

	health.unready = 0;
	run();
	EXPECT(2, WAIT_TO_RESTORE);
	pass(WTR);
	EXPECT(1, PROTECTING);
}

TEST(resolving_anew_moves_nothing)
{
	start(2, 0, 0, false);
	set_failed(W);
	set_failed(0);
	health.unready = B1;
	run();
	EXPECT(1, DO_NOT_REVERT);
	set_failed(B1);
	EXPECT(0, NORMAL);
}

TEST(commands_allow_for_the_next_hop)
{
	start(3, 0, WTR, true);
	health.unready = B1 | B2;
	REFUSED(MANUAL, BACKUP_FAILED);
	health.unready = B1;
	ORDER(MANUAL);
	EXPECT(2, MANUAL);
	ORDER(CLEAR);
	ORDER(FORCE);
	EXPECT(2, FORCED);
}

TEST(backup_without_labels_is_a_last_resort)
{
	start(3, 0, 0, true);
	health.ip_only = B1;
	set_failed(W);
	EXPECT(2, PROTECTING);
	set_failed(W | B2);
	EXPECT(1, PROTECTING);
}

/* What the test itself saw: when each path last became usable, or ceased to be. */
static u64 changed[MPROT_MAX_PATHS];

static u32 usable(void)
{
	return ((1U << policy.n_paths) - 1) & ~(health.failed | health.denied);
}

static u32 sound(void)
{
	return usable() & ~(health.unready | health.ip_only);
}

static void disturb(void)
{
	u32 path = check_random_below(policy.n_paths), before = usable();

	switch (check_random_below(9)) {
	case 8:
		health.ip_only ^= 1U << path & ~W;
		break;
	case 0:
		health.denied ^= 1U << path & ~W;
		break;
	case 1:
		health.unready ^= 1U << path;
		break;
	case 2:
	case 3:
	case 4:
		pass(check_random_below(check_random_below(2) ? HOLD : WTR));
		return;
	default:
		health.failed ^= 1U << path;
	}
	if (usable() != before)
		changed[path] = now;
	run();
}

static void check_selection(void)
{
	u32 active = 1U << sel.active, better = usable() & (active - 1);
	struct mprot_selector again = sel;

	CHECK(sel.active < policy.n_paths);
	CHECK(!deadline || deadline > now);
	CHECK(!(active & health.denied));
	CHECK(!sel.waiting || (!sel.command && better & ~health.unready));

	CHECK_EQ(mprot_selector_run(&again, &policy, &health, now), deadline);
	CHECK(again.active == sel.active && again.state == sel.state);

	if (sel.command == MPROT_COMMAND_LOCKOUT)
		EXPECT(0, LOCKOUT);
	else if (sel.command == MPROT_COMMAND_FORCE)
		CHECK(sel.state == STATE(FORCED) && (!(usable() & ~W) || active & usable() & ~W));
	else if (sel.command == MPROT_COMMAND_MANUAL)
		CHECK(sel.state == STATE(MANUAL) && usable() & W && active & usable() & ~W);
	else if (sel.state == STATE(HOLD_OFF))
		CHECK(!(usable() & (active | W)) && deadline && deadline <= now + policy.hold_off);
	else if (!usable())
		EXPECT(0, FAILED);
	else if (better && policy.revertive)
		CHECK(active & usable() && (deadline || !(better & sound()) || better & W & ~sound()));
	else
		CHECK(active & usable() && !deadline);

	if (!sel.command && sel.state != STATE(HOLD_OFF) && sound())
		CHECK(active & (sound() | W) || (sel.proven && !(active & health.ip_only)));
}

/* Traffic that moved with no command in play had a reason, and had waited for it. */
static void check_move(const struct mprot_selector *was)
{
	u32 left = 1U << was->active;

	if (sel.active == was->active || was->command || was->state == STATE(FAILED))
		return;

	if (sound())
		CHECK_EQ(sel.active, __builtin_ctz(sound()));
	else
		CHECK(usable() ? usable() & 1U << sel.active : !sel.active);

	if (left & (sound() | (usable() & W)))
		CHECK(policy.revertive && now >= changed[sel.active] + policy.wtr);
	else if (!(usable() & (W | left)) && !(left & health.denied))
		CHECK(now >= changed[was->active] + policy.hold_off);
}

TEST(invariants_hold_under_random_input)
{
	u32 states = 0;

	for (int round = 0; round < 2000; round++) {
		start(round % 50 ? 1 + check_random_below(4) : MPROT_MAX_PATHS,
		      check_random_below(2) * HOLD, check_random_below(2) * WTR,
		      check_random_below(3));
		memset(changed, 0, sizeof(changed));

		for (int i = 0; i < 300; i++) {
			struct mprot_selector was = sel;

			if (check_random_below(12)) {
				disturb();
				check_move(&was);
			} else {
				order(check_random_below(2) * check_random_below(4));
			}
			check_selection();
			states |= 1U << sel.state;
		}
	}
	CHECK_EQ(states, (2U << STATE(LOCKOUT)) - 1);
}

static void set_degraded(u32 paths)
{
	health.degraded = paths;
	run();
}

TEST(a_degraded_path_is_left_only_for_a_better_one)
{
	start(3, 0, WTR, true);
	health.unready = B2;
	set_degraded(W | B1);
	EXPECT(0, NORMAL);
	set_degraded(W);
	EXPECT(1, PROTECTING);
	CHECK(sel.shuns_working);
	REFUSED(MANUAL, DEGRADED);

	set_degraded(W | B1);
	pass(2 * WTR);
	EXPECT(1, PROTECTING);
	set_failed(B1);
	EXPECT(0, NORMAL);
	set_failed(W);
	EXPECT(1, PROTECTING);
	set_failed(0);
	set_degraded(B1);
	EXPECT(0, NORMAL);
}

TEST(a_clean_path_is_waited_for_and_a_flushed_neighbour_changes_nothing)
{
	start(2, 0, 0, true);
	set_degraded(W);
	health.unready = B1;
	run();
	EXPECT(1, PROTECTING);

	start(2, HOLD, WTR, true);
	set_degraded(W);
	EXPECT(0, HOLD_OFF);
	pass(HOLD);
	set_degraded(0);
	EXPECT(1, WAIT_TO_RESTORE);
}

TEST(an_unverified_path_is_behind_a_verified_one_and_no_other)
{
	start(3, 0, WTR, true);
	health.unverified = B1;
	set_failed(W);
	EXPECT(1, PROTECTING);
	health.verified = B2;
	set_degraded(B2);
	EXPECT(2, PROTECTING);
	ORDER(FORCE);
	EXPECT(2, FORCED);
}

TEST(a_degraded_path_is_not_left_for_an_unverified_one)
{
	start(2, 0, WTR, true);
	health.unverified = B1;
	set_degraded(W);
	EXPECT(0, NORMAL);
	health.unverified = 0;
	health.verified = B1;
	run();
	EXPECT(1, PROTECTING);
}

/* 0 for a sound path, and more for each way of being worse. */
static int badness(int path)
{
	u32 bit = 1U << path;

	return health.failed & bit ? 3 : health.suspect & bit ? 2 : !!(health.degraded & bit);
}

TEST(traffic_is_always_on_a_path_than_which_none_is_better)
{
	for (int round = 0; round < 2000; round++) {
		start(2 + check_random_below(3), 0, check_random_below(2) * WTR, check_random_below(2));
		for (int i = 0; i < 30; i++) {
			u32 *sets[] = { &health.failed, &health.degraded, &health.suspect };
			u8 was = sel.active;

			*sets[check_random_below(3)] ^= 1U << check_random_below(policy.n_paths);
			health.degraded &= ~health.suspect;
			run();
			pass(check_random_below(2 * WTR));
			for (int path = 0; path < policy.n_paths; path++)
				CHECK(badness(sel.active) <= badness(path));
			/* Nor does it move between two that are equally bad. */
			if (badness(was) == 1 || badness(was) == 2)
				CHECK(sel.active == was || badness(sel.active) < badness(was));
		}
	}
}
