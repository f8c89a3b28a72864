// SPDX-License-Identifier: GPL-2.0-only
/* One end of PSC against psc_tables.h, whose notation the scripts here use. */

#include "check.h"
#include "proto/psc_fsm.h"
#include "psc_tables.h"

#define COUNT(array)	(sizeof(array) / sizeof(*(array)))
#define SECOND		1000000000ULL
#define WTR		(300 * SECOND)

static const char *const state_names[] = {
	[MPROT_PSC_STATE_NORMAL] = "N",
	[MPROT_PSC_STATE_LOCAL_LOCKOUT] = "UA:LO:L",
	[MPROT_PSC_STATE_LOCAL_BACKUP_FAILED] = "UA:P:L",
	[MPROT_PSC_STATE_REMOTE_LOCKOUT] = "UA:LO:R",
	[MPROT_PSC_STATE_REMOTE_BACKUP_FAILED] = "UA:P:R",
	[MPROT_PSC_STATE_LOCAL_WORKING_FAILED] = "PF:W:L",
	[MPROT_PSC_STATE_REMOTE_WORKING_FAILED] = "PF:W:R",
	[MPROT_PSC_STATE_LOCAL_FORCE] = "PA:F:L",
	[MPROT_PSC_STATE_LOCAL_MANUAL] = "PA:M:L",
	[MPROT_PSC_STATE_REMOTE_FORCE] = "PA:F:R",
	[MPROT_PSC_STATE_REMOTE_MANUAL] = "PA:M:R",
	[MPROT_PSC_STATE_WAIT_TO_RESTORE] = "WTR",
	[MPROT_PSC_STATE_DO_NOT_REVERT] = "DNR",
	[MPROT_PSC_STATE_LOCAL_WORKING_DEGRADED] = "PF:DW:L",
	[MPROT_PSC_STATE_REMOTE_WORKING_DEGRADED] = "PF:DW:R",
	[MPROT_PSC_STATE_LOCAL_BACKUP_DEGRADED] = "UA:DP:L",
	[MPROT_PSC_STATE_REMOTE_BACKUP_DEGRADED] = "UA:DP:R",
};

/* Section 4.2.2 */
static const char *const request_names[16] = {
	[0] = "NR", [1] = "DNR", [4] = "WTR", [5] = "MS",
	[7] = "SD", [10] = "SF", [12] = "FS", [14] = "LO",
};

static const struct {
	const char *input;
	u8 request, fpath, path;
} messages[] = {
	{ "rLO", 14, 0, 0 }, { "rFS", 12, 1, 1 }, { "rMS", 5, 1, 1 },
	{ "rSD-W", 7, 1, 1 }, { "rSD-P", 7, 0, 0 },
	{ "rSF-P", 10, 0, 0 }, { "rSF-P(0,1)", 10, 0, 1 },
	{ "rSF-W", 10, 1, 1 }, { "rSF-W(1,0)", 10, 1, 0 },
	{ "rWTR", 4, 0, 1 }, { "rDNR", 1, 0, 1 },
	{ "rNR", 0, 0, 0 }, { "rNR(0,1)", 0, 0, 1 },
};

static const char *const commands[] = {
	[MPROT_COMMAND_CLEAR] = "OC",
	[MPROT_COMMAND_MANUAL] = "MS",
	[MPROT_COMMAND_FORCE] = "FS",
	[MPROT_COMMAND_LOCKOUT] = "LO",
};

static struct mprot_psc_fsm fsm;
static struct mprot_psc_local local;
static struct mprot_psc_msg far;	/* its type and mode */
static enum mprot_psc_objection objection;
static u64 now, deadline;
static char history[256];

static bool is(const char *a, const char *b)
{
	return !strcmp(a, b);
}

static void run(void)
{
	deadline = mprot_psc_fsm_run(&fsm, &local, now);
}

