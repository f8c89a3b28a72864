// SPDX-License-Identifier: GPL-2.0-only
/* mplsprot-sync's files, and what it makes of random routers. */
#include <arpa/inet.h>

#include "check.h"
#include "config/diff.h"
#include "grammar/format.h"
#include "switches.h"
#include "sync_igp.h"
#include "wanted.h"

#define DEVICES		4
#define LABELS		12
#define FIRST		100

/* Returns what "check" would print, or the errors. */
static const char *check_file(struct settings *s, const char *text)
{
	static char result[4096];
	FILE *in = fmemopen((void *)text, strlen(text), "r");
	struct mp_report report = { .to = fmemopen(result, sizeof(result), "w"), .name = "f" };

	if (settings_read(s, in, &report))
		settings_print(s, report.to);
	fclose(report.to);
	fclose(in);
	return result;
}

static const char *checked(const char *text)
{
	struct settings s;
	const char *result = check_file(&s, text);

	settings_free(&s);
	return result;
}

TEST(file_reads_back)
{
	const char *canonical =
		"frr poll 1s pathspace red\n"
		"detect bfd udp interval 3.3ms multiplier 3\n"
		"hold-off 0\nwtr 1min\nlinger 10s\n"
		"probe interval 1s multiplier 3\n"
		"hold 1s\nsettle 1s\ningress on\ncarrier-delay 2s\n"
		"neighbour dev a via 192.0.2.1 detect carrier\n"
		"neighbour dev b via fe80::1 bypass dev a via 192.0.2.1 push 16/0 detect bfd interval 10ms multiplier 5\n";

	CHECK_STR(checked("Neighbor via FE80::1 dev b detect bfd multiplier 5 bypass push 16/0 via 192.0.2.1 dev a\r\n"
			  "wtr 60s # a comment\n\nhold 1000ms\n"
			  "\tdetect BFD interval 3300us udp\n"
			  "neighbour dev a via 192.0.2.1 detect carrier\n"
			  "frr pathspace red poll 1s"), canonical);
	CHECK_STR(checked(canonical), canonical);
	CHECK(!strncmp(checked("detect bfd auth keyed-sha1 key bypass"), "detect bfd ", 11));
	CHECK(!strstr(checked("detect bfd auth keyed-sha1 key bypass"), "bypass"));
}

TEST(impossible_next_hop_costs_no_other_line)
{
	static const char *const hops[] = { "dev a via 0.0.0.0", "dev a via ff02::1", "dev a%d via ::2" };
	char text[128];

	for (size_t i = 0; i < 2 * ARRAY_SIZE(hops); i++) {
		const char *result;

		snprintf(text, sizeof(text), "frr\nneighbour %s%s\n",
			 i % 2 ? "dev b via 192.0.2.1 bypass " : "", hops[i / 2]);
		result = checked(text);
		CHECK_MSG(!strncmp(result, "f:2: warning: ", 14) && strstr(result, "\nfrr poll") &&
			  strstr(result, text + 4), "\"%s\" gives: %s", text, result);
	}
}

