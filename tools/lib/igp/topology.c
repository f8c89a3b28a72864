// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "igp/frr_json.h"
#include "igp/topology.h"
#include "igp/vtysh.h"

#define OSPF_MAX_AGE	3600	/* seconds: the LSA is being withdrawn (RFC 2328, appendix B) */

/* One direction of a link. Addresses and router IDs are in host order, and 0 if unknown. */
struct half {
	uint32_t from, to;
	uint32_t lan;		/* in place of @to: the address of a LAN's designated router */
	uint32_t address, cost;
	double capacity;	/* bits a second, or 0 */
	bool paired;
};

struct halves {
	struct half *items;
	uint32_t count;
};

static uint32_t address_in(json_object *obj, const char *key)
{
	json_object *text = frr_member(obj, key, json_type_string);
	struct in_addr addr;

	return text && inet_pton(AF_INET, json_object_get_string(text), &addr) == 1 ?
	       ntohl(addr.s_addr) : 0;
}

static int64_t number_in(json_object *obj, const char *key)
{
	return frr_number(frr_member(obj, key, json_type_int));
}

static uint32_t cost_in(json_object *obj, const char *key)
{
	int64_t metric = number_in(obj, key);

	return MAX(1, MIN(metric, MAX_COST));
}

static const char *address_text(struct network *net, uint32_t address)
{
	return mp_copy_text(&net->arena, inet_ntoa((struct in_addr){ htonl(address) }));
}

static uint64_t vertex_key(json_object *obj, const char *key)
{
	return key_mix(0, number_in(obj, key));
}

static uint32_t router_at(const struct map *vertices, json_object *edge, const char *end)
{
	return address_in(map_get(vertices, vertex_key(edge, end)), "router-id");
}

static void read_edge(struct half *half, const struct map *vertices, json_object *edge)
{
	json_object *attributes = frr_member(edge, "edge-attributes", json_type_object);

	half->from = router_at(vertices, edge, "local-vertex-id");
	half->to = router_at(vertices, edge, "remote-vertex-id");
	half->address = address_in(attributes, "local-address");
	half->cost = cost_in(edge, "metric");
	half->capacity = 8 * json_object_get_double(frr_member(attributes, "max-link-bandwidth",
							       json_type_double));
}

static bool read_te(struct mp_arena *arena, struct halves *halves, const char *text,
		    struct mp_error *err)
{
	json_object *root = frr_json_parse(text, err);
	json_object *ted = frr_member(root, "ted", json_type_object);
	json_object *list = frr_member(ted, "vertices", json_type_array);
	struct map vertices = { 0 };

	for (size_t i = 0; i < frr_length(list); i++) {
		json_object *vertex = json_object_array_get_idx(list, i);

		if (number_in(vertex, "vertex-id") >= 0)
			map_put(&vertices, vertex_key(vertex, "vertex-id"), vertex);
	}
	list = frr_member(ted, "edges", json_type_array);
	for (size_t i = 0; i < frr_length(list); i++)
		read_edge(mp_append(arena, halves), &vertices, json_object_array_get_idx(list, i));

	/* isisd says so in words, even when it is asked for JSON. */
	if (root ? !ted : !strchr(text, '{'))
		mp_fail(err, "it has no TE database: set \"mpls-te on\"");
	map_free(&vertices);
	json_object_put(root);
	return ted;
}

static void read_router_lsa(struct mp_arena *arena, struct halves *halves, json_object *lsa)
{
	json_object *links = frr_member(lsa, "routerLinks", json_type_object);
	struct json_object_iter link;

	if (!links || number_in(lsa, "lsaAge") >= OSPF_MAX_AGE)
		return;
	json_object_object_foreachC(links, link)
		*mp_append(arena, halves) = (struct half){
			.from = address_in(lsa, "advertisingRouter"),
			.to = address_in(link.val, "neighborRouterId"),
			.lan = address_in(link.val, "designatedRouterAddress"),
			.address = address_in(link.val, "routerInterfaceAddress"),
			.cost = cost_in(link.val, "tos0Metric"),
		};
}

static void read_area(struct mp_arena *arena, struct halves *halves, json_object *lsas)
{
	for (size_t i = 0; i < frr_length(lsas); i++)
		read_router_lsa(arena, halves, json_object_array_get_idx(lsas, i));
}

static bool read_router_lsas(struct mp_arena *arena, struct halves *halves, const char *text,
			     struct mp_error *err)
{
	json_object *root = frr_json_parse(text, err);
	json_object *states = frr_member(root, "routerLinkStates", json_type_object);
	json_object *areas = frr_member(states, "areas", json_type_object);
	struct json_object_iter area;

	if (!areas) {
		if (root)
			mp_fail(err, "it has no router LSAs");
		json_object_put(root);
		return false;
	}
	json_object_object_foreachC(areas, area)
		read_area(arena, halves, frr_member(areas, area.key, json_type_array));
	json_object_put(root);
	return true;
}

