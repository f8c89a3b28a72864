// SPDX-License-Identifier: GPL-2.0-only
/* Loss measurement on a simulated link, with messages counted as kmod/oam/degrade.c counts them. */

#include "check.h"
#include "mpls_protect.h"
#include "proto/lm.h"
#include "proto/meter.h"

/* Times are in milliseconds, and losses in parts per million. */
#define SECOND		1000
#define INTERVAL	10
#define PERCENT		10000
#define SLOTS		256
#define PER_SLOT	32

struct end {
	struct mprot_meter meter;
	u64 sent, received;
	bool queries, degraded;
	u32 trips, session;

	/* What it sends, by the time of arrival. */
	u32 loss, latency, jitter;
	struct {
		u32 count;
		u8 data[PER_SLOT][MPROT_LM_MAX_SENT];
	} wire[SLOTS];
};

static struct end ends[2];
static u64 now;

#define for_each_end(end)	for (struct end *end = ends; end < ends + 2; end++)

static u64 stamp(const struct end *end)
{
	/* The two clocks need not agree. */
	return mprot_lm_timestamp(now * 1000000 + (end == ends ? 0 : 123456789012345));
}

static void send(struct end *end, struct mprot_lm *msg)
{
	u32 slot = (now + end->latency + check_random_below(end->jitter + 1)) % SLOTS;

	msg->time[MPROT_LM_SENT] = stamp(end);
	msg->count[MPROT_LM_SENT] = end->sent++;
	if (check_random_below(100 * PERCENT) < end->loss)
		return;
	CHECK(end->wire[slot].count < PER_SLOT);
	mprot_lm_build(end->wire[slot].data[end->wire[slot].count++], msg);
}

static void receive(struct end *end, const u8 *data)
{
	struct mprot_reading reading;
	struct mprot_lm msg;

	CHECK(mprot_lm_parse(data, MPROT_LM_MAX_SENT, &msg));
	msg.time[MPROT_LM_RECEIVED] = stamp(end);
	msg.count[MPROT_LM_RECEIVED] = end->received++;
	if (!msg.response) {
		mprot_lm_answer(&msg);
		send(end, &msg);
		return;
	}
	if (msg.session != end->session)
		return;
	reading = mprot_lm_reading(&msg);
	mprot_meter_response(&end->meter, &reading, mprot_lm_delay(&msg));
}

static void query(struct end *end)
{
	enum mprot_meter_verdict verdict = mprot_meter_query(&end->meter);

	if (verdict != MPROT_METER_UNDECIDED) {
		end->trips += !end->degraded && verdict != MPROT_METER_LOW;
		end->degraded = verdict != MPROT_METER_LOW;
	}
	send(end, &(struct mprot_lm){ .session = end->session, .query_format = MPROT_LM_PTP });
}

static void run(u64 time)
{
	for (u64 until = now + time; now < until; now++) {
		for_each_end(end) {
			typeof(&end->wire[0]) slot = &ends[end == ends].wire[now % SLOTS];

			for (u32 i = 0; i < slot->count; i++)
				receive(end, slot->data[i]);
			slot->count = 0;
			if (end->queries && now % INTERVAL == (end == ends ? 0 : 3))
				query(end);
		}
	}
}

/* The counters are about to wrap, as far as the meter sees. */
static void boot(struct end *end)
{
	end->meter = (struct mprot_meter){ 0 };
	mprot_meter_configure(&end->meter, PERCENT, INTERVAL * 1000);
	end->sent = UINT32_MAX - check_random_below(2000);
	end->received = check_random();
	end->session++;
}

static void start(bool both_query)
{
	for_each_end(end) {
		for (int i = 0; i < SLOTS; i++)
			end->wire[i].count = 0;
		end->loss = 0;
		end->jitter = 0;
		end->trips = 0;
		end->degraded = false;
		end->latency = 1 + check_random_below(50);
		end->queries = end == ends || both_query;
		boot(end);
	}
}

TEST(the_defaults_ask_every_ten_milliseconds)
{
	CHECK_EQ(MPROT_DEFAULT_LOSS_WINDOW / mprot_meter_queries(MPROT_DEFAULT_LOSS), INTERVAL * 1000);
}

