/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Every way in which the survey or the module can change, and what each touches. Those that
 * are given something take it, and leave it zeroed.
 */
#ifndef FOLLOW_H
#define FOLLOW_H

#include "wanted.h"

/* @route is NULL for a deletion. */
void follow_route(struct wanted *w, uint32_t label, struct mpls_route *route);

void follow_routes(struct wanted *w, struct mpls_routes *routes);
void follow_interfaces(struct wanted *w, struct interfaces *interfaces);

/* These two return whether it is news. */
bool follow_igp(struct wanted *w, struct igp *igp);
bool follow_drains(struct wanted *w, struct drains *drains);

/* Returns whether the topology has been forgotten, as it is no longer the one to use. */
bool follow_settings(struct wanted *w, struct settings *settings);

/* For the store of the module's objects: one has come, gone or changed; or its state has. */
void follow_object(struct wanted *w, const struct mp_entry *entry);
void follow_state(struct wanted *w, const struct mp_entry *entry);

#endif /* FOLLOW_H */
