// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads ospfd's JSON: its neighbours, its router and network LSAs (link-state advertisements), and
 * its segments. A router's ID here is its router ID, and a LAN's its designated router's address.
 * The segments do not say whether an owner keeps its own label, so none is taken to.
 */
#include <string.h>

#include "igp/frr_json.h"
#include "igp/igp.h"

#define MAX_AGE		3600	/* seconds: the LSA is being withdrawn (RFC 2328, appendix B) */
#define COSTED_OUT	0xffff	/* RFC 6987 */

static uint32_t id_of(const char *text)
{
	struct neighbour address;

	return address_parse(text, &address) && address.family == AF_INET ? ntohl(address.v4.s_addr) : 0;
}

static uint32_t id_in(json_object *obj, const char *key)
{
	return id_of(frr_text(obj, key));
}

static uint32_t number_in(json_object *obj, const char *key)
{
	int64_t number = frr_number(frr_member(obj, key, json_type_int));

	return number < 0 || number > UINT32_MAX ? UINT32_MAX : number;
}

static struct neighbour address_of(uint32_t id)
{
	return address_from(AF_INET, &(struct in_addr){ htonl(id) });
}

static void read_link(struct igp_area *area, struct igp_router *router, json_object *link)
{
	uint32_t lan = id_in(link, "designatedRouterAddress"), to = lan ?: id_in(link, "neighborRouterId");
	uint32_t metric = number_in(link, "tos0Metric");

	if (*frr_text(link, "networkAddress")) {
		struct prefix stub = {
			address_of(id_in(link, "networkAddress")), __builtin_popcount(id_in(link, "networkMask"))
		};

		area_add_prefix(area, router, stub, metric);
	} else if (to && !strstr(frr_text(link, "linkType"), "Virtual")) {
		area_add_half(area, (struct igp_half){
			router->id, to, metric, id_in(link, "routerInterfaceAddress"), .to_lan = lan
		});
	}
}

static void read_router(struct igp_area *area, json_object *lsa)
{
	json_object *links = frr_member(lsa, "routerLinks", json_type_object);
	struct igp_router *router = area_router(area, id_in(lsa, "advertisingRouter"));
	struct json_object_iter link;

	router->router_id = address_of(router->id);
	if (!links)
		return;
	json_object_object_foreachC(links, link)
		read_link(area, router, link.val);
}

static void add_member(struct igp_area *area, const struct prefix *subnet, uint32_t lan, uint32_t id)
{
	for_each(half, &area->halves)
		if (half->to_lan && half->to == lan && half->from == id)
			area_add_prefix(area, area_router(area, id), *subnet, half->metric);
	area_add_half(area, (struct igp_half){ lan, id, .from_lan = true });
}

/* FRR 8 has the first spelling. */
static void read_network(struct igp_area *area, json_object *lsa)
{
	json_object *members = frr_member(lsa, "attchedRouters", json_type_object) ?:
			       frr_member(lsa, "attachedRouters", json_type_object);
	uint32_t lan = id_in(lsa, "linkStateId");
	struct prefix subnet = { address_of(lan), number_in(lsa, "networkMask") };
	struct json_object_iter member;

	if (!members || subnet.length > 32)
		return;
	json_object_object_foreachC(members, member)
		add_member(area, &subnet, lan, id_of(member.key));
}

static void read_lsas(struct igp_area *area, json_object *root, const char *type, const char *name,
		      void (*read)(struct igp_area *area, json_object *lsa))
{
	json_object *areas = frr_member(frr_member(root, type, json_type_object), "areas", json_type_object);
	json_object *lsas = frr_member(areas, name, json_type_array);

	for (size_t i = 0; i < frr_length(lsas); i++)
		if (number_in(json_object_array_get_idx(lsas, i), "lsaAge") < MAX_AGE)
			read(area, json_object_array_get_idx(lsas, i));
}

/* On a LAN it names the far end by its router ID or, if that is the designated one, its address. */
static uint64_t far_end(const struct igp_area *area, const struct igp_half *near, uint32_t name)
{
	for_each(half, &area->halves)
		if (half->to_lan && half->to == near->to && (half->address == name || half->from == name))
			return half->from;
	return 0;
}

/* Elsewhere by its address, which an unnumbered link borrows; or by its router ID. */
static bool leads_to(const struct igp_area *area, const struct igp_half *near, uint32_t name)
{
	const struct igp_fec *host = area_fec(area, &(struct prefix){ address_of(name), 32 });

	if (near->to == name || (host && host->owners.count == 1 && host->owners.items->router->id == near->to))
		return true;
	for_each(half, &area->halves)
		if (half->address == name && half->from == near->to && half->to == near->from)
			return !is_unnumbered(near);
	return false;
}

