// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdarg.h>
#include <string.h>

#include "advice.h"
#include "cli.h"
#include "host/health.h"
#include "host/ports.h"
#include "text/values.h"
#include "triggers/trigger.h"

#define MAX_WARNINGS	10

void advise(struct advice *a, const char *fmt, ...)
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

static void advise_of_mtu(void *advice, const char *text)
{
	advise(advice, "%s", text);
}

void advice_start(struct advice *a, const struct mp_config *live, struct stock *stock,
		  void (*say)(const char *text), unsigned int limit)
{
	*a = (struct advice){ .live = live, .stock = stock, .say = say, .limit = limit };
	a->mtus = (struct mtus){ .live = live, .stock = stock, .warn = advise_of_mtu, .ctx = a };
}

void advice_finish(struct advice *a)
{
	char text[80];

	mtus_free(&a->mtus);
	if (a->count <= a->limit)
		return;
	snprintf(text, sizeof(text), "and %u more: \"mplsprot -j show\" lists them all",
		 a->count - a->limit);
	a->say(text);
}

void advice_see_binding(struct advice *a, const struct mp_lsp *lsp)
{
	a->labels += !lsp->dev;
	a->overlays |= lsp->route.count;
	mp_for_each(branch, &lsp->branches) {
		mtu_see_branch(&a->mtus, lsp, branch);
		mp_for_each(action, &branch->actions)
			a->overlays |= action->type == MPROT_ACTION_TYPE_KERNEL;
	}
}

static const struct interface *find_interface(struct advice *a, const char *name)
{
	return stock_read_interfaces(a->stock) ? interface_named(&a->stock->interfaces, name) : NULL;
}

static bool has_ports(const struct advice *a)
{
	return a->live->named[MPROT_KIND_PORT].count;
}

static bool uses_gach(const struct mp_trigger *trigger)
{
	return mp_trigger_type(trigger)->needs_port(trigger);
}

/* Under a label it may hear on any port; without one, only on its own device. */
static void check_trigger_port(struct advice *a, const struct mp_trigger *trigger)
{
	if (!uses_gach(trigger))
		return;
	if (trigger->hop && trigger->hop->ip_only)
		advise(a, "trigger %s cannot run on the G-ACh, as %s carries no labels%s",
		       trigger->name, MP_SAFE(trigger->hop->dev),
		       trigger->type == MPROT_TRIGGER_TYPE_BFD ? ": use \"udp\"" : "");
	if (trigger->in < MP_LABEL_MIN && trigger->hop) {
		const char *dev = trigger->hop->dev;

		if (!is_port(a->live, a->stock, dev))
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
	const struct interface *dev;

	if (!hop || hop->link != MPROT_LINK_STATE_MISSING)
		return;
	/* The kernel tells the module of a new alternative name only while the device is up. */
	dev = find_interface(a, hop->dev);
	advise(a, "%s %s waits for device %s, which %s", mp_kind_names[obj->kind], MP_KEY_TEXT(obj),
	       MP_SAFE(hop->dev), dev && strcmp(dev->name, hop->dev) ? "is down" : "does not exist");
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
		mtu_check_group(&a->mtus, entry);
	}
	mtu_check_head_ends(&a->mtus);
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
	struct mp_hop from = mp_probe_address(trigger);

	if (trigger->misconnected)
		advise(a, "trigger %s is misconnected: it hears a peer other than its \"peer-mep\"",
		       trigger->name);
	else if (trigger->failed && trigger->unmonitored)
		advise(a, "trigger %s has failed, and its %speer has since been shut down: start the peer or, if the path is sound, run \"mplsprot trigger set %s clear\"",
		       trigger->name, trigger->bfd ? "BFD " : "", trigger->name);
	else if (trigger->failed && trigger->change)
		advise(a, "trigger %s has failed: %s at %s", trigger->name,
		       mp_enum_name(mp_cause_names, trigger->change->cause),
		       mp_date_text(MP_BUF, trigger->change->time));
	else if (trigger->failed)
		advise(a, "trigger %s has failed", trigger->name);
	else if (trigger->unmonitored)
		advise(a, "trigger %s is unmonitored: its %s", trigger->name,
		       trigger->bfd ? "BFD peer is administratively down" :
				      "peer has ended the measurement, or refuses it");
	else if (trigger->unsure)
		advise(a, "trigger %s waits to hear its peer", trigger->name);
	else if (trigger->change && trigger->change->cause == MPROT_CAUSE_PROBE_UNANSWERED &&
		 trigger->probe && trigger->probe->state == MPROT_PROBE_STATE_UNVERIFIED)
		advise(a, "trigger %s is unverified, as no probe has come back: check its labels, that the far end has a route to %s, and that no filter drops UDP port 8503",
		       trigger->name, mp_address_text(MP_BUF, &from));
}

