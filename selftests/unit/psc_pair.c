// SPDX-License-Identifier: GPL-2.0-only
/* Two ends of PSC on a simulated backup, with messages sent as kmod/oam/psc.c sends them. */

#include <linux/minmax.h>

#include "check.h"
#include "proto/psc_fsm.h"

#define MS		1000000ULL
#define SECOND		(1000 * MS)
#define NEVER		UINT64_MAX
#define IN_FLIGHT	256
#define ROUNDS		4000

#define LONGEST_WTR	(20 * SECOND)
/* With no more loss: until the ends agree, and until they have also reverted. */
#define TO_AGREE	(2 * MPROT_PSC_REFRESH + SECOND)
#define TO_REST		(TO_AGREE + 2 * LONGEST_WTR)

struct end {
	struct mprot_psc_fsm fsm;
	struct mprot_psc_local local;
	struct mprot_psc_msg msg;
	enum mprot_psc_state state;
	u64 next_run, next_tx, silence;
	u32 burst, sent, switches;

	/* On their way to the other end */
	struct {
		u64 arrival;
		u8 data[MPROT_PSC_LEN];
	} wire[IN_FLIGHT];
	u32 head, tail;
	u32 loss_percent;
};

static struct end ends[2];
static u64 now, latency;
static int round_number;
static u32 states_seen;

#define for_each_end(end)	for (struct end *end = ends; end < ends + 2; end++)
#define REQUIRE(cond)		CHECK_MSG(cond, "%s is false in round %d, in states %d and %d", \
					  #cond, round_number, ends[0].state, ends[1].state)

static struct end *other(const struct end *end)
{
	return &ends[end == ends];
}

static void transmit(struct end *end)
{
	if (check_random_below(100) >= end->loss_percent) {
		REQUIRE(end->tail - end->head < IN_FLIGHT);
		end->wire[end->tail % IN_FLIGHT].arrival = now + latency;
		mprot_psc_build(end->wire[end->tail++ % IN_FLIGHT].data, &end->msg);
	}
	end->sent++;
	end->burst -= !!end->burst;
	end->next_tx = now + (end->burst || mprot_psc_fsm_has_sequel(&end->fsm) ?
			      MPROT_PSC_RAPID : MPROT_PSC_REFRESH);
}

static void decide(struct end *end, bool urgent)
{
	struct mprot_psc_msg msg;

	end->next_run = mprot_psc_fsm_run(&end->fsm, &end->local, now) ?: NEVER;
	REQUIRE(end->next_run > now);
	states_seen |= 1 << end->fsm.state;

	msg = mprot_psc_fsm_message(&end->fsm, &end->local);
	if (urgent || end->state != end->fsm.state || memcmp(&msg, &end->msg, sizeof(msg))) {
		end->switches += msg.path != end->msg.path;
		end->state = end->fsm.state;
		end->msg = msg;
		end->burst = MPROT_PSC_BURST;
		transmit(end);
	}
}

static void receive(struct end *end)
{
	struct end *from = other(end);
	struct mprot_psc_msg msg;
	bool news;

	CHECK(mprot_psc_parse(from->wire[from->head++ % IN_FLIGHT].data, MPROT_PSC_LEN, &msg));
	news = end->local.silent || memcmp(&msg, &end->fsm.remote, sizeof(msg));
	mprot_psc_fsm_receive(&end->fsm, &msg);
	end->local.silent = false;
	end->silence = now + MPROT_PSC_REFRESH * 7 / 2;
	decide(end, news);
}

/* Does one thing that is due, and returns when to look again. */
static u64 step(struct end *end)
{
	const struct end *from = other(end);
	u64 arrival = from->head == from->tail ? NEVER : from->wire[from->head % IN_FLIGHT].arrival;

	if (arrival <= now) {
		receive(end);
	} else if (end->silence <= now) {
		end->silence = NEVER;
		end->local.silent = true;
		decide(end, false);
	} else if (end->next_run <= now) {
		decide(end, false);
	} else if (end->next_tx > now) {
		return min(min(arrival, end->silence), min(end->next_run, end->next_tx));
	} else if (!end->burst && mprot_psc_fsm_sent(&end->fsm)) {
		decide(end, true);
	} else {
		transmit(end);
	}
	return now;
}

static void run(u64 time)
{
	u64 until = now + time;

	while (now < until) {
		u64 first = step(&ends[0]), second = step(&ends[1]);

		now = min(until, min(first, second));
	}
}

static void boot(struct end *end)
{
	end->fsm = (struct mprot_psc_fsm){};
	end->local.silent = true;
	end->silence = NEVER;
	decide(end, true);
}

static void start(bool first_reverts, bool second_reverts)
{
	static const u64 waits[] = { 0, 50 * MS, 2 * SECOND, LONGEST_WTR };

	memset(ends, 0, sizeof(ends));
	now = SECOND;
	latency = 1 + check_random_below(check_random_below(2) ? MS : 100 * MS);
	for_each_end(end) {
		end->local.revertive = end == ends ? first_reverts : second_reverts;
		end->local.type = MPROT_PSC_SELECTOR_BRIDGE + check_random_below(2);
		end->local.wtr = waits[check_random_below(4)];
		boot(end);
	}
}

static void command(struct end *end, enum mprot_command command)
{
	if (!mprot_psc_fsm_command(&end->fsm, &end->local, command))
		decide(end, false);
}

