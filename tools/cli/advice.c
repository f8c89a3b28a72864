// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdarg.h>
#include <stdlib.h>

#include "advice.h"
#include "format.h"

#define MAX_WARNINGS	10

/* For each path, the most labels that a binding puts there beyond those on the working path. */
struct group_depth {
	bool has_bindings;
	bool carries[MPROT_MAX_PATHS];
	int8_t extra[MPROT_MAX_PATHS];
};

static void __printf(2, 3) advise(struct advice *a, const char *fmt, ...)
{
	char text[512];
	va_list args;

	if (a->count++ >= a->limit)
		return;
	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	a->say(text);
}

void advice_start(struct advice *a, const struct mp_config *live, void (*say)(const char *text),
		  unsigned int limit)
{
	*a = (struct advice){ .live = live, .say = say, .limit = limit };
	a->depths = mp_need(calloc(live->named[MPROT_KIND_GROUP].count + 1, sizeof(*a->depths)));
}

void advice_finish(struct advice *a)
{
	char text[80];

	free(a->depths);
	if (a->count <= a->limit)
		return;
	snprintf(text, sizeof(text), "and %u more: \"mplsprot -j show\" lists them all",
		 a->count - a->limit);
	a->say(text);
}

static bool sends(const struct mp_action *action)
{
	return action->type == MPROT_ACTION_TYPE_AS || action->type == MPROT_ACTION_TYPE_POP;
}

static int depth(const struct mp_action *action)
{
	return action->labels.count + MP_HAS(action, MPROT_A_ACTION_INNER_PUSH);
}

static void see_branch(struct advice *a, const struct mp_branch *branch, bool head_end)
{
	const struct mp_entry *entry = mp_config_find(a->live, MPROT_KIND_GROUP, branch->group);
	const struct mp_action *working;
	const struct mp_names *paths;
	struct group_depth *seen;

	if (!entry || !entry->obj->group.paths.count)
		return;
	seen = &a->depths[entry->id];
	seen->has_bindings = true;

	/* A head-end's own MTU allows for its deepest stack. */
	if (head_end)
		return;

	paths = &entry->obj->group.paths;
	working = mp_action_on(branch, paths->items[0]);
	for (uint32_t i = 1; i < paths->count && i < MPROT_MAX_PATHS; i++) {
		const struct mp_action *backup = mp_action_on(branch, paths->items[i]);
		int extra = sends(working) ? depth(backup) - depth(working) : 0;

		if (sends(backup) && (!seen->carries[i] || extra > seen->extra[i])) {
			seen->carries[i] = true;
			seen->extra[i] = extra;
		}
	}
}

void advice_see_binding(struct advice *a, const struct mp_lsp *lsp)
{
	a->labels += !lsp->dev;
	mp_for_each(branch, &lsp->branches)
		see_branch(a, branch, lsp->dev);
}

static const struct mp_hop *hop_with_mtu(const struct advice *a, const char *path)
{
	const struct mp_object *obj = mp_config_object(a->live, MPROT_KIND_PATH, path);

	return obj && obj->path.hop && obj->path.hop->mtu ? obj->path.hop : NULL;
}

static void check_mtu(struct advice *a, const struct mp_entry *entry)
{
	const struct group_depth *seen = &a->depths[entry->id];
	const struct mp_group *group = &entry->obj->group;

	for (uint32_t i = 1; i < group->paths.count && i < MPROT_MAX_PATHS; i++) {
		const struct mp_hop *working = hop_with_mtu(a, group->paths.items[0]);
		const struct mp_hop *backup = hop_with_mtu(a, group->paths.items[i]);
		long deeper, needed;

		if (!working || !backup || (seen->has_bindings && !seen->carries[i]))
			continue;
		deeper = (long)backup->push.count - (long)working->push.count + seen->extra[i];
		needed = working->mtu + deeper * MP_LABEL_BYTES;
		if (needed > (long)backup->mtu)
			advise(a, "group %s: backup %s would drop the largest packets of %s: raise the MTU of %s from %u to %ld",
			       group->name, group->paths.items[i], group->paths.items[0],
			       MP_SAFE(backup->dev), backup->mtu, needed);
	}
}

static bool has_ports(const struct advice *a)
{
	return a->live->named[MPROT_KIND_PORT].count;
}

