/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A head-end is a device that is the entrance of an LSP: whatever is routed into it follows
 * its binding. Its MTU is what fits on every path that may come to be used, so that a switch
 * changes nothing for the senders. It watches the groups on the way, to keep that true.
 */
#ifndef _MPROT_HEADEND_H
#define _MPROT_HEADEND_H

#include <net/rtnetlink.h>

#include "core/error.h"

struct mprot_lsp;
struct mprot_net;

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
