/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeps the IGP's topology current, by reading FRR beside the event loop. */
#ifndef POLLER_H
#define POLLER_H

#include "daemon/loop.h"
#include "frr.h"
#include "wanted.h"

struct poller {
	struct wanted *wanted;
	mp_callback_fn *news;		/* is called when the topology has changed */
	void *ctx;

	sd_event *loop;
	struct frr_reading reading;
	struct mp_watch ended;
	struct mp_timer timer;		/* to begin a reading or, during one, to give up on a daemon */
	uint64_t due, not_before;
	struct mp_error trouble;	/* empty if the last reading went well */
};

/* The first three members are set already. */
void poller_start(struct poller *p, sd_event *loop);

/* Has it read by then, or as soon after as is fair to FRR. */
void poller_ask_by(struct poller *p, uint64_t at);

/* Ends any reading. Asking starts it again. */
void poller_cancel(struct poller *p);

#endif /* POLLER_H */
