/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether a group would survive the failure of its active path, by the module's state. */
#ifndef HEALTH_H
#define HEALTH_H

#include "config/config.h"

#define CARRIES_NO_LABELS	"%s carries no labels, so use a GRE tunnel over it"

/* Why it is unprotected, or NULL if it is protected. */
const char *health_of_group(const struct mp_config *live, const struct mp_group *group,
			    struct mp_arena *arena);

/*
 * The path that would take over from the active one or, if there is none, one that has failed.
 * NULL unless probes check that path.
 */
const struct mp_path *probed_spare(const struct mp_config *live, const struct mp_group *group);

/* Completes "trigger NAME ..." or "group NAME ...", or is NULL. @signer may be NULL. */
const char *signer_trouble(const struct mp_signer *signer);

/* Marks those that have, or should have, a daemon. */
void owners_with_daemons(const struct mp_config *live, bool owners[UINT8_MAX + 1]);
/* False, with the cause in @why, if the module says that it is not at work. */
bool daemon_is_at_work(const struct mp_config *live, uint8_t owner, struct mp_error *why);

/* NULL if @live has none. */
const struct mp_trigger *trigger_named(const struct mp_config *live, const char *name);

#endif /* HEALTH_H */