static void start(bool revertive)
{
	fsm = (struct mprot_psc_fsm){};
	local = (struct mprot_psc_local){ .wtr = WTR, .type = 2, .revertive = revertive };
	far = (struct mprot_psc_msg){ .type = 2, .revertive = revertive };
	now = 1000 * SECOND;
	sprintf(history, "%srevertive:", revertive ? "" : "non-");
	run();
}

static void apply(const char *input)
{
	for (size_t i = 0; i < COUNT(messages); i++) {
		if (is(input, messages[i].input)) {
			far.request = messages[i].request;
			far.fpath = messages[i].fpath;
			far.path = messages[i].path;
			mprot_psc_fsm_receive(&fsm, &far);
			return;
		}
	}
	for (size_t i = 0; i < COUNT(commands); i++) {
		if (is(input, commands[i])) {
			objection = mprot_psc_fsm_command(&fsm, &local, i);
			return;
		}
	}

	if (is(input, "SF-W") || is(input, "SFc-W")) {
		local.working_failed = is(input, "SF-W");
	} else if (is(input, "SF-P") || is(input, "SFc-P")) {
		local.backup_failed = is(input, "SF-P");
	} else if (is(input, "SD-W") || is(input, "SDc-W")) {
		local.working_degraded = is(input, "SD-W");
	} else if (is(input, "SD-P") || is(input, "SDc-P")) {
		local.backup_degraded = is(input, "SD-P");
	} else if (is(input, "silence")) {
		local.silent = true;
	} else if (is(input, "sent")) {
		CHECK(mprot_psc_fsm_sent(&fsm));
	} else if (is(input, "SFc")) {
		local.working_failed = false;
		local.backup_failed = false;
	} else {
		CHECK_MSG(is(input, "WTRExp") || is(input, "1s"), "no input is called %s", input);
		now += is(input, "1s") ? SECOND : WTR;
	}
}

static void play(const char *script)
{
	char input[16];
	int used;

	for (; sscanf(script, "%15s%n", input, &used) == 1; script += used) {
		CHECK(strlen(history) + 1 + strlen(input) < sizeof(history));
		strcat(strcat(history, " "), input);
		apply(input);
		run();
	}
}

static void expect(const char *outcome)
{
	struct mprot_psc_msg msg = mprot_psc_fsm_message(&fsm, &local);
	char got[32], want[32];

	if (is(outcome, "WTR or DNR"))
		outcome = local.revertive ? "WTR" : "DNR";
	snprintf(want, sizeof(want), "%s", outcome);
	for (int i = 0; i < STATES; i++)
		if (is(outcome, states[i].name))
			snprintf(want, sizeof(want), "%s %s", outcome, states[i].message);

	snprintf(got, sizeof(got), "%s %s(%d,%d)", state_names[fsm.state],
		 request_names[msg.request], msg.fpath, msg.path);
	CHECK_MSG(is(got, want), "%s leads to %s, not %s", history, got, want);
	CHECK_EQ(msg.type, local.type);
	CHECK_EQ(msg.revertive, local.revertive);
}

static void step(const char *script, const char *outcome)
{
	play(script);
	expect(outcome);
}

static void story(bool revertive, const char *script, const char *outcome)
{
	start(revertive);
	step(script, outcome);
}

static const char *amended(int state, const char *input, const char *cell)
{
	for (size_t i = 0; i < COUNT(amendments); i++)
		if (is(amendments[i].state, states[state].name) && is(amendments[i].input, input))
			return amendments[i].outcome;
	return cell;
}

static void check_cell(int state, const char *input, const char *cell)
{
	const char *name = states[state].name;

	cell = amended(state, input, cell);
	if (cell[0] == '[')
		cell = footnotes[atoi(cell + 1)];
	if (is(cell, "i"))
		cell = name;

	for (int revertive = 0; revertive < 2; revertive++) {
		if (is(name, revertive ? "DNR" : "WTR"))
			continue;

		story(revertive, states[state].way_in, name);
		step(input, cell);

		/* It stays there, though it is run again or the message is repeated. */
		run();
		expect(cell);
		if (input[0] == 'r')
			step(input, cell);
	}
}

