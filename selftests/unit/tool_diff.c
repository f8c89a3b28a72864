// SPDX-License-Identifier: GPL-2.0-only
/* The planner of "apply", judged by what the configuration is after each step. */
#include "config/diff.h"
#include "grammar/format.h"
#include "tool.h"

#define PATHS	"path add a local\npath add b local\npath add c local\n"
#define SESSION	" bfd dev a via 192.0.2.1 push 16 in 17"

static void check_plan(const char *from, const char *to, const char *steps)
{
	struct mp_config have = { 0 }, want = { 0 };
	struct mp_arena arena = { 0 };
	struct mp_diff diff = { 0 };
	static char text[2048];
	struct mp_error err;
	FILE *file = fmemopen(text, sizeof(text), "w");

	load(&want, to);
	load(&have, from);
	CHECK(mp_diff_make(&diff, &have, &want, &err));
	text[0] = '\0';
	mp_for_each(step, &diff.steps) {
		struct mp_object obj;

		mp_entry_read(step->to ?: step->from, &obj, &arena);
		fprintf(file, "%c%s", !step->to ? '-' : step->from ? '=' : '+', MP_KEY_TEXT(&obj));
		if (step->to)
			mp_format_settings(file, &obj, false);
		fputs("; ", file);
	}
	fclose(file);
	mp_diff_free(&diff);
	mp_arena_free(&arena);
	mp_config_free(&have);
	mp_config_free(&want);
	CHECK_STR(text, steps);
}

TEST(only_what_differs_changes)
{
	check_plan(PATHS "group add g working a\nlsp add 16 group g pop\nlsp add 17 group g pop",
		   "lsp add 17 group g drop\nlsp add 16 group g pop\n"
		   "group add g working a wtr 5min\n" PATHS, "=17 group g drop; ");
}

TEST(make_comes_before_break)
{
	check_plan("path add a local\ngroup add g working a\nlsp add 16 group g pop",
		   "path add b local\ngroup add h working b\nlsp add 16 group h pop",
		   "+b local; +h working b; =16 group h pop; -g; -a; ");
}

TEST(a_binding_bridges_its_groups_change_of_path)
{
	check_plan(PATHS "group add g working a backup b\nlsp add 16 group g as 20 on b as 30",
		   PATHS "group add g working c backup b\nlsp add 16 group g as 40 on b as 30",
		   "=16 group g as 40 on b as 30 on a as 20; =g working c backup b; "
		   "=16 group g as 40 on b as 30; ");
}

TEST(branches_into_one_group_are_bridged_apart)
{
	check_plan(PATHS "group add g working a\nlsp add 16 group g as 20 group g as 21",
		   PATHS "group add g working b\nlsp add 16 group g as 30 group g as 31",
		   "=16 group g as 30 on a as 20 group g as 31 on a as 21; =g working b; "
		   "=16 group g as 30 group g as 31; ");
}

TEST(no_label_goes_to_a_neighbour_that_it_is_not_for)
{
	check_plan(PATHS "group add g working a\nlsp add 16 group g as 20",
		   PATHS "group add g working b\nlsp add 17 group g as 30",
		   "=16 group g as 20 on b drop; =g working b; +17 group g as 30; -16; ");
}

TEST(a_new_paths_end_comes_before_it_is_selected)
{
	check_plan(PATHS "group add g working a\nlsp add 16 from g a group g pop",
		   PATHS "group add g working b\nlsp add 17 from g b group g pop",
		   "+17 from g b group g pop on a drop; =16 from g a group g pop on b drop; "
		   "=g working b; =17 from g b group g pop; -16; ");
}

TEST(a_psc_label_passes_to_another_group)
{
	check_plan(PATHS "path add d dev a via ::1\ngroup add g working a backup d psc in 16",
		   PATHS "path add d dev a via ::1\ngroup add h working a backup d psc in 16",
		   "=g working a backup d; +h working a backup d psc in 16; -g; ");
}

TEST(a_session_passes_to_another_name)
{
	check_plan(PATHS "trigger add old" SESSION "\ngroup add g working a announce old",
		   PATHS "trigger add new" SESSION "\ngroup add g working a announce new",
		   "=g working a; =old manual; +new" SESSION "; =g working a announce new; -old; ");
}

#define FAR	" bfd dev lo via 192.0.2.1 udp"

TEST(a_session_from_any_address_gives_way_to_one_from_a_given_one)
{
	check_plan("trigger add old" FAR " multihop", "trigger add new" FAR " src 192.0.2.2 multihop",
		   "=old manual; +new" FAR " src 192.0.2.2 multihop; -old; ");
}

/* Stands for the module: the entries that it holds. */
struct router {
	const struct mp_entry *entries[64];
	unsigned int count;
};

static void take_step(struct router *r, const struct mp_step *step)
{
	unsigned int i = 0;

	CHECK(!mp_entry_same(step->from, step->to));
	while (i < r->count && !(step->from && r->entries[i]->kind == step->from->kind &&
				 mp_entry_same(r->entries[i], step->from)))
		i++;
	CHECK_MSG(!step->from || i < r->count, "a step starts from what is not there");
	if (!step->from)
		r->count++;
	r->entries[i] = step->to ?: r->entries[--r->count];
}

static void read_router(const struct router *r, struct mp_config *cfg)
{
	struct mp_arena arena = { 0 };
	struct mp_object obj;
	struct mp_error err;

	for (unsigned int i = 0; i < r->count; i++) {
		mp_entry_read(r->entries[i], &obj, &arena);
		CHECK_MSG(mp_config_add(cfg, &obj, 0, &err), "%s", err.text);
	}
	mp_arena_free(&arena);
}

