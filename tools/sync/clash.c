// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "clash.h"
#include "text/values.h"

#define REMEDY	"start bfdd with \"--dplaneaddr\" (see BFDD in mplsprot-sync(8)), or remove \"udp\" at both ends"

bool clash_yields(const struct survey *s, const struct neighbour *n)
{
	return s && n && false;
}

static void warn(struct claims *c, const struct mp_error *warning)
{
	*mp_append(&c->objects.arena, &c->offloads.warnings) = mp_copy_text(&c->objects.arena, warning->text);
}

void clash_warn_of_yielding(struct claims *c, const struct neighbour *n)
{
	struct mp_hop hop = neighbour_hop(n);
	struct mp_error warning;

	mp_fail(&warning, "BFD with %s on %s would clash with bfdd's session, and is left to that, so only a loss of carrier switches: " REMEDY,
		mp_address_text(MP_BUF, &hop), MP_SAFE(n->dev));
	warn(c, &warning);
}

/* bfdd sends by itself until we have connected, which the module remembers for some seconds. */
void clash_warn_of_rivals(struct claims *c, const struct survey *s)
{
	if (s->bfdd.offloaded)
		return;
	mp_for_each_entry(entry, c->have, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;
		const struct mp_object *wanted = mp_config_object(&c->objects, entry->kind, trigger->name);
		struct mp_error warning;

		if (!trigger->clash || !wanted || !wanted->trigger.udp)
			continue;
		mp_fail(&warning, "trigger %s clashes with another program's BFD session with %s, such as bfdd's, which therefore stays down: " REMEDY,
			trigger->name, mp_address_text(MP_BUF, trigger->hop));
		warn(c, &warning);
	}
}
