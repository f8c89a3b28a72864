/* SPDX-License-Identifier: GPL-2.0-only */
/* Hitless 1+1: RFC 8964's control word, put in at the head and used to merge at the tail. */
#ifndef _MPROT_SEQUENCE_H
#define _MPROT_SEQUENCE_H

#include <linux/spinlock.h>

#include "mpls_protect.h"
#include "proto/window.h"

struct mprot_arrival;
struct mprot_group;
struct mprot_group_conf;
struct mprot_path;
struct sk_buff;

#define MPROT_CW_LEN		4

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

/* Under RCU. @skb is not shared. These free it, and count a drop, when they return false. */
bool mprot_sequence_number(const struct mprot_arrival *arrival, struct sk_buff *skb,
			   struct mprot_group *group, u8 bits);
/* Lets the first copy through, without its control word. */
bool mprot_merge_admit(struct mprot_merge *merge, const struct mprot_group_conf *conf,
		       const struct mprot_path *path, const struct mprot_arrival *arrival,
		       struct sk_buff *skb);

#endif /* _MPROT_SEQUENCE_H */