TEST(every_state_by_every_local_input)
{
	for (int state = 0; state < STATES; state++)
		for (int i = 0; i < INPUTS; i++)
			check_cell(state, local_table[0][i], local_table[1 + state][i]);
}

/* A column stands for its request with either Path. */
TEST(every_state_by_every_remote_message)
{
	for (int state = 0; state < STATES; state++) {
		for (int i = 0; i < INPUTS; i++) {
			const char *column = remote_table[0][i];
			const char *cell = amended(state, column, remote_table[1 + state][i]);

			for (size_t m = 0; m < COUNT(messages); m++)
				if (!strncmp(messages[m].input, column, strlen(column)))
					check_cell(state, messages[m].input, cell);
		}
	}
}

TEST(signal_degrade_ranks_between_manual_and_signal_fail)
{
	story(true, "rNR MS rNR(0,1) SD-W", "PF:DW:L SD(1,1)");
	step("SD-P rNR", "UA:DP:L SD(0,0)");
	step("SF-W", "PF:W:L");
	step("rNR(0,1) SDc-P SFc-W", "PF:DW:L SD(1,1)");
	step("rSF-P", "UA:P:R SD(1,0)");
	step("rSD-W SDc-W", "PF:DW:R NR(0,1)");
	step("MS", "PF:DW:R NR(0,1)");
	CHECK_EQ(objection, MPROT_PSC_FAR_END);
	step("rWTR", "WTR NR(0,1)");
	step("rSD-P", "UA:DP:R NR(0,0)");
	step("rNR", "N");
}

TEST(a_far_end_that_ignores_signal_degrade_is_not_left_alone)
{
	story(true, "rNR SD-W rNR", "PF:DW:L SD(1,0)");
	step("SDc-W", "N");
	story(true, "SF-W rNR(0,1) SD-P SFc-W rNR(0,1)", "UA:DP:L SD(0,1)");

	story(true, "rNR SD-W rNR(0,1)", "PF:DW:L SD(1,1)");
	step("SDc-W", "WTR");
}

TEST(a_degraded_path_is_better_than_a_backup_that_brings_no_messages)
{
	story(true, "SD-W", "N");
	story(true, "rNR silence SD-W", "N");
	story(false, "rNR SD-W rNR(0,1) silence", "N");
	story(false, "rSD-W silence", "N");
}

TEST(a_request_is_withdrawn_before_signal_degrade_replaces_it)
{
	story(true, "rNR SF-P SD-P SFc-P", "UA:DP:L NR(0,0)");
	step("sent", "UA:DP:L SD(0,0)");
	story(true, "rSF-W LO SD-W OC", "PF:W:R NR(0,1)");
	step("sent", "PF:W:R SD(1,1)");
	story(true, "rNR FS SD-W OC SF-P", "UA:P:L");
}

TEST(the_other_branches_of_the_footnotes)
{
	/* 5 */
	story(true, "SF-P SF-W SFc-W", "UA:P:L");
	/* 6 */
	story(true, "rLO SF-W SFc", "UA:LO:R");
	story(true, "rLO SF-P SFc", "UA:LO:R");
	story(true, "rSF-P SF-W SFc", "UA:P:R");
	/* 8 */
	story(true, "rFS SF-W SFc", "PA:F:R");
	story(true, "rFS SF-P SFc", "PA:F:R");
	/* 16 */
	story(true, "rLO SF-P rNR", "UA:P:L");
	story(true, "rLO SF-W rNR", "PF:W:L");
	story(true, "rSF-P SF-W rNR", "PF:W:L");
	/* 17 */
	story(true, "rFS SF-W rNR", "PF:W:L");
	/* 18 */
	story(true, "SF-W SFc WTRExp rNR", "N");
	story(true, "SF-W SFc WTRExp rNR(0,1)", "N");
	story(true, "rSF-W rWTR rNR(0,1)", "N");
}

