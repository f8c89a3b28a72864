// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "host/health.h"
#include "text/values.h"
#include "triggers/trigger.h"

/* In microseconds. A daemon sends a heartbeat every second. */
#define MAX_SILENCE	5000000
#define SECOND		1000000

const struct mp_trigger *trigger_named(const struct mp_config *live, const char *name)
{
	const struct mp_object *obj = mp_config_object(live, MPROT_KIND_TRIGGER, name);

	return obj ? &obj->trigger : NULL;
}

static void explain_failure(FILE *to, const struct mp_config *live, const struct mp_path *path)
{
	const char *separator = " (";

	fprintf(to, "path %s %s", path->name, path->failed ? "has failed" : "is degraded");
	if (path->hop && path->hop->link != MPROT_LINK_STATE_UP) {
		fprintf(to, " (%s: %s", MP_SAFE(path->hop->dev),
			mp_enum_name(mp_link_names, path->hop->link));
		separator = ", ";
	} else if (path->hop && path->hop->ip_only && path->hop->push.count) {
		fprintf(to, " (" CARRIES_NO_LABELS, MP_SAFE(path->hop->dev));
		separator = ", ";
	} else if (path->hop && !path->hop->resolved) {
		fprintf(to, " (next hop %s is not resolved", mp_address_text(MP_BUF, path->hop));
		separator = ", ";
	}
	mp_for_each(name, &path->triggers) {
		const struct mp_trigger *trigger = trigger_named(live, *name);

		if (!trigger || !trigger->failed)
			continue;
		fprintf(to, "%strigger %s", separator, *name);
		if (trigger->change)
			fprintf(to, ": %s", mp_enum_name(mp_cause_names, trigger->change->cause));
		separator = ", ";
	}
	if (*separator == ',')
		fputc(')', to);
}

static bool is_held_by_another(const struct mp_path *path, const struct mp_group *group)
{
	return path->holder && strcmp(path->holder, group->name);
}

static const char *unheard_session(const struct mp_config *live, const struct mp_path *path)
{
	mp_for_each(name, &path->triggers) {
		const struct mp_trigger *trigger = trigger_named(live, *name);

		if (trigger && trigger->type == MPROT_TRIGGER_TYPE_BFD && trigger->unsure)
			return *name;
	}
	return NULL;
}

/* Whether what fails @trigger takes @path down too. */
static bool is_hit_by(const struct mp_path *path, const struct mp_trigger *trigger)
{
	return mp_names_have(&path->triggers, trigger->name) ||
	       (path->hop && mp_trigger_type(trigger)->watches(trigger, path->hop));
}

/* Whether every failure that @active is watched for would be one of @spare as well. */
static bool shares_fate(const struct mp_config *live, const struct mp_path *active,
			const struct mp_path *spare)
{
	bool watched = false;

	mp_for_each(name, &active->triggers) {
		const struct mp_trigger *trigger = trigger_named(live, *name);

		if (trigger && trigger->type == MPROT_TRIGGER_TYPE_CLAIM)
			continue;
		if (!trigger || !is_hit_by(spare, trigger))
			return false;
		watched = true;
	}
	return watched || (active->hop && spare->hop && !strcmp(active->hop->dev, spare->hop->dev));
}

/*
 * Says why @group could not use a path, or returns false if it could. Whether it
 * could preempt a backup's holder is for the module to say.
 */
static bool explain_path(FILE *to, const struct mp_config *live, const struct mp_group *group,
			 uint32_t index)
{
	const char *name = group->paths.items[index];
	const struct mp_entry *entry = mp_config_find(live, MPROT_KIND_PATH, name);
	const struct mp_object *active = mp_config_object(live, MPROT_KIND_PATH, group->active ?: "");
	const struct mp_path *path = entry ? &entry->obj->path : NULL;
	const char *unheard = path && index ? unheard_session(live, path) : NULL;

	if (!path)
		fprintf(to, "path %s is being changed", name);
	else if (path->failed || path->degraded)
		explain_failure(to, live, path);
	else if (path->drained)
		fprintf(to, "path %s is drained", name);
	else if (MP_HAS(path, MPROT_A_PATH_DAMPED))
		fprintf(to, "path %s is damped after its failure, for %s more", name,
			mp_time_text(MP_BUF, roundup(path->damped, path->damped > SECOND ? SECOND : 1)));
	else if (path->hop && !path->hop->resolved)
		fprintf(to, "path %s is not ready (next hop %s is not resolved)", name,
			mp_address_text(MP_BUF, path->hop));
	else if (unheard)
		fprintf(to, "path %s is not ready (trigger %s has not heard its peer yet)", name, unheard);
	else if (index && path->hop && path->hop->ip_only)
		fprintf(to, "path %s takes only plain IP (" CARRIES_NO_LABELS ")", name,
			MP_SAFE(path->hop->dev));
	else if (is_held_by_another(path, group) && (group->unprotected || group->alarm || !index))
		fprintf(to, "path %s is taken by %s", name, path->holder);
	else if (!group->alarm && active && shares_fate(live, &active->path, path))
		fprintf(to, "path %s would fail whenever %s does: it needs a link and triggers of its own",
			name, group->active);
	else
		return false;
	return true;
}

