/* SPDX-License-Identifier: GPL-2.0-only */
/* What a daemon leaves behind for others, when it takes its own objects away. */
#ifndef MP_HANDOVER_H
#define MP_HANDOVER_H

#include "config/diff.h"

/*
 * Where a step would delete a port or a BFD trigger that another owner relies on, makes it give
 * the object to that owner instead. @all is all that the module has, and @want is the diff's.
 */
void mp_hand_over(struct mp_diff *diff, const struct mp_config *all, const struct mp_config *want);

#endif /* MP_HANDOVER_H */
