// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "daemon/log.h"
#include "gaps.h"
#include "host/health.h"
#include "host/mtu.h"
#include "host/obstacles.h"
#include "list.h"
#include "probes.h"
#include "text/values.h"

/* The keywords are JSON's, and stay. */
static const struct {
	const char *keyword, *text;
} verdicts[] = {
	[PROTECTED] = { "protected", "protected" },
	[ENDS_HERE] = { "local", "its route ends at this router" },
	[OPERATORS] = { "foreign", "it has a binding of another owner" },
	[NO_VIA] = { "no-address", "its route has a next hop without an IP address" },
	[BAD_LABELS] = { "bad-labels", "its route has a reserved label, or more than 16" },
	[TOO_MANY_HOPS] = { "too-many-hops", "its route has more than 15 next hops" },
	[NO_BYPASS] = { "no-bypass", "its neighbour has no bypass" },
	[FRR_UNREAD] = { "frr-unread", "the IGP's topology could not be read" },
	[NOT_IN_FRR] = { "not-in-frr", NULL },
	[NO_BACKUP] = { "no-backup", NULL },
	[NO_INTERFACE] = { "no-interface", "its backup starts on an interface that this router lacks" },
	[NAME_TAKEN] = { "name-taken", "another owner has the name of its path or group" },
	[LINGERING] = { "lingering", "it is on a backup that has been withdrawn" },
	[HELD] = { "held", "it stays on its backup while the neighbours converge" },
	[SETTLING] = { "settling", "its route has just changed, and the old one still catches what would loop" },
	[NOT_INSTALLED] = { "not-installed",
			    "its binding or a port is missing or out of date: see whether mplsprot-sync runs, and its log" },
	[DEGRADED] = { "degraded", NULL },
	[DEFEATED] = { "defeated", NULL },
};

struct finding {
	enum verdict verdict;
	const char *group;
	const char *cause;	/* and the remedy, where the verdict has no text */
	const struct mp_path *spare;	/* if it is probed */
};

struct judge {
	const struct wanted *wanted;
	struct coverer coverer;
	struct obstacles obstacles;
	struct mtus mtus;
	bool lacks_ports, without_file, unattended;
	struct mp_arena arena;
};

static bool lacks_ports(const struct wanted *w)
{
	mp_for_each_entry(entry, &w->shared.objects, MPROT_KIND_PORT)
		if (!mp_config_match(w->have, entry))
			return true;
	return false;
}

static bool is_installed(const struct judge *j, uint32_t label)
{
	return j->without_file || (!j->lacks_ports && wanted_is_installed(j->wanted, label));
}

/* With no file it is not known which backups there should be, but only which there are. */
static enum verdict verdict_without_file(enum verdict verdict, const struct mp_entry *have)
{
	if (verdict != PROTECTED && verdict != NO_BYPASS && verdict != LINGERING)
		return verdict;
	return have ? PROTECTED : NOT_INSTALLED;
}

static bool has_one_device(const struct mp_config *have, const struct mp_group *group)
{
	const char *dev = NULL;

	mp_for_each(name, &group->paths) {
		const struct mp_object *obj = mp_config_object(have, MPROT_KIND_PATH, *name);

		if (!obj || !obj->path.hop || (dev && strcmp(dev, obj->path.hop->dev)))
			return false;
		dev = obj->path.hop->dev;
	}
	return group->shared;
}

static bool is_unanswered(const struct mp_trigger *probe)
{
	return probe->change && probe->change->cause == MPROT_CAUSE_PROBE_UNANSWERED;
}

/* The probes of a bypass may merely have no route back. Those of our own backups are known to have one. */
static bool is_disproved(const struct mp_config *have, const struct mp_path *spare)
{
	const struct mp_object *probe = mp_config_object(have, MPROT_KIND_TRIGGER, spare->name);

	return probe && is_computed_name(spare->name) && is_unanswered(&probe->trigger);
}

/* What is wanted protects nothing until the module has it, a path in reserve, and a clear way. */
static struct finding judge(struct judge *j, uint32_t label, enum verdict verdict)
{
	const struct mp_entry *have = mp_config_label(j->wanted->have, label);
	struct finding found = { .verdict = verdict };
	const struct mp_object *group;
	struct mp_error why;
	struct mp_object lsp;

	if (j->without_file && route_of(&j->wanted->survey.routes, label))
		found.verdict = verdict_without_file(verdict, have);
	if (j->without_file && found.verdict == NOT_INSTALLED)
		found.cause = "it has no binding: to learn why, give the file with -c, or ask the running mplsprot-sync as root";
	if (found.verdict == SETTLING && j->unattended)
		found.verdict = NOT_INSTALLED;
	if (found.verdict != PROTECTED && found.verdict != LINGERING && found.verdict != HELD)
		return found;
	if (!is_installed(j, label))
		return (struct finding){ .verdict = NOT_INSTALLED };

