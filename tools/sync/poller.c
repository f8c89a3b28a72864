// SPDX-License-Identifier: GPL-2.0-only
#include <sys/param.h>

#include "daemon/log.h"
#include "follow.h"
#include "poller.h"

/* In microseconds. */
#define PAUSE		200000	/* between two readings */
#define SECOND_LOOK	500000	/* after news: more follows, such as labels, with no event for it */

void poller_ask_by(struct poller *p, uint64_t at)
{
	p->due = MIN(p->due, at);
	if (!p->reading.vtysh.pid)
		mp_timer_set(&p->timer, MAX(p->due, p->not_before));
}

static void conclude(struct poller *p)
{
	uint64_t wait = p->wanted->survey.settings.poll;

	if (*p->reading.trouble.text) {
		mp_log_change(&p->trouble, LOG_WARNING, p->reading.trouble.text);
	} else {
		if (*p->trouble.text)
			mp_log(LOG_INFO, "the IGP's topology can be read again");
		*p->trouble.text = '\0';
		if (follow_igp(p->wanted, &p->reading.igp)) {
			wait = MIN(wait, SECOND_LOOK);
			p->news(p->ctx);
		}
	}

	p->not_before = mp_now() + PAUSE;
	poller_ask_by(p, mp_now() + wait);
}

static void go_on(void *arg)
{
	struct poller *p = arg;
	const struct settings *settings = &p->wanted->survey.settings;
	bool more;

	mp_watch_stop(&p->ended);
	if (p->reading.vtysh.pid) {
		more = frr_go_on(&p->reading, settings);
	} else {
		p->due = MP_NEVER;
		if (!settings->frr)
			return;
		more = frr_begin(&p->reading, settings);
	}
	if (!more)
		return conclude(p);

	mp_watch_start(&p->ended, p->loop, p->reading.vtysh.ended, go_on, p);
	mp_timer_set(&p->timer, mp_now() + VTYSH_TIMEOUT_MS * 1000ULL);
}

void poller_start(struct poller *p, sd_event *loop)
{
	p->loop = loop;
	mp_timer_init(&p->timer, loop, go_on, p);
	p->due = MP_NEVER;
	poller_ask_by(p, mp_now());
}

void poller_cancel(struct poller *p)
{
	mp_watch_stop(&p->ended);
	frr_cancel(&p->reading);
	*p->trouble.text = '\0';
}
