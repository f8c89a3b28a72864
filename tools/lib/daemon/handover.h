/* SPDX-License-Identifier: GPL-2.0-only */
/* What a daemon leaves behind for others, when it takes its own objects away. */
#ifndef MP_HANDOVER_H
#define MP_HANDOVER_H

#include "config/config.h"
#include "module/client.h"

/*
 * Gives each port and BFD trigger that only @owner has, and that another owner relies on, to that
 * one, and says so in the log. Returns how many it has given, or -1 if one was refused.
 */
int mp_hand_over(struct mp_client *c, const struct mp_config *have, uint8_t owner);

#endif /* MP_HANDOVER_H */