/* The links of a point-to-multipoint interface share an address, and only one has a segment. */
static void read_link_segment(struct igp_area *area, struct igp_half *half, json_object *link)
{
	uint32_t far = id_in(link, "nexthop");
	struct prefix own;

	if (!prefix_parse(frr_text(link, "prefix"), &own) ||
	    (half->address != ntohl(own.address.v4.s_addr) && !is_unnumbered(half)))
		return;
	if (half->to_lan || leads_to(area, half, far))
		area_add_segment(area, half, (struct igp_segment){
			half->to_lan ? far_end(area, half, far) : 0, number_in(link, "sid"), AF_INET,
		});
}

static void read_segments(struct igp_area *area, json_object *node)
{
	json_object *prefixes = frr_member(node, "extendedPrefix", json_type_array);
	json_object *links = frr_member(node, "extendedLink", json_type_array);
	struct igp_router *router = area_router(area, id_in(node, "routerID"));
	struct prefix prefix;

	router->base = number_in(node, "srgbLabel");
	router->range = number_in(node, "srgbSize");
	for (size_t i = 0; i < frr_length(prefixes); i++) {
		json_object *segment = json_object_array_get_idx(prefixes, i);

		if (prefix_parse(frr_text(segment, "prefix"), &prefix))
			area_set_index(area, prefix, number_in(segment, "sid"));
	}
	for_each(half, &area->halves)
		for (size_t i = 0; half->from == router->id && !half->from_lan && i < frr_length(links); i++)
			read_link_segment(area, half, json_object_array_get_idx(links, i));
}

/* One router may be a neighbour in several areas. Its address tells which this is, if it has one. */
static bool is_in_area(const struct igp_area *area, uint32_t id, uint32_t address)
{
	for_each(half, &area->halves)
		if (half->from == id && !half->from_lan &&
		    (half->address == address || (is_unnumbered(half) && half->to == area->self_id)))
			return true;
	return false;
}

/* "ifaceName" is "DEV:OWN-ADDRESS". */
static void read_neighbour(struct igp_area *area, uint32_t id, json_object *entry)
{
	uint32_t address = id_in(entry, "ifaceAddress") ?: id_in(entry, "address");
	char *dev = mp_copy_text(&area->net.arena, frr_text(entry, "ifaceName"));
	const char *state = frr_text(entry, "nbrState");
	struct igp_adjacency *adjacency;

	/* Routers on a LAN forward to each other in 2-Way, unless one is designated. */
	if (!strstr(state, "Full") && !strstr(state, "2-Way/DROther"))
		return;
	if (!address || !is_in_area(area, id, address))
		return;
	dev[strcspn(dev, ":")] = '\0';
	adjacency = mp_append(&area->net.arena, &area->adjacencies);
	adjacency->id = id;
	adjacency->at[0] = address_of(address);
	for (int i = 0; i < FAMILIES; i++)
		neighbour_set_dev(&adjacency->at[i], dev);
}

static void read_neighbours(struct igp_area *area, json_object *neighbours)
{
	struct json_object_iter router;

	json_object_object_foreachC(neighbours, router) {
		json_object *entries = frr_member(neighbours, router.key, json_type_array);

		for (size_t i = 0; i < frr_length(entries); i++)
			read_neighbour(area, id_of(router.key), json_object_array_get_idx(entries, i));
	}
}

static void read_area(struct igp *igp, json_object *root, const char *name)
{
	struct igp_area *area = igp_add_area(igp, id_in(root, "routerId"), COSTED_OUT);
	json_object *neighbours = frr_member(root, "neighbors", json_type_object);
	json_object *nodes = frr_member(root, "srNodes", json_type_array);

	read_lsas(area, root, "routerLinkStates", name, read_router);
	read_lsas(area, root, "networkLinkStates", name, read_network);
	for (size_t i = 0; i < frr_length(nodes); i++)
		read_segments(area, json_object_array_get_idx(nodes, i));
	if (neighbours)
		read_neighbours(area, neighbours);
	area_finish(area);
}

void ospf_read(struct igp *igp, const char *text)
{
	json_object *root = frr_json_parse_all(text);
	json_object *states = frr_member(root, "routerLinkStates", json_type_object);
	json_object *areas = frr_member(states, "areas", json_type_object);
	struct json_object_iter area;

	if (areas) {
		json_object_object_foreachC(areas, area)
			read_area(igp, root, area.key);
	}
	json_object_put(root);
}
