// SPDX-License-Identifier: GPL-2.0-only
/* One end of a BFD session. Section numbers are RFC 5880's. */

#include "proto/bfd_fsm.h"
#include "check.h"

#define ADMIN_DOWN	MPROT_BFD_STATE_ADMIN_DOWN
#define DOWN		MPROT_BFD_STATE_DOWN
#define INIT		MPROT_BFD_STATE_INIT
#define UP		MPROT_BFD_STATE_UP
#define POLL		MPROT_BFD_POLL
#define FINAL		MPROT_BFD_FINAL

#define OURS		0x11223344
#define THEIRS		0x55667788
#define MS		1000

static struct mprot_bfd_fsm fsm;
static struct mprot_bfd_packet peer;

static void hear(u8 state, u8 flags)
{
	peer.state = state;
	peer.flags = flags;
	mprot_bfd_fsm_receive(&fsm, &peer);
}

static struct mprot_bfd_packet sent(void)
{
	struct mprot_bfd_packet packet;

	mprot_bfd_fsm_packet(&fsm, false, &packet);
	return packet;
}

static bool polls(void)
{
	return sent().flags & POLL;
}

static void end_poll(void)
{
	hear(UP, FINAL);
	for (int i = 0; i < 10; i++)
		hear(UP, 0);
}

/* We want 10 ms x 3, and the peer 5 ms x 4. */
static void reach(u8 state)
{
	peer = (struct mprot_bfd_packet){
		.multiplier = 4, .len = 24, .my_discr = THEIRS, .your_discr = OURS,
		.desired_tx = 5 * MS, .required_rx = 5 * MS,
	};
	mprot_bfd_fsm_init(&fsm, OURS, 10 * MS, 3);
	if (state != DOWN)
		hear(DOWN, 0);
	if (state == UP || state == ADMIN_DOWN) {
		hear(UP, 0);
		end_poll();
	}
	if (state == ADMIN_DOWN)
		mprot_bfd_fsm_shut_down(&fsm);
	CHECK_EQ(sent().state, state);
}

/* Section 4.1: diagnostic 3, Up, Poll and C, and an Echo interval of 0. */
static const u8 sample[24] = {
	0x23, 0xe8, 5, 24, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77, 0x88,
	0x00, 0x0f, 0x42, 0x40, 0x00, 0x00, 0x0c, 0xe4,
};

TEST(layout)
{
	struct mprot_bfd_packet packet;
	u8 built[24];

	CHECK(mprot_bfd_parse(sample, sizeof(sample), &packet));
	CHECK_EQ(packet.diag, 3);
	CHECK_EQ(packet.state, UP);
	CHECK_EQ(packet.flags, POLL | MPROT_BFD_INDEPENDENT);
	CHECK_EQ(packet.multiplier, 5);
	CHECK_EQ(packet.my_discr, OURS);
	CHECK_EQ(packet.your_discr, THEIRS);
	CHECK_EQ(packet.desired_tx, 1000000);
	CHECK_EQ(packet.required_rx, 3300);

	memset(built, 0xff, sizeof(built));
	mprot_bfd_build(built, &packet);
	CHECK_MEM(built, sample, sizeof(sample));
}

