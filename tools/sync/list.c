// SPDX-License-Identifier: GPL-2.0-only
#include <json.h>

#include "sync.h"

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
			    "its binding is missing or out of date: see whether mplsprot-sync runs, and its log" },
	[DEGRADED] = { "degraded", "its group has no path to spare: see \"mplsprot show\"" },
};

struct row {
	uint32_t label;
	enum verdict verdict;
	const char *group;
};

/* What is wanted protects nothing until the module has it, and a path in reserve. */
static struct row judge(const struct wanted *w, const struct outcome *outcome, struct mp_arena *arena)
{
	struct mp_entry key = { .kind = MPROT_KIND_LSP, .id = outcome->label };
	const struct mp_entry *have = mp_config_match(w->have, &key);
	struct row row = { outcome->label, outcome->verdict, NULL };
	const struct mp_object *group;
	struct mp_object lsp;

	if (row.verdict != PROTECTED && row.verdict != LINGERING)
		return row;
	if (!mp_entry_same(have, mp_config_match(&w->objects, &key))) {
		row.verdict = NOT_INSTALLED;
		return row;
	}

	mp_entry_read(have, &lsp, arena);
	row.group = lsp.lsp.branches.items->group;
	group = mp_config_object(w->have, MPROT_KIND_GROUP, row.group);
	if (row.verdict == PROTECTED && group && group->group.unprotected)
		row.verdict = DEGRADED;
	return row;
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
		add_string(obj, "text", verdicts[row->verdict].text);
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
		printf(": %s", verdicts[row->verdict].text);
	if (row->group)
		printf(" (group %s)", row->group);
	putchar('\n');
}

bool is_exposed(enum verdict verdict)
{
	return verdict != PROTECTED && verdict != ENDS_HERE && verdict != OPERATORS;
}

void list_labels(const struct wanted *w, bool all, bool json)
{
	uint32_t printed = 0, protected = 0, exposed = 0;
	struct mp_arena arena = { 0 };

	if (json)
		putchar('[');
	mp_for_each(outcome, &w->outcomes) {
		struct row row = judge(w, outcome, &arena);

		protected += row.verdict == PROTECTED;
		exposed += is_exposed(row.verdict);
		if (all || is_exposed(row.verdict))
			(json ? print_json : print_text)(&row, !printed++);
		mp_arena_reuse(&arena);
	}
	mp_arena_free(&arena);

	if (json)
		puts("]");
	else
		printf("%s" SUMMARY "\n", printed ? "\n" : "", protected, exposed);
}
