/* SPDX-License-Identifier: GPL-2.0-only */
/* Warnings of packets that fit a working path, and not its backup. */
#ifndef MTU_H
#define MTU_H

#include "config/config.h"
#include "host/stock.h"

/* What a device is to the module. */
struct link_use {
	const struct interface *dev;
	bool port, backup;
};

struct mtus {
	/* For the caller to set. The others start as zero. */
	const struct mp_config *live;
	struct stock *stock;
	void (*warn)(void *ctx, const char *text);
	void *ctx;
	/* If @live has only some of the groups, paths and ports, this gets them all. */
	int (*fetch_rest)(struct mp_config *into);

	struct group_depth *depths;	/* by a group's entry's id */
	struct mp_config fetched;
	bool links_known;
	struct mp_arena arena;

	MP_LIST(struct link_use) links;
	MP_LIST(const char *) narrow_head_ends;	/* the warnings */
};

void mtus_free(struct mtus *m);

/* Show it the bindings first. */
void mtu_see_branch(struct mtus *m, const struct mp_lsp *lsp, const struct mp_branch *branch);
void mtu_check_group(struct mtus *m, const struct mp_entry *entry);
void mtu_check_head_ends(struct mtus *m);

#endif /* MTU_H */