/* The appendix has one row for WTR and one for DNR, whichever end asked for them. */
TEST(recovery_that_the_far_end_leads_yields_to_any_request)
{
	for (size_t i = 0; i < COUNT(priorities); i++) {
		story(true, "rSF-W rWTR WTRExp", "WTR NR(0,1)");
		step(priorities[i].input, priorities[i].state);
		story(false, "rSF-W rDNR WTRExp", "DNR NR(0,1)");
		step(priorities[i].input, priorities[i].state);
	}
}

static bool is_remote(size_t rank)
{
	return priorities[rank].input[0] == 'r';
}

static bool is_command(size_t rank)
{
	return !is_remote(rank) && strncmp(priorities[rank].input, "SF", 2);
}

static void withdraw(size_t rank)
{
	if (is_remote(rank))
		play("rNR");
	else if (is_command(rank))
		play("OC");
	else
		play(is(priorities[rank].input, "SF-W") ? "SFc-W" : "SFc-P");
}

/* RFC 7324, section 6. A command that loses is refused or cancelled (4.3.3.3), and never returns. */
TEST(of_two_requests_the_stronger_rules_and_then_the_other)
{
	for (size_t strong = 0; strong < COUNT(priorities); strong++) {
		for (size_t weak = strong + 1; weak < COUNT(priorities); weak++) {
			bool alike = strong / 2 == weak / 2;

			if (is_remote(strong) && is_remote(weak))
				continue;

			for (int order = 0; order < 2; order++) {
				start(true);
				play(priorities[order ? weak : strong].input);
				play(priorities[order ? strong : weak].input);
				CHECK_STR(state_names[fsm.state], priorities[strong].state);
				CHECK_EQ(!!objection, !order && is_command(weak) && !alike);

				withdraw(strong);
				if (!is_command(weak))
					expect(priorities[weak].state);
				else
					expect(is(priorities[strong].input, "SF-W") ? "WTR" : "N");
			}
		}
	}
}

TEST(a_refused_command_says_what_outranks_it)
{
	static const struct {
		const char *script;
		enum mprot_psc_objection objection;
	} cases[] = {
		{ "LO FS", MPROT_PSC_OWN_COMMAND },
		{ "FS MS", MPROT_PSC_OWN_COMMAND },
		{ "SF-W MS", MPROT_PSC_WORKING_FAILED },
		{ "SF-W SF-P MS", MPROT_PSC_BACKUP_FAILED },
		{ "rLO FS", MPROT_PSC_FAR_END },
		{ "rSF-W MS", MPROT_PSC_FAR_END },
	};

	for (size_t i = 0; i < COUNT(cases); i++) {
		start(true);
		play(cases[i].script);
		CHECK_EQ(objection, cases[i].objection);
	}
}

TEST(wait_to_restore_runs_its_time_and_starts_again_after_a_relapse)
{
	story(true, "SF-W SFc 1s SF-W 1s SFc", "WTR");
	CHECK_EQ(deadline, now + WTR);
	now = deadline - 1;
	step("rNR(0,1)", "WTR");
	now++;
	run();
	expect("WTR NR(0,1)");
	CHECK_EQ(deadline, 0);
}

TEST(wait_to_restore_of_zero_still_sends_its_burst)
{
	start(true);
	local.wtr = 0;
	step("SF-W SFc", "WTR");
	CHECK(deadline > now + 2 * MPROT_PSC_RAPID && deadline <= now + SECOND / 100);
}

TEST(wait_to_restore_lasts_until_the_working_path_is_ready)
{
	start(true);
	local.unready = true;
	step("SF-W SFc WTRExp rNR(0,1)", "WTR");
	local.unready = false;
	run();
	step("rNR(0,1)", "N");
}

TEST(a_silent_far_end_does_not_hold_up_reversion_but_its_request_stands)
{
	story(true, "SF-W rNR(0,1) SFc WTRExp 1s", "WTR NR(0,1)");
	local.silent = true;
	step("1s", "N");

	story(true, "rFS", "PA:F:R");
	local.silent = true;
	step("WTRExp", "PA:F:R");
}

