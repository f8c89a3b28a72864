/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Some changes reach no notifier, and are told only to rtnetlink's listeners: stock
 * MPLS routes, and qdiscs. So the module listens as a process would, but takes each
 * message in the context of whoever made the change, and so is never behind.
 */
#ifndef _MPROT_RTNL_H
#define _MPROT_RTNL_H

#include <linux/mutex.h>
#include <linux/netlink.h>
#include <linux/workqueue.h>

struct mprot_rtnl;

typedef void mprot_rtnl_hear_fn(struct mprot_rtnl *rtnl, const struct nlmsghdr *nlh);

struct mprot_rtnl_ops {
	unsigned int group;		/* RTNLGRP_*, up to 32 */
	mprot_rtnl_hear_fn *hear;	/* must not sleep */
	/* From a work item, at the start and after a loss. It is tried again if it fails. */
	int (*catch_up)(struct mprot_rtnl *rtnl);
};

struct mprot_rtnl {
	const struct mprot_rtnl_ops *ops;
	struct net *net;
	struct socket *sock;		/* opened under RTNL, and kept until the namespace ends */
	struct mutex lock;		/* keeps @sock open under @work; taken outside RTNL */
	struct delayed_work work;
};

void mprot_rtnl_init(struct mprot_rtnl *rtnl, struct net *net, const struct mprot_rtnl_ops *ops);
/* Under RTNL. Does nothing if it is listening already. */
int mprot_rtnl_listen(struct mprot_rtnl *rtnl);
/* From any context. */
void mprot_rtnl_catch_up(struct mprot_rtnl *rtnl);
void mprot_rtnl_catch_up_later(struct mprot_rtnl *rtnl);	/* within a second */

/* Outside RTNL. */
int mprot_rtnl_dump(struct mprot_rtnl *rtnl, u16 type, u8 family, mprot_rtnl_hear_fn *hear);
void mprot_rtnl_close(struct mprot_rtnl *rtnl);

#endif /* _MPROT_RTNL_H */