static bool uses_gach(const struct mp_trigger *trigger)
{
	return MP_HAS(trigger, MPROT_A_TRIGGER_IN) ||
	       (trigger->type == MPROT_TRIGGER_TYPE_BFD && !trigger->udp);
}

/* Under a label it may hear on any port; without one, only on its own device. */
static void check_trigger_port(struct advice *a, const struct mp_trigger *trigger)
{
	if (!uses_gach(trigger))
		return;
	if (trigger->in < MP_LABEL_MIN && trigger->hop) {
		const char *dev = trigger->hop->dev;

		if (!mp_config_find(a->live, MPROT_KIND_PORT, dev))
			advise(a, "trigger %s hears nothing while %s is not a port: run \"mplsprot port add %s\"",
			       trigger->name, MP_SAFE(dev), MP_SAFE(dev));
	} else if (!has_ports(a)) {
		advise(a, "trigger %s hears nothing while there is no port: run \"mplsprot port add DEV\"",
		       trigger->name);
	}
}

static void check_psc_port(struct advice *a, const struct mp_group *group)
{
	if (group->psc_in && !has_ports(a))
		advise(a, "group %s hears no PSC while there is no port: run \"mplsprot port add DEV\"",
		       group->name);
}

static void check_binding_port(struct advice *a)
{
	if (a->labels && !has_ports(a))
		advise(a, "bound labels have no port to arrive on: run \"mplsprot port add DEV\"");
}

static void check_device(struct advice *a, const struct mp_object *obj, const struct mp_hop *hop)
{
	if (hop && hop->link == MPROT_LINK_STATE_MISSING)
		advise(a, "%s %s waits for device %s, which does not exist",
		       mp_kind_names[obj->kind], MP_KEY_TEXT(obj), MP_SAFE(hop->dev));
}

void advice_on_settings(struct advice *a)
{
	check_binding_port(a);
	mp_for_each_entry(entry, a->live, MPROT_KIND_PORT) {
		struct mp_hop hop = { .dev = entry->obj->port.dev, .link = entry->obj->port.link };

		check_device(a, entry->obj, &hop);
	}
	mp_for_each_entry(entry, a->live, MPROT_KIND_TRIGGER) {
		check_device(a, entry->obj, entry->obj->trigger.hop);
		check_trigger_port(a, &entry->obj->trigger);
	}
	mp_for_each_entry(entry, a->live, MPROT_KIND_PATH)
		check_device(a, entry->obj, entry->obj->path.hop);
	mp_for_each_entry(entry, a->live, MPROT_KIND_NOTIFY)
		mp_for_each(target, &entry->obj->notify.targets)
			check_device(a, entry->obj, target->hop);
	mp_for_each_entry(entry, a->live, MPROT_KIND_GROUP) {
		check_psc_port(a, &entry->obj->group);
		check_mtu(a, entry);
	}
}

static void check_next_hop(struct advice *a, const struct mp_object *obj, const struct mp_hop *hop)
{
	if (hop && hop->link == MPROT_LINK_STATE_UP && !hop->resolved)
		advise(a, "%s %s is not ready: next hop %s on %s is not resolved",
		       mp_kind_names[obj->kind], mp_name(obj), mp_address_text(MP_BUF, hop),
		       MP_SAFE(hop->dev));
}

static void check_trigger_state(struct advice *a, const struct mp_trigger *trigger)
{
	if (trigger->misconnected)
		advise(a, "trigger %s is misconnected: it hears a peer other than its \"peer-mep\"",
		       trigger->name);
	else if (trigger->failed && trigger->change)
		advise(a, "trigger %s has failed: %s at %s", trigger->name,
		       mp_enum_name(mp_cause_names, trigger->change->cause),
		       mp_date_text(MP_BUF, trigger->change->time));
	else if (trigger->failed)
		advise(a, "trigger %s has failed", trigger->name);
	else if (trigger->unmonitored)
		advise(a, "trigger %s is unmonitored: its BFD peer is administratively down",
		       trigger->name);
	else if (trigger->unsure)
		advise(a, "trigger %s waits to hear its peer", trigger->name);
}

static void check_psc_state(struct advice *a, const struct mp_group *group)
{
	if (group->psc && group->psc->mismatch)
		advise(a, "group %s: its PSC peer differs in \"duplicate\" or \"non-revertive\": make both ends agree",
		       group->name);
	if (group->psc && group->psc->silent)
		advise(a, "group %s does not hear its PSC peer, so the ends may not switch together",
		       group->name);
}

