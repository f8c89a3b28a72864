// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fails on a fault indication signal (FIS) from a router downstream, and clears on its fault
 * restoration signal (FRS). They come over UDP from a neighbour, or under a label.
 */
#include "triggers/trigger.h"

static bool parse_fis(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_trigger *trigger = &obj->trigger;
	bool ok = true, labelled;

	while (ok && *p->word) {
		if (mp_accept(p, "in"))
			ok = mp_trigger_take_in(p, trigger, MP_LABEL_IN);
		else if (mp_accept(p, "label"))
			ok = mp_label_once(p, MP_LABEL_FIS, &trigger->label, &trigger->has,
					   MPROT_A_TRIGGER_LABEL);
		else if (!mp_try_hop(p, hop, "from", false, &ok))
			ok = mp_take_option(p, obj);
	}
	if (!ok)
		return false;

	labelled = MP_HAS(trigger, MPROT_A_TRIGGER_LABEL);
	if (!!trigger->in == (hop->dev || mp_has_address(hop) || labelled))
		return mp_fail(p->err,
			       "give either \"in LABEL\" or \"dev DEV from ADDR label LABEL\"");
	if (trigger->in)
		return true;
	trigger->hop = hop;
	return mp_need_peer(p, hop, "from ADDR") && mp_given(p, labelled, "label LABEL");
}

static void format_fis(FILE *to, const struct mp_trigger *trigger)
{
	mp_put_hop(to, trigger->hop, "from");
	if (mp_trigger_has_in(trigger))
		fprintf(to, " in %u", trigger->in);
	if (MP_HAS(trigger, MPROT_A_TRIGGER_LABEL))
		fprintf(to, " label %u", trigger->label);
}

MP_TRIGGER_TYPE(fis,
		.syntax = "NAME fis dev DEV from ADDR label LABEL [KEY] [OPTION]...\n"
			  "NAME fis in LABEL [KEY] [OPTION]...",
		.options = MP_AUTH_OPTIONS,
		.parse = parse_fis,
		.format = format_fis,
		.valid = mp_trigger_always_valid,
		.load = mp_trigger_no_load,
		.needs_port = mp_trigger_has_in,
		.watches = mp_trigger_watches_no_hop);
