// SPDX-License-Identifier: GPL-2.0-only

#define CREATE_TRACE_POINTS
#include "core/trace.h"

#define CASE(value, name)	case MPROT_CAUSE_##value:

/* Only to be compiled: that fails if the tracepoints have no name for some cause. */
static void __always_unused check_cause_list(enum mprot_cause cause)
{
	switch (cause) {
	MPROT_CAUSE_LIST(CASE)
		break;
	}
}
