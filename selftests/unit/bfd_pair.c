// SPDX-License-Identifier: GPL-2.0-only
/* Two ends of a BFD session on a simulated link, with timers run as kmod/oam/bfd.c runs them. */

#include <linux/minmax.h>

#include "proto/bfd_fsm.h"
#include "check.h"

#define SECOND		1000000ULL
#define NEVER		UINT64_MAX
#define IN_FLIGHT	64
#define ROUNDS		300

struct end {
	struct mprot_bfd_fsm fsm;
	u64 last_tx, last_rx;
	u16 jitter;
	u32 lost_in_a_row;
	u32 falls;

	/* On their way to the other end */
	struct {
		u64 arrival;
		u8 data[MPROT_BFD_LEN];
	} wire[IN_FLIGHT];
	u32 head, tail;
};

static struct end ends[2];
static u32 latency, loss_percent, longest_loss;
static u64 now;

static struct end *other(const struct end *end)
{
	return &ends[end == ends];
}

static void transmit(struct end *end, bool final)
{
	struct mprot_bfd_packet packet;

	if (end->lost_in_a_row < longest_loss && check_random_below(100) < loss_percent) {
		end->lost_in_a_row++;
		return;
	}
	end->lost_in_a_row = 0;

	mprot_bfd_fsm_packet(&end->fsm, final, &packet);
	CHECK(end->tail - end->head < IN_FLIGHT);
	end->wire[end->tail % IN_FLIGHT].arrival = now + latency;
	mprot_bfd_build(end->wire[end->tail++ % IN_FLIGHT].data, &packet);
}

static void send_now(struct end *end, bool final)
{
	transmit(end, final);
	end->last_tx = now;
	end->jitter = check_random();
}

static void receive(struct end *end)
{
	enum mprot_bfd_state was = end->fsm.state;
	struct end *from = other(end);
	struct mprot_bfd_packet packet;

	CHECK(mprot_bfd_parse(from->wire[from->head++ % IN_FLIGHT].data, MPROT_BFD_LEN, &packet));
	mprot_bfd_fsm_receive(&end->fsm, &packet);
	end->last_rx = now;
	end->falls += was == MPROT_BFD_STATE_UP && end->fsm.state != was;

	if (end->fsm.state != was)
		send_now(end, packet.flags & MPROT_BFD_POLL);
	else if (packet.flags & MPROT_BFD_POLL)
		transmit(end, true);
}

static void time_out(struct end *end)
{
	enum mprot_bfd_state was = end->fsm.state;

	mprot_bfd_fsm_timeout(&end->fsm);
	end->falls += was == MPROT_BFD_STATE_UP;
	if (end->fsm.state != was)
		send_now(end, false);
}

/* Does one thing that is due, and returns when to look again. */
static u64 step(struct end *end)
{
	const struct end *from = other(end);
	u64 detection = mprot_bfd_fsm_detection_time(&end->fsm);
	u64 arrival = from->head == from->tail ? NEVER : from->wire[from->head % IN_FLIGHT].arrival;
	u64 tx = end->last_tx + mprot_bfd_fsm_tx_delay(&end->fsm, end->jitter);
	u64 timeout = detection ? end->last_rx + detection : NEVER;

	if (arrival <= now)
		receive(end);
	else if (timeout <= now)
		time_out(end);
	else if (tx <= now)
		send_now(end, false);
	else
		return min(arrival, min(tx, timeout));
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

static u32 random_interval(void)
{
	static const u32 intervals[] = { 3300, 10000, 50000, 300000, 1000000, 2000000 };

	return intervals[check_random_below(sizeof(intervals) / sizeof(*intervals))];
}

static void reconfigure(struct end *end, u8 least_multiplier)
{
	mprot_bfd_fsm_configure(&end->fsm, random_interval(),
				least_multiplier + check_random_below(3));
	send_now(end, false);
}

static void boot(struct end *end, u8 least_multiplier)
{
	mprot_bfd_fsm_init(&end->fsm, check_random() | 1, random_interval(),
			   least_multiplier + check_random_below(3));
	send_now(end, false);
}

static void start(u8 least_multiplier)
{
	memset(ends, 0, sizeof(ends));
	now = 0;
	/* A long link has several Polls in flight. */
	latency = 1 + check_random_below(check_random_below(2) ? 300 : 8000);
	loss_percent = 0;
	boot(&ends[0], least_multiplier);
	boot(&ends[1], least_multiplier);
}

static void check_converged(void)
{
	u64 interval = max(ends[0].fsm.interval, ends[1].fsm.interval);

	for (struct end *end = ends; end < ends + 2; end++) {
		CHECK_EQ(end->fsm.state, MPROT_BFD_STATE_UP);
		CHECK_EQ(end->fsm.poll, MPROT_BFD_POLL_IDLE);
		CHECK_EQ(end->fsm.remote_discr, other(end)->fsm.discr);
		CHECK_EQ(mprot_bfd_fsm_tx_interval(&end->fsm), interval);
		CHECK_EQ(mprot_bfd_fsm_detection_time(&end->fsm),
			 interval * other(end)->fsm.multiplier);
	}
}

/* From a quarter of a round trip, so that changes overlap, to seconds. */
static u64 random_pause(void)
{
	return latency / 2 + check_random_below(1 << check_random_below(22));
}

static void reconfigure_under_loss(u32 in_a_row, u8 least_multiplier)
{
	for (int round = 0; round < ROUNDS; round++) {
		start(least_multiplier);
		run(20 * SECOND);
		check_converged();

		loss_percent = check_random_below(60);
		longest_loss = in_a_row;
		for (int i = 0; i < 40; i++) {
			reconfigure(&ends[check_random_below(2)], least_multiplier);
			run(random_pause());
		}

		loss_percent = 0;
		run(40 * SECOND);
		CHECK_MSG(!ends[0].falls && !ends[1].falls, "a false alarm in round %d", round);
		check_converged();
	}
}

TEST(reconfiguration_raises_no_false_alarm)
{
	reconfigure_under_loss(0, 1);
}

TEST(nor_does_loss_within_the_multiplier)
{
	reconfigure_under_loss(2, 3);
}

TEST(converges_after_any_loss_and_restarts)
{
	for (int round = 0; round < ROUNDS; round++) {
		start(1);
		longest_loss = UINT32_MAX;
		for (int i = 0; i < 20; i++) {
			struct end *end = &ends[check_random_below(2)];

			loss_percent = check_random_below(101);
			if (check_random_below(4))
				reconfigure(end, 1);
			else
				boot(end, 1);
			run(random_pause());
		}

		loss_percent = 0;
		run(40 * SECOND);
		check_converged();
	}
}

TEST(cut_is_detected_on_time)
{
	for (int round = 0; round < ROUNDS; round++) {
		u64 due;

		start(1);
		run(10 * SECOND + random_pause());
		loss_percent = 100;
		longest_loss = UINT32_MAX;
		run(latency + 1);

		due = ends[0].last_rx + (u64)ends[1].fsm.multiplier *
					max(ends[0].fsm.interval, ends[1].fsm.interval);
		run(due - now);
		CHECK_EQ(ends[0].fsm.state, MPROT_BFD_STATE_UP);
		run(1);
		CHECK_EQ(ends[0].fsm.state, MPROT_BFD_STATE_DOWN);
		CHECK_EQ(ends[0].fsm.diag, MPROT_BFD_DIAG_TIMEOUT);
	}
}
