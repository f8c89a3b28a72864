// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <json.h>

#include "host/health.h"
#include "host/mtu.h"
#include "host/obstacles.h"
#include "sync.h"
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
	[FRR_UNREAD] = { "frr-unread", "FRR's table could not be read" },
	[NOT_IN_FRR] = { "not-in-frr", "FRR's table does not have this route" },
	[NO_BACKUP] = { "no-backup", "FRR has no backup for it, and its neighbour no bypass" },
	[NO_INTERFACE] = { "no-interface", "no single interface leads to FRR's backup" },
	[BAD_BACKUP] = { "bad-backup", "FRR's backup has no address, or labels that cannot be sent" },
	[NAME_TAKEN] = { "name-taken", "another owner has the name of its path or group" },
	[LINGERING] = { "lingering", "it is on a backup that has been withdrawn" },
	[NOT_INSTALLED] = { "not-installed",
			    "its binding or a port is missing or out of date: see whether mplsprot-sync runs, and its log" },
	[DEGRADED] = { "degraded", NULL },
	[DEFEATED] = { "defeated", NULL },
};

struct row {
	uint32_t label;
	enum verdict verdict;
	const char *group;
	const char *cause;	/* and the remedy, where the verdict has no text */
};

struct judge {
	const struct wanted *wanted;
	struct obstacles obstacles;
	struct mtus mtus;
	bool lacks_ports;
	struct mp_arena arena;
};

static bool lacks_ports(const struct wanted *w)
{
	mp_for_each_entry(entry, &w->objects, MPROT_KIND_PORT)
		if (!mp_config_match(w->have, entry))
			return true;
	return false;
}

/* What is wanted protects nothing until the module has it, a path in reserve, and a clear way. */
static struct row judge(struct judge *j, const struct outcome *outcome)
{
	const struct mp_entry *have = mp_config_label(j->wanted->have, outcome->label);
	struct row row = { .label = outcome->label, .verdict = outcome->verdict };
	const struct mp_object *group;
	struct mp_error why;
	struct mp_object lsp;

	if (row.verdict != PROTECTED && row.verdict != LINGERING)
		return row;
	if (j->lacks_ports ||
	    !mp_entry_same(have, mp_config_label(&j->wanted->objects, outcome->label))) {
		row.verdict = NOT_INSTALLED;
		return row;
	}

	mp_entry_read(have, &lsp, &j->arena);
	row.group = lsp.lsp.branches.items->group;
	group = mp_config_object(j->wanted->have, MPROT_KIND_GROUP, row.group);
	mtu_see_branch(&j->mtus, &lsp.lsp, lsp.lsp.branches.items);
	if (row.verdict != PROTECTED || !group)
		return row;

	if (!label_has_a_port(&j->obstacles, row.label, MPROT_OWNER_SYNC, &why) ||
	    !branch_is_clear(&j->obstacles, &lsp.lsp, lsp.lsp.branches.items, &why)) {
		row.verdict = DEFEATED;
		row.cause = mp_copy_text(&j->arena, why.text);
		return row;
	}
	row.cause = health_of_group(j->wanted->have, &group->group, &j->arena);
	if (row.cause)
		row.verdict = DEGRADED;
	return row;
}

static const char *text_of(const struct row *row)
{
	return row->cause ?: verdicts[row->verdict].text;
}

static void add_string(json_object *obj, const char *key, const char *text)
{
	if (text)
		json_object_object_add(obj, key, json_object_new_string(text));
}

static void print_json(const struct row *row, bool first)
{
	json_object *obj = mp_need(json_object_new_object());

	json_object_object_add(obj, "label", json_object_new_int(row->label));
	json_object_object_add(obj, "protected", json_object_new_boolean(row->verdict == PROTECTED));
	add_string(obj, "group", row->group);
	if (row->verdict != PROTECTED) {
		add_string(obj, "reason", verdicts[row->verdict].keyword);
		add_string(obj, "text", text_of(row));
	}
	printf("%s%s", first ? "" : ",\n",
	       json_object_to_json_string_ext(obj, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(obj);
}

static void print_text(const struct row *row, bool first)
{
	if (first)
		puts("  LABEL  STATE");
	printf("%7u  %s", row->label, verdicts[row->verdict].keyword);
	if (row->verdict != PROTECTED)
		printf(": %s", text_of(row));
	if (row->group)
		printf(" (group %s)", row->group);
	putchar('\n');
}

bool is_exposed(enum verdict verdict)
{
	return verdict != PROTECTED && verdict != ENDS_HERE && verdict != OPERATORS;
}

static void warn_of_mtu(void *unused __attribute__((unused)), const char *text)
{
	warnx("warning: %s", text);
}

/* Such a line matches no route, so its labels seem to have no bypass. */
static void warn_of_missing_devices(const struct survey *s)
{
	mp_for_each(n, &s->settings.neighbours)
		if (!interface_named(&s->interfaces, n->is.dev))
			warnx("warning: line %u of the file names device %s, which does not exist",
			      n->line, MP_SAFE(n->dev));
}

void list_labels(const struct wanted *w, const struct survey *s, bool all, bool json)
{
	struct judge j = { .wanted = w, .lacks_ports = lacks_ports(w) };
	uint32_t printed = 0, protected = 0, exposed = 0;
	struct mp_error why;
	/* It borrows what the survey has read. */
	struct stock stock = {
		.routes = s->routes, .routes_tried = true, .routes_read = true,
		.interfaces = s->interfaces, .interfaces_tried = true, .interfaces_read = true,
	};

	if (!daemon_is_at_work(w->have, MPROT_OWNER_SYNC, &why))
		warnx("warning: %s", why.text);
	warn_of_missing_devices(s);
	obstacles_start(&j.obstacles, w->have, &stock);
	j.mtus = (struct mtus){ .live = w->have, .stock = &stock, .warn = warn_of_mtu };

	if (json)
		putchar('[');
	mp_for_each(outcome, &w->outcomes) {
		struct row row = judge(&j, outcome);

		protected += row.verdict == PROTECTED;
		exposed += is_exposed(row.verdict);
		if (all || is_exposed(row.verdict))
			(json ? print_json : print_text)(&row, !printed++);
		mp_arena_reuse(&j.arena);
	}
	mp_arena_free(&j.arena);
	obstacles_free(&j.obstacles);

	if (json)
		puts("]");
	else
		printf("%slabels: %u protected, %u not\n", printed ? "\n" : "", protected, exposed);

	fflush(stdout);
	mp_for_each_entry(entry, w->have, MPROT_KIND_GROUP)
		if (entry->owner == MPROT_OWNER_SYNC)
			mtu_check_group(&j.mtus, entry);
	mtus_free(&j.mtus);
}
