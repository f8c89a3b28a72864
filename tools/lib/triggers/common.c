// SPDX-License-Identifier: GPL-2.0-only
#include "triggers/trigger.h"

bool mp_trigger_take_in(struct mp_parser *p, struct mp_trigger *trigger, enum mp_label_use use)
{
	return mp_label_once(p, use, &trigger->in, &trigger->has, MPROT_A_TRIGGER_IN);
}

bool mp_trigger_take_source(struct mp_parser *p, struct mp_trigger *trigger)
{
	struct mp_hop source = mp_trigger_source(trigger);

	if (!mp_once(p, mp_has_address(&source)) || !mp_take_address(p, "the source", &source))
		return false;
	trigger->src4 = source.via4;
	trigger->src6 = source.via6;
	return true;
}

bool mp_trigger_has_both_labels_or_none(struct mp_parser *p, const struct mp_trigger *trigger)
{
	return mp_given(p, trigger->hop->push.count || !trigger->in, "push LABELS") &&
	       mp_given(p, trigger->in || !trigger->hop->push.count, "in LABEL");
}

void mp_trigger_format_plain(FILE *to, const struct mp_trigger *trigger)
{
	mp_put_hop(to, trigger->hop, "via");
	if (mp_trigger_has_in(trigger))
		fprintf(to, " in %u", trigger->in);
}

bool mp_trigger_always_valid(const struct mp_trigger *trigger __always_unused,
			     struct mp_error *err __always_unused)
{
	return true;
}

struct mp_trigger_load mp_trigger_no_load(const struct mp_trigger *trigger __always_unused)
{
	return (struct mp_trigger_load){ 0 };
}

bool mp_trigger_has_in(const struct mp_trigger *trigger)
{
	return MP_HAS(trigger, MPROT_A_TRIGGER_IN);
}

bool mp_trigger_watches_no_hop(const struct mp_trigger *trigger __always_unused,
			       const struct mp_hop *hop __always_unused)
{
	return false;
}

/* A session on an LSP may fail anywhere along it. */
bool mp_trigger_watches_neighbour(const struct mp_trigger *trigger, const struct mp_hop *hop)
{
	return trigger->hop && !trigger->in && !trigger->hop->push.count &&
	       !mp_neighbour_cmp(trigger->hop, hop);
}
