/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the tail of hitless 1+1 remembers: which sequence numbers it has delivered, and which
 * path brought them. datapath/sequence.c does the merging.
 */
#ifndef _MPROT_MERGE_H
#define _MPROT_MERGE_H

#include <linux/spinlock.h>

#include "mpls_protect.h"
#include "proto/window.h"

struct mprot_group_conf;
struct mprot_path;

/* Just below the wrap of either width, so that every run crosses it. */
#define MPROT_FIRST_NUMBER	(-64)

/* It outlives a replace of its group, unless the numbers change their width. */
struct mprot_merge {
	/* Guards all up to @holders. Copies race each other on different CPUs. */
	spinlock_t lock;
	struct mprot_window window;
	unsigned long last_delivery;	/* jiffies */
	const struct mprot_path *sources[MPROT_MAX_PATHS];	/* only compared; NULL if vacant */

	/* Under RTNL. */
	unsigned int holders;
	struct rcu_head rcu;
};

/*
 * Under RTNL. Returns @old, which may be NULL, if that can go on under @conf.
 * Sets *@ring, which the caller is to kvfree() whatever happens.
 */
struct mprot_merge *mprot_merge_get(struct mprot_merge *old, const struct mprot_group_conf *conf,
				    u16 **ring);
void mprot_merge_put(struct mprot_merge *merge);
/* Under the state lock too: take on the paths and the window of @conf, and trade *@ring. */
void mprot_merge_follow(struct mprot_merge *merge, const struct mprot_group_conf *conf, u16 **ring);

/* Under the merge's lock. The place of @path among the window's sources, or -1. */
int mprot_merge_source(const struct mprot_merge *merge, const struct mprot_path *path);

#endif /* _MPROT_MERGE_H */
