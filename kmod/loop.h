/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Two routers that each repair around their link to a third cannot tell that link's
 * failure from the third's own. If it is the latter, each repairs the other's repair,
 * and a packet goes to and fro until its TTL has run out: a hundred times the traffic,
 * on links that still have work to do. Nothing in a packet says that it has been
 * repaired, so such a loop is known by its effect: the same packet keeps coming back.
 */
#ifndef _MPROT_LOOP_H
#define _MPROT_LOOP_H

#include "output.h"

int mprot_loops_init(void);
void mprot_loops_exit(void);

/* @skb, with the labels that it came with, is about to be repaired onto @path. */
bool mprot_repair_loops(const struct mprot_arrival *arrival, const struct sk_buff *skb,
			const struct mprot_path *path);

#endif /* _MPROT_LOOP_H */