	mp_entry_read(have, &lsp, &j->arena);
	found.group = lsp.lsp.branches.items->group;
	group = mp_config_object(j->wanted->have, MPROT_KIND_GROUP, found.group);
	mtu_see_branch(&j->mtus, &lsp.lsp, lsp.lsp.branches.items);
	if (found.verdict != PROTECTED || !group)
		return found;

	if (!label_has_a_port(&j->obstacles, label, MPROT_OWNER_SYNC, &why) ||
	    !branch_is_clear(&j->obstacles, &lsp.lsp, lsp.lsp.branches.items, &why)) {
		found.verdict = DEFEATED;
		found.cause = mp_copy_text(&j->arena, why.text);
		return found;
	}
	found.spare = probed_spare(j->wanted->have, &group->group);
	found.cause = health_of_group(j->wanted->have, &group->group, &j->arena);
	if (!found.cause && has_one_device(j->wanted->have, &group->group))
		found.cause = "all of its paths are on one device";
	if (!found.cause && found.spare && is_disproved(j->wanted->have, found.spare))
		found.cause = "no probe has come back by its backup";
	if (found.cause)
		found.verdict = DEGRADED;
	return found;
}

static bool survives_each_neighbour(struct judge *j, uint32_t label, const struct cover *cover)
{
	for (uint32_t i = 0; i < cover->primaries; i++) {
		bool avoided = false;

		for (const struct leg *leg = cover->legs; !avoided && leg < cover->legs + cover->primaries; leg++)
			avoided = repair_sibling_avoids(&j->coverer.repairer, label, &cover->legs[i].to,
							&(struct nexthop){ leg->to, leg->labels });
		if (!avoided)
			return false;
	}
	return true;
}

static bool ends_at_a_neighbour(struct judge *j, uint32_t label, const struct cover *cover)
{
	if (cover->primaries == 1)
		return cover->repair.ends_at_neighbour;
	for (const struct leg *leg = cover->legs; leg < cover->legs + cover->primaries; leg++)
		if (repair_label(&j->coverer.repairer, label,
				 &(struct nexthop){ leg->to, leg->labels }).ends_at_neighbour)
			return true;
	return false;
}

/* The round has kept none of this, as only a person needs it. */
static void add_topology(struct listing *l, struct judge *j, struct row *row,
			 const struct finding *found)
{
	bool spare_is_bypass = found->spare && !is_computed_name(found->spare->name);
	enum verdict verdict = found->verdict;
	const struct survey *s = &j->wanted->survey;
	const struct mpls_route *route = route_of(&s->routes, row->label);
	const struct prefix *fec = repair_prefix_of(&s->igp, row->label);
	struct explanation *gap;
	struct cover cover;
	bool can_outlive;

	if (fec)
		row->fec = mp_copy_text(&j->arena, PREFIX_TEXT(fec));
	if (!route || (verdict != PROTECTED && !is_exposed(verdict)))
		return;

	cover_route(&j->coverer, &cover, route);
	can_outlive = !ends_at_a_neighbour(j, row->label, &cover);
	l->node_protectable += can_outlive;
	if (verdict == PROTECTED) {
		bool node = can_outlive && ((cover.repair.protects == PROTECTS_NODE && !spare_is_bypass) ||
					    survives_each_neighbour(j, row->label, &cover));

		row->protects = node ? "node" : "link";
		l->node_protected += node;
	}
	if (verdict != NO_BACKUP && verdict != NOT_IN_FRR)
		return;
	gap = mp_alloc(&j->arena, sizeof(*gap));
	explain_gap(gap, &cover);
	row->gap = gap->keyword;
	row->text = gap->text.text;
	row->fix = *gap->fix.text ? gap->fix.text : NULL;
}

static void list_label(struct listing *l, struct judge *j, uint32_t label, enum verdict verdict)
{
	struct finding found = judge(j, label, verdict);
	struct row row = { .label = label, .group = found.group };

	if (found.verdict != PROTECTED) {
		row.reason = verdicts[found.verdict].keyword;
		row.text = found.cause ?: verdicts[found.verdict].text;
	}
	if (j->wanted->survey.igp_known)
		add_topology(l, j, &row, &found);
	if (found.spare && found.spare->probe < PROBE_STATES) {
		row.spare = mp_probe_state_names[found.spare->probe];
		l->spares[found.spare->probe]++;
	}
	l->protected += found.verdict == PROTECTED;
	l->exposed += is_exposed(found.verdict);
	if (l->all || is_exposed(found.verdict)) {
		l->row(l, &row);
		l->rows++;
	}
	mp_arena_reuse(&j->arena);
}

static void warn_of_unmet_settings(const struct wanted *w,
				   void (*warn)(void *ctx, const char *text), void *ctx)
{
	struct mp_error warning;

	/* Such a line matches no route, so its labels seem to have no bypass. */
	mp_for_each(n, &w->survey.settings.neighbours) {
		if (interface_named(&w->survey.interfaces, n->is.dev))
			continue;
		mp_fail(&warning, "line %u of the file names device %s, which does not exist", n->line,
			MP_SAFE(n->dev));
		warn(ctx, warning.text);
	}
	mp_for_each(name, &w->shared.overruled) {
		mp_fail(&warning, "trigger %s has another owner, whose interval, multiplier and auth hold, and not the file's",
			*name);
		warn(ctx, warning.text);
	}
}

