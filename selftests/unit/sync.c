// SPDX-License-Identifier: GPL-2.0-only
/* mplsprot-sync's file, its reading of FRR's table, and what it makes of random routers. */
#include <arpa/inet.h>

#include "check.h"
#include "config/diff.h"
#include "grammar/format.h"
#include "naming.h"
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
		"neighbour dev a via 192.0.2.1 detect carrier\n"
		"neighbour dev b via fe80::1 bypass dev a via 192.0.2.1 push 16/0 detect bfd interval 10ms multiplier 5\n";

	CHECK_STR(checked("Neighbor via FE80::1 dev b detect bfd multiplier 5 bypass push 16/0 via 192.0.2.1 dev a\r\n"
			  "wtr 60s # a comment\n\n"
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
		{ "detect carrier", "f:1: there is nothing to do" },
		{ "detect bfd fast", "unexpected \"fast\" after \"bfd\"" },
		{ "frr\nfrr", "f:2: \"frr\" is already given on line 1" },
		{ "frr poll 1ms", "poll 1ms is out of range: use 200ms to 60min" },
		{ "frr pathspace -x", "bad name" },
		{ "frr now", "poll or pathspace" },
		{ "frr\nwtr", "f:2: " },
		{ "frr\nlinger 1s 2s", "2s" },
		{ "detect bfd interval 1ms", "interval 1ms is out of range" },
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
struct router {
	struct wanted wanted;
	char *json;
	struct nexthop ways[LABELS][16];
	uint32_t primaries[LABELS], count[LABELS];
};

static const char *const devices[DEVICES] = { "eth0", "a+b@c", "a-very-long-one", "\xc3\xa9" };

/* Each device has two neighbours in 192.0.2.0/24, and fe80::1. */
static struct neighbour random_neighbour(int *index)
{
	uint32_t which = check_random_below(3);
	struct neighbour n = { .v6 = IN6ADDR_ANY_INIT };

	*index = 1 + check_random_below(DEVICES);
	neighbour_set_dev(&n, devices[*index - 1]);
	n.family = which ? AF_INET : AF_INET6;
	if (which)
		n.v4.s_addr = htonl(0xc0000200 + 16 * *index + which);
	else
		inet_pton(AF_INET6, "fe80::1", &n.v6);
	return n;
}

static struct nexthop random_nexthop(int *index)
{
	struct nexthop next = { .to = random_neighbour(index) };

	for (uint32_t depth = check_random_below(4); depth; depth--)
		stack_add(&next.labels, 16 + check_random_below(1000));
	return next;
}

static void print_nexthop(FILE *json, const struct nexthop *next, int backup)
{
	struct mp_hop hop = neighbour_hop(&next->to);

	fprintf(json, "{\"nexthop\":\"%s\",\"outLabel\":%u", mp_address_text(MP_BUF, &hop),
		next->labels.count ? next->labels.label[0] : MP_LABEL_IMPLICIT_NULL);
	if (next->to.family == AF_INET6 || check_random_below(2))
		fprintf(json, ",\"interface\":\"%s\"", next->to.dev);
	if (backup >= 0)
		fprintf(json, ",\"backupIndex\":[%d]", backup);
	for (uint32_t i = 0; next->labels.count > 1 && i < next->labels.count; i++)
		fprintf(json, "%s%u", i ? "," : ",\"outLabelStack\":[", next->labels.label[i]);
	fputs(next->labels.count > 1 ? "]}" : "}", json);
}

static bool add_way(struct router *r, uint32_t i, struct nexthop way)
{
	for (uint32_t j = 0; j < r->count[i]; j++)
		if (!neighbour_cmp(&r->ways[i][j].to, &way.to))
			return false;
	r->ways[i][r->count[i]++] = way;
	return true;
}

/* Its first backup belongs to no primary, and now and then the whole entry is for an older route. */
static void make_label(struct router *r, uint32_t i, FILE *json)
{
	struct mpls_route *route = calloc(1, sizeof(*route) + 3 * sizeof(*route->hops));
	bool stale = !check_random_below(4), has_backup = check_random_below(4);
	struct nexthop next;
	int index;

	route->label = FIRST + i;
	fprintf(json, "%s\"%u\":{\"inLabel\":%u,\"nexthops\":[", i ? "," : "", FIRST + i, FIRST + i);
	for (int n = check_random_below(3) ? 1 : 3; n; n--) {
		next = random_nexthop(&index);
		if (!add_way(r, i, next))
			continue;
		route->hops[route->count] = (struct route_hop){ index, next };
		neighbour_set_dev(&route->hops[route->count].next.to, "");
		if (stale)
			stack_add(&next.labels, 99);
		fputs(route->count++ ? "," : "", json);
		print_nexthop(json, &next, has_backup ? 1 : -1);
	}
	r->primaries[i] = route->count;
	r->wanted.survey.routes.by_label[FIRST + i] = route;

	fputs("],\"backupNexthops\":[", json);
	for (int n = 0; n < 2; n++) {
		next = random_nexthop(&index);
		print_nexthop(json, &next, -1);
		fputs(n ? "]}" : ",", json);
	}
	if (has_backup && !stale)
		add_way(r, i, next);
}

static void make_router(struct router *r)
{
	struct interfaces *ifs = &r->wanted.survey.interfaces;
	struct mp_error err;
	size_t len;
	FILE *json;

	memset(r, 0, sizeof(*r));
	check_file(&r->wanted.survey.settings, check_random_below(2) ? "frr" : "frr\ndetect bfd");
	for (int i = 1; i <= DEVICES; i++) {
		struct interface *interface = mp_append(&ifs->arena, &ifs->all);
		struct subnet *subnet = mp_append(&ifs->arena, &ifs->subnets);

		*interface = (struct interface){ .index = i, .mpls_input = true };
		stpcpy(interface->name, devices[i - 1]);
		*subnet = (struct subnet){ .index = i, .length = 28, .prefix.family = AF_INET };
		subnet->prefix.v4.s_addr = htonl(0xc0000200 + 16 * i + 9);
	}

	r->wanted.survey.routes.size = FIRST + LABELS;
	r->wanted.survey.routes.by_label = calloc(FIRST + LABELS, sizeof(void *));
	json = open_memstream(&r->json, &len);
	fputc('{', json);
	for (uint32_t i = 0; i < LABELS; i++)
		make_label(r, i, json);
	fputc('}', json);
	fclose(json);
	CHECK_MSG(frr_parse(&r->wanted.survey.frr, r->json, &err), "%s", err.text);
}

static void free_router(struct router *r)
{
	wanted_free(&r->wanted);
	free(r->json);
}

/* Fills @want with a view of all that it should have. */
static void work_out(struct router *r, const struct mp_config *have, struct mp_config *want)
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

static void check_binding(const struct router *r, uint32_t i, const struct mp_config *cfg,
			  struct mp_arena *arena)
{
	const struct mp_entry *entry = binding_of(cfg, FIRST + i);
	uint32_t taken = r->primaries[i] == 1;
	const struct mp_branch *branch;
	const struct mp_names *paths;
	struct mp_object lsp;

	CHECK_EQ(!!entry, r->count[i] > 1);
	if (!entry)
		return;
	mp_entry_read(entry, &lsp, arena);
	branch = lsp.lsp.branches.items;
	check_name(branch->group);
	paths = &mp_config_object(cfg, MPROT_KIND_GROUP, branch->group)->group.paths;
	CHECK_EQ(mp_action_on(branch, paths->items[0])->type, MPROT_ACTION_TYPE_KERNEL);

	for (uint32_t p = 1; p < paths->count; p++) {
		const struct mp_object *path = mp_config_object(cfg, MPROT_KIND_PATH, paths->items[p]);
		const struct mp_action *action = mp_action_on(branch, paths->items[p]);
		struct neighbour to = neighbour_of(path->path.hop);
		uint32_t way = 0;

		check_name(paths->items[p]);
		while (way < r->count[i] && neighbour_cmp(&r->ways[i][way].to, &to))
			way++;
		CHECK(way < r->count[i] && stack_is(&r->ways[i][way].labels, action->labels));
		CHECK_EQ(action->type == MPROT_ACTION_TYPE_POP, !action->labels.count);
		CHECK_EQ(way < r->primaries[i], r->primaries[i] > 1 && p <= r->primaries[i]);
		taken |= 1 << way;
	}
	CHECK_EQ(taken, (1 << r->count[i]) - 1);
}

TEST(bindings_take_exactly_the_ways_offered)
{
	static const struct mp_config empty;
	static struct router r;

	for (int round = 0; round < 300; round++) {
		struct mp_arena arena = { 0 };
		struct mp_config want;

		make_router(&r);
		work_out(&r, &empty, &want);
		for (uint32_t i = 0; i < LABELS; i++)
			check_binding(&r, i, &want, &arena);
		mp_arena_free(&arena);
		free_router(&r);
	}
}

/* As after a restart with zebra stopped. */
TEST(without_frr_a_backup_lasts_as_long_as_its_route)
{
	static const struct mp_config empty;
	static struct router r;

	for (int round = 0; round < 300; round++) {
		struct mp_config first = { 0 }, second;
		uint32_t moved = FIRST + check_random_below(LABELS);
		struct mpls_route *route;

		make_router(&r);
		work_out(&r, &empty, &second);
		copy_config(&first, &second);
		wanted_end_round(&r.wanted, false);
		frr_free(&r.wanted.survey.frr);
		route = r.wanted.survey.routes.by_label[moved];
		stack_add(&route->hops[check_random_below(route->count)].next.labels, 5000);
		work_out(&r, &first, &second);

		for (uint32_t label = FIRST; label < FIRST + LABELS; label++) {
			const struct mp_entry *before = binding_of(&first, label);

			CHECK_EQ(mp_entry_same(before, binding_of(&second, label)),
				 !before || label != moved);
		}
		free_router(&r);
		mp_config_free(&first);
	}
}

TEST(damaged_table_is_refused_whole_or_harmless)
{
	static const char noise[] = "{}[]\",:-0123456789e.ntf\\";
	static const struct mp_config empty;
	static struct router r;
	int refused = 0;

	for (int round = 0; round < 1000; round++) {
		struct mp_config want;
		struct mp_error err;

		make_router(&r);
		r.json[check_random_below(strlen(r.json))] = noise[check_random_below(sizeof(noise))];
		if (!frr_parse(&r.wanted.survey.frr, r.json, &err)) {
			CHECK_EQ(r.wanted.survey.frr.lsps.count, LABELS);
			refused++;
		}
		work_out(&r, &empty, &want);
		CHECK_EQ(r.wanted.protected + r.wanted.exposed, LABELS);
		free_router(&r);
	}
	CHECK(refused > 100 && refused < 900);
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