TEST(file_errors_name_their_cause)
{
	static const char *const cases[][2] = {
		{ "# nothing", "f:1: there is nothing to do" },
		{ "wtr 1s", "f:1: there is nothing to do" },
		{ "frr\ningress", "off or on" },
		{ "frr\nhold 2h", "f:2: " },
		{ "detect bfd fast", "unexpected \"fast\" after \"bfd\"" },
		{ "frr\nfrr", "f:2: \"frr\" is already given on line 1" },
		{ "frr poll 1ms", "poll 1ms is out of range: use 200ms to 60min" },
		{ "frr pathspace -x", "bad name" },
		{ "frr now", "poll or pathspace" },
		{ "frr\nwtr", "f:2: " },
		{ "frr\nlinger 1s 2s", "2s" },
		{ "detect bfd interval 249us", "interval 249us is out of range" },
		{ "detect bfd push 100 in 200", "\"push\" cannot go with \"detect\"" },
		{ "detect carrier udp", "udp" },
		{ "detect bfd auth keyed-sha1", "go together" },
		{ "neighbour dev a", "\"via ADDR\" is missing" },
		{ "neighbour dev a via 192.0.2.1 push 100", "bypass or detect" },
		{ "neighbour dev a via 192.0.2.1 bypass dev a via 192.0.2.1", "is to avoid" },
		{ "neighbour dev a via 192.0.2.1 bypass dev b via 192.0.2.2 push 3", "3" },
		{ "neighbour dev a via ::2\nneighbor dev a via 0::2", "already named on line 1" },
		{ "port add eth0", "port" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *result = checked(cases[i][0]);

		CHECK_MSG(!strncmp(result, "f:", 2) && strstr(result, cases[i][1]), "\"%s\" gives: %s",
			  cases[i][0], result);
	}
}

/* A router, and the ways that each of its labels may take. */
struct sample {
	struct wanted wanted;
	struct leg ways[LABELS][16];
	uint32_t primaries[LABELS], count[LABELS];
};

static const char *const devices[DEVICES] = { "eth0", "a+b@c", "a-very-long-one", "\xc3\xa9" };

/* Mostly the IGP's neighbour, with its label for the same segment. */
static struct route_hop random_hop(uint32_t segment)
{
	struct route_hop hop = { .index = 1 + check_random_below(DEVICES) };

	hop.next.to = neighbour_at(hop.index, "");
	if (!check_random_below(5)) {
		hop.next.to.family = AF_INET6;
		inet_pton(AF_INET6, "fe80::1", &hop.next.to.v6);
	}
	if (!check_random_below(4))
		for (uint32_t depth = check_random_below(4); depth; depth--)
			stack_add(&hop.next.labels, 16 + check_random_below(1000));
	else if (hop.index != (int)segment + 1)
		stack_add(&hop.next.labels, label_at(hop.index, segment));
	return hop;
}

static bool add_primary(struct sample *r, uint32_t i, const struct route_hop *hop)
{
	struct leg way = { .to = hop->next.to, .labels = hop->next.labels };

	neighbour_set_dev(&way.to, devices[hop->index - 1]);
	for (uint32_t j = 0; j < r->count[i]; j++)
		if (!neighbour_cmp(&r->ways[i][j].to, &way.to))
			return false;
	r->ways[i][r->count[i]++] = way;
	return true;
}

static void make_label(struct sample *r, uint32_t i)
{
	struct mpls_route *route = calloc(1, sizeof(*route) + 3 * sizeof(*route->hops));
	struct repairer repairer = { .igp = &r->wanted.survey.igp };
	struct repair repair;
	bool one_device = true;

	route->label = FIRST + i;
	for (int n = check_random_below(3) ? 1 : 3; n; n--) {
		route->hops[route->count] = random_hop(i);
		route->count += add_primary(r, i, &route->hops[route->count]);
	}
	r->primaries[i] = route->count;
	r->wanted.survey.routes.by_label[FIRST + i] = route;

	repair = repair_label(&repairer, route->label, &(struct nexthop){ r->ways[i]->to, r->ways[i]->labels });
	for (uint32_t j = 0; j < route->count; j++)
		one_device &= route->hops[j].index == route->hops->index;
	if (one_device && repair.protects)
		r->ways[i][r->count[i]++] = (struct leg){ repair.to, repair.tunnel, 0, repair.labels };
	repairer_free(&repairer);
}

static void make_router(struct sample *r)
{
	struct survey *s = &r->wanted.survey;
	struct layout layout = { .neighbours = DEVICES };

	memset(r, 0, sizeof(*r));
	check_file(&s->settings, check_random_below(2) ? "frr" : "frr\ndetect bfd");
	for (int i = 1; i <= DEVICES; i++) {
		struct interface *interface = mp_append(&s->interfaces.arena, &s->interfaces.all);

		*interface = (struct interface){ .index = i, .mpls_input = true };
		stpcpy(interface->name, devices[i - 1]);
		shuffle_link(&layout, i - 1);
	}
	make_igp(&s->igp, &layout, devices, FIRST);
	s->igp_known = true;

	s->routes.size = FIRST + LABELS;
	s->routes.by_label = calloc(FIRST + LABELS, sizeof(void *));
	for (uint32_t i = 0; i < LABELS; i++)
		make_label(r, i);
}

/* Fills @want with a view of all that it should have. */
static void work_out(struct sample *r, const struct mp_config *have, struct mp_config *want)
{
	struct mp_config present;

	r->wanted.have = have;
	wanted_touch_all(&r->wanted);
	wanted_start_round(&r->wanted, 0);
	wanted_views(&r->wanted, &present, want);
}

static void copy_config(struct mp_config *to, const struct mp_config *from)
{
	struct mp_object obj;
	struct mp_error err;

	for (int kind = 0; kind < MP_KINDS; kind++) {
		mp_for_each_entry(entry, from, kind) {
			mp_entry_read(entry, &obj, &to->arena);
			CHECK(mp_config_add(to, &obj, 0, &err));
		}
	}
}

static const struct mp_entry *binding_of(const struct mp_config *cfg, uint32_t label)
{
	return mp_config_match(cfg, &(struct mp_entry){ .kind = MPROT_KIND_LSP, .id = label });
}

static void check_name(const char *name)
{
	struct mp_error err;
	struct mp_parser p = { .word = (char *[]){ (char *)name, NULL }, .err = &err };

	CHECK_MSG(mp_take_name(&p, &name), "%s", err.text);
}

static unsigned int own_ingresses;

/* Routes that push the label of @primary must be treated as the binding treats its own. */
static void check_ingress(const struct mp_config *cfg, const struct leg *primary,
			  const struct mp_branch *bound, const char *backup)
{
	const struct mp_ingress *found = NULL;

	mp_for_each_entry(entry, cfg, MPROT_KIND_INGRESS) {
		const struct mp_ingress *ingress = &entry->obj->ingress;
		struct neighbour to = neighbour_of(ingress->hop);

		check_name(ingress->name);
		if (!neighbour_cmp(&to, &primary->to) &&
		    (ingress->label ? ingress->label == *primary->labels.label : !found))
			found = ingress;
	}
	CHECK(found);
	CHECK_STR(found->branch->group, bound->group);
	own_ingresses += !!found->label;
	if (found->label) {
		struct mp_labels theirs = mp_action_on(found->branch, backup)->labels;
		struct mp_labels ours = mp_action_on(bound, backup)->labels;

		CHECK(theirs.count == ours.count && (!ours.count || *theirs.items == *ours.items));
	} else {
		CHECK(stack_is(&primary->labels, mp_action_on(bound, backup)->labels));
	}
}

static void check_binding(const struct sample *r, uint32_t i, const struct mp_config *cfg,
			  struct mp_arena *arena)
{
	const struct mp_entry *entry = binding_of(cfg, FIRST + i);
	const struct mp_branch *branch;
	const struct mp_group *group;
	struct mp_object lsp;

	CHECK_EQ(!!entry, r->count[i] > 1 || igp_adjacency(&r->wanted.survey.igp, &r->ways[i]->to));
	if (!entry)
		return;
	mp_entry_read(entry, &lsp, arena);
	branch = lsp.lsp.branches.items;
	check_name(branch->group);
	group = &mp_config_object(cfg, MPROT_KIND_GROUP, branch->group)->group;
	CHECK_EQ(mp_group_working(group), r->primaries[i]);
	CHECK_EQ(group->paths.count, r->count[i]);
	CHECK_EQ(!!lsp.lsp.hold, r->primaries[i] < r->count[i]);

	for (uint32_t p = 0; p < group->paths.count; p++) {
		const char *name = group->paths.items[p];
		const struct mp_hop *hop = mp_config_object(cfg, MPROT_KIND_PATH, name)->path.hop;
		const struct mp_action *action = mp_action_on(branch, name);
		const struct leg *way = &r->ways[i][p];
		struct neighbour to = neighbour_of(hop);

		check_name(name);
		CHECK(!neighbour_cmp(&to, &way->to) && stack_is(&way->tunnel, hop->push));
		CHECK(!way->tunnel.count || is_computed_name(name));
		CHECK(action->type != MPROT_ACTION_TYPE_KERNEL);
		CHECK(stack_is(&way->labels, action->labels));
	}
	if (r->primaries[i] == 1 && r->count[i] > 1 && r->ways[i]->labels.count == 1)
		check_ingress(cfg, r->ways[i], branch, group->paths.items[1]);
}

TEST(bindings_take_exactly_the_ways_offered)
{
	static const struct mp_config empty;
	static struct sample r;

	for (int round = 0; round < 300; round++) {
		struct mp_arena arena = { 0 };
		struct mp_config want;

		make_router(&r);
		work_out(&r, &empty, &want);
		for (uint32_t i = 0; i < LABELS; i++)
			check_binding(&r, i, &want, &arena);
		mp_arena_free(&arena);
		wanted_free(&r.wanted);
	}
	CHECK(own_ingresses > 50);
}

/* As after a restart with FRR stopped. */
TEST(without_frr_a_backup_lasts_as_long_as_its_route)
{
	static const struct mp_config empty;
	static struct sample r;

	for (int round = 0; round < 300; round++) {
		struct mp_config first = { 0 }, second;
		uint32_t moved = FIRST + check_random_below(LABELS);
		struct mpls_route *route;

		make_router(&r);
		work_out(&r, &empty, &second);
		copy_config(&first, &second);
		wanted_end_round(&r.wanted, false);
		coverer_reset(&r.wanted.coverer);
		igp_free(&r.wanted.survey.igp);
		r.wanted.survey.igp_known = false;
		route = r.wanted.survey.routes.by_label[moved];
		stack_add(&route->hops[check_random_below(route->count)].next.labels, 5000);
		work_out(&r, &first, &second);

		for (uint32_t label = FIRST; label < FIRST + LABELS; label++) {
			const struct mp_entry *before = binding_of(&first, label);

			CHECK_EQ(mp_entry_same(before, binding_of(&second, label)),
				 !before || (label != moved && r.count[label - FIRST] > 1));
		}
		mp_for_each_entry(entry, &first, MPROT_KIND_INGRESS)
			CHECK_EQ(mp_entry_same(entry, mp_config_match(&second, entry)),
				 entry->obj->ingress.hold_with != moved);
		wanted_free(&r.wanted);
		mp_config_free(&first);
	}
}

static const struct record *see_switch(struct switches *s, const char *working, const char *active,
				       uint32_t count, enum mprot_cause cause)
{
	struct mp_change change = { .time = count * 1000000000ULL, .count = count, .cause = cause };
	const char **paths = (const char *[]){ working, "backup" };

	return switches_see(s, &(struct mp_group){ .paths = { paths, 2 }, .active = active,
						   .last_switch = count ? &change : NULL });
}

TEST(a_record_keeps_the_cause_of_leaving)
{
	struct switches s = { 0 };
	const struct record *record;
	char name[16];

	CHECK(!see_switch(&s, "east", "backup", 1, MPROT_CAUSE_CARRIER_LOST));
	CHECK(!see_switch(&s, "east", "east", 2, MPROT_CAUSE_CARRIER_BACK));
	CHECK(!see_switch(&s, "east", "backup", 3, MPROT_CAUSE_PROBE_BACK));
	CHECK(!see_switch(&s, "west", "west", 0, 0));
	record = see_switch(&s, "east", "east", 0, 0);
	CHECK(record && record->count == 3 && record->cause == MPROT_CAUSE_CARRIER_LOST);

	for (int i = 0; i < MAX_RECORDS; i++) {
		snprintf(name, sizeof(name), "%d", i);
		see_switch(&s, name, "backup", 5, MPROT_CAUSE_CARRIER_LOST);
	}
	CHECK_EQ(s.all.count, MAX_RECORDS);
	CHECK(!see_switch(&s, "east", "east", 0, 0) && see_switch(&s, "0", "0", 0, 0));
	mp_arena_free(&s.arena);
}

TEST(next_hops_in_any_order_have_one_record)
{
	const char **paths = (const char *[]){ "sync:b", "sync:a", "sync:b" };

	for (int i = 0; i < 2; i++)
		CHECK_STR(name_of_working(&(struct mp_group){ .paths = { paths + i, 2 }, .shared = 2 }).text,
			  "sync:a+b");
}

TEST(odd_devices_keep_their_names_apart)
{
	struct neighbour a = { .dev = "a+b", .family = AF_INET }, b = a, plain = a;

	neighbour_set_dev(&b, "a@b");
	neighbour_set_dev(&plain, "a_b");
	CHECK_STR(name_of_neighbour(&plain).text, "sync:a_b:0.0.0.0");
	CHECK(strcmp(name_of_neighbour(&a).text, name_of_neighbour(&b).text));
	CHECK(strcmp(name_of_neighbour(&a).text, name_of_neighbour(&plain).text));
}
