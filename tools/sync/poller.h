/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeps FRR's table current, by running vtysh beside the event loop. */
#ifndef POLLER_H
#define POLLER_H

#include "daemon/loop.h"
#include "igp/vtysh.h"
#include "wanted.h"

struct poller {
	struct wanted *wanted;
	mp_callback_fn *news;		/* is called when the table has touched something */
	void *ctx;

	sd_event *loop;
	struct vtysh vtysh;
	struct mp_watch ended;
	struct mp_timer timer;		/* to start vtysh or, while it runs, to give up on it */
	uint64_t due, not_before;
	uint64_t digest;		/* of the text that the table was last read from */
	struct mp_error trouble;	/* empty if the last run went well */
};

/* The first three members are set already. */
void poller_start(struct poller *p, sd_event *loop);

/* Has the table read by then, or as soon after as is fair to zebra. */
void poller_ask_by(struct poller *p, uint64_t at);

/* Ends any run of vtysh. Asking starts it again. */
void poller_cancel(struct poller *p);

#endif /* POLLER_H */
