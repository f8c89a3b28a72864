/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM mpls_protect

#if !defined(_MPROT_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _MPROT_TRACE_H

#include <linux/tracepoint.h>

#include "mpls_protect.h"

#define MPROT_CAUSES						\
	EM(MPROT_CAUSE_CONFIG, "config")			\
	EM(MPROT_CAUSE_CARRIER_LOST, "carrier-lost")		\
	EM(MPROT_CAUSE_CARRIER_BACK, "carrier-back")		\
	EM(MPROT_CAUSE_ADMIN_DOWN, "admin-down")		\
	EM(MPROT_CAUSE_DEVICE_GONE, "device-gone")		\
	EM(MPROT_CAUSE_BFD_UP, "bfd-up")			\
	EM(MPROT_CAUSE_BFD_TIMEOUT, "bfd-timeout")		\
	EM(MPROT_CAUSE_BFD_PEER_DOWN, "bfd-peer-down")		\
	EM(MPROT_CAUSE_BFD_PEER_ADMIN_DOWN, "bfd-peer-admin-down") \
	EM(MPROT_CAUSE_BFD_NEVER_UP, "bfd-never-up")		\
	EM(MPROT_CAUSE_ALERT, "alert")				\
	EM(MPROT_CAUSE_ALERT_CLEARED, "alert-cleared")		\
	EM(MPROT_CAUSE_ALERT_TIMEOUT, "alert-timeout")		\
	EM(MPROT_CAUSE_FIS, "fis")				\
	EM(MPROT_CAUSE_FRS, "frs")				\
	EM(MPROT_CAUSE_NO_FIS, "no-fis")			\
	EM(MPROT_CAUSE_SET_FAIL, "set-fail")			\
	EM(MPROT_CAUSE_SET_CLEAR, "set-clear")			\
	EM(MPROT_CAUSE_FORCE, "force")				\
	EM(MPROT_CAUSE_MANUAL, "manual")			\
	EM(MPROT_CAUSE_LOCKOUT, "lockout")			\
	EM(MPROT_CAUSE_CLEAR, "clear")				\
	EM(MPROT_CAUSE_WTR_EXPIRED, "wtr-expired")		\
	EM(MPROT_CAUSE_PREEMPTED, "preempted")			\
	EM(MPROT_CAUSE_RELEASED, "released")			\
	EM(MPROT_CAUSE_PSC, "psc")				\
	EM(MPROT_CAUSE_MISCONNECTED, "misconnected")		\
	EM(MPROT_CAUSE_AIS, "ais")				\
	EM(MPROT_CAUSE_AIS_CLEARED, "ais-cleared")		\
	EM(MPROT_CAUSE_AIS_TIMEOUT, "ais-timeout")		\
	EM(MPROT_CAUSE_TRAFFIC_LOST, "traffic-lost")		\
	EM(MPROT_CAUSE_TRAFFIC_BACK, "traffic-back")		\
	EM(MPROT_CAUSE_UNRESOLVED, "unresolved")		\
	EM(MPROT_CAUSE_RESOLVED, "resolved")			\
	EM(MPROT_CAUSE_NO_LABELS, "no-labels")			\
	EMe(MPROT_CAUSE_REPAIR_LOOP, "repair-loop")

