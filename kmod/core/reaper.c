// SPDX-License-Identifier: GPL-2.0-only

#include "core/compat.h"
#include "core/reaper.h"

static DEFINE_SPINLOCK(lock);
static struct rcu_head *doomed;

static void mprot_reaper_work(struct work_struct *work)
{
	struct rcu_head *head, *next;

	spin_lock_bh(&lock);
	head = doomed;
	doomed = NULL;
	spin_unlock_bh(&lock);

	synchronize_rcu();
	for (; head; head = next) {
		next = head->next;
		head->func(head);
		cond_resched();
	}
}

static DECLARE_WORK(reaper, mprot_reaper_work);

void mprot_reap(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	bool first;

	head->func = func;
	spin_lock_bh(&lock);
	first = !doomed;
	head->next = doomed;
	doomed = head;
	spin_unlock_bh(&lock);

	if (first)
		queue_work(mprot_unbound_wq(), &reaper);
}

void mprot_reaper_drain(void)
{
	flush_work(&reaper);
}
