/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Two routers that each repair around their link to a third cannot tell that link's
 * failure from the third's own. If it is the latter, each repairs the other's repair,
 * and a packet goes to and fro until its TTL has run out: a hundred times the traffic,
 * on links that still have work to do. The loop outlasts the failure, until BFD has come
 * up again and the wait to restore is over. Nothing in a packet says that it has been
 * repaired, so such a loop is known by its effect: the same packet keeps coming back.
 */
#ifndef _MPROT_LOOP_H
#define _MPROT_LOOP_H

#include "datapath/output.h"

int mprot_loops_init(void);
void mprot_loops_exit(void);

/*
 * Only asks, of a packet that is switched by its top label. @lse is that entry, with the
 * TTL that it would leave with. To ask twice of one packet does no harm. Under RCU.
 */
bool mprot_backup_loops(const struct sk_buff *skb, u32 lse, const struct mprot_branch *branch,
			const struct mprot_path *backup);

/*
 * @skb, with the labels that it came with, is about to take @backup. If it loops, counts it,
 * ends any wait to restore, and returns true. Under RCU.
 */
bool mprot_stop_loop(const struct mprot_arrival *arrival, const struct sk_buff *skb,
		     const struct mprot_branch *branch, const struct mprot_path *backup);

#endif /* _MPROT_LOOP_H */