/* Section 6.8.6 */
TEST(receive_checks)
{
	static const struct {
		const char *what;
		u8 start[4];
		int zero;	/* the offset of a discriminator to clear */
		size_t len;
		bool good;
	} rows[] = {
		{ "version 0",			{ 0x00, 0xc0, 3, 24 }, 0, 24, false },
		{ "version 2",			{ 0x40, 0xc0, 3, 24 }, 0, 24, false },
		{ "any diagnostic",		{ 0x3f, 0xc0, 3, 24 }, 0, 24, true },
		{ "length 23",			{ 0x20, 0xc0, 3, 23 }, 0, 24, false },
		{ "longer than the payload",	{ 0x20, 0xc0, 3, 25 }, 0, 24, false },
		{ "padded",			{ 0x20, 0xc0, 3, 24 }, 0, 46, true },
		{ "cut short",			{ 0x20, 0xc0, 3, 24 }, 0, 23, false },
		{ "A bit, length 25",		{ 0x20, 0xc4, 3, 25 }, 0, 46, false },
		{ "A bit, length 26",		{ 0x20, 0xc4, 3, 26 }, 0, 46, true },
		{ "multiplier 0",		{ 0x20, 0xc0, 0, 24 }, 0, 24, false },
		{ "multipoint",			{ 0x20, 0xc1, 3, 24 }, 0, 24, false },
		{ "my discriminator 0",		{ 0x20, 0x40, 3, 24 }, 4, 24, false },
		{ "yours 0 in AdminDown",	{ 0x20, 0x00, 3, 24 }, 8, 24, true },
		{ "yours 0 in Down",		{ 0x20, 0x40, 3, 24 }, 8, 24, true },
		{ "yours 0 in Init",		{ 0x20, 0x80, 3, 24 }, 8, 24, false },
		{ "yours 0 in Up",		{ 0x20, 0xc0, 3, 24 }, 8, 24, false },
	};

	for (size_t i = 0; i < sizeof(rows) / sizeof(*rows); i++) {
		struct mprot_bfd_packet packet;
		u8 data[46] = {};

		memcpy(data, sample, sizeof(sample));
		memset(data + rows[i].zero, 0, 4);
		memcpy(data, rows[i].start, 4);
		CHECK_MSG(mprot_bfd_parse(data, rows[i].len, &packet) == rows[i].good,
			  "%s is judged wrongly", rows[i].what);
	}
}

/* Sections 6.8.1 and 6.8.3 */
TEST(first_packet)
{
	reach(DOWN);
	CHECK_EQ(sent().my_discr, OURS);
	CHECK_EQ(sent().your_discr, 0);
	CHECK_EQ(sent().flags, MPROT_BFD_INDEPENDENT);
	CHECK_EQ(sent().desired_tx, 1000 * MS);
	CHECK_EQ(sent().required_rx, 10 * MS);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 1000 * MS);
	CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 0);
}

/* Sections 6.2, 6.8.4, 6.8.6 and 6.8.16 */
TEST(every_state_by_every_input)
{
	enum { TIMEOUT = UP + 1, SHUT_DOWN, INPUTS };
	static const struct { u8 state, diag; } next[][INPUTS] = {
		/* The peer says AdminDown, Down, Init or Up; a timeout; the operator */
		[ADMIN_DOWN] = { { ADMIN_DOWN, 7 }, { ADMIN_DOWN, 7 }, { ADMIN_DOWN, 7 },
				 { ADMIN_DOWN, 7 }, { ADMIN_DOWN, 7 }, { ADMIN_DOWN, 7 } },
		[DOWN] = { { DOWN, 0 }, { INIT, 0 }, { UP, 0 }, { DOWN, 0 }, { DOWN, 0 },
			   { ADMIN_DOWN, 7 } },
		[INIT] = { { DOWN, 3 }, { INIT, 0 }, { UP, 0 }, { UP, 0 }, { DOWN, 1 },
			   { ADMIN_DOWN, 7 } },
		[UP] = { { DOWN, 3 }, { DOWN, 3 }, { UP, 0 }, { UP, 0 }, { DOWN, 1 },
			 { ADMIN_DOWN, 7 } },
	};

	for (int state = ADMIN_DOWN; state <= UP; state++) {
		for (int input = 0; input < INPUTS; input++) {
			reach(state);
			if (input == TIMEOUT)
				mprot_bfd_fsm_timeout(&fsm);
			else if (input == SHUT_DOWN)
				mprot_bfd_fsm_shut_down(&fsm);
			else
				hear(input, 0);

			CHECK_MSG(sent().state == next[state][input].state &&
				  sent().diag == next[state][input].diag,
				  "input %d in state %d gives state %d, diagnostic %d",
				  input, state, sent().state, sent().diag);
			CHECK_EQ(sent().desired_tx, sent().state == UP ? 10 * MS : 1000 * MS);
		}
	}
}

