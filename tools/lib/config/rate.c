// SPDX-License-Identifier: GPL-2.0-only
/* What a configuration counts towards max_rate. The LIMITS of mplsprot.conf(5) give the rules. */
#include <stdlib.h>
#include <sys/param.h>

#include "config/config.h"
#include "triggers/trigger.h"

#define NEXT_HOP_RATE	10

struct tally {
	uint64_t rate;
	bool polls_carrier;
	struct mp_arena arena;

	MP_LIST(struct mp_hop) hops;
};

static uint64_t per_second(uint32_t usec)
{
	return usec ? howmany(1000000ULL, usec) : 0;
}

static void count_object(struct tally *t, const struct mp_object *obj)
{
	const struct mp_notify *notify = &obj->notify;
	struct mp_trigger_load load;

	switch (obj->kind) {
	case MPROT_KIND_TRIGGER:
		load = mp_trigger_type(&obj->trigger)->load(&obj->trigger);
		t->rate += load.events * per_second(load.period);
		if (load.resolves_hop)
			*mp_append(&t->arena, &t->hops) = *obj->trigger.hop;
		break;
	case MPROT_KIND_PATH:
		if (obj->path.hop)
			*mp_append(&t->arena, &t->hops) = *obj->path.hop;
		break;
	case MPROT_KIND_GROUP:
		t->rate += per_second(obj->group.psc_refresh);
		t->polls_carrier |= obj->group.announce || obj->group.psc_in;
		break;
	case MPROT_KIND_NOTIFY:
		t->rate += notify->targets.count *
			   MAX(per_second(notify->interval), per_second(notify->refresh));
		t->polls_carrier = true;
		mp_for_each(target, &notify->targets)
			*mp_append(&t->arena, &t->hops) = *target->hop;
		break;
	default:
		break;
	}
}

static int hop_cmp(const void *a, const void *b)
{
	return mp_neighbour_cmp(a, b);
}

uint64_t mp_config_rate(const struct mp_config *cfg)
{
	struct tally t = { 0 };

	for (int kind = 0; kind < MP_KINDS; kind++)
		mp_for_each(entry, &cfg->named[kind])
			count_object(&t, (*entry)->obj);
	if (t.polls_carrier)
		t.rate += per_second(mp_config_object(cfg, MPROT_KIND_NET, "")->net.carrier_poll);

	if (t.hops.count)
		qsort(t.hops.items, t.hops.count, sizeof(*t.hops.items), hop_cmp);
	mp_for_each(hop, &t.hops)
		if (hop == t.hops.items || mp_neighbour_cmp(hop - 1, hop))
			t.rate += NEXT_HOP_RATE;
	mp_arena_free(&t.arena);
	return t.rate;
}
