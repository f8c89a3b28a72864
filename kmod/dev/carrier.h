/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The kernel may keep a loss of carrier to itself for a second, and offers no
 * earlier hook. A packet finds out for itself, but other routers have to be told
 * even when none comes. So such links are polled, while there is a "user": a notify,
 * or a group that announces or runs PSC.
 */
#ifndef _MPROT_CARRIER_H
#define _MPROT_CARRIER_H

#include "dev/link.h"

void mprot_carrier_init(struct mprot_net *mn);

/* Under RTNL. What one more user would add to the rate: the first starts the polling. */
u32 mprot_carrier_user_rate(const struct mprot_net *mn);
int mprot_carrier_check_interval(struct mprot_net *mn, u32 interval, struct mprot_err *err);

/* Under the state lock. */
/* The link's device or state has changed, or with @gone it is about to be freed. */
void mprot_carrier_follow(struct mprot_link *link, bool gone);
/* Under RTNL too. */
void mprot_carrier_count_users(struct mprot_net *mn, int delta);
void mprot_carrier_set_interval(struct mprot_net *mn, u32 interval);

#endif /* _MPROT_CARRIER_H */