/* The RFC would ignore these, and leave the ends on different paths. */
TEST(a_far_end_that_stays_on_the_working_path_is_joined)
{
	story(true, "SF-W SFc 1s rNR", "N");
	story(false, "SF-W SFc 1s rNR", "N");
	story(false, "rSF-W rDNR 1s rNR", "N");

	/* Not on its old word, nor while it is on the backup. */
	story(false, "SF-W SFc rNR 1s", "DNR");
	step("rNR(0,1)", "DNR");
}

TEST(a_clear_that_ends_recovery_sends_one_burst_of_lockout)
{
	story(false, "rSF-W rDNR OC", "N LO(0,0)");
	CHECK(mprot_psc_fsm_sent(&fsm));
	step("rDNR", "N");
	CHECK(!mprot_psc_fsm_sent(&fsm));

	story(false, "SF-W SFc OC SF-W", "PF:W:L");
}

/* RFC 7324, section 4.2 */
TEST(a_non_revertive_end_yields)
{
	story(false, "SF-W rNR(0,1) SFc", "DNR");
	CHECK(!mprot_psc_fsm_mismatch(&fsm, &local));
	far.revertive = true;
	step("rNR(0,1)", "WTR");
	CHECK(mprot_psc_fsm_mismatch(&fsm, &local));

	start(true);
	far.revertive = false;
	step("SF-W rNR(0,1) SFc", "WTR");
	CHECK(mprot_psc_fsm_mismatch(&fsm, &local));
}

TEST(a_wait_ends_in_do_not_revert_once_neither_end_reverts)
{
	story(true, "SF-W SFc", "WTR");
	local.revertive = false;
	step("1s", "DNR");

	story(false, "rSF-W rWTR", "WTR NR(0,1)");
	step("rDNR", "DNR NR(0,1)");
}

TEST(do_not_revert_ends_once_an_end_reverts)
{
	story(false, "SF-W SFc rDNR", "DNR");
	local.revertive = true;
	step("1s", "WTR");

	/* The end that asked for it is the one to wait, unless it no longer asks. */
	story(false, "rSF-W rDNR", "DNR NR(0,1)");
	local.revertive = true;
	step("rDNR", "DNR NR(0,1)");
	step("rNR(0,1)", "WTR");
}

/* RFC 7324, sections 4.1 and 4.3. Types 1 and 0 are unidirectional and unassigned. */
TEST(every_pair_of_protection_types)
{
	for (int ours = 2; ours <= 3; ours++) {
		for (int theirs = 0; theirs <= 3; theirs++) {
			start(true);
			local.type = ours;
			CHECK(!mprot_psc_fsm_mismatch(&fsm, &local));
			CHECK_EQ(mprot_psc_fsm_bridges(&fsm, &local), ours == 3);

			far.type = theirs;
			step("rNR", "N");
			CHECK_EQ(mprot_psc_fsm_mismatch(&fsm, &local), ours != theirs);
			CHECK_EQ(mprot_psc_fsm_bridges(&fsm, &local), ours + theirs == 6);

			step("SF-W", theirs >= 2 ? "PF:W:L" : "PF:W:L SF(1,0)");
			play("FS");
			CHECK_EQ(objection, theirs >= 2 ? 0 : MPROT_PSC_INCOMPATIBLE);
			step("LO", "UA:LO:L");
			step("OC", theirs >= 2 ? "PF:W:L" : "PF:W:L SF(1,0)");
		}
	}
}

TEST(traffic_found_on_the_backup_stays_there)
{
	for (int revertive = 0; revertive < 2; revertive++) {
		start(revertive);
		mprot_psc_fsm_adopt(&fsm, true);
		step("1s", "WTR or DNR");
		mprot_psc_fsm_adopt(&fsm, false);
		step("1s", "N");
	}
}
