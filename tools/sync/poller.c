// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/log.h"
#include "look.h"
#include "poller.h"

#define PAUSE	200000	/* microseconds between two runs of vtysh */

void poller_ask_by(struct poller *p, uint64_t at)
{
	p->due = MIN(p->due, at);
	if (!p->vtysh.pid)
		mp_timer_set(&p->timer, MAX(p->due, p->not_before));
}

static bool take_table(struct poller *p, const char *text, struct mp_error *err)
{
	uint64_t digest = text ? mp_hash(MP_HASH_SEED, text, strlen(text)) : 0;

	if (text && p->wanted->survey.frr.known && digest == p->digest)
		return true;
	if (!look_at_frr(p->wanted, text, err))
		return false;
	p->digest = digest;
	p->news(p->ctx);
	return true;
}

/* Takes @text, which is NULL if vtysh has failed. */
static void conclude(struct poller *p, char *text, struct mp_error *err)
{
	if (!take_table(p, text, err)) {
		mp_log_change(&p->trouble, LOG_WARNING, err->text);
	} else if (*p->trouble.text) {
		mp_log(LOG_INFO, "FRR's table can be read again");
		*p->trouble.text = '\0';
	}
	free(text);

	p->not_before = mp_now() + PAUSE;
	poller_ask_by(p, mp_now() + p->wanted->survey.settings.poll);
}

static void finish(void *arg)
{
	struct poller *p = arg;
	struct mp_error err;

	mp_watch_stop(&p->ended);
	conclude(p, vtysh_finish(&p->vtysh, &err), &err);
}

static void on_timer(void *arg)
{
	struct poller *p = arg;
	const struct settings *settings = &p->wanted->survey.settings;
	struct mp_error err;

	if (p->vtysh.pid)
		return finish(p);
	p->due = MP_NEVER;
	if (!settings->frr)
		return;

	p->vtysh.pathspace = settings->pathspace;
	if (!vtysh_start(&p->vtysh, &err))
		return conclude(p, NULL, &err);
	mp_watch_start(&p->ended, p->loop, p->vtysh.ended, finish, p);
	mp_timer_set(&p->timer, mp_now() + VTYSH_TIMEOUT_MS * 1000ULL);
}

void poller_start(struct poller *p, sd_event *loop)
{
	p->loop = loop;
	p->vtysh = (struct vtysh){ .daemon = FRR_TABLE_DAEMON, .command = FRR_TABLE_COMMAND };
	mp_timer_init(&p->timer, loop, on_timer, p);
	p->due = MP_NEVER;
	poller_ask_by(p, mp_now());
}

void poller_cancel(struct poller *p)
{
	mp_watch_stop(&p->ended);
	vtysh_cancel(&p->vtysh);
	*p->trouble.text = '\0';
}
