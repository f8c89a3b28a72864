// SPDX-License-Identifier: GPL-2.0-only
/* mplsprot-plan on random networks, against brute force and against plan/walker.c. */
#include "check.h"
#include "dot.h"
#include "graph/spelling.h"
#include "plan/walker.h"
#include "survey.h"

#define MAX_PATHS	4096

struct world {
	struct network net;
	struct demands demands;
	struct ledger ledger;
	struct plan plan;
};

static struct mp_arena arena;
static const char *dot, *lsps;

#define ADD(text, ...)	((text) = text_printf(&arena, "%s%s", text, text_printf(&arena, __VA_ARGS__)))
#define EXPECT(cond, fmt, ...)	CHECK_MSG(cond, fmt "\n%s\n%s", ##__VA_ARGS__, dot, lsps)

static FILE *open_text(const char *text)
{
	return fmemopen((void *)text, strlen(text), "r");
}

/* A tree that is mostly a chain, and then some more links, which may be parallel. */
static uint32_t random_topology(uint32_t most, bool risks)
{
	uint32_t routers = 2 + check_random_below(most - 1), links = routers + check_random_below(routers);

	mp_arena_reuse(&arena);
	dot = "graph {\n";
	lsps = "";
	for (uint32_t i = 1; i <= links; i++) {
		uint32_t a = i < routers ? i : 1 + check_random_below(routers - 1);
		uint32_t b = i < routers && check_random_below(4) ? i - 1 : check_random_below(a);

		ADD(dot, "r%u -- r%u [cost=%u", a, b, 1 + check_random_below(4));
		if (risks && !check_random_below(3))
			ADD(dot, ", srlg=%u", check_random_below(3));
		ADD(dot, "]\n");
	}
	ADD(dot, "}");
	return routers;
}

static void read_topology(struct network *net)
{
	FILE *file = open_text(dot);
	struct mp_error err;

	memset(net, 0, sizeof(*net));
	EXPECT(dot_read(net, file, &err), "%s", err.text);
	fclose(file);
}

/* As bits: its links, and the routers between its ends. */
struct way {
	uint32_t links, routers;
	int64_t cost;
};

static struct way ways[MAX_PATHS];
static uint32_t way_count;

static void list_ways(const struct router *at, const struct router *to, struct way so_far,
		      uint32_t visited)
{
	for_each(arc, &at->arcs) {
		struct way next = { so_far.links | 1 << arc->link->id, so_far.routers,
				    so_far.cost + arc->link->cost };

		if (arc->to == to) {
			CHECK(way_count < MAX_PATHS);
			ways[way_count++] = next;
		} else if (!(visited & 1 << arc->to->id)) {
			next.routers |= 1 << arc->to->id;
			list_ways(arc->to, to, next, visited | next.routers);
		}
	}
}

static int64_t cheapest(uint32_t count, uint32_t first, struct way taken)
{
	int64_t best = count ? UNREACHED : taken.cost;

	for (uint32_t i = first; count && i < way_count; i++) {
		struct way both = { taken.links | ways[i].links, taken.routers | ways[i].routers,
				    taken.cost + ways[i].cost };
		int64_t cost;

		if (taken.links & ways[i].links || taken.routers & ways[i].routers)
			continue;
		cost = cheapest(count - 1, i + 1, both);
		best = cost < best ? cost : best;
	}
	return best;
}

static int64_t cost_if_disjoint(struct routes routes, const struct router *from,
				const struct router *to)
{
	struct way taken = { 0 };

	for_each(route, &routes) {
		const struct router *at = from;

		for_each(arc, &route) {
			CHECK(arc->from == at && !(taken.links & 1 << arc->link->id));
			at = arc->to;
			CHECK(at == to || !(taken.routers & 1 << at->id));
			taken.links |= 1 << arc->link->id;
			taken.routers |= 1 << at->id;
		}
		CHECK(at == to);
		taken.cost += route_cost(route);
	}
	return taken.cost;
}