/* Sections 6.8.1 and 6.8.18 */
TEST(timeout_forgets_the_peer)
{
	reach(UP);
	peer.required_rx = 0;
	hear(UP, 0);
	CHECK_EQ(sent().your_discr, THEIRS);
	mprot_bfd_fsm_timeout(&fsm);
	CHECK_EQ(sent().your_discr, 0);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 1000 * MS);
	CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 0);
}

/* The alert reads the diagnostic of a session that is Up. */
TEST(diagnostic_lasts_until_up)
{
	reach(UP);
	mprot_bfd_fsm_timeout(&fsm);
	hear(DOWN, 0);
	CHECK_EQ(sent().diag, 1);
	hear(UP, 0);
	CHECK_EQ(sent().diag, 0);
}

/* Sections 6.8.4 and 6.8.7 */
TEST(slower_end_sets_the_pace)
{
	reach(UP);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 10 * MS);
	CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 4 * 10 * MS);

	peer.required_rx = 70 * MS;
	peer.desired_tx = UINT32_MAX;
	peer.multiplier = 255;
	hear(UP, 0);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 70 * MS);
	CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 255LL * UINT32_MAX);
}

/* Section 6.5 */
TEST(poll_lasts_until_final)
{
	struct mprot_bfd_packet answer;

	reach(INIT);
	hear(UP, FINAL);
	CHECK(polls());
	hear(UP, POLL);
	CHECK(polls());
	mprot_bfd_fsm_packet(&fsm, true, &answer);
	CHECK_EQ(answer.flags & (POLL | FINAL), FINAL);
	hear(UP, FINAL);
	CHECK_EQ(sent().flags & (POLL | FINAL), 0);
}

/* Section 6.8.3 */
TEST(slowing_down_waits_to_send_slowly)
{
	reach(UP);
	mprot_bfd_fsm_configure(&fsm, 50 * MS, 3);
	hear(UP, 0);
	CHECK(polls());
	CHECK_EQ(sent().desired_tx, 50 * MS);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 10 * MS);
	CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 4 * 50 * MS);
	hear(UP, FINAL);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 50 * MS);
}

TEST(speeding_up_waits_to_detect_quickly)
{
	reach(UP);
	mprot_bfd_fsm_configure(&fsm, 6 * MS, 3);
	hear(UP, 0);
	CHECK(polls());
	CHECK_EQ(sent().required_rx, 6 * MS);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 6 * MS);
	CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 4 * 10 * MS);
	hear(UP, FINAL);
	CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 4 * 6 * MS);
}

/* Each Poll that was in flight brings a Final, and periodic packets fall between them. */
TEST(late_final_confirms_no_later_change)
{
	reach(UP);
	mprot_bfd_fsm_configure(&fsm, 20 * MS, 3);
	mprot_bfd_fsm_configure(&fsm, 90 * MS, 3);
	hear(UP, FINAL);
	hear(UP, 0);
	end_poll();
	CHECK(polls());
	CHECK_EQ(sent().desired_tx, 90 * MS);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 20 * MS);
	hear(UP, FINAL);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 90 * MS);
}

/* Section 6.8.12 */
TEST(multiplier_needs_no_poll)
{
	reach(UP);
	mprot_bfd_fsm_configure(&fsm, 10 * MS, 7);
	CHECK_EQ(sent().multiplier, 7);
	CHECK(!polls());
}

/* Section 6.8.7 */
TEST(peer_can_ask_for_silence)
{
	reach(UP);
	peer.required_rx = 0;
	hear(UP, 0);
	CHECK_EQ(mprot_bfd_fsm_tx_delay(&fsm, 1234), 0);

	reach(UP);
	hear(INIT, MPROT_BFD_DEMAND);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 10 * MS);
	hear(UP, MPROT_BFD_DEMAND);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 0);
	mprot_bfd_fsm_configure(&fsm, 20 * MS, 3);
	CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 10 * MS);
}

