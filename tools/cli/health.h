/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether a group would survive the failure of its active path. */
#ifndef HEALTH_H
#define HEALTH_H

#include "config.h"

/* For each group, by its entry's id: why it is unprotected, or NULL if it is protected. */
const char **health_of_groups(const struct mp_config *live, struct mp_arena *arena);

#endif /* HEALTH_H */
