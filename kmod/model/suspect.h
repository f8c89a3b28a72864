/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A backup's probes come back by IP routes, and those often lead over the very link that it
 * protects. So if they stopped when the working path broke, that may be all that is wrong. The
 * backup is then only "suspect", and a better bet than a path that is known to have failed.
 */
#ifndef _MPROT_SUSPECT_H
#define _MPROT_SUSPECT_H

#include "model/group.h"

/*
 * Until when the group is to overlook the failure of its path @i: 0 if not at all, and U64_MAX
 * while the working path has a fault other than lost probes. Under the state lock.
 */
u64 mprot_suspect_until(const struct mprot_group *group, int i);

#endif /* _MPROT_SUSPECT_H */