TEST(disjoint_routes_equal_brute_force)
{
	uint32_t traps = 0;

	for (int round = 0; round < 3000; round++) {
		uint32_t routers = random_topology(10, false), most = 2 + !check_random_below(4);
		const struct router *from, *to;
		struct routes routes;
		struct network net;
		struct search s;

		read_topology(&net);
		search_open(&s, &net, &arena);
		from = net.routers.items[check_random_below(routers)];
		to = net.routers.items[(from->id + 1 + check_random_below(routers - 1)) % routers];
		way_count = 0;
		list_ways(from, to, (struct way){ 0 }, 1 << from->id);

		routes = disjoint_routes(&s, from, to, most);
		EXPECT(cost_if_disjoint(routes, from, to) == cheapest(routes.count, 0, (struct way){ 0 }),
		       "%s to %s is too dear", from->name, to->name);
		EXPECT(routes.count == most || cheapest(routes.count + 1, 0, (struct way){ 0 }) == UNREACHED,
		       "%s to %s has more routes", from->name, to->name);
		CHECK_EQ(route_cost(shortest_route(&s, from, to)), cheapest(1, 0, (struct way){ 0 }));
		traps += route_cost(*routes.items) > route_cost(shortest_route(&s, from, to));
		search_close(&s);
		network_free(&net);
	}
	CHECK(traps > 10);
}

static void add_random_lsp(uint32_t routers, char prefix, uint32_t number)
{
	static const char *const schemes[] = { "none", "link", "node", "node", "1:1", "1+1", "shared",
					       "shared", "2:4" };
	/* There is one M:N set at most. */
	uint32_t scheme = check_random_below(ARRAY_SIZE(schemes) - !!strstr(lsps, "2:4"));
	uint32_t from = check_random_below(routers);
	uint32_t step = 1 + check_random_below(routers - 1), extra = scheme < 4 ? check_random_below(3) : 0;

	ADD(lsps, "lsp %c%u from r%u to r%u bandwidth %u protect %s", prefix, number, from,
	    (from + step) % routers, 1 + check_random_below(100), schemes[scheme]);
	for (uint32_t other = 1; extra && other < routers; other++) {
		if (other == step || check_random_below(2))
			continue;
		ADD(lsps, " %s r%u", extra == 1 ? "to" : "repair", (from + other) % routers);
		extra &= 1;
	}
	if (!strcmp(schemes[scheme], "2:4"))
		ADD(lsps, " priority 1\nlsp %c%u+ from r%u to r%u protect 2:4 priority 2", prefix,
		    number, from, (from + step) % routers);
	ADD(lsps, "\n");
}

static uint32_t probe_interval;

static void make_world(struct world *w, bool alerts, const char *earlier)
{
	struct mp_report report = { .to = stdout, .name = "# input" };
	FILE *file = open_text(lsps);
	struct mp_error err;

	memset(w, 0, sizeof(*w));
	read_topology(&w->net);
	w->demands = (struct demands){ .net = &w->net, .protect = { NODE_BYPASS, 1, 1 }, .bandwidth = 1 };
	EXPECT(demands_read(&w->demands, file, &report), "bad LSPs");
	fclose(file);
	demands_sort(&w->demands);
	if (earlier) {
		file = open_text(earlier);
		CHECK(ledger_read(&w->ledger, file, &report));
		fclose(file);
	}

	w->plan = (struct plan){ .net = &w->net, .settings = default_settings, .ledger = &w->ledger };
	w->plan.settings.alerts = alerts;
	w->plan.settings.probe_interval = probe_interval;
	EXPECT(plan_make(&w->plan, &w->demands, &err), "%s", err.text);
}

static void free_world(struct world *w)
{
	plan_free(&w->plan);
	ledger_free(&w->ledger);
	demands_free(&w->demands);
	network_free(&w->net);
}

/* A router's file, or with none the ledger. */
static char *file_of(const struct world *w, const struct router *router)
{
	char *text, *copy;
	size_t len;
	FILE *file = open_memstream(&text, &len);

	if (router)
		emit_router(&w->plan, router, file);
	else
		ledger_write(&w->ledger, file);
	fclose(file);
	copy = mp_copy(&arena, text, len + 1);
	free(text);
	return copy;
}

