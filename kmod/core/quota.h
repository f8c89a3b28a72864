/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Timers run in softirq, where no control group pays for them. So each object
 * is charged a rate: the packets that it may send, and the times that it may
 * wake, in a second. Under RTNL.
 */
#ifndef _MPROT_QUOTA_H
#define _MPROT_QUOTA_H

#include "core/object.h"

static inline u32 mprot_per_second(u32 microseconds)
{
	return DIV_ROUND_UP_ULL(USEC_PER_SEC, microseconds);
}

/* Whether @obj, which is NULL if it is new, may have @rate. */
int mprot_quota_check(struct mprot_net *mn, const struct mprot_obj *obj, u32 rate,
		      struct mprot_err *err);
/* Change the charge that *@charged records. */
void mprot_quota_charge(struct mprot_net *mn, u32 *charged, u32 rate);

/* A next hop also holds an entry in a neighbour table, which all namespaces share. */
int mprot_quota_check_hop(struct mprot_net *mn, u32 rate, struct mprot_err *err);
void mprot_quota_count_hops(struct mprot_net *mn, int delta);

#endif /* _MPROT_QUOTA_H */
