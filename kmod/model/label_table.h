/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Bindings by incoming label. Every labelled packet on a port pays for a
 * look-up, bound or not, so this has two levels where an xarray would have four.
 * Changed under RTNL, read under RCU.
 */
#ifndef _MPROT_LABEL_TABLE_H
#define _MPROT_LABEL_TABLE_H

#include <linux/rtnetlink.h>

#include "core/net.h"
#include "proto/wire.h"

#define MPROT_LEAF_LABELS	512
#define MPROT_LEAVES		((MPROT_LABEL_MAX + 1) / MPROT_LEAF_LABELS)

struct mprot_lsp;

struct mprot_label_leaf {
	struct mprot_lsp __rcu *lsp[MPROT_LEAF_LABELS];
};

struct mprot_label_root {
	struct mprot_label_leaf __rcu *leaf[MPROT_LEAVES];
	u16 reserved[MPROT_LEAVES];
};

static inline struct mprot_lsp *mprot_label_lookup(const struct mprot_label_table *table, u32 label)
{
	struct mprot_label_root *root = rcu_dereference_rtnl(table->root);
	struct mprot_label_leaf *leaf = rcu_dereference_rtnl(root->leaf[label / MPROT_LEAF_LABELS]);

	return rcu_dereference_rtnl(leaf->lsp[label % MPROT_LEAF_LABELS]);
}

void mprot_label_table_init(struct mprot_label_table *table);

/* A binding can be stored, without fail, while it holds a reservation. */
int mprot_label_reserve(struct mprot_label_table *table, u32 label);
void mprot_label_release(struct mprot_label_table *table, u32 label);
void mprot_label_store(struct mprot_label_table *table, u32 label, struct mprot_lsp *lsp);

/* The first binding at or after *@label, which is moved to it. */
struct mprot_lsp *mprot_label_next(const struct mprot_label_table *table, unsigned long *label);
void mprot_label_table_destroy(struct mprot_label_table *table);

#endif /* _MPROT_LABEL_TABLE_H */
