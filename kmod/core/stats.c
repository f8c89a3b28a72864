// SPDX-License-Identifier: GPL-2.0-only

#include <linux/netdevice.h>

#include "core/stats.h"

struct mprot_stats __percpu *mprot_stats_alloc(void)
{
	return __netdev_alloc_pcpu_stats(struct mprot_stats, GFP_KERNEL_ACCOUNT);
}

void mprot_stats_read(const struct mprot_stats __percpu *stats, u64 *packets, u64 *bytes)
{
	int cpu;

	*packets = 0;
	*bytes = 0;
	for_each_possible_cpu(cpu) {
		const struct mprot_stats *theirs = per_cpu_ptr(stats, cpu);
		unsigned int start;
		u64 p, b;

		do {
			start = u64_stats_fetch_begin(&theirs->syncp);
			p = u64_stats_read(&theirs->packets);
			b = u64_stats_read(&theirs->bytes);
		} while (u64_stats_fetch_retry(&theirs->syncp, start));

		*packets += p;
		*bytes += b;
	}
}