#define MPROT_DROP_REASONS					\
	EM(MPROT_DROP_ACTION, "action")				\
	EM(MPROT_DROP_TTL, "ttl")				\
	EM(MPROT_DROP_MTU, "mtu")				\
	EM(MPROT_DROP_NO_CARRIER, "no-carrier")			\
	EM(MPROT_DROP_TRUNCATED, "truncated")			\
	EM(MPROT_DROP_PAYLOAD, "payload")			\
	EM(MPROT_DROP_LOOP, "loop")				\
	EM(MPROT_DROP_LRO, "lro")				\
	EM(MPROT_DROP_NO_MEMORY, "no-memory")			\
	EM(MPROT_DROP_TRANSMIT, "transmit")			\
	EM(MPROT_DROP_NO_ADDRESS, "no-address")			\
	EM(MPROT_DROP_GACH_MALFORMED, "gach-malformed")		\
	EM(MPROT_DROP_GACH_CHANNEL, "gach-channel")		\
	EM(MPROT_DROP_UDP_MALFORMED, "udp-malformed")		\
	EM(MPROT_DROP_UDP_TTL, "udp-ttl")			\
	EM(MPROT_DROP_BFD_MALFORMED, "bfd-malformed")		\
	EM(MPROT_DROP_BFD_NO_SESSION, "bfd-no-session")		\
	EM(MPROT_DROP_BFD_AUTH, "bfd-auth")			\
	EM(MPROT_DROP_FIS_MALFORMED, "fis-malformed")		\
	EM(MPROT_DROP_FIS_NO_TRIGGER, "fis-no-trigger")		\
	EM(MPROT_DROP_PREEMPTED, "preempted")			\
	EM(MPROT_DROP_NO_INNER, "no-inner")			\
	EM(MPROT_DROP_UNKNOWN_INNER, "unknown-inner")		\
	EM(MPROT_DROP_STANDBY, "standby")			\
	EM(MPROT_DROP_DUPLICATE, "duplicate")			\
	EM(MPROT_DROP_STALE, "stale")				\
	EM(MPROT_DROP_CONTROL_WORD, "control-word")		\
	EM(MPROT_DROP_MISCONNECTED, "misconnected")		\
	EM(MPROT_DROP_AIS_MALFORMED, "ais-malformed")		\
	EM(MPROT_DROP_PSC_MALFORMED, "psc-malformed")		\
	EMe(MPROT_DROP_NO_LABELS, "no-labels")

#undef EM
#undef EMe
#define EM(value, name)		TRACE_DEFINE_ENUM(value);
#define EMe(value, name)	TRACE_DEFINE_ENUM(value);

MPROT_CAUSES
MPROT_DROP_REASONS

#undef EM
#undef EMe
#define EM(value, name)		{ value, name },
#define EMe(value, name)	{ value, name }

TRACE_EVENT(mprot_trigger,
	TP_PROTO(const char *name, bool failed, enum mprot_cause cause),
	TP_ARGS(name, failed, cause),

	TP_STRUCT__entry(
		__array(char, name, MPROT_MAX_NAME + 1)
		__field(bool, failed)
		__field(u32, cause)
	),

	TP_fast_assign(
		strscpy_pad(__entry->name, name, sizeof(__entry->name));
		__entry->failed = failed;
		__entry->cause = cause;
	),

	TP_printk("name=%s failed=%d cause=%s", __entry->name, __entry->failed,
		  __print_symbolic(__entry->cause, MPROT_CAUSES))
);

TRACE_EVENT(mprot_switch,
	TP_PROTO(const char *group, const char *from, const char *to, enum mprot_cause cause),
	TP_ARGS(group, from, to, cause),

	TP_STRUCT__entry(
		__array(char, group, MPROT_MAX_NAME + 1)
		__array(char, from, MPROT_MAX_NAME + 1)
		__array(char, to, MPROT_MAX_NAME + 1)
		__field(u32, cause)
	),

	TP_fast_assign(
		strscpy_pad(__entry->group, group, sizeof(__entry->group));
		strscpy_pad(__entry->from, from, sizeof(__entry->from));
		strscpy_pad(__entry->to, to, sizeof(__entry->to));
		__entry->cause = cause;
	),

	TP_printk("group=%s from=%s to=%s cause=%s", __entry->group, __entry->from, __entry->to,
		  __print_symbolic(__entry->cause, MPROT_CAUSES))
);

TRACE_EVENT(mprot_drop,
	TP_PROTO(unsigned int netns, enum mprot_drop reason),
	TP_ARGS(netns, reason),

	TP_STRUCT__entry(
		__field(unsigned int, netns)
		__field(u32, reason)
	),

	TP_fast_assign(
		__entry->netns = netns;
		__entry->reason = reason;
	),

	TP_printk("netns=%u reason=%s", __entry->netns,
		  __print_symbolic(__entry->reason, MPROT_DROP_REASONS))
);

#endif /* _MPROT_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