/* Mostly repairs and clears, or the strongest requests would hide all else. */
static void disturb(struct end *end)
{
	switch (check_random_below(20)) {
	case 0 ... 5:
		end->local.working_failed ^= true;
		break;
	case 6 ... 8:
		end->local.backup_failed = !check_random_below(4);
		break;
	case 9 ... 11:
		command(end, MPROT_COMMAND_CLEAR);
		break;
	case 12 ... 13:
		command(end, check_random_below(4));
		break;
	case 14:
		end->local.revertive ^= !check_random_below(2);
		break;
	case 15 ... 17:
		end->local.working_degraded = !check_random_below(2);
		break;
	case 18:
		end->local.backup_degraded = !check_random_below(3);
		break;
	default:
		boot(end);
	}
	decide(end, false);
}

/* Pauses run from microseconds, so that messages cross, to half a minute. */
static void storm(bool lossy)
{
	start(check_random_below(2), check_random_below(2));
	for (int i = check_random_below(40); i >= 0; i--) {
		struct end *end = &ends[check_random_below(2)];

		if (lossy && !check_random_below(3))
			end->loss_percent = check_random_below(150);
		disturb(end);
		run(1000ULL * check_random_below(1 << check_random_below(26)));
	}
	for_each_end(end)
		end->loss_percent = 0;
}

#define EITHER(condition)	(ends[0].condition || ends[1].condition)

/* The path that section 4.3.2 calls for, or -1 if either will do. */
static int proper_path(void)
{
	if (EITHER(fsm.command == MPROT_COMMAND_LOCKOUT))
		return 0;
	if (EITHER(fsm.command == MPROT_COMMAND_FORCE))
		return 1;
	if (EITHER(local.backup_failed))
		return 0;
	if (EITHER(local.working_failed))
		return 1;
	if (EITHER(local.backup_degraded))
		return 0;
	if (EITHER(local.working_degraded) || EITHER(fsm.command == MPROT_COMMAND_MANUAL))
		return 1;
	return EITHER(local.revertive) ? 0 : -1;
}

static void check_converges(void)
{
	run(TO_AGREE);
	/* One of them may be just now reverting. */
	if (ends[0].msg.path != ends[1].msg.path)
		run(latency + 1);
	REQUIRE(ends[0].msg.path == ends[1].msg.path);

	run(TO_REST - TO_AGREE);
	REQUIRE(ends[0].msg.path == ends[1].msg.path);
	REQUIRE(proper_path() < 0 || ends[0].msg.path == proper_path());

	for_each_end(end) {
		end->sent = 0;
		end->switches = 0;
	}
	run(6 * MPROT_PSC_REFRESH);
	for_each_end(end)
		REQUIRE(!end->switches && end->sent == 6 && !end->local.silent);
}

static void withdraw_requests(void)
{
	for_each_end(end) {
		/* Without a command to clear, it would help the ends out of WTR and DNR. */
		if (end->fsm.command)
			command(end, MPROT_COMMAND_CLEAR);
		end->local.working_failed = false;
		end->local.backup_failed = false;
		end->local.working_degraded = false;
		end->local.backup_degraded = false;
		decide(end, false);
		run(check_random_below(2 * latency));
	}
}

TEST(ends_converge_after_any_inputs_loss_and_restarts)
{
	states_seen = 0;
	for (round_number = 0; round_number < ROUNDS; round_number++) {
		storm(true);
		if (round_number % 2)
			check_converges();
		withdraw_requests();
		check_converges();
	}
	CHECK_EQ(states_seen, (1 << 17) - 1);
}

TEST(without_loss_a_request_is_obeyed_within_two_round_trips)
{
	for (round_number = 0; round_number < ROUNDS; round_number++) {
		storm(false);
		run(4 * latency + 6 * MPROT_PSC_RAPID);
		if (EITHER(fsm.command) || EITHER(local.working_failed) ||
		    EITHER(local.backup_failed) || EITHER(local.working_degraded) ||
		    EITHER(local.backup_degraded))
			for_each_end(end)
				REQUIRE(end->msg.path == proper_path());
	}
}

TEST(the_last_message_of_a_burst_is_enough)
{
	start(true, true);
	run(SECOND);
	ends[0].loss_percent = 100;
	ends[0].local.working_failed = true;
	decide(&ends[0], false);
	run(MPROT_PSC_RAPID + 1);
	ends[0].loss_percent = 0;

	run(MPROT_PSC_RAPID + latency - 1);
	CHECK(!ends[1].msg.path);
	run(1);
	CHECK(ends[1].msg.path);
}

/* RFC 7324, section 5: the repairs cross on the wire, and each end has only the other's old SF. */
TEST(a_repair_seen_at_both_ends_at_once_is_waited_out)
{
	for (round_number = 0; round_number < ROUNDS / 10; round_number++) {
		bool revertive = round_number % 2;

		start(revertive, revertive);
		for_each_end(end) {
			end->local.wtr = LONGEST_WTR;
			end->local.working_failed = true;
			decide(end, false);
		}
		run(SECOND);
		withdraw_requests();

		run(LONGEST_WTR - SECOND);
		for_each_end(end)
			REQUIRE(end->msg.path && end->switches == 1);
		run(2 * SECOND);
		for_each_end(end)
			REQUIRE(end->msg.path == !revertive && end->switches == 1U + revertive);
	}
}
