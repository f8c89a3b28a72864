/* SPDX-License-Identifier: GPL-2.0-only */
/* Per-CPU counters of packets and bytes. */
#ifndef _MPROT_STATS_H
#define _MPROT_STATS_H

#include <linux/percpu.h>
#include <linux/u64_stats_sync.h>

struct mprot_stats {
	u64_stats_t packets;
	u64_stats_t bytes;
	struct u64_stats_sync syncp;
};

struct mprot_stats __percpu *mprot_stats_alloc(void);
void mprot_stats_read(const struct mprot_stats __percpu *stats, u64 *packets, u64 *bytes);

/* With bottom halves off. */
static inline void mprot_stats_add(struct mprot_stats __percpu *stats, unsigned int len)
{
	struct mprot_stats *mine = this_cpu_ptr(stats);

	u64_stats_update_begin(&mine->syncp);
	u64_stats_inc(&mine->packets);
	u64_stats_add(&mine->bytes, len);
	u64_stats_update_end(&mine->syncp);
}

#endif /* _MPROT_STATS_H */