static void load_walker(struct walker *walker, const struct world *w)
{
	walker->net = &w->net;
	for_each(router, &w->net.routers) {
		struct mp_report report = { .to = stdout, .name = "# output" };
		FILE *file = open_text(file_of(w, router));

		EXPECT(mp_file_read(&walker->configs[router->id], file, &report), "bad file");
		fclose(file);
	}
}

static uint64_t reachable(const struct walker *walker, const struct router *at, uint64_t seen)
{
	seen |= 1ULL << at->id;
	for_each(arc, &at->arcs)
		if (!walker->down[arc->link->id] && !(seen & 1ULL << arc->to->id))
			seen = reachable(walker, arc->to, seen);
	return seen;
}

/* What was asked for is given wherever the network still has a way. */
static void check_promise(const struct walker *walker, const struct demand *demand,
			  const struct failure *failure, const struct sighting *seen)
{
	uint64_t within = reachable(walker, demand->from, 0);
	uint32_t repaired = demand->repair ? seen->deliveries[demand->repair->id] : 0;
	bool covered = demand->protect.scheme > (failure->router ? LINK_BYPASS : UNPROTECTED);

	for_each(to, &demand->to) {
		bool owed = covered && within & 1ULL << to->id;

		owed |= demand->repair && failure->router == to && within & 1ULL << demand->repair->id;
		EXPECT(seen->deliveries[to->id] + repaired <= 1, "%s is doubled", demand->name);
		EXPECT(!owed || failure->kind == RISK_FAILURE || seen->deliveries[to->id] + repaired,
		       "%s does not reach %s without %s", demand->name, to->name, failure->name);
	}
}

static void check_no_u_turn(const struct world *w, const struct demand *demand,
			    const struct failure *failure, const struct sighting *seen)
{
	if (!w->plan.settings.alerts || demand->repair || demand->to.count > 1 ||
	    failure->kind == RISK_FAILURE || !seen->deliveries[demand->to.items[0]->id] ||
	    w->net.routers.count == WALKER_ROUTERS)
		return;
	for_each(link, &w->net.links)
		EXPECT(seen->crossings[link->arcs[0].id] + seen->crossings[link->arcs[1].id] <= 1,
		       "%s crosses %s twice without %s", demand->name, link->name, failure->name);
}

static const struct journey *predicted(const struct simulation *sim, uint32_t place)
{
	mp_for_each(journey, &sim->journeys)
		if (journey->lsp == sim->normal[place].lsp)
			return journey;
	return &sim->normal[place];
}

static void check_failure(const struct world *w, struct walker *walker, struct simulation *sim,
			  const struct failure *failure)
{
	double load[WALKER_ARCS] = { 0 };

	memset(walker->down, 0, sizeof(walker->down));
	for_each(link, &failure->links)
		walker->down[link->id] = true;
	walker_settle(walker);
	EXPECT(failure->links.count || !walker->raised.used, "a trigger fails with nothing wrong");
	simulate(sim, failure);

	for (uint32_t i = 0; i < w->plan.lsps.count; i++) {
		const struct demand *demand = w->plan.lsps.items[i].demand;
		struct sighting seen = walker_send(walker, demand->from, demand->dev), told = { 0 };

		EXPECT(!*walker->fault.text, "without %s: %s", failure->name, walker->fault.text);
		check_promise(walker, demand, failure, &seen);
		check_no_u_turn(w, demand, failure, &seen);

		for_each(arc, &predicted(sim, i)->trail)
			told.crossings[arc->id]++;
		for_each(router, &predicted(sim, i)->reached)
			told.deliveries[router->id]++;
		EXPECT(!memcmp(&seen, &told, sizeof(seen)), "%s defies the prediction without %s",
		       demand->name, failure->name);
		for (uint32_t arc = 0; arc < WALKER_ARCS; arc++)
			load[arc] += seen.crossings[arc] * demand->bandwidth;
	}
	CHECK_MEM(sim->load, load, network_arcs(&w->net) * sizeof(*load));
}

