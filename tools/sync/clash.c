// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "clash.h"
#include "host/prefix.h"
#include "text/values.h"

#define REMEDY	"start bfdd with \"--dplaneaddr\" (see BFDD in mplsprot-sync(8)), or remove \"udp\" at both ends"

static bool bfdd_has(const struct survey *s, const struct neighbour *n)
{
	mp_for_each(peer, &s->igp.bfd_peers)
		if (neighbour_same_address(peer, n) && (!*peer->dev || !strcmp(peer->dev, n->dev)))
			return true;
	return false;
}

/* An IGP tells bfdd of an adjacency before it has routes through it, and bfdd is read last. */
static bool bfdd_may_have(const struct survey *s, const struct neighbour *n)
{
	return !s->igp_known || (!igp_adjacency(&s->igp, n) && !settings_find(&s->settings, n));
}

static bool is_running(const struct mp_config *have, const struct neighbour *n)
{
	struct mp_hop hop = neighbour_hop(n);

	mp_for_each_entry(entry, have, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;

		if (trigger->udp && !trigger->multihop && !mp_neighbour_cmp(trigger->hop, &hop))
			return true;
	}
	return false;
}

/* In doubt no session is started, and none is ended. */
bool clash_yields(const struct claims *c, const struct neighbour *n)
{
	const struct survey *s = c->survey;

	return s->bfdd.standalone && (bfdd_has(s, n) || (bfdd_may_have(s, n) && !is_running(c->have, n)));
}

static void warn(struct claims *c, const struct mp_error *warning)
{
	*mp_append(&c->objects.arena, &c->offloads.warnings) = mp_copy_text(&c->objects.arena, warning->text);
}

void clash_warn_of_yielding(struct claims *c, const struct neighbour *n)
{
	struct mp_error warning;

	if (!bfdd_has(c->survey, n))
		return;
	mp_fail(&warning, "BFD with %s on %s would clash with bfdd's session, and is left to that, so only a loss of carrier switches: " REMEDY,
		ADDRESS_TEXT(n), MP_SAFE(n->dev));
	warn(c, &warning);
}

/* bfdd sends by itself until we have connected, which the module remembers for some seconds. */
void clash_warn_of_rivals(struct claims *c)
{
	if (c->survey->bfdd.offloaded)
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
