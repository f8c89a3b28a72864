// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measures the loss in each direction of a link or an LSP (RFC 6374), with a trigger like itself
 * at the other end. Its failure makes a path degraded: worse than a sound one, but usable.
 */
#include <sys/param.h>

#include "triggers/trigger.h"

/* As in the module's meter.c: a window has ten steps, and loses five queries at the threshold. */
#define STEPS			10
#define MIN_STEP_QUERIES	10
#define LOST_PPM		5000000

static uint32_t queries_per_window(const struct mp_trigger *trigger)
{
	return STEPS * MAX(howmany(LOST_PPM / STEPS, trigger->loss ?: 1), MIN_STEP_QUERIES);
}

static bool parse_degrade(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_trigger *trigger = &obj->trigger;
	bool ok = true;

	trigger->hop = hop;
	while (ok && *p->word) {
		if (mp_accept(p, "in"))
			ok = mp_trigger_take_in(p, trigger, MP_LABEL_IN);
		else if (!mp_try_hop(p, hop, "via", true, &ok))
			ok = mp_take_option(p, obj);
	}
	return ok && mp_need_peer(p, hop, "via ADDR") && mp_trigger_has_both_labels_or_none(p, trigger);
}

static bool degrade_valid(const struct mp_trigger *trigger, struct mp_error *err)
{
	uint64_t shortest = (uint64_t)queries_per_window(trigger) * MPROT_MIN_LOSS_INTERVAL;

	return trigger->window >= shortest ||
	       mp_fail(err, "a loss of %s needs a window of at least %s",
		       mp_percent_text(MP_BUF, trigger->loss), mp_time_text(MP_BUF, shortest));
}

static struct mp_trigger_load degrade_load(const struct mp_trigger *trigger)
{
	return (struct mp_trigger_load){ trigger->window / queries_per_window(trigger), 1, true };
}

static bool always(const struct mp_trigger *trigger __always_unused)
{
	return true;
}

MP_TRIGGER_TYPE(degrade,
		.syntax = "NAME degrade dev DEV via ADDR [push LABELS in LABEL] [KEY] [OPTION]...",
		.options = MP_BIT(MPROT_A_TRIGGER_LOSS) | MP_BIT(MPROT_A_TRIGGER_WINDOW) |
			   MP_AUTH_OPTIONS,
		.parse = parse_degrade,
		.format = mp_trigger_format_plain,
		.valid = degrade_valid,
		.load = degrade_load,
		.needs_port = always,
		.watches = mp_trigger_watches_neighbour);
