// SPDX-License-Identifier: GPL-2.0-only

#include "oam/local.h"

const struct mprot_trigger_ops mprot_manual_trigger = {
	.set_fault = MPROT_FAULT_LOCAL,
};

static void follow_carrier(struct mprot_trigger *trigger)
{
	struct mprot_link *link = trigger->parts.link;

	mprot_trigger_report(trigger, link->state == MPROT_LINK_STATE_UP ? 0 : MPROT_FAULT_LINK,
			     mprot_link_why(link).cause);
}

static void carrier_start(struct mprot_trigger *trigger, bool was_failed)
{
	rcu_assign_pointer(trigger->carrier, trigger->parts.link);
	follow_carrier(trigger);
	/* Its paths' packets are to look at that link too. */
	mprot_obj_touch_users(&trigger->obj, MPROT_WHY_CONFIG);
}

static void carrier_stop(struct mprot_trigger *trigger)
{
	RCU_INIT_POINTER(trigger->carrier, NULL);
	mprot_obj_touch_users(&trigger->obj, MPROT_WHY_CONFIG);
}

const struct mprot_trigger_ops mprot_carrier_trigger = {
	.start = carrier_start,
	.stop = carrier_stop,
	.link_changed = follow_carrier,
};
