/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The alarm indication signal (AIS, RFC 6427) with the link-down flag, in and out. A router
 * that finds a fault sends it on down the LSP, and repeats it; it lapses when the repeats end.
 */
#ifndef _MPROT_AIS_H
#define _MPROT_AIS_H

#include "model/trigger.h"
#include "oam/fis.h"

extern const struct mprot_trigger_ops mprot_ais_trigger;

/* Under RCU. */
int mprot_ais_receive(struct mprot_net *mn, u32 label, struct mprot_message *msg);

/* Under the state lock. */
void mprot_ais_send(const struct mprot_fis_target *target, const struct mprot_fm *fm);

#endif /* _MPROT_AIS_H */
