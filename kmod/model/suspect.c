// SPDX-License-Identifier: GPL-2.0-only

#include "model/suspect.h"
#include "model/trigger.h"

/* Probes are up to an eighth late. Returns the time for @more of them, beyond @times multipliers. */
static u64 time_of_probes(const struct mprot_path *path, u32 times, u32 more)
{
	const struct mprot_path_conf *conf = &mprot_path_setup(path)->conf;
	u64 time = 0;
	int i;

	for (i = 0; i < conf->n_triggers; i++) {
		const struct mprot_trigger *trigger = conf->triggers[i];
		u64 probes = times * trigger->conf.multiplier + more;

		if (trigger->obj.condition & MPROT_FAULT_PROBE)
			time = max(time, probes * mprot_ns(trigger->conf.interval) * 9 / 8);
	}
	return time;
}

u64 mprot_suspect_until(const struct mprot_group *group, int i)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	const struct mprot_path *working = conf->paths[0], *path = conf->paths[i];
	u64 until;

	/* If they stopped sooner, or later, that is another fault. */
	if (!i || (path->obj.condition & MPROT_FAULTS) != MPROT_FAULT_PROBE ||
	    path->failed_at < working->troubled_since ||
	    path->failed_at > working->failed_at + time_of_probes(path, 1, 2))
		return 0;
	if (working->obj.condition & MPROT_OTHER_FAULTS)
		return U64_MAX;

	/* The repair lets the next probes back. Without this the wait to restore would be skipped. */
	until = max(working->cleared_at, working->repaired_at) + time_of_probes(path, 0, 2);
	return i == group->sel.active && group->obj.mn->now < until ? until : 0;
}
