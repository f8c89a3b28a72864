/* SPDX-License-Identifier: GPL-2.0-only */
/* What the daemon does for its groups besides making them: their records, and the drains. */
#ifndef TENDING_H
#define TENDING_H

#include "daemon/loop.h"
#include "switches.h"
#include "wanted.h"

struct tender {
	/* For the caller to set. */
	struct wanted *wanted;
	struct mp_client *client;
	mp_callback_fn *news;		/* is called when the drains have changed */
	void *ctx;

	struct switches switches;
	char *switches_path;
	struct mp_timer saving;
	struct mp_watch state;
	int state_fd;
	struct mp_error trouble;
};

void tender_start(struct tender *t, sd_event *loop);
void tender_stop(struct tender *t);

/* One of our groups has changed, or has just gone. */
void tender_see_group(struct tender *t, const struct mp_group *group);

/* After a round, when the module's objects are known again. */
void tender_tend(struct tender *t);

#endif /* TENDING_H */