static void log_warning(void *ctx __always_unused, const char *text)
{
	mp_log(LOG_WARNING, "%s", text);
}

void log_unmet_settings(const struct wanted *w)
{
	warn_of_unmet_settings(w, log_warning, NULL);
}

void log_unprobed(const struct wanted *w, uint64_t *told)
{
	uint64_t hash = MP_HASH_SEED;

	mp_for_each(text, &w->shared.unprobed)
		hash = mp_hash(hash, *text, strlen(*text));
	if (hash != *told)
		mp_for_each(text, &w->shared.unprobed)
			log_warning(NULL, *text);
	*told = hash;
}

/* The rows do not show a bypass that is in use, has no labels, or is behind another backup. */
static void warn_of_probe(struct listing *l, const struct mp_trigger *trigger)
{
	bool computed = is_computed_name(trigger->name);
	const char *what = computed ? "backup" : "bypass";
	const char *whose = computed ? "far end's" : "neighbour's";
	struct mp_hop from = mp_probe_address(trigger);
	struct mp_error warning;

	if (trigger->failed)
		mp_fail(&warning, "%s %s has failed, as its probes have stopped coming back: check its labels, and the %s route to %s",
			what, trigger->name, whose, mp_address_text(MP_BUF, &from));
	else if (is_unanswered(trigger))
		mp_fail(&warning, "%s %s is unverified, as no probe has come back: check its labels, the %s route to %s, filters on UDP port 8503, and net.mpls.conf.lo.input where a router pops its own label",
			what, trigger->name, whose, mp_address_text(MP_BUF, &from));
	else
		return;
	l->warn(l, warning.text);
}

static void warn_of_probes(struct listing *l, const struct wanted *w)
{
	mp_for_each(text, &w->shared.unprobed)
		l->warn(l, *text);
	mp_for_each_entry(entry, w->have, MPROT_KIND_TRIGGER)
		if (entry->owner == MPROT_OWNER_SYNC && is_probe(entry))
			warn_of_probe(l, &entry->obj->trigger);
}

static void warn_of_ip_routes(struct listing *l, const struct wanted *w)
{
	struct mp_error warning;

	if (w->survey.settings.ingress && !module_has(w->have, MP_INGRESS_REVISION))
		l->warn(l, "IP routes are not protected, as the module that is loaded is too old: reload it, or reboot");
	mp_for_each_entry(entry, &w->shared.objects, MPROT_KIND_INGRESS) {
		if (mp_config_match(w->have, entry))
			continue;
		mp_fail(&warning, "some IP routes are not protected, as ingress %s is missing: see whether mplsprot-sync runs, and its log",
			mp_name(entry->obj));
		return l->warn(l, warning.text);
	}
}

static void warn_of_drains(struct listing *l, const struct drains *drains)
{
	struct mp_error warning;

	mp_for_each(drain, &drains->all) {
		mp_fail(&warning, "%s %s is drained", drain_kinds[drain->kind], MP_SAFE(drain->name));
		l->warn(l, warning.text);
	}
}

void list_labels(struct listing *l, const struct wanted *w)
{
	struct judge j = { .wanted = w, .lacks_ports = lacks_ports(w), .without_file = l->without_file };
	const struct survey *s = &w->survey;
	const struct outcome *outcome;
	struct mp_error why;
	/* It borrows what the survey has read. */
	struct stock stock = {
		.routes = s->routes, .routes_tried = true, .routes_read = true,
		.interfaces = s->interfaces, .interfaces_tried = true, .interfaces_read = true,
	};

	j.unattended = !daemon_is_at_work(w->have, MPROT_OWNER_SYNC, &why);
	if (j.unattended)
		l->warn(l, why.text);
	warn_of_unmet_settings(w, l->warn, l);
	warn_of_drains(l, &s->drains);
	coverer_prepare(&j.coverer, s, w->coverer.can_share, false);
	obstacles_start(&j.obstacles, w->have, &stock);
	j.mtus = (struct mtus){ .live = w->have, .stock = &stock, .warn = l->warn, .ctx = l };

	for (uint32_t label = 0; (outcome = wanted_outcome_from(w, &label)); label++)
		if (outcome->verdict != BRIDGED)
			list_label(l, &j, label, outcome->verdict);
	mp_arena_free(&j.arena);
	coverer_reset(&j.coverer);
	obstacles_free(&j.obstacles);
	l->end(l);

	warn_of_ip_routes(l, w);
	warn_of_probes(l, w);
	mp_for_each(text, &w->shared.offloads.warnings)
		l->warn(l, *text);
	mp_for_each_entry(entry, w->have, MPROT_KIND_GROUP)
		if (entry->owner == MPROT_OWNER_SYNC)
			mtu_check_group(&j.mtus, entry);
	mtus_free(&j.mtus);
}
