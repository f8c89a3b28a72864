// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "igp/frr_socket.h"
#include "igp/vtysh.h"
#include "mappings/daemons.h"
#include "mappings/frr.h"
#include "mappings/sources.h"

/* vtysh takes several commands in one, a line for each. */
static const struct {
	const char *daemon, *commands;
	frr_mappings_fn *parse;
} frr[SOURCES] = {
	[SOURCE_LDP] = { "ldpd", "show mpls ldp binding json\nshow mpls ldp discovery detail json",
			 ldp_mappings },
	[SOURCE_ISIS] = { "isisd", "show isis hostname\nshow isis neighbor detail\nshow isis database detail",
			  isis_mappings },
	[SOURCE_OSPF] = { "ospfd", "show ip ospf database segment-routing json", ospf_mappings },
};

unsigned int sources_of(const struct echo_fec *fec)
{
	bool generic = echo_fec_is(fec, ECHO_FEC_GENERIC);
	unsigned int sources = fec->type == ECHO_FEC_NIL ? 0 : 1U << SOURCE_DAEMONS;

	if (generic || echo_fec_is(fec, ECHO_FEC_LDP))
		sources |= 1U << SOURCE_LDP;
	if (generic || echo_fec_is(fec, ECHO_FEC_SR) || echo_fec_is(fec, ECHO_FEC_ADJACENCY))
		sources |= 1U << SOURCE_ISIS | 1U << SOURCE_OSPF;
	return sources;
}

bool source_is_present(enum mapping_source source, const char *except)
{
	struct frr_socket found;

	return source == SOURCE_DAEMONS ? daemons_are_present(except) :
					  frr_find_socket(frr[source].daemon, &found);
}

bool source_read(enum mapping_source source, const char *except, const struct interfaces *ifs,
		 struct echo_mappings *table, struct mp_error *err)
{
	struct vtysh v = { .daemon = frr[source].daemon, .command = frr[source].commands, .plain = true };
	struct frr_socket found;
	struct mp_error why;
	char *text;
	bool ok;

	if (source == SOURCE_DAEMONS)
		return daemons_read(except, table, err);
	if (!frr_find_socket(frr[source].daemon, &found))
		return true;

	v.pathspace = frr_pathspace(&found);
	text = vtysh_run(&v, &why);
	ok = text && frr[source].parse(text, ifs, table, &why);
	free(text);
	return ok || mp_fail(err, "cannot ask FRR's %s for its labels: vtysh: %s", frr[source].daemon,
			     why.text);
}
