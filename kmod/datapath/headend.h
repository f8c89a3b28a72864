/* SPDX-License-Identifier: GPL-2.0-only */
/* A device that is the entrance of an LSP. */
#ifndef _MPROT_HEADEND_H
#define _MPROT_HEADEND_H

#include <net/rtnetlink.h>

#include "core/error.h"

struct mprot_lsp;
struct mprot_net;

extern struct rtnl_link_ops mprot_headend_ops;

static inline bool mprot_is_headend(const struct net_device *dev)
{
	return dev->rtnl_link_ops == &mprot_headend_ops;
}

int mprot_headends_init(void);
void mprot_headends_exit(void);

/* A stock route has changed, on which some MTU may depend. From any context. */
void mprot_headends_resize_later(struct mprot_net *mn);
void mprot_headends_resize_work(struct work_struct *work);

/* The largest packet that fits on all its ways. That can be less than its MTU. */
unsigned int mprot_headend_room(const struct net_device *dev);

/* Under RTNL. */
struct mprot_lsp *mprot_headend_lsp(const struct net_device *dev);
/* Owns @lsp unless it fails. */
int mprot_headend_apply(struct mprot_net *mn, const char *name, struct mprot_lsp *lsp,
			struct mprot_err *err);
void mprot_headend_delete(struct net_device *dev, struct list_head *unregister);
void mprot_headends_resize(struct mprot_net *mn);
/* The same, but only for those whose packets go on to other labels here. */
void mprot_headends_follow_chains(struct mprot_net *mn);
void mprot_headends_flush(struct mprot_net *mn);

#endif /* _MPROT_HEADEND_H */
