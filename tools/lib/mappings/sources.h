/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Finding out which FEC a label stands for.
 *
 * Neither the kernel nor the module knows: only whoever gave the label out does. So this folder
 * asks FRR's daemons through vtysh (frr.h), and daemons of ours on their control sockets
 * (daemons.h). Each is found by its socket in this network namespace, so nothing is configured.
 */
#ifndef MAPPING_SOURCES_H
#define MAPPING_SOURCES_H

#include "echo/mapping.h"

enum mapping_source {
	SOURCE_DAEMONS,
	SOURCE_LDP,
	SOURCE_ISIS,
	SOURCE_OSPF,
	SOURCES
};

#define ALL_SOURCES	((1U << SOURCES) - 1)

/* A bit for each source that may know the FEC. */
unsigned int sources_of(const struct echo_fec *fec);

/* It does not wait. @except names a daemon of ours that is not to be asked, or is NULL. */
bool source_is_present(enum mapping_source source, const char *except);

/* Adds what the source knows, if it is present. It waits, and may have added some when it fails. */
bool source_read(enum mapping_source source, const char *except, const struct interfaces *ifs,
		 struct echo_mappings *table, struct mp_error *err);

#endif /* MAPPING_SOURCES_H */
