// SPDX-License-Identifier: GPL-2.0-only
/* The governor, in charge of a made-up CPU on which each packet takes a set time to send and to receive. */
#include "check.h"
#include "mpls_protect.h"
#include "proto/governor.h"

#define US		1000ULL
#define MS		(1000 * US)
#define SECOND		(1000 * MS)
#define MAX_SESSIONS	96
#define TICK_SESSIONS	32
/* A session that has just come Up on a strained CPU. */
#define CAUTIOUS	1000000

static struct cpu {
	struct mprot_governor governor;
	u64 now;
	u64 cost;	/* of a packet, each way */
	u64 latency;	/* of the timer */
	u64 worst;	/* the longest gap, in per cent of the session's interval */
	u32 wanted;
	u32 others;	/* if not 0, what all but the first session want */
	unsigned int count;
	struct session {
		u64 last, due;
		u32 interval;
	} sessions[MAX_SESSIONS];
} cpu;

static void begin(u32 wanted, u64 cost)
{
	cpu = (struct cpu){ .now = SECOND, .wanted = wanted, .cost = cost };
}

static struct session *earliest(void)
{
	struct session *first = cpu.sessions;

	for (unsigned int i = 1; i < cpu.count; i++)
		if (cpu.sessions[i].due < first->due)
			first = &cpu.sessions[i];
	return first;
}

static void serve(struct session *s, struct mprot_tick *tick)
{
	u32 wanted = cpu.others && s != cpu.sessions ? cpu.others : cpu.wanted;
	u32 allowed = mprot_governor_interval(&cpu.governor, wanted, s->interval);
	u64 gap = (cpu.now - s->last) * 100 / (s->interval * US);

	cpu.worst = gap > cpu.worst ? gap : cpu.worst;
	tick->fastest = s->interval < tick->fastest ? s->interval : tick->fastest;
	if (allowed != s->interval && !tick->renegotiated) {
		s->interval = allowed;
		tick->renegotiated = true;
	}
	s->last = cpu.now;
	s->due = cpu.now + s->interval * US - check_random() % (s->interval * US / 4);
	cpu.now += cpu.cost;
}

static void run(u64 time)
{
	for (u64 end = cpu.now + time; cpu.now < end;) {
		struct mprot_tick tick = { .due = earliest()->due, .fastest = UINT32_MAX };

		if (cpu.now < tick.due + cpu.latency)
			cpu.now = tick.due + cpu.latency;
		tick.start = cpu.now;
		for (int n = 0; n < TICK_SESSIONS && earliest()->due <= cpu.now; n++)
			serve(earliest(), &tick);
		tick.end = cpu.now;
		mprot_governor_tick(&cpu.governor, &tick);
		cpu.now += tick.end - tick.start;
	}
}

/* Each handshake takes a few packets' time. */
static void add_sessions(unsigned int count)
{
	while (count--) {
		cpu.sessions[cpu.count++] = (struct session){
			.last = cpu.now, .due = cpu.now,
			.interval = mprot_governor_interval(&cpu.governor, cpu.wanted, CAUTIOUS),
		};
		run(20 * cpu.cost);
	}
}

static unsigned int load_in_percent(void)
{
	double load = 0;

	for (unsigned int i = 0; i < cpu.count; i++)
		load += 2.0 * cpu.cost / (cpu.sessions[i].interval * US * 0.875);
	return 100 * load;
}

static unsigned int slowed(void)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < cpu.count; i++)
		count += cpu.sessions[i].interval != cpu.wanted;
	return count;
}

/* So that all sessions at full rate would take that share of the CPU. */
static void begin_with_load(unsigned int percent)
{
	u32 wanted = 10000 + check_random() % 40000;

	begin(wanted, wanted * US * 875 / 1000 * percent / 100 / 2 / MAX_SESSIONS);
}

TEST(a_load_that_fits_is_left_alone)
{
	for (int trial = 0; trial < 10; trial++) {
		begin_with_load(10 + check_random() % 70);
		add_sessions(MAX_SESSIONS);
		run(3 * SECOND);
		CHECK_EQ(cpu.governor.floor, 0);
		CHECK_EQ(slowed(), 0);
	}
}

TEST(overload_is_brought_to_fit_before_a_detection_time_passes)
{
	for (int trial = 0; trial < 10; trial++) {
		begin_with_load(130 + check_random() % 700);
		add_sessions(MAX_SESSIONS);
		run(20 * SECOND);
		CHECK(cpu.worst < 250);
		CHECK_EQ(slowed(), MAX_SESSIONS);
		CHECK(load_in_percent() < 105);
		CHECK(load_in_percent() > 35);
	}
}

TEST(sessions_speed_up_again_when_others_have_gone)
{
	begin_with_load(600);
	add_sessions(MAX_SESSIONS);
	run(10 * SECOND);
	CHECK(slowed());

	cpu.count = MAX_SESSIONS / 12;
	run(10 * SECOND);
	CHECK_EQ(slowed(), 0);
}

/* The floor then holds back so little that the load cannot show whether it is needed. */
TEST(a_floor_goes_when_the_others_have_been_made_slower)
{
	begin_with_load(600);
	add_sessions(MAX_SESSIONS);
	run(10 * SECOND);

	cpu.others = cpu.wanted * 8;
	mprot_governor_relieve(&cpu.governor);
	run(10 * SECOND);
	CHECK_EQ(cpu.sessions->interval, cpu.wanted);
	CHECK(cpu.worst < 250);
}

/* Or lasting overload would bring a storm of Poll Sequences every second. */
TEST(a_floor_that_is_needed_is_seldom_tried)
{
	u32 floor;

	begin_with_load(300);
	add_sessions(MAX_SESSIONS);
	run(10 * SECOND);
	floor = cpu.governor.floor;
	for (int i = 0; i < 200; i++) {
		run(100 * MS);
		CHECK_EQ(cpu.governor.floor, floor);
	}
}

TEST(one_stall_slows_nothing)
{
	begin_with_load(70);
	add_sessions(MAX_SESSIONS);
	for (int i = 0; i < 20; i++) {
		run(SECOND / 2);
		cpu.now += check_random() % SECOND;
	}
	CHECK_EQ(cpu.governor.floor, 0);
}

/* Slower sessions would not help a CPU that is slow to wake. They do once it is busy too. */
TEST(a_late_timer_alone_is_no_overload)
{
	begin(10000, 200 * US);
	cpu.latency = MS;
	add_sessions(2);
	run(60 * SECOND);
	CHECK_EQ(cpu.governor.floor, 0);

	add_sessions(MAX_SESSIONS - 2);
	run(5 * SECOND);
	CHECK(cpu.worst < 250);
	CHECK(load_in_percent() < 105);
}
