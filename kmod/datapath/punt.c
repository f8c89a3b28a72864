// SPDX-License-Identifier: GPL-2.0-only

#include <linux/jhash.h>
#include <linux/random.h>
#include <linux/rtnetlink.h>

#include "core/compat.h"
#include "core/event.h"
#include "datapath/lookahead.h"
#include "datapath/port.h"
#include "datapath/punt.h"

/* A burst is a tenth of a second's packets, but enough for the probes of a traceroute. */
#define BURSTS_PER_SECOND	10
#define MIN_BURST		10U

static void set_pace(struct mprot_pace *pace, u32 rate)
{
	u64 interval = NSEC_PER_SEC / rate;

	WRITE_ONCE(pace->interval, interval);
	WRITE_ONCE(pace->lead, interval * (max(rate / BURSTS_PER_SECOND, MIN_BURST) - 1));
}

static bool is_early(const struct mprot_pace *pace, s64 due, s64 now)
{
	return due - now > (s64)READ_ONCE(pace->lead);
}

/* A packet that is refused writes nothing, so the CPUs do not contend under a flood. */
static bool take_turn(const struct mprot_pace *pace, atomic64_t *next, s64 now)
{
	s64 due = atomic64_read(next);

	do {
		if (is_early(pace, due, now))
			return false;
	} while (!atomic64_try_cmpxchg(next, &due, max(due, now) + READ_ONCE(pace->interval)));
	return true;
}

/* Neither rate is charged for a packet that the other refuses. */
bool mprot_punt_admit(struct mprot_punter *punter, enum mprot_punt reason, const void *source,
		      unsigned int len)
{
	u32 hash = jhash(source, len, punter->seed + reason);
	atomic64_t *source_due = &punter->source_due[hash % MPROT_PUNT_SOURCES];
	s64 now = ktime_get_ns();

	if (is_early(&punter->source_pace, atomic64_read(source_due), now)) {
		this_cpu_inc(punter->counts[reason].over_source_rate);
		return false;
	}
	if (!take_turn(&punter->pace, &punter->due[reason], now)) {
		this_cpu_inc(punter->counts[reason].over_rate);
		return false;
	}

	take_turn(&punter->source_pace, source_due, now);
	return true;
}

void mprot_punt_deliver(struct mprot_net *mn, struct mprot_punter *punter,
			const struct mprot_punt_packet *packet)
{
	u32 portid = READ_ONCE(mn->punt_portid);

	if (portid && !mprot_event_sink->punt(mn, portid, packet))
		this_cpu_inc(punter->counts[packet->reason].delivered);
	else
		this_cpu_inc(punter->counts[packet->reason].lost);
}

void mprot_punt_read_counts(const struct mprot_punter *punter, enum mprot_punt reason,
			    struct mprot_punt_counts *sum)
{
	int cpu;

	*sum = (struct mprot_punt_counts){};
	for_each_possible_cpu(cpu) {
		const struct mprot_punt_counts *counts = per_cpu_ptr(punter->counts, cpu) + reason;

		sum->delivered += READ_ONCE(counts->delivered);
		sum->over_rate += READ_ONCE(counts->over_rate);
		sum->over_source_rate += READ_ONCE(counts->over_source_rate);
		sum->lost += READ_ONCE(counts->lost);
	}
}

static struct mprot_punter *punter_alloc(void)
{
	struct mprot_punter *punter = kvzalloc(sizeof(*punter), GFP_KERNEL_ACCOUNT);

	if (!punter)
		return NULL;

	punter->counts = __alloc_percpu_gfp(MPROT_PUNTS * sizeof(struct mprot_punt_counts),
					    __alignof__(struct mprot_punt_counts),
					    GFP_KERNEL_ACCOUNT);
	if (!punter->counts) {
		kvfree(punter);
		return NULL;
	}
	punter->seed = get_random_u32();
	return punter;
}

int mprot_punt_listen(struct mprot_net *mn, u32 portid, u32 rate, u32 source_rate,
		      struct mprot_err *err)
{
	u32 listener = READ_ONCE(mn->punt_portid);
	struct mprot_punter *punter;
	int ret;

	if (listener && listener != portid)
		return mprot_refuse(err, -EBUSY,
				    "another program already listens for packets in this network namespace");
	ret = mprot_rtnl_listen(&mn->route_events);
	if (ret)
		return ret;

	/* The last listener may have only just gone. */
	if (!listener)
		mprot_punt_stop(mn);
	punter = listener ? rtnl_dereference(mn->punter) : punter_alloc();
	if (!punter)
		return -ENOMEM;

	set_pace(&punter->pace, rate);
	set_pace(&punter->source_pace, source_rate);
	if (listener)
		return 0;

	WRITE_ONCE(mn->punt_portid, portid);
	rcu_assign_pointer(mn->punter, punter);
	mprot_rooms_review(mn);
	mprot_ports_set_punting(mn, true);
	return 0;
}

void mprot_punt_stop(struct mprot_net *mn)
{
	struct mprot_punter *punter = rtnl_dereference(mn->punter);

	if (!punter)
		return;

	WRITE_ONCE(mn->punt_portid, 0);
	/* The punting hook takes the punter for granted, so it has to be gone first. */
	mprot_ports_set_punting(mn, false);
	synchronize_net();
	RCU_INIT_POINTER(mn->punter, NULL);
	synchronize_net();

	free_percpu(punter->counts);
	kvfree(punter);
}

void mprot_punt_socket_closed(struct mprot_net *mn, u32 portid)
{
	if (cmpxchg(&mn->punt_portid, portid, 0) == portid)
		queue_work(mprot_unbound_wq(), &mn->punt_work);
}

/* Not at once: a change to one link may resize thousands of head-ends. */
void mprot_punt_mtu_changed(struct mprot_net *mn)
{
	if (rcu_access_pointer(mn->punter))
		queue_work(mprot_unbound_wq(), &mn->punt_work);
}

void mprot_punt_work(struct work_struct *work)
{
	struct mprot_net *mn = container_of(work, struct mprot_net, punt_work);

	rtnl_lock();
	if (READ_ONCE(mn->punt_portid))
		mprot_rooms_review(mn);
	else
		mprot_punt_stop(mn);
	rtnl_unlock();
}
