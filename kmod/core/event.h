/* SPDX-License-Identifier: GPL-2.0-only */
/* What the core tells userspace. */
#ifndef _MPROT_EVENT_H
#define _MPROT_EVENT_H

#include <linux/types.h>

#include "mpls_protect.h"

struct mprot_net;
struct work_struct;

/* Reports the objects on mn->events. */
bool mprot_events_are_heard(const struct mprot_net *mn);
void mprot_event_work(struct work_struct *work);

/* The configuration has changed. Under RTNL. */
void mprot_event_config(struct mprot_net *mn, enum mprot_kind kind, enum mprot_op op,
			const char *name);
void mprot_event_config_labels(struct mprot_net *mn, enum mprot_op op, u32 first, u32 count);

#endif /* _MPROT_EVENT_H */
