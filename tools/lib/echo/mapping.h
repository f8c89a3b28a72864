/* SPDX-License-Identifier: GPL-2.0-only */
/* What a router's control plane says: which of its labels stands for which FEC. */
#ifndef ECHO_MAPPING_H
#define ECHO_MAPPING_H

#include "echo/fec.h"

/* Neither of these has a pointer, so one process can hand them to another. */

struct echo_mapping {
	struct echo_fec fec;
	uint32_t label;		/* with which packets come here; may be a null label */
	bool egress;		/* the LSP ends here. A null label, or a local prefix, says so too. */
	char dev[IFNAMSIZ];	/* if set, the LSP starts at this head-end and @label means nothing */
};

/* If a type of FEC has any of these, its protocol runs on those interfaces alone. */
struct echo_scope {
	uint16_t type;
	char dev[IFNAMSIZ];
};

/* A zeroed one is empty. What several protocols know is a chain of them. */
struct echo_mappings {
	const struct echo_mappings *next;
	struct mp_arena arena;

	MP_LIST(struct echo_mapping) all;
	MP_LIST(struct echo_scope) scopes;
};

#define echo_for_each_mapping(mapping, chain)						\
	for (const struct echo_mappings *_table = (chain); _table; _table = _table->next)	\
		mp_for_each(mapping, &_table->all)

struct echo_mapping *echo_mapping_add(struct echo_mappings *table, struct echo_fec fec, uint32_t label);
void echo_scope_add(struct echo_mappings *table, uint16_t type, const char *dev);
/* Empties the one table, and leaves it in its chain. */
void echo_mappings_free(struct echo_mappings *table);

/* Takes "FEC label LABEL [egress]", "FEC egress" or "FEC dev NAME". */
bool echo_mapping_take(struct mp_parser *p, struct echo_mappings *table);
void echo_mapping_put(FILE *to, const struct echo_mapping *mapping);

/* These look along the whole chain. The first two return NULL if there is none. */
const struct echo_mapping *echo_mapping_of_label(const struct echo_mappings *chain, uint32_t label);
const struct echo_mapping *echo_mapping_of_head_end(const struct echo_mappings *chain,
						    const char *dev);
bool echo_mappings_have_type(const struct echo_mappings *chain, uint16_t type);
bool echo_scopes_exclude(const struct echo_mappings *chain, uint16_t type, const char *dev);

#endif /* ECHO_MAPPING_H */
