// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "grammar/format.h"
#include "walker.h"

#define MAX_DEPTH	8
#define TTL		255

struct packet {
	uint32_t labels[MAX_DEPTH];	/* the top one last */
	uint32_t depth, ttl;
};

/* What one packet and its copies have in common. */
struct flight {
	struct walker *w;
	struct sighting seen;
	struct map merged;

	/* For a packet on the G-ACh: */
	bool control, alerting;
	const struct mp_trigger *listener;
	const struct router *listener_at;
};

static uint64_t key_for(const void *obj)
{
	return key_mix(0, (uintptr_t)obj);
}

static const struct mp_object *named(const struct walker *w, const struct router *at,
				     enum mprot_kind kind, const char *name)
{
	return mp_config_object(&w->configs[at->id], kind, name);
}

static const struct arc *arc_of(struct walker *w, const struct router *at, const struct mp_hop *hop)
{
	for_each(arc, &at->arcs)
		if (!strcmp(arc->dev, hop->dev) &&
		    !strcmp(arc->back->address, mp_address_text(MP_BUF, hop)) &&
		    named(w, arc->to, MPROT_KIND_PORT, arc->back->dev))
			return arc;
	mp_fail(&w->fault, "%s has no such neighbour on %s", at->name, hop->dev);
	return *at->arcs.items;
}

static void push(struct packet *p, struct mp_labels labels)
{
	while (labels.count && p->depth < MAX_DEPTH)
		p->labels[p->depth++] = labels.items[--labels.count];
}

static void raise_trigger(struct walker *w, const struct mp_trigger *trigger)
{
	map_put(&w->raised, key_for(trigger), w);
}

static void arrive(struct flight *f, const struct router *at, struct packet p);

static void transmit(struct flight *f, const struct router *at, const struct mp_hop *hop,
		     struct packet p)
{
	const struct arc *arc = arc_of(f->w, at, hop);

	if (f->w->down[arc->link->id])
		return;
	push(&p, hop->push);
	f->seen.crossings[arc->id]++;
	arrive(f, arc->to, p);
}

static void follow(struct flight *f, const struct router *at, const struct mp_lsp *lsp,
		   struct packet p)
{
	if (lsp->from_group) {
		const struct mp_object *merge = named(f->w, at, MPROT_KIND_GROUP, lsp->from_group);

		if (merge->group.merge && map_get(&f->merged, key_for(merge)))
			return;
		map_put(&f->merged, key_for(merge), f);
	}

	mp_for_each(branch, &lsp->branches) {
		const struct mp_group *group = &named(f->w, at, MPROT_KIND_GROUP, branch->group)->group;
		const char *active = map_get(&f->w->active, key_for(group)) ?: *group->paths.items;

		for_each(name, &group->paths) {
			const struct mp_hop *hop = named(f->w, at, MPROT_KIND_PATH, name)->path.hop;
			struct packet copy = p;

			if (!group->duplicate && name != active)
				continue;
			push(&copy, mp_action_on(branch, name)->labels);
			if (hop)
				transmit(f, at, hop, copy);
			else
				arrive(f, at, copy);
		}
	}
}

/* Returns whether the packet ends here. */
static bool overhear(struct flight *f, const struct router *at, uint32_t label)
{
	mp_for_each_entry(entry, &f->w->configs[at->id], MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;

		if (trigger->in != label)
			continue;
		if (trigger->type != MPROT_TRIGGER_TYPE_ALERT) {
			f->listener = trigger;
			f->listener_at = at;
		} else if (f->alerting) {
			raise_trigger(f->w, trigger);
		}
	}
	return f->listener;
}

static void arrive(struct flight *f, const struct router *at, struct packet p)
{
	struct mp_entry key = { .kind = MPROT_KIND_LSP };
	const struct mp_entry *entry;
	struct mp_object obj;

	if (!p.depth) {
		f->seen.deliveries[at->id]++;
		return;
	}
	key.id = p.labels[--p.depth];
	if (f->control && !p.depth && overhear(f, at, key.id))
		return;

	entry = mp_config_match(&f->w->configs[at->id], &key);
	if (!entry || ++p.ttl == TTL) {
		mp_fail(&f->w->fault, "label %u at %s is a %s", key.id, at->name,
			entry ? "loop" : "black hole");
		return;
	}
	mp_entry_read(entry, &obj, &f->w->arena);
	follow(f, at, &obj.lsp, p);
}

struct sighting walker_send(struct walker *w, const struct router *from, const char *dev)
{
	struct flight f = { .w = w };

	follow(&f, from, &named(w, from, MPROT_KIND_LSP, dev)->lsp, (struct packet){ 0 });
	map_free(&f.merged);
	return f.seen;
}

static struct flight send_control(struct walker *w, const struct router *at,
				  const struct mp_hop *hop, bool alerting)
{
	struct flight f = { .w = w, .control = true, .alerting = alerting };

	transmit(&f, at, hop, (struct packet){ 0 });
	return f;
}

static bool bfd_is_up(struct walker *w, const struct router *at, const struct mp_trigger *trigger)
{
	const struct arc *arc = arc_of(w, at, trigger->hop);
	struct flight there;

	if (trigger->in) {
		there = send_control(w, at, trigger->hop, false);
		return there.listener && there.listener->type == MPROT_TRIGGER_TYPE_BFD &&
		       send_control(w, there.listener_at, there.listener->hop, false).listener == trigger;
	}

	mp_for_each_entry(entry, &w->configs[arc->to->id], MPROT_KIND_TRIGGER) {
		const struct mp_trigger *peer = &entry->obj->trigger;

		if (peer->type == MPROT_TRIGGER_TYPE_BFD && !peer->in &&
		    arc_of(w, arc->to, peer->hop) == arc->back)
			return !w->down[arc->link->id];
	}
	return false;
}