/* A group whose only path is another group's backup, and has been taken by that group. */
static bool is_preempted(const struct mp_config *live, const struct mp_group *group)
{
	const struct mp_object *obj = NULL;

	if (group->paths.count == 1)
		obj = mp_config_object(live, MPROT_KIND_PATH, group->paths.items[0]);
	return obj && is_held_by_another(&obj->path, group);
}

/* A replay is left out: the sender's own messages may be rare, and anybody can repeat one. */
const char *signer_trouble(const struct mp_signer *signer)
{
	if (!signer || !MP_HAS(signer, MPROT_A_SIGNER_REFUSAL) || signer->refusal == MPROT_DROP_REPLAY)
		return NULL;
	if (signer->refusal == MPROT_DROP_CLOCK_SKEW)
		return "refuses what it hears, as the sender's clock is over 10s from this router's: set both";
	return "refuses what it hears, which is not signed with its key: compare \"auth\", \"key-id\" and the keys at both ends";
}

/* Without a BFD peer on a path in use, a cut that leaves the carrier up would go unseen. */
static bool explain_unwatched(FILE *to, const struct mp_config *live, const char *path_name)
{
	const struct mp_object *path = mp_config_object(live, MPROT_KIND_PATH, path_name);

	if (!path)
		return false;
	mp_for_each(name, &path->path.triggers) {
		const struct mp_trigger *trigger = trigger_named(live, *name);

		if (trigger && signer_trouble(trigger->signer)) {
			fprintf(to, "trigger %s %s", *name, signer_trouble(trigger->signer));
			return true;
		}
		if (!trigger || trigger->type != MPROT_TRIGGER_TYPE_BFD ||
		    (!trigger->unmonitored && !trigger->unsure))
			continue;
		fprintf(to, "trigger %s %s, so a silent cut would go unseen: start its BFD peer", *name,
			trigger->unmonitored ? "is unmonitored" : "has not heard its peer yet");
		return true;
	}
	return false;
}

static bool explain_group(FILE *to, const struct mp_config *live, const struct mp_group *group)
{
	const char *separator = "";

	if (is_preempted(live, group) && !group->alarm)
		return explain_path(to, live, group, 0);
	if (group->paths.count < 2)
		fputs("it has no backup", to);
	else if (group->state == MPROT_GROUP_STATE_LOCKOUT)
		fprintf(to, "locked out until \"mplsprot group set %s clear\"", group->name);
	else if (group->state == MPROT_GROUP_STATE_FORCED)
		fprintf(to, "forced until \"mplsprot group set %s clear\"", group->name);
	if (ftell(to) && !group->alarm)
		return true;
	if (ftell(to))
		separator = "; ";

	for (uint32_t i = 0; i < group->paths.count; i++) {
		bool active = group->active && !strcmp(group->active, group->paths.items[i]);
		long before = ftell(to);

		if (active && !group->alarm)
			continue;
		fputs(separator, to);
		if (explain_path(to, live, group, i))
			separator = "; ";
		else if (group->alarm)
			fseek(to, before, SEEK_SET);
		else
			return false;
	}
	return true;
}

const char *health_of_group(const struct mp_config *live, const struct mp_group *group,
			    struct mp_arena *arena)
{
	const char *reason = NULL;
	char *text = NULL;
	size_t len;
	FILE *to = mp_need(open_memstream(&text, &len));
	bool unprotected = explain_group(to, live, group);

	if (!unprotected) {
		rewind(to);
		mp_for_each(name, &group->paths)
			if (!unprotected && mp_group_uses(group, *name))
				unprotected = explain_unwatched(to, live, *name);
	}
	fputc('\0', to);
	fclose(to);
	if (unprotected)
		reason = mp_copy(arena, text, len);
	free(text);
	return reason;
}

