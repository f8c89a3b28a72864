// SPDX-License-Identifier: GPL-2.0-only
/* Fails while a device has no carrier, is down or is missing. */
#include <string.h>

#include "triggers/trigger.h"

static bool parse_carrier(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	bool ok = true;

	obj->trigger.hop = hop;
	while (ok && *p->word)
		if (!mp_try_hop(p, hop, NULL, false, &ok))
			ok = mp_take_option(p, obj);
	return ok && mp_given(p, hop->dev, "dev DEV");
}

static bool watches_device(const struct mp_trigger *trigger, const struct mp_hop *hop)
{
	return trigger->hop && !strcmp(trigger->hop->dev, hop->dev);
}

MP_TRIGGER_TYPE(carrier,
		.syntax = "NAME carrier dev DEV",
		.options = 0,
		.parse = parse_carrier,
		.format = mp_trigger_format_plain,
		.valid = mp_trigger_always_valid,
		.load = mp_trigger_no_load,
		.needs_port = mp_trigger_has_in,
		.watches = watches_device);
