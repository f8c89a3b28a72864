/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Freeing after a grace period, for what kfree_rcu() cannot free. call_rcu() would run the callbacks
 * in softirq, for milliseconds on end once they are many, and BFD would have to wait. These run in
 * a work item.
 */
#ifndef _MPROT_REAPER_H
#define _MPROT_REAPER_H

#include <linux/types.h>

/* As call_rcu(). */
void mprot_reap(struct rcu_head *head, void (*func)(struct rcu_head *head));
/* Wait for all, once no more can come. */
void mprot_reaper_drain(void);

#endif /* _MPROT_REAPER_H */
