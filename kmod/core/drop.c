// SPDX-License-Identifier: GPL-2.0-only
/* Counting drops, and explaining them to the kernel's tracing. */

#include "core/net.h"
#include "core/trace.h"

/* Modules outside the kernel's tree cannot add reasons of their own, so each has the nearest. */
static enum skb_drop_reason kernel_reason(enum mprot_drop reason)
{
	switch (reason) {
	case MPROT_DROP_ACTION:
	case MPROT_DROP_MISCONNECTED:
	case MPROT_DROP_STANDBY:
	case MPROT_DROP_DUPLICATE:
	case MPROT_DROP_STALE:
		return SKB_DROP_REASON_NETFILTER_DROP;
	case MPROT_DROP_TTL:
	case MPROT_DROP_UDP_TTL:
		return SKB_DROP_REASON_IP_INHDR;
	case MPROT_DROP_MTU:
		return SKB_DROP_REASON_PKT_TOO_BIG;
	case MPROT_DROP_NO_CARRIER:
	case MPROT_DROP_TRANSMIT:
		return SKB_DROP_REASON_DEV_READY;
	case MPROT_DROP_TRUNCATED:
		return SKB_DROP_REASON_PKT_TOO_SMALL;
	case MPROT_DROP_PAYLOAD:
	case MPROT_DROP_GACH_CHANNEL:
	case MPROT_DROP_NO_LABELS:
		return SKB_DROP_REASON_UNHANDLED_PROTO;
	case MPROT_DROP_LOOP:
	case MPROT_DROP_PREEMPTED:
	case MPROT_DROP_NO_ADDRESS:
		return SKB_DROP_REASON_IP_OUTNOROUTES;
	case MPROT_DROP_NO_INNER:
	case MPROT_DROP_UNKNOWN_INNER:
		return SKB_DROP_REASON_IP_INNOROUTES;
	case MPROT_DROP_LRO:
		return SKB_DROP_REASON_SKB_GSO_SEG;
	case MPROT_DROP_NO_MEMORY:
		return SKB_DROP_REASON_NOMEM;
	case MPROT_DROP_BFD_NO_SESSION:
	case MPROT_DROP_FIS_NO_TRIGGER:
		return SKB_DROP_REASON_NO_SOCKET;
	case MPROT_DROP_BFD_AUTH:
		return SKB_DROP_REASON_SOCKET_FILTER;
	case MPROT_DROP_GACH_MALFORMED:
	case MPROT_DROP_UDP_MALFORMED:
	case MPROT_DROP_BFD_MALFORMED:
	case MPROT_DROP_FIS_MALFORMED:
	case MPROT_DROP_AIS_MALFORMED:
	case MPROT_DROP_PSC_MALFORMED:
	case MPROT_DROP_CONTROL_WORD:
		return SKB_DROP_REASON_INVALID_PROTO;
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
