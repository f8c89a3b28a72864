// SPDX-License-Identifier: GPL-2.0-only
/* The IGP's topology. frr/ has what two versions of FRR printed for a triangle of routers. */
#include "check.h"
#include "graph/routing.h"
#include "igp/topology.h"

#define TRIANGLE(capacity)								\
	"198.19.0.1 -- 198.19.0.2 10 " capacity " 198.18.12.1 198.18.12.2\n"		\
	"198.19.0.1 -- 198.19.0.3 10 " capacity " 198.18.13.1 198.18.13.3\n"		\
	"198.19.0.2 -- 198.19.0.3 10 " capacity " 198.18.23.2 198.18.23.3\n"

#define P2P(to, address, metric)							\
	"'" address "':{'neighborRouterId':'192.0.2." #to "','routerInterfaceAddress':'" address \
	"','tos0Metric':" #metric "}"
#define LAN(address)									\
	"'lan':{'designatedRouterAddress':'203.0.113.1','routerInterfaceAddress':'" address \
	"','tos0Metric':5}"
#define LSA(from, age, links)								\
	"{'advertisingRouter':'192.0.2." #from "','lsaAge':" #age ",'routerLinks':{" links "}}"

static const char *const versions[] = { "8.4", "10.7" };

static char *printed(const char *version, const char *name)
{
	char path[64], *text = NULL;
	size_t size = 0;
	FILE *file;

	snprintf(path, sizeof(path), "frr/%s-%s.json", version, name);
	file = fopen(path, "r");
	CHECK_MSG(file && getline(&text, &size, file) > 0, "cannot read %s", path);
	fclose(file);
	return text;
}

/* Frees @net. */
static const char *links_of(struct network *net)
{
	static char text[4096];
	FILE *to = fmemopen(text, sizeof(text), "w");

	*text = '\0';
	for_each(link, &net->links)
		fprintf(to, "%s %u %.0fM %s %s\n", link->name, link->cost, link->capacity / 1e6,
			link->arcs[0].address, link->arcs[1].address);
	fclose(to);
	network_free(net);
	memset(net, 0, sizeof(*net));
	return text;
}

static void read_lsas(struct network *net, const char *lsas)
{
	struct mp_error err;
	char text[4096];

	snprintf(text, sizeof(text), "{'routerLinkStates':{'areas':{'0.0.0.0':[%s]}}}", lsas);
	for (char *quote = text; (quote = strchr(quote, '\''));)
		*quote = '"';
	CHECK_MSG(topology_of_ospf(net, text, NULL, &err), "%s", err.text);
}

TEST(both_protocols_and_versions_give_the_triangle)
{
	struct network net = { 0 };
	struct mp_error err;

	for (size_t i = 0; i < ARRAY_SIZE(versions); i++) {
		char *isis = printed(versions[i], "isis-ted"), *te = printed(versions[i], "ospf-ted");
		char *lsas = printed(versions[i], "ospf-router");

		CHECK(topology_of_isis(&net, isis, &err));
		CHECK_STR(links_of(&net), i ? TRIANGLE("1000M") : TRIANGLE("1410M"));
		CHECK(topology_of_ospf(&net, lsas, te, &err));
		CHECK_STR(links_of(&net), i ? TRIANGLE("1000M") : TRIANGLE("1410M"));
		free(isis);
		free(te);
		free(lsas);
	}
}

TEST(a_link_needs_both_directions_and_costs_the_greater)
{
	struct network net = { 0 };

	read_lsas(&net, LSA(1, 1, P2P(2, "198.51.100.1", 10) "," P2P(3, "198.51.100.5", 10) ","
			    P2P(4, "198.51.100.9", 10)) ","
		  LSA(2, 1, P2P(1, "198.51.100.2", 30)) ","
		  LSA(3, 1, "") ","
		  LSA(4, 3600, P2P(1, "198.51.100.10", 10)));
	CHECK_STR(links_of(&net), "192.0.2.1 -- 192.0.2.2 30 1000M 198.51.100.1 198.51.100.2\n");
}

TEST(parallel_links_and_lans_join_the_right_ends)
{
	struct network net = { 0 };

	read_lsas(&net, LSA(1, 1, P2P(2, "198.51.100.2", 1) "," P2P(2, "198.51.100.5", 2) ","
			    LAN("203.0.113.1")) ","
		  LSA(2, 1, P2P(1, "198.51.100.6", 2) "," LAN("203.0.113.2")) ","
		  LSA(3, 1, LAN("203.0.113.3")));
	CHECK_STR(links_of(&net),
		  "192.0.2.1 -- 192.0.2.2 5 1000M 203.0.113.1 203.0.113.2\n"
		  "192.0.2.1 -- 192.0.2.2 #2 2 1000M 198.51.100.5 198.51.100.6\n"
		  "192.0.2.1 -- 192.0.2.3 5 1000M 203.0.113.1 203.0.113.3\n"
		  "192.0.2.2 -- 192.0.2.3 5 1000M 203.0.113.2 203.0.113.3\n");
}

TEST(routes_can_be_searched_in_it)
{
	char *text = printed("10.7", "isis-ted");
	const struct router *from, *to;
	struct network net = { 0 };
	struct search search;
	struct mp_error err;
	struct routes routes;

	CHECK(topology_of_isis(&net, text, &err));
	from = network_router(&net, "198.19.0.1", &err);
	to = network_router(&net, "198.19.0.2", &err);
	search_open(&search, &net, &net.arena);
	routes = disjoint_routes(&search, from, to, 3);
	CHECK_EQ(routes.count, 2);
	CHECK_EQ(route_cost(routes.items[0]), 10);
	CHECK_STR(routes.items[1].items[0]->back->address, "198.18.13.3");
	search_close(&search);
	network_free(&net);
	free(text);
}

TEST(damage_is_refused_or_harmless)
{
	static const char noise[] = "{}[]\",:-0123456789e.ntf\\";
	char *te = printed("10.7", "isis-ted"), *lsas = printed("8.4", "ospf-router");
	int refused = 0;

	for (int round = 0; round < 1000; round++) {
		char *text = strdup(round % 2 ? lsas : te);
		struct network net = { 0 };
		struct mp_error err;

		text[check_random_below(strlen(text))] = noise[check_random_below(sizeof(noise))];
		refused += !(round % 2 ? topology_of_ospf(&net, text, te, &err) :
					 topology_of_isis(&net, text, &err));
		CHECK(net.links.count <= 3);
		network_free(&net);
		free(text);
	}
	CHECK(refused > 100 && refused < 900);
	free(te);
	free(lsas);
}
