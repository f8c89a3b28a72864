// SPDX-License-Identifier: GPL-2.0-only

#include <linux/slab.h>

#include "core/compat.h"
#include "model/label_table.h"

/* These stand in for what holds no binding, so that a look-up need not ask. Never written. */
static struct mprot_label_leaf empty_leaf;
static struct mprot_label_root empty_root = {
	.leaf = { [0 ... MPROT_LEAVES - 1] = RCU_INITIALIZER(&empty_leaf) },
};

void mprot_label_table_init(struct mprot_label_table *table)
{
	RCU_INIT_POINTER(table->root, &empty_root);
}

int mprot_label_reserve(struct mprot_label_table *table, u32 label)
{
	struct mprot_label_root *root = rtnl_dereference(table->root);
	u32 i = label / MPROT_LEAF_LABELS;

	if (root == &empty_root) {
		root = kvmalloc(sizeof(*root), GFP_KERNEL_ACCOUNT);
		if (!root)
			return -ENOMEM;
		*root = empty_root;
		rcu_assign_pointer(table->root, root);
	}

	if (!root->reserved[i]) {
		struct mprot_label_leaf *leaf = kzalloc(sizeof(*leaf), GFP_KERNEL_ACCOUNT);

		if (!leaf)
			return -ENOMEM;
		rcu_assign_pointer(root->leaf[i], leaf);
	}

	root->reserved[i]++;
	return 0;
}

void mprot_label_release(struct mprot_label_table *table, u32 label)
{
	struct mprot_label_root *root = rtnl_dereference(table->root);
	u32 i = label / MPROT_LEAF_LABELS;
	struct mprot_label_leaf *leaf;

	if (--root->reserved[i])
		return;

	leaf = rtnl_dereference(root->leaf[i]);
	RCU_INIT_POINTER(root->leaf[i], &empty_leaf);
	kfree_rcu_mightsleep(leaf);
}

void mprot_label_store(struct mprot_label_table *table, u32 label, struct mprot_lsp *lsp)
{
	struct mprot_label_root *root = rtnl_dereference(table->root);
	struct mprot_label_leaf *leaf = rtnl_dereference(root->leaf[label / MPROT_LEAF_LABELS]);

	rcu_assign_pointer(leaf->lsp[label % MPROT_LEAF_LABELS], lsp);
}

struct mprot_lsp *mprot_label_next(const struct mprot_label_table *table, unsigned long *label)
{
	struct mprot_label_root *root = rtnl_dereference(table->root);

	while (root != &empty_root && *label <= MPROT_LABEL_MAX) {
		struct mprot_lsp *lsp = mprot_label_lookup(table, *label);

		if (lsp)
			return lsp;
		if (!root->reserved[*label / MPROT_LEAF_LABELS])
			*label |= MPROT_LEAF_LABELS - 1;
		++*label;
	}
	return NULL;
}

void mprot_label_table_destroy(struct mprot_label_table *table)
{
	struct mprot_label_root *root = rcu_dereference_protected(table->root, true);

	if (root != &empty_root)
		kvfree(root);
}
