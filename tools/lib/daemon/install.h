/* SPDX-License-Identifier: GPL-2.0-only */
/* Putting a daemon's objects into the module. Unlike "mplsprot apply", it goes on after a refusal. */
#ifndef MP_INSTALL_H
#define MP_INSTALL_H

#include "config/config.h"
#include "module/client.h"
#include "text/reader.h"

/* What the module has refused, remembered so that each is logged once while it lasts. */
struct mp_refusals {
	uint64_t told[MP_MAX_ERRORS], new[MP_MAX_ERRORS];
	unsigned int count;
};

/*
 * Makes what @owner has in @have equal to @want, as far as the module agrees. Returns whether it did.
 * @have may be a part of @all, which is all that the module has. What others rely on is handed
 * over to them, not deleted (see handover.h).
 */
bool mp_install(struct mp_client *c, uint8_t owner, const struct mp_config *all,
		const struct mp_config *have, const struct mp_config *want,
		struct mp_refusals *refusals);

#endif /* MP_INSTALL_H */
