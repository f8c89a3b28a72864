// SPDX-License-Identifier: GPL-2.0-only
/* What each of FRR's daemons is asked, and who reads the answer. */
#include <string.h>

#include "igp/frr_json.h"
#include "igp/igp.h"

static void ldpd_read(struct igp *igp, const char *text)
{
	ldp_read(&igp->ldp, text);
}

static void bfdd_read(struct igp *igp, const char *text)
{
	json_object *peers = json_tokener_parse(strchr(text, '[') ?: "");

	for (size_t i = 0; json_object_is_type(peers, json_type_array) && i < frr_length(peers); i++) {
		json_object *peer = json_object_array_get_idx(peers, i);
		struct neighbour n;

		if (json_object_get_boolean(frr_member(peer, "multihop", json_type_boolean)) ||
		    !strcmp(frr_text(peer, "status"), "shutdown") ||
		    !address_parse(frr_text(peer, "peer"), &n))
			continue;
		neighbour_set_dev(&n, frr_text(peer, "interface"));
		*mp_append(&igp->arena, &igp->bfd_peers) = n;
	}
	json_object_put(peers);
}

const struct frr_reader frr_readers[FRR_DAEMONS] = {
	[FRR_ISISD] = {
		"isisd", "show isis hostname\nshow isis neighbor detail\nshow isis database detail",
		isis_read,
	},
	[FRR_OSPFD] = {
		"ospfd",
		"show ip ospf neighbor json\nshow ip ospf database router json\nshow ip ospf database network json\nshow ip ospf database segment-routing json",
		ospf_read,
	},
	[FRR_LDPD] = {
		"ldpd", "show mpls ldp discovery detail json\nshow mpls ldp binding json", ldpd_read,
	},
	[FRR_BFDD] = { "bfdd", "show bfd peers json", bfdd_read },
};
