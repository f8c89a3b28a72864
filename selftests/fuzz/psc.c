// SPDX-License-Identifier: GPL-2.0-only
/* One end of PSC. The input is a byte of options, and then events. */
#include "fuzz.h"
#include "proto/psc_fsm.h"

#define REVERTIVE	0x01
#define BRIDGE		0x02

enum event { RECEIVE, FAULTS, COMMAND, WAIT, SENT, EVENTS };

struct end {
	struct mprot_psc_fsm fsm;
	struct mprot_psc_local local;
	u64 now;
};

static void check_builds_back(const struct mprot_psc_msg *msg)
{
	struct mprot_psc_msg again;
	u8 built[MPROT_PSC_LEN];

	mprot_psc_build(built, msg);
	REQUIRE(mprot_psc_parse(built, sizeof(built), &again));
	REQUIRE(!memcmp(&again, msg, sizeof(again)));
}

static void receive(struct end *end, struct input *in)
{
	struct mprot_psc_msg msg;
	size_t len;
	u8 *data = take_message(in, &len);

	if (mprot_psc_parse(data, len, &msg)) {
		REQUIRE((size_t)MPROT_PSC_LEN + (data[4] << 8 | data[5]) <= len);
		check_builds_back(&msg);
		mprot_psc_fsm_receive(&end->fsm, &msg);
	}
	free(data);
}

static void command(struct end *end, enum mprot_command command)
{
	struct mprot_psc_fsm before;

	memcpy(&before, &end->fsm, sizeof(before));
	if (mprot_psc_fsm_command(&end->fsm, &end->local, command) != MPROT_PSC_ACCEPTED)
		REQUIRE(!memcmp(&before, &end->fsm, sizeof(before)));
}

static void set_faults(struct mprot_psc_local *local, u8 bits)
{
	local->working_failed = bits & 1;
	local->backup_failed = bits & 2;
	local->unready = bits & 5;
	local->silent = bits & 8;
	local->working_degraded = bits & 16;
	local->backup_degraded = bits & 32;
}

/* RFC 6378, section 4.3.2: where there is a request, the strongest picks the path. */
static void check_path(const struct end *end, bool on_backup)
{
	const struct mprot_psc_msg *far = &end->fsm.remote;
	bool hears = end->fsm.heard && !end->local.silent;
	enum mprot_command own = end->fsm.command;

	if (own == MPROT_COMMAND_LOCKOUT || far->request == MPROT_PSC_LO ||
	    (end->fsm.heard && far->type < MPROT_PSC_SELECTOR_BRIDGE))
		REQUIRE(!on_backup);
	else if (own == MPROT_COMMAND_FORCE || far->request == MPROT_PSC_FS)
		REQUIRE(on_backup);
	else if (end->local.backup_failed || (far->request == MPROT_PSC_SF && !far->fpath))
		REQUIRE(!on_backup);
	else if (end->local.working_failed || far->request == MPROT_PSC_SF)
		REQUIRE(on_backup);
	else if (far->request == MPROT_PSC_SD)
		REQUIRE(on_backup == (far->fpath && !end->local.backup_degraded));
	else if (end->local.backup_degraded || (end->local.working_degraded && hears))
		REQUIRE(on_backup == (hears && far->path));
	else if (own == MPROT_COMMAND_MANUAL || far->request == MPROT_PSC_MS)
		REQUIRE(on_backup);
}

static void run(struct end *end)
{
	u64 deadline = mprot_psc_fsm_run(&end->fsm, &end->local, end->now);
	struct mprot_psc_msg msg = mprot_psc_fsm_message(&end->fsm, &end->local);

	/* A timer that is already due would spin in softirq. */
	REQUIRE(!deadline || deadline > end->now);
	check_builds_back(&msg);
	check_path(end, msg.path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input in = { data, size };
	u8 options = take_byte(&in);
	struct end end = {
		.local.revertive = options & REVERTIVE,
		.local.type = options & BRIDGE ? MPROT_PSC_PERMANENT_BRIDGE :
						 MPROT_PSC_SELECTOR_BRIDGE,
		.local.wtr = (options >> 4) * 1000000000ULL,
		.now = 1,
	};

	while (in.size) {
		switch (take_byte(&in) % EVENTS) {
		case RECEIVE:
			receive(&end, &in);
			break;
		case FAULTS:
			set_faults(&end.local, take_byte(&in));
			break;
		case COMMAND:
			command(&end, take_byte(&in) % (MPROT_COMMAND_LOCKOUT + 1));
			break;
		case WAIT:
			end.now += 1ULL << take_byte(&in) % 40;
			break;
		case SENT:
			mprot_psc_fsm_sent(&end.fsm);
			break;
		}
		run(&end);
	}
	return 0;
}
