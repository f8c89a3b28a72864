// SPDX-License-Identifier: GPL-2.0-only
/* Fails and clears only when "trigger set" says so. */
#include "triggers/trigger.h"

MP_TRIGGER_TYPE(manual,
		.syntax = "NAME manual",
		.options = 0,
		.parse = mp_take_options,
		.format = mp_trigger_format_plain,
		.valid = mp_trigger_always_valid,
		.load = mp_trigger_no_load,
		.needs_port = mp_trigger_has_in,
		.watches = mp_trigger_watches_no_hop);
