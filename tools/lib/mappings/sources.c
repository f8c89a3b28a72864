// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <stdlib.h>
#include <string.h>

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

/* The socket is .../frr/DAEMON.vty or .../frr/PATHSPACE/DAEMON.vty. Changes @line. */
static bool is_socket_of(char *line, const char *daemon, char pathspace[NAME_MAX + 1])
{
	char *name = strrchr(line, '/'), *folder;

	if (!name || strncmp(name + 1, daemon, strlen(daemon)) ||
	    strcmp(name + 1 + strlen(daemon), ".vty\n"))
		return false;
	*name = '\0';
	folder = strrchr(line, '/');
	if (!folder)
		return false;
	if (!strcmp(folder, "/frr")) {
		*pathspace = '\0';
		return true;
	}
	snprintf(pathspace, NAME_MAX + 1, "%s", folder + 1);
	*folder = '\0';
	folder = strrchr(line, '/');
	return folder && !strcmp(folder, "/frr");
}

/* Namespaces share /run, but the kernel lists only this one's sockets, and only live ones. */
static bool find_frr(const char *daemon, char pathspace[NAME_MAX + 1])
{
	FILE *sockets = fopen("/proc/net/unix", "re");
	bool found = false;
	char line[512];

	while (sockets && !found && fgets(line, sizeof(line), sockets))
		found = is_socket_of(line, daemon, pathspace);
	if (sockets)
		fclose(sockets);
	return found;
}

bool source_is_present(enum mapping_source source, const char *except)
{
	char pathspace[NAME_MAX + 1];

	return source == SOURCE_DAEMONS ? daemons_are_present(except) :
					  find_frr(frr[source].daemon, pathspace);
}

bool source_read(enum mapping_source source, const char *except, const struct interfaces *ifs,
		 struct echo_mappings *table, struct mp_error *err)
{
	struct vtysh v = { .daemon = frr[source].daemon, .command = frr[source].commands, .plain = true };
	char pathspace[NAME_MAX + 1], *text;
	struct mp_error why;
	bool ok;

	if (source == SOURCE_DAEMONS)
		return daemons_read(except, table, err);
	if (!find_frr(frr[source].daemon, pathspace))
		return true;

	v.pathspace = *pathspace ? pathspace : NULL;
	text = vtysh_run(&v, &why);
	ok = text && frr[source].parse(text, ifs, table, &why);
	free(text);
	return ok || mp_fail(err, "cannot ask FRR's %s for its labels: vtysh: %s", frr[source].daemon,
			     why.text);
}
