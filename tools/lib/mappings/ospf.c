// SPDX-License-Identifier: GPL-2.0-only
/* The segments of ospfd's database: every prefix's, and the adjacencies that start or end here. */
#include <string.h>

#include "igp/frr_json.h"
#include "mappings/frr.h"

struct database {
	json_object *nodes;
	const char *self;
	const struct interfaces *ifs;
	struct echo_mappings *table;
};

static int64_t input_label(json_object *segment)
{
	int64_t label = frr_number(json_object_object_get(segment, "inputLabel"));

	return label >= MP_LABEL_MIN && label <= MP_LABEL_MAX ? label : -1;
}

/* An own prefix has no label if it asks for PHP or for explicit null; ospfd does not say which. */
static void add_prefix(struct database *db, json_object *segment, bool own)
{
	int64_t label = input_label(segment);
	struct prefix prefix;

	if (prefix_parse(frr_text(segment, "prefix"), &prefix) && (own || label >= 0))
		echo_mapping_add(db->table, echo_prefix_fec(ECHO_FEC_SR, &prefix, ECHO_IGP_OSPF),
				 label >= 0 ? label : MP_LABEL_IMPLICIT_NULL)->egress = own;
}

static bool link_address(json_object *link, struct neighbour *address)
{
	struct prefix prefix;

	if (!prefix_parse(frr_text(link, "prefix"), &prefix))
		return false;
	*address = prefix.address;
	return address->family == AF_INET;
}

/* The ID of the router that has a link with that address, or "". */
static const char *router_at(const struct database *db, const struct neighbour *address)
{
	for (size_t i = 0; i < frr_length(db->nodes); i++) {
		json_object *node = json_object_array_get_idx(db->nodes, i);
		json_object *links = frr_member(node, "extendedLink", json_type_array);
		struct neighbour own;

		for (size_t j = 0; j < frr_length(links); j++)
			if (link_address(json_object_array_get_idx(links, j), &own) &&
			    neighbour_same_address(&own, address))
				return frr_text(node, "routerID");
	}
	return "";
}

static bool parse_id(const char *text, uint8_t id[ECHO_NODE_SIZE])
{
	struct neighbour address;

	return address_parse(text, &address) && address.family == AF_INET &&
	       memcpy(id, &address.v4, sizeof(address.v4));
}

/* On a LAN, another router names the far end by its ID, so the address is that on its subnet. */
static bool ends_here(const struct database *db, const char *far_end, struct echo_adjacency *a)
{
	const struct neighbour *own = own_address_towards(db->ifs, 0, &a->local);

	if (own && !strcmp(far_end, db->self))
		a->remote = *own;
	return interfaces_have_address(db->ifs, &a->remote);
}

static void add_link(struct database *db, json_object *link, const char *router)
{
	const char *far_end = frr_text(link, "nexthop");
	struct echo_adjacency a = { .igp = ECHO_IGP_OSPF };

	if (!link_address(link, &a.local) || !address_parse(far_end, &a.remote) ||
	    a.remote.family != AF_INET || !parse_id(router, a.advertiser))
		return;
	if (strcmp(router, db->self)) {
		if (ends_here(db, far_end, &a) && parse_id(db->self, a.receiver))
			echo_mapping_add(db->table, echo_adjacency_fec(&a), MP_LABEL_IMPLICIT_NULL);
	} else if (input_label(link) >= 0) {
		if (!parse_id(router_at(db, &a.remote), a.receiver))
			a.igp = ECHO_IGP_ANY;
		echo_mapping_add(db->table, echo_adjacency_fec(&a), input_label(link));
	}
}

static void add_node(struct database *db, json_object *node)
{
	json_object *prefixes = frr_member(node, "extendedPrefix", json_type_array);
	json_object *links = frr_member(node, "extendedLink", json_type_array);
	const char *router = frr_text(node, "routerID");

	for (size_t i = 0; i < frr_length(prefixes); i++)
		add_prefix(db, json_object_array_get_idx(prefixes, i), !strcmp(router, db->self));
	for (size_t i = 0; i < frr_length(links); i++)
		add_link(db, json_object_array_get_idx(links, i), router);
}

bool ospf_mappings(const char *text, const struct interfaces *ifs, struct echo_mappings *table,
		   struct mp_error *err)
{
	struct database db = { .ifs = ifs, .table = table };
	json_object *root;

	/* Without segment routing it says so in words. */
	if (!strchr(text, '{'))
		return true;
	root = frr_json_parse(text, err);
	if (!root)
		return false;
	db.nodes = frr_member(root, "srNodes", json_type_array);
	db.self = frr_text(root, "srdbID");
	for (size_t i = 0; i < frr_length(db.nodes); i++)
		add_node(&db, json_object_array_get_idx(db.nodes, i));
	json_object_put(root);
	return true;
}