TEST(five_percent_one_way_is_found_in_five_seconds_and_held)
{
	for (int round = 0; round < 100; round++) {
		int lossy = check_random_below(2);

		start(round % 4);
		run(check_random_below(8 * SECOND));
		ends[lossy].loss = 5 * PERCENT;
		/* A far end that only answers leaves half as many messages to count. */
		run(ends[1].queries ? 5 * SECOND : 7 * SECOND);
		CHECK_MSG(ends[0].degraded, "round %d", round);
		run(60 * SECOND);
		CHECK(ends[0].degraded && ends[0].trips == 1);
		CHECK(ends[0].meter.flows[lossy].loss > PERCENT && !ends[0].meter.flows[!lossy].loss);

		ends[lossy].loss = 0;
		run(2 * SECOND);
		CHECK(ends[0].degraded);
		run(4 * SECOND + SECOND / 2);
		CHECK(!ends[0].degraded && !ends[1].degraded);
	}
}

TEST(totals_are_what_was_lost)
{
	const struct mprot_flow_meter *flows = ends[0].meter.flows;

	start(true);
	ends[0].loss = 3 * PERCENT;
	ends[1].loss = 12 * PERCENT;
	run(1000 * SECOND);
	CHECK(labs(flows[MPROT_TX].total.lost * 1000 / flows[MPROT_TX].total.sent - 30) <= 2);
	CHECK(labs(flows[MPROT_RX].total.lost * 1000 / flows[MPROT_RX].total.sent - 120) <= 3);
	CHECK_EQ(ends[0].meter.delay, 1000 * (ends[0].latency + ends[1].latency));
}

TEST(a_clean_link_never_trips_though_it_reorders_and_its_ends_restart)
{
	for (int round = 0; round < 40; round++) {
		start(round % 4);
		for (int i = 0; i < 20; i++) {
			struct end *end = &ends[check_random_below(2)];

			end->jitter = check_random_below(40);
			if (!check_random_below(4))
				boot(end);
			run(check_random_below(10 * SECOND));
		}
		CHECK_MSG(!ends[0].trips && !ends[1].trips, "round %d", round);
	}
}

TEST(a_tenth_of_the_threshold_never_trips)
{
	start(true);
	for_each_end(end)
		end->loss = PERCENT / 10;
	run(3000 * SECOND);
	CHECK(!ends[0].trips && !ends[1].trips && ends[0].meter.flows[MPROT_TX].total.lost);
}

TEST(silence_degrades_only_a_peer_that_was_heard)
{
	start(false);
	ends[1].loss = 100 * PERCENT;
	run(10 * SECOND);
	CHECK(!ends[0].degraded && !mprot_meter_knows_loss(&ends[0].meter));

	ends[1].loss = 0;
	run(SECOND);
	ends[1].loss = 100 * PERCENT;
	run(SECOND + 100);
	CHECK(ends[0].degraded && !mprot_meter_knows_loss(&ends[0].meter));

	ends[1].loss = 0;
	run(5 * SECOND);
	CHECK(ends[0].degraded);
	run(SECOND);
	CHECK(!ends[0].degraded);
}

static int code_for(int at, u8 value, const char *tlvs, size_t len)
{
	u8 data[MPROT_LM_MAX_LEN] = { 0 };
	struct mprot_lm msg = { 0 };

	mprot_lm_build(data, &msg);
	data[at] |= value;
	memcpy(data + MPROT_LM_LEN, tlvs, len);
	data[3] += len;
	if (!mprot_lm_parse(data, sizeof(data), &msg))
		return -1;
	mprot_lm_answer(&msg);
	return msg.code;
}

TEST(what_is_not_supported_gets_its_error_code)
{
	CHECK_EQ(code_for(0, 0, "", 0), 0x01);
	CHECK_EQ(code_for(0, 0x10, "", 0), 0x11);
	CHECK_EQ(code_for(1, 1, "", 0), 0x12);
	CHECK_EQ(code_for(4, 0x40, "", 0), 0x13);
	CHECK_EQ(code_for(0, 0, "\x03\x00", 2), 0x17);
	CHECK_EQ(code_for(0, 0, "\x80\x02zz\x02\x04\0\0\0\0", 10), 0x01);
	CHECK_EQ(code_for(0, 0, "\x80\x03zz", 4), -1);
	CHECK_EQ(code_for(0, 0, "\x02\x02zz", 4), -1);
	CHECK_EQ(code_for(2, 1, "", 0), -1);
}
