/* SPDX-License-Identifier: GPL-2.0-only */
/* Warnings of packets that fit a working path, and not its backup. */
#ifndef MTU_H
#define MTU_H

#include "config.h"
#include "stock.h"

struct advice;

/* What a device is to the module. */
struct link_use {
	const struct interface *dev;
	bool port, backup;
};

struct mtus {
	struct group_depth *depths;	/* by a group's entry's id */
	struct mp_config fetched;	/* every group, path and port, if the advice has only some */
	bool partial, links_known;
	struct mp_arena arena;

	MP_LIST(struct link_use) links;
	MP_LIST(const char *) narrow_head_ends;	/* the warnings */
};

void mtus_free(struct mtus *m);

/* Show it the bindings first. */
void mtu_see_branch(struct advice *a, const struct mp_lsp *lsp, const struct mp_branch *branch);
void mtu_check_group(struct advice *a, const struct mp_entry *entry);
void mtu_check_head_ends(struct advice *a);

#endif /* MTU_H */
