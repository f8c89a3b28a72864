/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading the router into a survey. Each returns false, and changes nothing, if it fails. */
#ifndef LOOK_H
#define LOOK_H

#include "module/client.h"
#include "wanted.h"

bool look_at_routes(struct wanted *w, struct mp_error *err);
bool look_at_interfaces(struct wanted *w, struct mp_error *err);
bool look_at_frr(struct wanted *w, struct mp_error *err);	/* which waits for it */

#define DRAINS_SUFFIX	"drains"

/* This one returns whether they have changed. */
bool look_at_drains(struct wanted *w);

/*
 * For a process that looks only once: all but the file and FRR, with the module's objects in the
 * empty @have; and then a round.
 */
bool look_once(struct wanted *w, struct mp_client *c, struct mp_config *have);

#endif /* LOOK_H */