static bool probe_returns(struct walker *w, const struct router *at, const struct mp_trigger *trigger)
{
	struct flight f = { .w = w };

	transmit(&f, at, trigger->hop, (struct packet){ 0 });
	return f.seen.deliveries[at->id];
}

static bool sees_fault(struct walker *w, const struct router *at, const struct mp_trigger *trigger)
{
	if (trigger->type == MPROT_TRIGGER_TYPE_PROBE)
		return !probe_returns(w, at, trigger);
	return trigger->type == MPROT_TRIGGER_TYPE_BFD && !bfd_is_up(w, at, trigger);
}

static bool has_failed(const struct walker *w, const struct router *at, const char *trigger)
{
	return map_get(&w->raised, key_for(named(w, at, MPROT_KIND_TRIGGER, trigger)));
}

static void send_fis(struct walker *w, const struct router *at, const struct mp_target *target,
		     bool failed)
{
	const struct arc *arc = arc_of(w, at, target->hop);
	bool heard = false;

	mp_for_each_entry(entry, &w->configs[arc->to->id], MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;

		if (trigger->type != MPROT_TRIGGER_TYPE_FIS || trigger->label != target->label ||
		    arc_of(w, arc->to, trigger->hop) != arc->back)
			continue;
		heard = true;
		if (failed && !w->down[arc->link->id])
			raise_trigger(w, trigger);
	}
	if (!heard)
		mp_fail(&w->fault, "nobody listens for %s's FIS %u", at->name, target->label);
}

static void run_notifies(struct walker *w, const struct router *at)
{
	mp_for_each_entry(entry, &w->configs[at->id], MPROT_KIND_NOTIFY) {
		const struct mp_notify *notify = &entry->obj->notify;
		bool failed = false;

		if (notify->claim)
			continue;
		mp_for_each(source, &notify->sources)
			failed |= has_failed(w, at, source->name);
		mp_for_each(target, &notify->targets)
			send_fis(w, at, target, failed);
	}
}

static bool is_in_use(const struct walker *w, const struct router *at, const char *path)
{
	mp_for_each_entry(entry, &w->configs[at->id], MPROT_KIND_GROUP)
		if (!strcmp(map_get(&w->active, key_for(entry->obj)) ?: "", path))
			return true;
	return false;
}

static bool is_usable(const struct walker *w, const struct router *at, const char *name)
{
	const struct mp_path *path = &named(w, at, MPROT_KIND_PATH, name)->path;

	for_each(trigger, &path->triggers)
		if (has_failed(w, at, trigger))
			return false;
	return !path->exclusive || !is_in_use(w, at, name);
}

static void select_paths(struct walker *w, const struct router *at, int priority)
{
	mp_for_each_entry(entry, &w->configs[at->id], MPROT_KIND_GROUP) {
		const struct mp_group *group = &entry->obj->group;
		uint32_t i = 0;

		if (group->priority != priority)
			continue;
		while (i < group->paths.count && !is_usable(w, at, group->paths.items[i]))
			i++;
		i %= group->paths.count;
		map_put(&w->active, key_for(group), (void *)group->paths.items[i]);
		if (i && group->announce)
			send_control(w, at, named(w, at, MPROT_KIND_TRIGGER, group->announce)->trigger.hop,
				     true);
	}
}

/* One failure must never make two ingresses want a backup that they share. */
static void check_claim(struct walker *w, const struct router *at, const struct mp_notify *notify,
			const struct mp_target *target)
{
	struct flight f = send_control(w, at, target->hop, false);
	bool claiming = is_in_use(w, at, notify->sources.items->name);

	if (!f.listener) {
		if (!memchr(w->down, true, sizeof(w->down)))
			mp_fail(&w->fault, "nobody hears %s", notify->name);
		return;
	}
	mp_for_each_entry(entry, &w->configs[f.listener_at->id], MPROT_KIND_PATH)
		if (claiming && mp_names_have(&entry->obj->path.triggers, f.listener->name) &&
		    is_in_use(w, f.listener_at, entry->obj->path.name))
			mp_fail(&w->fault, "%s and %s both want their backup", at->name,
				f.listener_at->name);
}

void walker_settle(struct walker *w)
{
	size_t raised;

	map_free(&w->raised);
	map_free(&w->active);
	mp_arena_reuse(&w->arena);
	for_each(at, &w->net->routers)
		mp_for_each_entry(entry, &w->configs[at->id], MPROT_KIND_TRIGGER)
			if (sees_fault(w, at, &entry->obj->trigger))
				raise_trigger(w, &entry->obj->trigger);

	do {
		raised = w->raised.used;
		map_free(&w->active);
		for_each(at, &w->net->routers) {
			run_notifies(w, at);
			for (int priority = WALKER_PRIORITIES; priority--;)
				select_paths(w, at, priority);
		}
	} while (w->raised.used != raised);

	for_each(at, &w->net->routers)
		mp_for_each_entry(entry, &w->configs[at->id], MPROT_KIND_NOTIFY)
			mp_for_each(target, &entry->obj->notify.targets)
				if (entry->obj->notify.claim)
					check_claim(w, at, &entry->obj->notify, target);
}

void walker_free(struct walker *w)
{
	for_each(router, &w->net->routers)
		mp_config_free(&w->configs[router->id]);
	map_free(&w->raised);
	map_free(&w->active);
	mp_arena_free(&w->arena);
	memset(w, 0, sizeof(*w));
}
