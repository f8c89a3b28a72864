// SPDX-License-Identifier: GPL-2.0-only

#include "core/quota.h"
#include "core/state.h"
#include "oam/traffic.h"

/* A failure is found between one timeout and a quarter more after the last packet. */
#define CHECKS	4

struct traffic_state {
	u8 idle_checks;	/* in a row that found no traffic */
};

static void check_later(struct mprot_trigger *trigger)
{
	WRITE_ONCE(trigger->fed, false);
	mprot_trigger_wait(trigger, mprot_ns(trigger->conf.timeout) / CHECKS);
}

static void count_afresh(struct mprot_trigger *trigger)
{
	struct traffic_state *state = trigger->parts.state;

	WRITE_ONCE(trigger->starved, false);
	state->idle_checks = 0;
	check_later(trigger);
}

static void traffic_expire(struct mprot_trigger *trigger)
{
	struct traffic_state *state = trigger->parts.state;

	if (READ_ONCE(trigger->fed)) {
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_TRAFFIC_BACK);
		count_afresh(trigger);
	} else if (++state->idle_checks < CHECKS) {
		check_later(trigger);
	} else {
		WRITE_ONCE(trigger->starved, true);
		mprot_trigger_report(trigger, MPROT_FAULT_LOCAL, MPROT_CAUSE_TRAFFIC_LOST);
	}
}

/* A trigger that has been replaced or deleted meanwhile is not starved. */
void mprot_traffic_wake(struct mprot_trigger *trigger)
{
	mprot_state_lock(trigger->obj.mn);
	if (trigger->starved) {
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_TRAFFIC_BACK);
		count_afresh(trigger);
	}
	mprot_state_unlock(trigger->obj.mn);
}

static bool traffic_continues(const struct mprot_trigger_conf *old,
			      const struct mprot_trigger_conf *new)
{
	return true;
}

static u32 traffic_rate(const struct mprot_trigger_conf *conf)
{
	return CHECKS * mprot_per_second(conf->timeout);
}

static void traffic_start(struct mprot_trigger *trigger, bool was_failed)
{
	count_afresh(trigger);
	mprot_trigger_report(trigger, MPROT_UNHEARD, MPROT_CAUSE_CONFIG);
}

/* The new timeout counts from now. One that has run out already waits for a packet, as before. */
static void traffic_reconfigure(struct mprot_trigger *trigger)
{
	if (trigger->starved)
		return;
	if (READ_ONCE(trigger->fed))
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_TRAFFIC_BACK);
	count_afresh(trigger);
}

static void traffic_stop(struct mprot_trigger *trigger)
{
	WRITE_ONCE(trigger->starved, false);
}

const struct mprot_trigger_ops mprot_traffic_trigger = {
	.state_size = sizeof(struct traffic_state),
	.continues = traffic_continues,
	.rate = traffic_rate,
	.start = traffic_start,
	.reconfigure = traffic_reconfigure,
	.stop = traffic_stop,
	.expire = traffic_expire,
};
