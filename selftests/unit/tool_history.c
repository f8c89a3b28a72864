// SPDX-License-Identifier: GPL-2.0-only
/* Which events go to the journal. */
#include "../../tools/cli/history.h"
#include "check.h"

#define SECOND	1000000

static struct history history;
static uint64_t now, written[HISTORY_CLASSES], left_out[HISTORY_CLASSES];
/* "CLASS:PRIORITY@TIME+MISSED " for each entry. */
static char told[256];

static void write_entry(const struct history_entry *entry, void *ctx __always_unused)
{
	const struct mp_change *change = history_change_of(entry->obj);
	size_t len = strlen(told);

	written[entry->class]++;
	snprintf(told + len, sizeof(told) - len, "%s:%d@%d+%u ", history_class_names[entry->class],
		 entry->priority, (int)change->time, change->missed);
}

static void write_left_out(enum history_class class, uint64_t count, void *ctx __always_unused)
{
	left_out[class] += count;
}

static void start(uint32_t limit)
{
	history_forget_all(&history);
	history = (struct history){ .limit = limit, .write = write_entry, .left_out = write_left_out };
	memset(written, 0, sizeof(written));
	memset(left_out, 0, sizeof(left_out));
	now = SECOND;
}

static const char *see(struct mp_object obj, enum history_source source)
{
	*told = '\0';
	history_see(&history, &obj, source, now);
	return told;
}

