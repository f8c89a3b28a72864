// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "oam/traffic.h"

static void check_later(struct mprot_trigger *trigger)
{
	struct mprot_net *mn = trigger->obj.mn;

	WRITE_ONCE(trigger->fed, false);
	mprot_timer_set(mn, &trigger->timer,
			mn->now + mprot_ns(trigger->conf.timeout) / MPROT_TRAFFIC_CHECKS);
}

void mprot_traffic_start(struct mprot_trigger *trigger)
{
	WRITE_ONCE(trigger->starved, false);
	trigger->idle_checks = 0;
	check_later(trigger);
}

/* The new timeout counts from now. One that has run out already waits for a packet, as before. */
void mprot_traffic_reconfigure(struct mprot_trigger *trigger)
{
	if (trigger->starved)
		return;
	if (READ_ONCE(trigger->fed))
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_TRAFFIC_BACK);
	mprot_traffic_start(trigger);
}

void mprot_traffic_expire(struct mprot_trigger *trigger)
{
	if (READ_ONCE(trigger->fed)) {
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_TRAFFIC_BACK);
		mprot_traffic_start(trigger);
	} else if (++trigger->idle_checks < MPROT_TRAFFIC_CHECKS) {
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
		mprot_traffic_start(trigger);
	}
	mprot_state_unlock(trigger->obj.mn);
}
