// SPDX-License-Identifier: GPL-2.0-only
/* What becomes of a daemon's ports and BFD sessions when it no longer wants them. */
#include "daemon/handover.h"
#include "tool.h"

#define DAEMONS	"port add a\nport add b\ntrigger add s bfd dev a via 192.0.2.1\n"
#define GROUP	"path add p local\ngroup add g working p\n"

/* The first three lines are the daemon's, and the rest is the operator's. */
static void check_handed_over(const char *file, const char *names)
{
	struct mp_config loaded = { 0 }, all = { 0 }, nothing = { 0 };
	struct mp_diff diff = { .owner = MPROT_OWNER_SYNC };
	char given[32], *end = given;
	struct mp_object obj;
	struct mp_error err;

	load(&loaded, file);
	for (int kind = MPROT_KIND_PORT; kind < MP_KINDS; kind++) {
		mp_for_each_entry(entry, &loaded, kind) {
			mp_entry_read(entry, &obj, &loaded.arena);
			if (entry->line <= 3)
				mp_set_owner(&obj, diff.owner);
			CHECK(mp_config_add(&all, &obj, 0, &err));
		}
	}

	CHECK(mp_diff_make(&diff, &all, &nothing, &err));
	mp_hand_over(&diff, &all, &nothing);
	CHECK_EQ(diff.steps.count, 3);
	*end = '\0';
	mp_for_each(step, &diff.steps)
		if (step->to && step->to->owner == MPROT_OWNER_OPERATOR)
			end = stpcpy(end, mp_name(step->to->obj));
	mp_diff_free(&diff);
	mp_config_free(&all);
	mp_config_free(&loaded);
	CHECK_STR(given, names);
}

TEST(what_nobody_relies_on_is_deleted)
{
	check_handed_over(DAEMONS GROUP "lsp add dev h group g pop", "");
	check_handed_over(DAEMONS "trigger add t bfd dev b via 192.0.2.2 udp", "");
}

TEST(session_keeps_the_port_of_its_device)
{
	check_handed_over(DAEMONS "path add p local trigger s", "sa");
	check_handed_over(DAEMONS "trigger add t bfd dev b via 192.0.2.2", "b");
}

TEST(label_keeps_every_port)
{
	check_handed_over(DAEMONS "port add c\n" GROUP "lsp add 16 group g pop", "ab");
	check_handed_over(DAEMONS "port add c\ntrigger add t fis in 16", "ab");
	check_handed_over(DAEMONS "port add c\npath add p local\npath add q dev c via 192.0.2.3\n"
			  "group add g working p backup q psc in 16", "ab");
}
