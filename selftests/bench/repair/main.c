// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: repair segments|ldp|targeted ROUTERS|FILE.dot
 *
 * Stands at each router in turn, or at 20 of a large network. It prints the nanoseconds of processor
 * time that it takes to build the area and find a backup for every next hop of every label.
 */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "repair/brute.h"
#include "repair/repair.h"

#define MOST_TRIALS	200
#define MOST_METRIC	100
#define TARGETED_EVERY	10	/* routers */

struct labelled {
	uint32_t label;
	struct nexthop next;
};

static struct model m;

static int64_t processor_time(void)
{
	struct timespec now;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* ldpd gives the subnet of each link a label too. */
static void add_subnets(void)
{
	for (int i = 0; i < m.media; i++) {
		const struct port *ends = &m.port[m.medium[i].first_port];

		m.dest[m.dests++] = (struct dest){
			{ { ends[0].node, ends[0].metric, POP }, { ends[1].node, ends[1].metric, POP } },
			2, .subnet = true,
		};
	}
}

static int64_t time_at(int self)
{
	MP_LIST(struct labelled) routes = { 0 };
	struct mp_arena arena = { 0 };
	struct igp igp = { 0 };
	struct repairer repairer = { .igp = &igp };
	int64_t start;

	for_each_hop(hop, &m, self) {
		struct nexthop next = { .to = neighbour_over(&m, hop) };

		if (hop->label != NONE)
			*mp_append(&arena, &routes) = (struct labelled){ hop->label, next };
		for (int dest = 0; dest < m.dests; dest++) {
			if (label_over(&m, hop, dest) == NO_ROUTE)
				continue;
			next.labels = (struct stack){ 0 };
			stack_add(&next.labels, label_over(&m, hop, dest));
			*mp_append(&arena, &routes) = (struct labelled){ model_label(&m, self, dest), next };
		}
	}

	start = processor_time();
	model_tell(&m, self, &igp);
	mp_for_each(route, &routes)
		if (repair_label(&repairer, route->label, &route->next).protects)
			repair_successors(&repairer, route->label, &route->next);
	repairer_free(&repairer);
	igp_free(&igp);
	mp_arena_free(&arena);
	return processor_time() - start;
}

static bool make_network(const char *labels, const char *network)
{
	char *end;
	long routers = strtol(network, &end, 10);

	model_start(&m, strcmp(labels, "segments"), AF_INET);
	if (!*end && routers >= 24 && routers <= MOST_NODES)
		model_add_ring(&m, routers, MOST_METRIC);
	else if (!model_read_dot(&m, network))
		return false;

	if (m.ldp)
		add_subnets();
	for (int i = 0; i < m.nodes; i++)
		m.node[i].targeted = !strcmp(labels, "targeted") && i % TARGETED_EVERY == 0;
	converge(&m);
	return true;
}

int main(int argc, char **argv)
{
	if (argc != 3 || !make_network(argv[1], argv[2])) {
		fputs("Usage: repair segments|ldp|targeted ROUTERS|FILE.dot\n"
		      "There may be 24 to 1000 routers. The file's links are lines of the form \"a\" -- \"b\".\n",
		      stderr);
		return 1;
	}
	for (int self = 0; self < m.nodes; self += m.nodes <= MOST_TRIALS ? 1 : m.nodes / 20 + 1)
		printf("%lld\n", (long long)time_at(self));
	return 0;
}