static void check_probes(struct advice *a, const struct mp_path *path)
{
	if (!mp_path_is(path, MPROT_PROBE_STATE_UNVERIFIED))
		return;
	mp_for_each(name, &path->triggers) {
		const struct mp_trigger *trigger = trigger_named(a->live, *name);

		if (!trigger || (trigger->probe && trigger->probe->state != MPROT_PROBE_STATE_VERIFIED))
			return;
	}
	advise(a, "path %s stays unverified, as its probes go another way: give them its next hop and labels",
	       path->name);
}

static void check_signer(struct advice *a, const struct mp_object *obj, const struct mp_signer *signer)
{
	if (signer_trouble(signer))
		advise(a, "%s %s %s", mp_kind_names[obj->kind], mp_name(obj), signer_trouble(signer));
	else if (signer && signer->clock_skew > MPROT_MAX_CLOCK_SKEW)
		advise(a, "%s %s will refuse its peer once either end restarts, as their clocks are over 10s apart: set both",
		       mp_kind_names[obj->kind], mp_name(obj));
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

static void check_source(struct advice *a, const struct mp_trigger *trigger)
{
	struct mp_hop source = trigger->probe ? mp_probe_address(trigger) : mp_trigger_source(trigger);
	struct neighbour address;

	if (!mp_has_address(&source) || !stock_read_interfaces(a->stock))
		return;
	source.dev = "";
	address = neighbour_of(&source);
	if (!interfaces_have_address(&a->stock->interfaces, &address))
		advise(a, "trigger %s sends from %s, which is not this router's, so it may hear no answer",
		       trigger->name, mp_address_text(MP_BUF, &source));
}

static void check_clash(struct advice *a, const struct mp_trigger *trigger)
{
	if (trigger->clash)
		advise(a, "trigger %s: another program on this router, such as bfdd, sends BFD to %s too, and is being kept from it: remove that session",
		       trigger->name, mp_address_text(MP_BUF, trigger->hop));
}

/* An overloaded CPU has thousands of sessions, so the first speaks for all. */
static void check_overload(struct advice *a)
{
	const struct mp_trigger *first = NULL;
	unsigned int count = 0;

	mp_for_each_entry(entry, a->live, MPROT_KIND_TRIGGER) {
		const struct mp_trigger *trigger = &entry->obj->trigger;

		if (mp_trigger_is_slowed(trigger) && !count++)
			first = trigger;
	}
	if (first)
		advise(a, "CPU %u cannot keep up with BFD, so trigger %s has slowed from %s to %s (%u slowed in all): lengthen the intervals of its sessions, or have fewer",
		       first->bfd->cpu, first->name, mp_time_text(MP_BUF, first->interval),
		       mp_time_text(MP_BUF, first->bfd->slowed_to), count);
}

/* Control packets over UDP pass the same filter as a socket's would. */
static void check_reverse_path(struct advice *a, const struct mp_trigger *trigger)
{
	bool is_bfd = trigger->type == MPROT_TRIGGER_TYPE_BFD;
	const struct interface *dev;

	/* A FIS trigger fails only by what it hears. */
	if (uses_gach(trigger) || trigger->multihop || !trigger->hop || !trigger->hop->via4 ||
	    !(trigger->unsure || (is_bfd && trigger->failed)))
		return;
	dev = find_interface(a, trigger->hop->dev);
	if (dev && dev->rp_filter == RP_FILTER_STRICT)
		advise(a, "trigger %s hears nothing unless the route to %s leaves by %s: set net.ipv4.conf.%s.rp_filter=2",
		       trigger->name, mp_address_text(MP_BUF, trigger->hop), MP_SAFE(dev->name),
		       MP_SAFE(dev->name));
}

/* NULL for a local path. */
static const struct interface *device_beneath(struct advice *a, const char *path)
{
	const struct mp_object *obj = mp_config_object(a->live, MPROT_KIND_PATH, path);

	if (!obj || !obj->path.hop)
		return NULL;
	return interface_beneath(&a->stock->interfaces, find_interface(a, obj->path.hop->dev));
}

static void check_shared_device(struct advice *a, const struct mp_group *group)
{
	const struct interface *dev;

	if (group->paths.count < 2)
		return;
	dev = device_beneath(a, *group->paths.items);
	for (uint32_t i = 1; dev && i < group->paths.count; i++)
		if (device_beneath(a, group->paths.items[i]) != dev)
			return;
	if (dev)
		advise(a, "group %s would not survive the loss of %s, which all of its paths leave by",
		       group->name, MP_SAFE(dev->name));
}

static void check_daemons(struct advice *a)
{
	bool owners[UINT8_MAX + 1];
	struct mp_error why;

	owners_with_daemons(a->live, owners);
	for (size_t owner = 0; owner < ARRAY_SIZE(owners); owner++)
		if (owners[owner] && !daemon_is_at_work(a->live, owner, &why))
			advise(a, "%s", why.text);
}

/* There a label goes straight to its stock route, and no failure moves it. */
static void check_other_inputs(struct advice *a)
{
	if (!a->overlays || !has_ports(a) || !stock_read_interfaces(a->stock))
		return;
	mp_for_each(dev, &a->stock->interfaces.all)
		if (takes_unseen_labels(a->live, a->stock, dev))
			advise(a, "%s takes labelled packets that no binding sees: run \"mplsprot port add %s\"",
			       MP_SAFE(dev->name), MP_SAFE(dev->name));
}

void advice_on_state(struct advice *a)
{
	check_daemons(a);
	check_other_inputs(a);
	mp_for_each_entry(entry, a->live, MPROT_KIND_TRIGGER) {
		check_trigger_state(a, &entry->obj->trigger);
		check_signer(a, entry->obj, entry->obj->trigger.signer);
		check_source(a, &entry->obj->trigger);
		check_clash(a, &entry->obj->trigger);
		check_reverse_path(a, &entry->obj->trigger);
	}
	check_overload(a);
	mp_for_each_entry(entry, a->live, MPROT_KIND_PATH) {
		check_next_hop(a, entry->obj, entry->obj->path.hop);
		check_probes(a, &entry->obj->path);
	}
	mp_for_each_entry(entry, a->live, MPROT_KIND_GROUP) {
		check_psc_state(a, &entry->obj->group);
		check_signer(a, entry->obj, entry->obj->group.signer);
		check_shared_device(a, &entry->obj->group);
	}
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

/* A force or a lockout outranks a failure (RFC 6378, section 4.3.2), and so is obeyed. */
static void advise_after_command(struct mp_client *c, const char *name)
{
	const struct mp_object *group = NULL, *active = NULL;
	struct mp_config live = { 0 };

	if (!mp_fetch_one(c, &live, MPROT_KIND_GROUP, name))
		group = mp_config_object(&live, MPROT_KIND_GROUP, name);
	if (group && group->group.alarm) {
		mp_for_each(path, &group->group.paths)
			mp_fetch_one(c, &live, MPROT_KIND_PATH, *path);
		mp_for_each_entry(entry, &live, MPROT_KIND_PATH)
			mp_for_each(trigger, &entry->obj->path.triggers)
				mp_fetch_one(c, &live, MPROT_KIND_TRIGGER, *trigger);
		warnx("warning: group %s now loses its traffic on path %s: %s", name,
		      group->group.active, health_of_group(&live, &group->group, &live.arena));
	} else if (group && group->group.active &&
		   !mp_fetch_one(c, &live, MPROT_KIND_PATH, group->group.active)) {
		active = mp_config_object(&live, MPROT_KIND_PATH, group->group.active);
	}
	if (active && active->path.hop && active->path.hop->ip_only)
		warnx("warning: group %s now loses its labelled traffic on path %s: " CARRIES_NO_LABELS,
		      name, active->path.name, MP_SAFE(active->path.hop->dev));
	mp_config_free(&live);
}

static void check_tie(struct mp_client *c, uint32_t label)
{
	const struct mp_entry *entry = NULL;
	struct mp_config live = { 0 };
	struct mp_object obj;

	if (!mp_fetch_label(c, &live, label))
		entry = mp_config_label(&live, label);
	if (entry)
		mp_entry_read(entry, &obj, &live.arena);
	if (entry && obj.lsp.stale)
		warnx("warning: this binding does not apply until label %u has that route", label);
	mp_config_free(&live);
}

static void check_gone(struct mp_client *c, const struct mp_object *key)
{
	struct mp_config live = { 0 };

	if (!mp_fetch_one(c, &live, key->kind, mp_name(key)))
		warnx("warning: %s %s stays, as a program owns it too", mp_kind_names[key->kind],
		      MP_KEY_TEXT(key));
	mp_config_free(&live);
}

void advise_after_change(struct mp_client *c, enum mp_verb verb, const struct mp_object *obj)
{
	struct mp_config fetched = { 0 }, *live = &fetched;
	struct stock stock = { 0 };
	struct advice a;

	if (verb == MP_VERB_SET && obj->kind == MPROT_KIND_GROUP)
		advise_after_command(c, obj->group.name);
	if (verb == MP_VERB_DEL && mp_kinds[obj->kind].share)
		check_gone(c, obj);
	if (verb != MP_VERB_ADD && verb != MP_VERB_REPLACE)
		return;
	fetch_groups(c, live, verb, obj);
	advice_start(&a, live, &stock, say_on_stderr, MAX_WARNINGS);
	a.mtus.fetch_rest = cli_fetch_named;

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
		if (obj->lsp.route.count)
			check_tie(c, obj->lsp.label);
	}

	mp_for_each_entry(entry, live, MPROT_KIND_GROUP) {
		const struct mp_names *paths = &entry->obj->group.paths;

		if (obj->kind == MPROT_KIND_PATH && !mp_names_have(paths, obj->path.name))
			continue;
		mp_for_each(path, paths)
			mp_fetch_one(c, live, MPROT_KIND_PATH, *path);
		mtu_check_group(&a.mtus, entry);
	}
	advice_finish(&a);
	stock_free(&stock);
	mp_config_free(live);
}

static void advise_of_applied(const struct mp_config *applied, const struct mp_config *live)
{
	struct mp_arena arena = { 0 };
	struct stock stock = { 0 };
	struct mp_object obj;
	struct advice a;

	advice_start(&a, live, &stock, say_on_stderr, MAX_WARNINGS);
	mp_for_each(entry, &applied->samples) {
		mp_entry_read(*entry, &obj, &arena);
		advice_see_binding(&a, &obj.lsp);
		mp_arena_reuse(&arena);
	}
	advice_on_settings(&a);
	advice_finish(&a);
	stock_free(&stock);
	mp_arena_free(&arena);
}

void advise_after_apply(struct mp_client *c, const struct mp_config *applied,
			const struct mp_config *live)
{
	struct mp_config fetched = { 0 };
	int ret = 0;

	for (int kind = MPROT_KIND_PORT; kind < MP_KINDS && !ret && !live; kind++)
		ret = kind == MPROT_KIND_LSP ? 0 : mp_fetch_kind(c, &fetched, kind);
	if (!ret)
		advise_of_applied(applied, live ?: &fetched);
	mp_config_free(&fetched);
}
