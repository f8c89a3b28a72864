/* SPDX-License-Identifier: GPL-2.0-only */
/* The two kinds of trigger that hear no packets: the operator, and a carrier. */
#ifndef _MPROT_LOCAL_H
#define _MPROT_LOCAL_H

#include "model/trigger.h"

extern const struct mprot_trigger_ops mprot_manual_trigger;
extern const struct mprot_trigger_ops mprot_carrier_trigger;

#endif /* _MPROT_LOCAL_H */