/* Of a group's paths but the active one: a bit each. */
struct spares {
	uint32_t usable, ready, ip_only, verified, unverified, degraded, lost_probes;
};

static struct spares sort_spares(const struct mp_config *live, const struct mp_group *group)
{
	struct spares s = { 0 };

	for (uint32_t i = 0; i < MIN(group->paths.count, MPROT_MAX_PATHS); i++) {
		const struct mp_object *obj = mp_config_object(live, MPROT_KIND_PATH, group->paths.items[i]);
		const struct mp_path *path = obj ? &obj->path : NULL;

		if (!path || !strcmp(path->name, group->active ?: ""))
			continue;
		s.usable |= !path->failed << i;
		s.ready |= ((!path->hop || path->hop->resolved) && !(i && unheard_session(live, path))) << i;
		s.ip_only |= (i && path->hop && path->hop->ip_only) << i;
		s.verified |= mp_path_is(path, MPROT_PROBE_STATE_VERIFIED) << i;
		s.unverified |= mp_path_is(path, MPROT_PROBE_STATE_UNVERIFIED) << i;
		s.degraded |= (path->degraded || path->drained || MP_HAS(path, MPROT_A_PATH_DAMPED)) << i;
		s.lost_probes |= mp_path_is(path, MPROT_PROBE_STATE_FAILED) << i;
	}
	return s;
}

/* This ranks them as the module's selector does, and a unit test compares the two. */
const struct mp_path *probed_spare(const struct mp_config *live, const struct mp_group *group)
{
	struct spares s = sort_spares(live, group);
	uint32_t best = s.usable, promising = s.ready & ~s.ip_only;
	const struct mp_path *path;

	if (best & promising & s.verified)
		best &= ~s.unverified;
	if (best & promising & ~s.degraded & ~s.unverified)
		best &= ~s.degraded;
	best = best & promising ?: best & s.ready ?: best ?: s.lost_probes;
	if (!best)
		return NULL;

	path = &mp_config_object(live, MPROT_KIND_PATH, group->paths.items[__builtin_ctz(best)])->path;
	return MP_HAS(path, MPROT_A_PATH_PROBE) ? path : NULL;
}

/* NULL if the module is too old to know of daemons. */
static const struct mp_net *net_of(const struct mp_config *live)
{
	const struct mp_object *obj = mp_config_object(live, MPROT_KIND_NET, "");

	return obj && MP_HAS(&obj->net, MPROT_A_NET_REVISION) ? &obj->net : NULL;
}

static void mark_owners(const struct mp_entry *entry, bool owns[UINT8_MAX + 1])
{
	struct mp_bytes several = mp_several_owners(entry->obj);

	owns[entry->owner] = true;
	mp_for_each(owner, &several)
		owns[*owner] = true;
}

/* An owner other than ours counts only if it has sent a heartbeat: it may be a script. */
void owners_with_daemons(const struct mp_config *live, bool owners[UINT8_MAX + 1])
{
	const struct mp_net *net = net_of(live);
	bool owns[UINT8_MAX + 1] = { 0 };

	memset(owners, 0, sizeof(owns));
	if (!net)
		return;
	for (int kind = MPROT_KIND_PORT; kind < MP_KINDS; kind++)
		mp_for_each(entry, &live->named[kind])
			mark_owners(*entry, owns);

	owners[MPROT_OWNER_SYNC] = owns[MPROT_OWNER_SYNC];
	mp_for_each(daemon, &net->daemons)
		owners[daemon->owner] = daemon->running || owns[daemon->owner];
}

bool daemon_is_at_work(const struct mp_config *live, uint8_t owner, struct mp_error *why)
{
	const struct mp_net *net = net_of(live);
	struct mp_error name;

	if (!net)
		return true;
	if (mp_owner_name(owner))
		mp_fail(&name, "mplsprot-%s", mp_owner_name(owner));
	else
		mp_fail(&name, "the daemon of owner %u", owner);

	mp_for_each(daemon, &net->daemons)
		if (daemon->owner == owner && daemon->running)
			return daemon->silence < MAX_SILENCE ||
			       mp_fail(why, "%.40s has not been heard for %s: it is stopped, or far behind",
				       name.text,
				       mp_time_text(MP_BUF, daemon->silence / SECOND * SECOND));
	return mp_fail(why, "%.40s is not running, so nothing follows changes of route", name.text);
}
