// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "igp/frr_json.h"
#include "igp/ldp.h"

struct mapping {
	struct prefix prefix;
	uint32_t label;
};

bool ldp_parse_label(const char *text, int family, uint32_t *label)
{
	unsigned long number;
	char *end;

	if (!strcmp(text, "imp-null")) {
		*label = MP_LABEL_IMPLICIT_NULL;
	} else if (!strcmp(text, "exp-null")) {
		*label = family == AF_INET ? MP_LABEL_IPV4_NULL : MP_LABEL_IPV6_NULL;
	} else {
		number = strtoul(text, &end, 10);
		*label = number;
		return !*end && number >= MP_LABEL_MIN && number <= MP_LABEL_MAX;
	}
	return true;
}

void ldp_add_peer(struct ldp *ldp, uint32_t id, const struct neighbour *transport,
		  const struct neighbour *link)
{
	struct ldp_peer *peer = NULL;

	mp_for_each(known, &ldp->peers)
		if (known->id == id)
			peer = known;
	peer = peer ?: mp_append(&ldp->arena, &ldp->peers);
	peer->id = id;
	peer->transport = *transport;
	if (link)
		*mp_append(&ldp->arena, &peer->links) = *link;
	ldp->digest += mp_hash(key_mix(0, id), link ?: transport, sizeof(*link));
}

void ldp_add_label(struct ldp *ldp, uint32_t peer, const struct prefix *prefix, uint32_t label)
{
	uint64_t key = key_mix(prefix_key(prefix), peer);
	struct mapping *mapping;

	if (map_get(&ldp->labels, key))
		return;
	mapping = mp_copy(&ldp->arena, &(struct mapping){ *prefix, label }, sizeof(*mapping));
	map_put(&ldp->labels, key, mapping);
	if (label >= MP_LABEL_MIN)
		map_put(&ldp->prefixes, key_mix(key_mix(0, peer), label), mapping);
	ldp->digest += key_mix(key, label);
}

static uint32_t id_in(json_object *obj, const char *key)
{
	struct neighbour id;

	return address_parse(frr_text(obj, key), &id) && id.family == AF_INET ? id.v4.s_addr : 0;
}

/* @dev is NULL for targeted Hellos. */
static void read_hellos(struct ldp *ldp, json_object *source, const char *dev)
{
	json_object *list = frr_member(source, "adjacencies", json_type_array);

	for (size_t i = 0; i < frr_length(list); i++) {
		json_object *hello = json_object_array_get_idx(list, i);
		struct neighbour transport, link;

		if (!id_in(hello, "lsrId") || !address_parse(frr_text(hello, "transportAddress"), &transport) ||
		    !address_parse(frr_text(hello, "sourceAddress"), &link))
			continue;
		neighbour_set_dev(&link, dev ?: "");
		ldp_add_peer(ldp, id_in(hello, "lsrId"), &transport, dev ? &link : NULL);
	}
}

static void read_discovery(struct ldp *ldp, json_object *sources, bool on_links)
{
	struct json_object_iter source;

	if (!sources)
		return;
	json_object_object_foreachC(sources, source)
		read_hellos(ldp, source.val, on_links ? source.key : NULL);
}

static void read_binding(struct ldp *ldp, json_object *row)
{
	uint32_t label, peer = id_in(row, "neighborId");
	struct prefix prefix;

	if (!prefix_parse(frr_text(row, "prefix"), &prefix))
		return;
	if (ldp_parse_label(frr_text(row, "localLabel"), prefix.address.family, &label))
		ldp_add_label(ldp, LDP_SELF, &prefix, label);
	if (peer && ldp_parse_label(frr_text(row, "remoteLabel"), prefix.address.family, &label))
		ldp_add_label(ldp, peer, &prefix, label);
}

void ldp_read(struct ldp *ldp, const char *text)
{
	json_object *root = frr_json_parse_all(text);
	json_object *rows = frr_member(root, "bindings", json_type_array);

	read_discovery(ldp, frr_member(root, "interfaces", json_type_object), true);
	read_discovery(ldp, frr_member(root, "targetedHellos", json_type_object), false);
	for (size_t i = 0; i < frr_length(rows); i++)
		read_binding(ldp, json_object_array_get_idx(rows, i));
	json_object_put(root);
}

void ldp_free(struct ldp *ldp)
{
	map_free(&ldp->labels);
	map_free(&ldp->prefixes);
	mp_arena_free(&ldp->arena);
}

uint32_t ldp_label(const struct ldp *ldp, uint32_t peer, const struct prefix *prefix)
{
	const struct mapping *mapping = map_get(&ldp->labels, key_mix(prefix_key(prefix), peer));

	return mapping ? mapping->label : NO_LABEL;
}

const struct prefix *ldp_prefix(const struct ldp *ldp, uint32_t peer, uint32_t label)
{
	const struct mapping *mapping = map_get(&ldp->prefixes, key_mix(key_mix(0, peer), label));

	return mapping ? &mapping->prefix : NULL;
}
