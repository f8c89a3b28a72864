/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM mpls_protect

#if !defined(_MPROT_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _MPROT_TRACE_H

#include <linux/tracepoint.h>

#include "core/enums.h"

#undef CAUSE
#undef DROP
#define CAUSE(value, name)		TRACE_DEFINE_ENUM(MPROT_CAUSE_##value);
#define DROP(value, name, nearest)	TRACE_DEFINE_ENUM(MPROT_DROP_##value);

MPROT_CAUSE_LIST(CAUSE)
MPROT_DROP_LIST(DROP)

#undef CAUSE
#undef DROP
#define CAUSE(value, name)		{ MPROT_CAUSE_##value, name },
#define DROP(value, name, nearest)	{ MPROT_DROP_##value, name },

#define MPROT_CAUSE_NAMES	MPROT_CAUSE_LIST(CAUSE) { -1, "unknown" }
#define MPROT_DROP_NAMES	MPROT_DROP_LIST(DROP) { -1, "unknown" }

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
		  __print_symbolic(__entry->cause, MPROT_CAUSE_NAMES))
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
		  __print_symbolic(__entry->cause, MPROT_CAUSE_NAMES))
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
		  __print_symbolic(__entry->reason, MPROT_DROP_NAMES))
);

#endif /* _MPROT_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
