// SPDX-License-Identifier: GPL-2.0-only
/* ldpd's local labels, and the interfaces on which it has neighbours. */
#include <string.h>

#include "igp/frr_json.h"
#include "igp/ldp.h"
#include "mappings/frr.h"

/* A prefix has a row for each neighbour, one after another, all with the same local label. */
static void add_bindings(json_object *rows, struct echo_mappings *table)
{
	const char *last = "";

	for (size_t i = 0; i < frr_length(rows); i++) {
		json_object *row = json_object_array_get_idx(rows, i);
		const char *text = frr_text(row, "prefix");
		struct prefix prefix;
		uint32_t label;

		if (!strcmp(text, last) || !prefix_parse(text, &prefix) ||
		    !ldp_parse_label(frr_text(row, "localLabel"), prefix.address.family, &label))
			continue;
		echo_mapping_add(table, echo_prefix_fec(ECHO_FEC_LDP, &prefix, ECHO_IGP_ANY), label);
		last = text;
	}
}

/* The packets of a targeted neighbour may come by any interface. */
static void add_interfaces(json_object *discovery, struct echo_mappings *table)
{
	json_object *interfaces = frr_member(discovery, "interfaces", json_type_object);
	json_object *targeted = frr_member(discovery, "targetedHellos", json_type_object);
	struct json_object_iter interface;

	if (!interfaces || !targeted || json_object_object_length(targeted))
		return;
	json_object_object_foreachC(interfaces, interface) {
		echo_scope_add(table, ECHO_FEC_LDP, interface.key);
		echo_scope_add(table, ECHO_FEC_LDP + 1, interface.key);
	}
}

bool ldp_mappings(const char *text, const struct interfaces *ifs __always_unused,
		  struct echo_mappings *table, struct mp_error *err)
{
	const char *first = strchr(text, '{'), *second = first ? strstr(first, "\n{") : NULL;
	json_object *root;

	/* Until LDP is configured, it prints nothing. */
	if (!first)
		return true;
	root = frr_json_parse(first, err);
	if (!root)
		return false;
	add_bindings(frr_member(root, "bindings", json_type_array), table);
	json_object_put(root);

	root = second ? frr_json_parse(second, err) : NULL;
	add_interfaces(root, table);
	json_object_put(root);
	return true;
}
