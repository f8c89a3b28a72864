// SPDX-License-Identifier: GPL-2.0-only
/* Counting drops, and explaining them to the kernel's tracing. */

#include "core/net.h"
#include "core/trace.h"

#define NEAREST(value, name, nearest)	case MPROT_DROP_##value: return SKB_DROP_REASON_##nearest;

static enum skb_drop_reason kernel_reason(enum mprot_drop reason)
{
	switch (reason) {
	MPROT_DROP_LIST(NEAREST)
	}
	return SKB_DROP_REASON_NOT_SPECIFIED;
}

enum skb_drop_reason mprot_count_drop(struct mprot_net *mn, enum mprot_drop reason)
{
	this_cpu_inc(mn->drops->packets[reason]);
	trace_mprot_drop(mn->net->ns.inum, reason);
	return kernel_reason(reason);
}

u64 mprot_drops_read(const struct mprot_net *mn, enum mprot_drop reason)
{
	u64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(per_cpu_ptr(mn->drops, cpu)->packets[reason]);
	return sum;
}
