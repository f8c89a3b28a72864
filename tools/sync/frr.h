/* SPDX-License-Identifier: GPL-2.0-only */
/* What "show mpls table json" says. */
#ifndef FRR_H
#define FRR_H

#include "host/nexthop.h"

/* In both, the device is "" where FRR names none. */
struct frr_primary {
	struct nexthop next;

	MP_LIST(struct nexthop) backups;
};

struct frr_lsp {
	uint32_t label;

	MP_LIST(struct frr_primary) primaries;
};

/* A zeroed table is one that has never been read. */
struct frr_table {
	bool known;
	struct mp_arena arena;

	MP_LIST(struct frr_lsp) lsps;	/* by label */
};

#define FRR_TABLE_DAEMON	"zebra"
#define FRR_TABLE_COMMAND	"show mpls table json"

/* Replaces what @table held, unless @text is no table. */
bool frr_parse(struct frr_table *table, const char *text, struct mp_error *err);
void frr_free(struct frr_table *table);

const struct frr_lsp *frr_find(const struct frr_table *table, uint32_t label);
bool frr_same(const struct frr_lsp *a, const struct frr_lsp *b);	/* either may be NULL */

#endif /* FRR_H */