/* A change's time is ten times its count; a switch's is that of the change that it came with. */
#define CHANGE(n, ...)		(&(struct mp_change){ .count = n, .time = 10 * (n), __VA_ARGS__ })
#define SWITCH(n, at)		.last_switch = &(struct mp_change){ .count = n, .time = 10 * (at) }
#define TRIGGER(...)		((struct mp_object){ .kind = MPROT_KIND_TRIGGER, .trigger = { .name = "x", __VA_ARGS__ } })
#define PATH(...)		((struct mp_object){ .kind = MPROT_KIND_PATH, .path = { .name = "x", __VA_ARGS__ } })
#define GROUP(is, ...)		((struct mp_object){ .kind = MPROT_KIND_GROUP, \
				 .group = { .name = "x", .state = MPROT_GROUP_STATE_##is, __VA_ARGS__ } })

TEST(a_night_of_failures)
{
	start(100);
	CHECK_STR(see(TRIGGER(.change = CHANGE(1)), HISTORY_EVENT), "change:6@10+0 ");
	CHECK_STR(see(TRIGGER(.change = CHANGE(2), .failed = true), HISTORY_EVENT), "fault:4@20+0 ");
	CHECK_STR(see(GROUP(PROTECTING, .change = CHANGE(1), SWITCH(1, 1)), HISTORY_EVENT), "switch:4@10+0 ");
	CHECK_STR(see(GROUP(FAILED, .change = CHANGE(2), SWITCH(1, 1), .alarm = true), HISTORY_EVENT),
		  "alarm:3@20+0 ");
	CHECK_STR(see(TRIGGER(.change = CHANGE(3)), HISTORY_EVENT), "fault:5@30+0 ");
	CHECK_STR(see(GROUP(NORMAL, .change = CHANGE(3), SWITCH(2, 3)), HISTORY_EVENT),
		  "switch:5@30+0 alarm:5@30+0 ");
	CHECK_STR(see(GROUP(NORMAL, .change = CHANGE(4), SWITCH(2, 3), .unprotected = true), HISTORY_EVENT),
		  "change:5@40+0 ");
}

TEST(a_degraded_path_is_a_fault)
{
	start(100);
	CHECK_STR(see(PATH(.change = CHANGE(1), .degraded = true), HISTORY_EVENT), "fault:4@10+0 ");
	CHECK_STR(see(PATH(.change = CHANGE(2), .failed = true), HISTORY_EVENT), "fault:4@20+0 ");
	CHECK_STR(see(PATH(.change = CHANGE(3)), HISTORY_EVENT), "fault:5@30+0 ");
}

TEST(what_a_later_change_hides_is_found)
{
	start(100);
	CHECK_STR(see(GROUP(WAIT_TO_RESTORE, .change = CHANGE(5, .missed = 4), SWITCH(3, 4)), HISTORY_EVENT),
		  "switch:5@40+2 change:5@50+4 ");
	CHECK_STR(see(TRIGGER(.change = CHANGE(2, .missed = 1)), HISTORY_EVENT), "fault:5@20+1 ");
}

TEST(inherited_switches_are_no_news)
{
	start(100);
	CHECK_STR(see(GROUP(NORMAL, .change = CHANGE(3), SWITCH(7, 1)), HISTORY_EVENT), "change:6@30+0 ");
	start(100);
	CHECK_STR(see(GROUP(PROTECTING, .change = CHANGE(3), SWITCH(8, 3)), HISTORY_EVENT), "switch:4@30+0 ");
}

TEST(a_clash_is_trouble)
{
	start(100);
	CHECK_STR(see(TRIGGER(.change = CHANGE(2), .clash = true), HISTORY_EVENT), "change:5@20+0 ");
}

TEST(at_the_start_only_trouble_counts)
{
	start(100);
	CHECK_STR(see(GROUP(NORMAL, .change = CHANGE(4), SWITCH(2, 4)), HISTORY_START), "");
	CHECK_STR(see(TRIGGER(.change = CHANGE(2), .failed = true), HISTORY_START), "fault:4@20+0 ");
	/* Its event may have been queued already. */
	CHECK_STR(see(TRIGGER(.change = CHANGE(2), .failed = true), HISTORY_EVENT), "");
	CHECK_STR(see(GROUP(NORMAL, .change = CHANGE(5), SWITCH(2, 4)), HISTORY_EVENT), "change:6@50+0 ");
}

TEST(a_wrong_key_counts_whatever_changed_last)
{
	struct mp_signer wrong = { .has = MP_BIT(MPROT_A_SIGNER_REFUSAL), .refusal = MPROT_DROP_AUTH };

	start(100);
	CHECK_STR(see(TRIGGER(.change = CHANGE(2), .signer = &wrong), HISTORY_START), "change:5@20+0 ");
	CHECK_STR(see(GROUP(NORMAL, .change = CHANGE(2), .signer = &wrong), HISTORY_START), "change:5@20+0 ");
	CHECK_STR(see(TRIGGER(.change = CHANGE(3)), HISTORY_EVENT), "change:6@30+0 ");
}

TEST(a_switch_from_before_the_start_has_missed_none)
{
	start(100);
	CHECK_STR(see(GROUP(FAILED, .change = CHANGE(9), SWITCH(5, 9), .alarm = true), HISTORY_START),
		  "switch:4@90+0 alarm:3@90+0 ");
}

TEST(after_lost_events_only_changes_count)
{
	start(100);
	see(GROUP(NORMAL, .change = CHANGE(1)), HISTORY_EVENT);
	see(TRIGGER(.change = CHANGE(1), .failed = true), HISTORY_EVENT);
	CHECK_STR(see(TRIGGER(.change = CHANGE(1), .failed = true), HISTORY_RESYNC), "");
	CHECK_STR(see(TRIGGER(.change = CHANGE(5), .failed = true), HISTORY_RESYNC), "fault:4@50+3 ");
	CHECK_STR(see(GROUP(NORMAL, .change = CHANGE(4), SWITCH(2, 4)), HISTORY_RESYNC), "switch:5@40+1 ");
}

TEST(a_new_object_of_an_old_name_starts_afresh)
{
	start(100);
	see(TRIGGER(.change = CHANGE(1), .failed = true), HISTORY_EVENT);
	history_forget(&history, MPROT_KIND_TRIGGER, "x");
	history_forget(&history, MPROT_KIND_PORT, "x");
	CHECK_STR(see(TRIGGER(.change = CHANGE(1), .failed = true), HISTORY_EVENT), "fault:4@10+0 ");
}

TEST(switches_do_not_crowd_out_a_fault)
{
	start(3);
	for (uint32_t n = 1; n <= 10; n++)
		see(GROUP(PROTECTING, .change = CHANGE(n), SWITCH(n, n)), HISTORY_EVENT);
	CHECK_STR(see(TRIGGER(.change = CHANGE(1), .failed = true), HISTORY_EVENT), "fault:4@10+0 ");
	CHECK_EQ(written[HISTORY_SWITCH], 3);

	CHECK_EQ(history_tick(&history, now + HISTORY_PERIOD - 1), now + HISTORY_PERIOD);
	CHECK_EQ(left_out[HISTORY_SWITCH], 0);
	CHECK(history_tick(&history, now + HISTORY_PERIOD) == UINT64_MAX);
	CHECK_EQ(left_out[HISTORY_SWITCH], 7);
}

TEST(every_switch_is_written_or_counted)
{
	const uint32_t switches = 5000, limit = 1 + check_random() % 50;

	start(limit);
	for (uint32_t n = 1; n <= switches; n++) {
		now += check_random() % SECOND;
		see(GROUP(PROTECTING, .change = CHANGE(n), SWITCH(n, n)), HISTORY_EVENT);
		CHECK(written[HISTORY_SWITCH] <= limit * (now / HISTORY_PERIOD + 1));
	}
	history_tick(&history, UINT64_MAX);
	CHECK_EQ(written[HISTORY_SWITCH] + left_out[HISTORY_SWITCH], switches);
	CHECK(written[HISTORY_SWITCH] >= limit * (now / (HISTORY_PERIOD + SECOND)));
}