void advice_on_state(struct advice *a)
{
	mp_for_each_entry(entry, a->live, MPROT_KIND_TRIGGER)
		check_trigger_state(a, &entry->obj->trigger);
	mp_for_each_entry(entry, a->live, MPROT_KIND_PATH)
		check_next_hop(a, entry->obj, entry->obj->path.hop);
	mp_for_each_entry(entry, a->live, MPROT_KIND_GROUP)
		check_psc_state(a, &entry->obj->group);
	mp_for_each_entry(entry, a->live, MPROT_KIND_NOTIFY) {
		if (entry->obj->notify.failed && !entry->obj->notify.claim)
			advise(a, "notify %s is reporting a failure", entry->obj->notify.name);
		mp_for_each(target, &entry->obj->notify.targets)
			check_next_hop(a, entry->obj, target->hop);
	}
}

static void say_on_stderr(const char *text)
{
	warnx("warning: %s", text);
}

/* The groups whose MTU a change may have put wrong. A failure to fetch costs only a warning. */
static void fetch_groups(struct mp_client *c, struct mp_config *live, enum mp_verb verb,
			 const struct mp_object *obj)
{
	struct mp_error err;

	if (obj->kind == MPROT_KIND_GROUP && obj->group.paths.count > 1)
		mp_config_add(live, obj, 0, &err);
	if (obj->kind == MPROT_KIND_PATH && verb == MP_VERB_REPLACE)
		mp_fetch_kind(c, live, MPROT_KIND_GROUP);
	if (obj->kind == MPROT_KIND_LSP && !obj->lsp.dev)
		mp_for_each(branch, &obj->lsp.branches)
			if (branch->actions.count > 1)
				mp_fetch_one(c, live, MPROT_KIND_GROUP, branch->group);
}

void advise_after_change(struct mp_client *c, enum mp_verb verb, const struct mp_object *obj)
{
	struct mp_config fetched = { 0 }, *live = &fetched;
	struct advice a;

	if (verb != MP_VERB_ADD && verb != MP_VERB_REPLACE)
		return;
	fetch_groups(c, live, verb, obj);
	advice_start(&a, live, say_on_stderr, MAX_WARNINGS);

	if (obj->kind == MPROT_KIND_TRIGGER && uses_gach(&obj->trigger) &&
	    !mp_fetch_kind(c, live, MPROT_KIND_PORT))
		check_trigger_port(&a, &obj->trigger);
	if (obj->kind == MPROT_KIND_GROUP && obj->group.psc_in &&
	    !mp_fetch_kind(c, live, MPROT_KIND_PORT))
		check_psc_port(&a, &obj->group);
	if (obj->kind == MPROT_KIND_LSP && !obj->lsp.dev) {
		advice_see_binding(&a, &obj->lsp);
		if (!mp_fetch_kind(c, live, MPROT_KIND_PORT))
			check_binding_port(&a);
	}

	mp_for_each_entry(entry, live, MPROT_KIND_GROUP) {
		const struct mp_names *paths = &entry->obj->group.paths;

		if (obj->kind == MPROT_KIND_PATH && !mp_names_have(paths, obj->path.name))
			continue;
		mp_for_each(path, paths)
			mp_fetch_one(c, live, MPROT_KIND_PATH, *path);
		check_mtu(&a, entry);
	}
	advice_finish(&a);
	mp_config_free(live);
}

void advise_after_apply(struct mp_client *c, const struct mp_config *applied)
{
	struct mp_arena arena = { 0 };
	struct mp_config live = { 0 };
	struct mp_object obj;
	struct advice a;
	int ret = 0;

	for (int kind = MPROT_KIND_PORT; kind < MP_KINDS && !ret; kind++)
		ret = kind == MPROT_KIND_LSP ? 0 : mp_fetch_kind(c, &live, kind);
	if (!ret) {
		advice_start(&a, &live, say_on_stderr, MAX_WARNINGS);
		mp_for_each(entry, &applied->samples) {
			mp_entry_read(*entry, &obj, &arena);
			advice_see_binding(&a, &obj.lsp);
			mp_arena_reuse(&arena);
		}
		advice_on_settings(&a);
		advice_finish(&a);
	}
	mp_arena_free(&arena);
	mp_config_free(&live);
}