/* Section 6.6 */
TEST(new_multiplier_is_polled_to_a_peer_in_demand_mode)
{
	reach(UP);
	hear(UP, MPROT_BFD_DEMAND);
	CHECK(!polls());
	mprot_bfd_fsm_configure(&fsm, fsm.interval, fsm.multiplier + 1);
	CHECK(polls());
	CHECK(mprot_bfd_fsm_tx_interval(&fsm));
}

static void check_jitter(u32 interval, u8 multiplier, u32 percent)
{
	u64 least = UINT64_MAX, most = 0;

	reach(UP);
	mprot_bfd_fsm_configure(&fsm, MPROT_MIN_BFD_INTERVAL, multiplier);
	peer.required_rx = interval;
	end_poll();

	for (u32 random = 0; random <= UINT16_MAX; random++) {
		u64 delay = mprot_bfd_fsm_tx_delay(&fsm, random);

		least = delay < least ? delay : least;
		most = delay > most ? delay : most;
	}
	CHECK(least * 100 >= interval * 75ULL && least * 100 < interval * 76ULL);
	CHECK(most * 100 <= (u64)interval * percent && most * 100 > (u64)interval * (percent - 1));
}

/* Section 6.8.7 */
TEST(jitter_fills_its_range)
{
	static const u32 intervals[] = { 3300, 3333, 10 * MS, 60000 * MS, UINT32_MAX };

	for (size_t i = 0; i < sizeof(intervals) / sizeof(*intervals); i++) {
		check_jitter(intervals[i], 3, 100);
		check_jitter(intervals[i], 1, 90);
	}
}

/* RFC 6428, section 3.7.1 */
TEST(slow_start_asks_for_speed_only_when_up)
{
	reach(DOWN);
	mprot_bfd_fsm_start_slowly(&fsm);
	CHECK(!polls());

	for (int round = 0; round < 2; round++) {
		CHECK_EQ(sent().desired_tx, 1000 * MS);
		CHECK_EQ(sent().required_rx, 1000 * MS);
		hear(DOWN, 0);
		CHECK_EQ(sent().state, INIT);
		CHECK_EQ(sent().required_rx, 1000 * MS);

		hear(UP, 0);
		CHECK(polls());
		CHECK_EQ(sent().desired_tx, 10 * MS);
		CHECK_EQ(sent().required_rx, 10 * MS);

		/* Until its Final, the peer may still be keeping to the second that we asked for. */
		CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 4 * 1000 * MS);
		end_poll();
		CHECK_EQ(mprot_bfd_fsm_detection_time(&fsm), 4 * 10 * MS);
		mprot_bfd_fsm_timeout(&fsm);
	}
}

TEST(slow_start_keeps_an_interval_that_is_slower_still)
{
	mprot_bfd_fsm_init(&fsm, OURS, 5000 * MS, 3);
	mprot_bfd_fsm_start_slowly(&fsm);
	CHECK_EQ(sent().desired_tx, 5000 * MS);
	CHECK_EQ(sent().required_rx, 5000 * MS);
}

/* RFC 6428, sections 3.2 and 3.7.5 */
TEST(defect_goes_down_and_keeps_its_diagnostic)
{
	static const u8 diags[] = { MPROT_BFD_DIAG_PATH_DOWN, MPROT_BFD_DIAG_MISCONNECTED };

	for (u8 state = DOWN; state <= UP; state++) {
		for (size_t i = 0; i < sizeof(diags); i++) {
			reach(state);
			mprot_bfd_fsm_defect(&fsm, diags[i]);
			CHECK_EQ(sent().state, DOWN);
			CHECK_EQ(sent().your_discr, 0);
			CHECK_EQ(mprot_bfd_fsm_tx_interval(&fsm), 1000 * MS);

			mprot_bfd_fsm_timeout(&fsm);
			hear(UP, 0);
			CHECK_EQ(sent().state, DOWN);
			CHECK_EQ(sent().diag, i ? 9 : 5);

			hear(INIT, 0);
			CHECK_EQ(sent().state, UP);
			CHECK_EQ(sent().diag, 0);
		}
	}
}