static bool has_own_probe(const struct mp_config *config, const struct mp_path *path)
{
	for_each(name, &path->triggers) {
		const struct mp_trigger *t = &mp_config_object(config, MPROT_KIND_TRIGGER, name)->trigger;

		if (t->type == MPROT_TRIGGER_TYPE_PROBE)
			return !mp_neighbour_cmp(t->hop, path->hop) &&
			       *t->hop->push.items == *path->hop->push.items;
	}
	return false;
}

static void check_backups_are_probed(const struct mp_config *config)
{
	mp_for_each_entry(entry, config, MPROT_KIND_GROUP) {
		const struct mp_names *paths = &entry->obj->group.paths;

		for (uint32_t i = 1; i < paths->count; i++) {
			const struct mp_path *path =
				&mp_config_object(config, MPROT_KIND_PATH, paths->items[i])->path;

			EXPECT(has_own_probe(config, path) ==
			       (probe_interval && path->hop && path->hop->push.count),
			       "the probe of %s is wrong", path->name);
		}
	}
}

static void check_every_failure(bool alerts)
{
	static struct walker walker;
	struct simulation sim;
	struct world w;

	make_world(&w, alerts, NULL);
	load_walker(&walker, &w);
	for_each(router, &w.net.routers)
		check_backups_are_probed(&walker.configs[router->id]);
	simulation_open(&sim, &w.plan);
	check_failure(&w, &walker, &sim, &(struct failure){ .name = "nothing" });
	mp_for_each(failure, &sim.failures)
		check_failure(&w, &walker, &sim, failure);
	simulation_close(&sim);
	walker_free(&walker);
	free_world(&w);
}

TEST(tables_survive_every_failure)
{
	for (int round = 0; round < 300; round++) {
		uint32_t routers = random_topology(10, round % 3 == 0);

		for (uint32_t i = 0; i < 12; i++)
			add_random_lsp(routers, 'p', i);
		probe_interval = round % 2 * MPROT_DEFAULT_PROBE_INTERVAL;
		check_every_failure(round % 5);
	}
	probe_interval = 0;
}

/* The first shortcut stays sound when c -- d fails, but merges too early to help. */
TEST(each_alert_chooses_its_own_shortcut)
{
	dot = "graph { a -- b -- c -- d -- e; a -- b; a -- x -- c [cost=2]; a -- y -- e [cost=5] }";
	lsps = "lsp p from a to e protect link\n";
	check_every_failure(true);
}

/* One router would need more alerts than a path can have. */
TEST(long_ring_stays_within_the_modules_limits)
{
	dot = "graph { r0";
	for (int i = 1; i <= WALKER_ROUTERS; i++)
		ADD(dot, " -- r%d", i % WALKER_ROUTERS);
	ADD(dot, " }");
	lsps = "lsp far from r0 to r19\nlsp back from r19 to r0 protect link\n";
	check_every_failure(true);
	probe_interval = MPROT_DEFAULT_PROBE_INTERVAL;
	check_every_failure(true);
	probe_interval = 0;
}

/* What a newcomer may join is left out: a notify, and the path or group that it shares. */
static bool must_stay(const char *line)
{
	return strncmp(line, "notify", 6) && !strstr(line, "add shared-");
}

TEST(new_lsp_changes_no_other)
{
	for (int round = 0; round < 200; round++) {
		uint32_t routers = random_topology(10, round % 3 == 0);
		struct world before, after;

		for (uint32_t i = 0; i < 8; i++)
			add_random_lsp(routers, 'p', i);
		make_world(&before, true, NULL);
		add_random_lsp(routers, 'a', 0);
		make_world(&after, true, file_of(&before, NULL));

		for_each(router, &before.net.routers) {
			const char *now = file_of(&after, after.net.routers.items[router->id]);
			char *rest = file_of(&before, router), *line;

			while ((line = strsep(&rest, "\n")))
				EXPECT(!must_stay(line) || strstr(now, text_printf(&arena, "%s\n", line)),
				       "%s has lost: %s", router->name, line);
		}
		free_world(&after);
		free_world(&before);
	}
}
