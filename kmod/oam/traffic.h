/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The loss-of-traffic trigger (RFC 7431, section 5), for the far end of a one-way LSP. Packets
 * set a flag, and a timer clears it. If it stays clear for a whole timeout, the trigger fails.
 */
#ifndef _MPROT_TRAFFIC_H
#define _MPROT_TRAFFIC_H

#include "model/trigger.h"

extern const struct mprot_trigger_ops mprot_traffic_trigger;

void mprot_traffic_wake(struct mprot_trigger *trigger);

/* A packet has come by a path that has @trigger, of any type. Few of them write anything. */
static inline void mprot_traffic_feed(struct mprot_trigger *trigger)
{
	if (unlikely(READ_ONCE(trigger->starved)))
		mprot_traffic_wake(trigger);
	else if (unlikely(!READ_ONCE(trigger->fed)))
		WRITE_ONCE(trigger->fed, true);
}

#endif /* _MPROT_TRAFFIC_H */