/* Halves that may belong together have the same. */
static uint64_t medium_of(const struct half *half)
{
	if (half->lan)
		return half->lan;
	return (uint64_t)MIN(half->from, half->to) << 32 | MAX(half->from, half->to);
}

static int half_cmp(const void *left, const void *right)
{
	const struct half *a = left, *b = right;

	if (medium_of(a) != medium_of(b))
		return medium_of(a) < medium_of(b) ? -1 : 1;
	return (a->address > b->address) - (a->address < b->address);
}

static void add_link(struct network *net, struct half *a, struct half *b)
{
	struct link *link = network_add_link(net, network_add_router(net, address_text(net, a->from)),
					     network_add_router(net, address_text(net, b->from)));

	a->paired = true;
	b->paired = true;
	link->cost = MAX(a->cost, b->cost);
	if (a->capacity > 0 && b->capacity > 0)
		link->capacity = MIN(a->capacity, b->capacity);
	link->arcs[0].address = address_text(net, a->address);
	link->arcs[1].address = address_text(net, b->address);
}

/* Of parallel links, the two ends of one are those whose addresses are most alike. */
static bool pair_closest(struct network *net, struct half *first, struct half *end)
{
	struct half *x = NULL, *y = NULL;

	for (struct half *a = first; a < end; a++)
		for (struct half *b = a + 1; b < end && !a->paired; b++)
			if (!b->paired && a->from != b->from &&
			    (!x || (a->address ^ b->address) < (x->address ^ y->address))) {
				x = a;
				y = b;
			}
	if (x)
		add_link(net, x, y);
	return x;
}

/* A LAN is a link between each two of its routers. */
static void join_lan(struct network *net, struct half *first, struct half *end)
{
	for (struct half *a = first; a < end; a++)
		for (struct half *b = a + 1; b < end; b++)
			if (a->from != b->from)
				add_link(net, a, b);
}

static void join(struct network *net, struct halves *all)
{
	struct halves whole = { all->items, 0 };

	mp_for_each(half, all)
		if (half->from && half->address && (half->to || half->lan))
			whole.items[whole.count++] = *half;
	if (whole.count)
		qsort(whole.items, whole.count, sizeof(*whole.items), half_cmp);

	for (uint32_t i = 0, end = 0; i < whole.count; i = end) {
		struct half *first = &whole.items[i];

		while (end < whole.count && medium_of(&whole.items[end]) == medium_of(first))
			end++;
		if (first->lan)
			join_lan(net, first, whole.items + end);
		while (!first->lan && pair_closest(net, first, whole.items + end))
			;
	}
	network_order(net);
}

bool topology_of_isis(struct network *net, const char *te, struct mp_error *err)
{
	struct halves halves = { 0 };

	if (!read_te(&net->arena, &halves, te, err))
		return false;
	join(net, &halves);
	return true;
}

static void add_capacities(struct network *net, struct halves *halves, const char *te)
{
	struct map by_end = { 0 };
	struct halves edges = { 0 };
	struct mp_error ignored;

	read_te(&net->arena, &edges, te, &ignored);
	mp_for_each(edge, &edges)
		map_put(&by_end, key_mix(edge->from, edge->address), edge);
	mp_for_each(half, halves) {
		const struct half *edge = map_get(&by_end, key_mix(half->from, half->address));

		half->capacity = edge ? edge->capacity : 0;
	}
	map_free(&by_end);
}

bool topology_of_ospf(struct network *net, const char *lsas, const char *te, struct mp_error *err)
{
	struct halves halves = { 0 };

	if (!read_router_lsas(&net->arena, &halves, lsas, err))
		return false;
	if (te)
		add_capacities(net, &halves, te);
	join(net, &halves);
	return true;
}

static bool has_links(const struct network *net, struct mp_error *err)
{
	return net->links.count || mp_fail(err, "it knows no link in both directions");
}

static bool ask_isisd(struct network *net, const char *pathspace, struct mp_error *err)
{
	char *te = vtysh_ask(pathspace, "isisd", "show isis mpls-te database json", err);
	bool ok = te && topology_of_isis(net, te, err) && has_links(net, err);

	free(te);
	return ok;
}

static bool ask_ospfd(struct network *net, const char *pathspace, struct mp_error *err)
{
	char *lsas = vtysh_ask(pathspace, "ospfd", "show ip ospf database router json", err);
	char *te = lsas ? vtysh_ask(pathspace, "ospfd", "show ip ospf mpls-te database json", err) : NULL;
	bool ok = lsas && topology_of_ospf(net, lsas, te, err) && has_links(net, err);

	free(te);
	free(lsas);
	return ok;
}

bool topology_ask(struct network *net, const char *pathspace, struct mp_error *err)
{
	struct mp_error isis, ospf;

	return ask_isisd(net, pathspace, &isis) || ask_ospfd(net, pathspace, &ospf) ||
	       mp_fail(err, "cannot read the topology with vtysh. isisd: %.220s. ospfd: %.220s",
		       isis.text, ospf.text);
}
