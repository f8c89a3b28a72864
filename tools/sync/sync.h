/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SYNC_H
#define SYNC_H

#include "config/fetch.h"
#include "wanted.h"

enum status {
	STATUS_OK,
	STATUS_SYNTAX,
	STATUS_REFUSED,
};

struct sync {
	const char *file;
	struct survey survey;
	struct mp_client client;
};

/* Refusals, and what is known of them so that each is told once while it lasts. */
struct complaints {
	uint64_t told[MP_MAX_ERRORS], new[MP_MAX_ERRORS];
	unsigned int count;
};

/* Makes what we own in @have equal to @want, as far as the module agrees. Returns whether it did. */
bool install(struct mp_client *c, const struct mp_config *have, const struct mp_config *want,
	     struct complaints *complaints);

/* Whether a label is one that needs protection from us, and has none. */
bool is_exposed(enum verdict verdict);
void list_labels(const struct wanted *w, const struct survey *s, bool all, bool json);

#define OLD_MODULE	"the module that is loaded is too old to notice a change of route by itself: reload it, or reboot"

enum status run_daemon(struct sync *sync);

#endif /* SYNC_H */
