// SPDX-License-Identifier: GPL-2.0-only
/* Fails when no packet has arrived by its paths for a time. */
#include "triggers/trigger.h"

#define CHECKS_PER_TIMEOUT	4

static struct mp_trigger_load traffic_load(const struct mp_trigger *trigger)
{
	return (struct mp_trigger_load){ .period = trigger->timeout, .events = CHECKS_PER_TIMEOUT };
}

MP_TRIGGER_TYPE(traffic,
		.syntax = "NAME traffic [OPTION]...",
		.options = MP_BIT(MPROT_A_TRIGGER_TIMEOUT),
		.parse = mp_take_options,
		.format = mp_trigger_format_plain,
		.valid = mp_trigger_always_valid,
		.load = traffic_load,
		.needs_port = mp_trigger_has_in,
		.watches = mp_trigger_watches_no_hop);