static bool same_action(const struct mp_action *a, const struct mp_action *b)
{
	return a->has == b->has && a->type == b->type && a->inner_swap == b->inner_swap &&
	       a->inner_push == b->inner_push && a->inner_map.count == b->inner_map.count &&
	       !strcmp(mp_labels_text(MP_BUF, &a->labels), mp_labels_text(MP_BUF, &b->labels));
}

static struct mp_lsp binding_in(const struct mp_config *cfg, const struct mp_entry *key,
				struct mp_arena *arena)
{
	const struct mp_entry *entry = mp_config_match(cfg, key);
	struct mp_object obj = { 0 };

	if (entry)
		mp_entry_read(entry, &obj, arena);
	return obj.lsp;
}

static bool asked_for(const struct mp_config *cfg, const struct mp_lsp *lsp,
		      const struct mp_branch *now, const char *path)
{
	const struct mp_object *group = mp_config_object(cfg, MPROT_KIND_GROUP, now->group);
	const struct mp_branch *branch = mp_branch_of(lsp, now->group, 0);

	return branch && mp_names_have(&group->group.paths, path) &&
	       same_action(mp_action_on(branch, path), mp_action_on(now, path));
}

static bool joins_a_group(const struct mp_lsp *old, const struct mp_lsp *new)
{
	mp_for_each(branch, &new->branches)
		if (!mp_branch_of(old, branch->group, 0))
			return true;
	return false;
}

/* On each path it does what one of the two files says. Only one that moves or goes may drop. */
static void check_binding(const struct mp_config *now, const struct mp_config *have,
			  const struct mp_config *want, const struct mp_entry *entry)
{
	struct mp_arena arena = { 0 };
	struct mp_lsp lsp = binding_in(now, entry, &arena);
	struct mp_lsp old = binding_in(have, entry, &arena), new = binding_in(want, entry, &arena);
	bool may_drop = !new.branches.count || joins_a_group(&old, &new);

	mp_for_each(branch, &lsp.branches) {
		const struct mp_object *obj;

		obj = mp_config_object(now, MPROT_KIND_GROUP, branch->group);
		mp_for_each(path, &obj->group.paths) {
			bool drops = mp_action_on(branch, *path)->type == MPROT_ACTION_TYPE_DROP;

			CHECK_MSG((drops && may_drop) || asked_for(have, &old, branch, *path) ||
				  asked_for(want, &new, branch, *path),
				  "binding %u is wrong on %s of %s", entry->id, *path, branch->group);
		}
	}
	mp_arena_free(&arena);
}

static void check_router(const struct router *r, const struct mp_config *have,
			 const struct mp_config *want)
{
	struct mp_config now = { 0 }, valid = { 0 };
	const char *errors;
	char *text;

	read_router(r, &now);
	text = saved(&now);
	errors = load_bytes(&valid, text, strlen(text));

	/* The module lets a binding come from a path that its group is about to get or lose. */
	for (const char *line = errors; *line; line = strchr(line, '\n') + 1)
		CHECK_MSG(memmem(line, strcspn(line, "\n"), "is not in group", 15), "%s in:\n%s",
			  errors, text);

	mp_for_each_entry(entry, &now, MPROT_KIND_LSP)
		check_binding(&now, have, want, entry);
	/* What both files have stays throughout, but for an ingress that changes. */
	for (int kind = 0; kind < MP_KINDS; kind++)
		mp_for_each_entry(entry, have, kind)
			CHECK(!mp_config_match(want, entry) || mp_config_match(&now, entry) ||
			      (kind == MPROT_KIND_INGRESS &&
			       !mp_entry_same(entry, mp_config_match(want, entry))));

	free(text);
	mp_config_free(&now);
	mp_config_free(&valid);
}

static void check_router_is(const struct router *r, const struct mp_config *cfg)
{
	struct mp_config now = { 0 };

	read_router(r, &now);
	check_same_config(&now, cfg);
	mp_config_free(&now);
}

static void try_random_plan(void)
{
	char *from = random_config(), *to = random_config();
	struct mp_config want = { 0 }, have = { .like = &want };
	struct router r = { 0 }, halfway;
	struct mp_diff diff = { 0 };
	struct mp_error err;

	load(&want, to);
	load(&have, from);
	for (int kind = 0; kind < MP_KINDS; kind++)
		mp_for_each_entry(entry, &have, kind)
			r.entries[r.count++] = entry;
	CHECK(mp_diff_make(&diff, &have, &want, &err));

	diff.done = check_random_below(diff.steps.count + 1);
	halfway = r;
	for (uint32_t i = 0; i < diff.steps.count; i++) {
		take_step(&r, &diff.steps.items[i]);
		check_router(&r, &have, &want);
		if (i < diff.done)
			halfway = r;
	}
	check_router_is(&r, &want);

	mp_diff_reverse(&diff);
	mp_for_each(step, &diff.steps)
		take_step(&halfway, step);
	check_router_is(&halfway, &have);

	mp_diff_free(&diff);
	mp_config_free(&have);
	mp_config_free(&want);
	free(from);
	free(to);
}

TEST(every_step_is_valid_and_hitless_and_can_be_undone)
{
	for (int i = 0; i < 200; i++)
		try_random_plan();
}
