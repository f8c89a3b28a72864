// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever happens only sets the time of the next round. A round works out all
 * that should be there and installs the difference, so it needs no history.
 */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#include "sync.h"
#include "vtysh.h"
#include "watch.h"

/* In microseconds. */
#define GATHER		5000		/* for more events to arrive */
#define ASK_PAUSE	200000		/* between two runs of vtysh */
#define CHECK_INTERVAL	1000000		/* whether someone else has changed the module's objects */
#define RETRY		5000000
#define NEVER		UINT64_MAX

#define EVENT_BUFFER	(4 * 1024 * 1024)

struct daemon {
	struct sync *sync;
	struct nl_sock *events;
	struct vtysh vtysh;
	int signals;

	uint64_t now;
	uint64_t round_at, ask_at, check_at, give_up_at;
	uint64_t no_round_before, no_ask_before;
	bool routes_stale;

	uint32_t generation;
	bool module_seen, old_module;
	struct outcomes outcomes;
	struct complaints complaints;
	struct mp_error trouble, frr_trouble, summary;	/* as last told */
};

static void read_clock(struct daemon *d)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	d->now = now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

static uint64_t earlier(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static uint64_t later(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

static void want_round(struct daemon *d, uint64_t at)
{
	d->round_at = earlier(d->round_at, later(at, d->no_round_before));
}

static void want_table(struct daemon *d, uint64_t at)
{
	d->ask_at = earlier(d->ask_at, later(at, d->no_ask_before));
}

static void tell_if_new(struct mp_error *told, const struct mp_error *news)
{
	if (strcmp(told->text, news->text))
		warnx("%s", news->text);
	*told = *news;
}

static void remember(struct daemon *d, const struct outcomes *outcomes)
{
	uint32_t protected = 0, exposed = 0;
	struct mp_error summary;

	d->outcomes.count = 0;
	d->outcomes.items = mp_need(reallocarray(d->outcomes.items, outcomes->count + 1,
						 sizeof(*outcomes->items)));
	mp_for_each(outcome, outcomes) {
		protected += outcome->verdict == PROTECTED;
		exposed += is_exposed(outcome->verdict);
		if (outcome->verdict == LINGERING)
			d->outcomes.items[d->outcomes.count++] = *outcome;
	}

	if (d->complaints.count)
		mp_fail(&summary, "the module has refused some objects: see \"mplsprot-sync list\"");
	else
		mp_fail(&summary, "labels: %u with a backup, %u without", protected, exposed);
	tell_if_new(&d->summary, &summary);
}

static bool look_around(struct daemon *d, struct mp_config *have)
{
	struct survey *s = &d->sync->survey;
	struct mp_client *c = &d->sync->client;

	if (d->routes_stale)
		d->routes_stale = !routes_read(&s->routes, &c->err);
	if (d->routes_stale ||
	    !interfaces_read(&s->interfaces, watch_needs_bfd(&s->settings), &c->err))
		return false;
	settings_follow_names(&s->settings, &s->interfaces);
	return !mp_fetch_all(c, have);
}

static void run_round(struct daemon *d)
{
	struct mp_client *c = &d->sync->client;
	uint64_t start = d->now, again = start + CHECK_INTERVAL;
	struct mp_config have = { 0 };
	struct wanted w = { 0 };

	if (look_around(d, &have)) {
		*d->trouble.text = '\0';
		d->generation = mp_config_object(&have, MPROT_KIND_NET, "")->net.generation;
		wanted_build(&w, &d->sync->survey, &have, &d->outcomes, d->now);
		again = w.deadline ?: NEVER;
		if (!install(c, &have, &w.objects, &d->complaints) || w.unsettled)
			again = earlier(again, start + RETRY);
		remember(d, &w.outcomes);
	} else {
		tell_if_new(&d->trouble, &c->err);
	}
	wanted_free(&w);
	mp_config_free(&have);

	/* In a storm of events, the routing daemons need the CPU more than we do. */
	read_clock(d);
	d->no_round_before = d->now + (d->now - start);
	d->round_at = NEVER;
	want_round(d, again);
}

static void see_event(struct nl_msg *msg, void *ctx)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);
	struct daemon *d = ctx;
	struct mpls_route *route;
	uint32_t label = route_parse(msg, &route);

	if (label) {
		free(routes_swap(&d->sync->survey.routes, label, route));
		want_table(d, d->now + GATHER);
	}
	/* A route can lose one of its next hops that way, without an event of its own. */
	d->routes_stale |= hdr->nlmsg_type == RTM_DELLINK;
	want_round(d, d->now + GATHER);
}

static void read_events(struct daemon *d)
{
	if (rtnl_drain(d->events, see_event, d))
		return;
	warnx("route events were lost: reading the table again");
	d->routes_stale = true;
	want_round(d, d->now);
	want_table(d, d->now);
}

static void end_asking(struct daemon *d, const struct mp_error *err)
{
	if (err)
		tell_if_new(&d->frr_trouble, err);
	else if (*d->frr_trouble.text)
		warnx("FRR's table can be read again");
	if (!err)
		*d->frr_trouble.text = '\0';

	d->give_up_at = NEVER;
	d->no_ask_before = d->now + ASK_PAUSE;
	d->ask_at = later(d->ask_at, d->no_ask_before);
	want_table(d, d->now + d->sync->survey.settings.poll);
}

static void start_asking(struct daemon *d)
{
	const struct settings *settings = &d->sync->survey.settings;
	struct mp_error err;

	d->ask_at = NEVER;
	if (!settings->frr)
		return;
	if (vtysh_start(&d->vtysh, settings->pathspace, &err))
		d->give_up_at = d->now + VTYSH_TIMEOUT_MS * 1000ULL;
	else
		end_asking(d, &err);
}

static void finish_asking(struct daemon *d)
{
	uint64_t digest = d->vtysh.digest;
	struct mp_error err;

	end_asking(d, vtysh_finish(&d->vtysh, &d->sync->survey.frr, &err) ? NULL : &err);
	if (d->vtysh.digest != digest)
		want_round(d, d->now);
}

static void see_generation(struct mp_object *obj, void *ctx)
{
	struct daemon *d = ctx;

	d->old_module = !MP_HAS(&obj->net, MPROT_A_NET_REVISION);
	if (d->old_module && !d->module_seen)
		warnx(OLD_MODULE);
	d->module_seen = true;
	if (obj->net.generation != d->generation)
		want_round(d, d->now);
}

/* Our own changes count too, and so each is checked. False if the module has gone. */
static bool check_module(struct daemon *d)
{
	struct mp_object net = {
		.kind = MPROT_KIND_NET,
		.net = { .has = MP_BIT(MPROT_A_NET_HEARTBEAT), .heartbeat = MPROT_OWNER_SYNC },
	};
	int ret = mp_get(&d->sync->client, &net, see_generation, d);

	d->check_at = d->now + CHECK_INTERVAL;
	if (!ret && !d->old_module)
		mp_change(&d->sync->client, MP_VERB_SET, &net);
	return ret != -ENOENT;
}

static void reload(struct daemon *d)
{
	struct survey *s = &d->sync->survey;
	struct settings settings;

	if (!settings_load(&settings, d->sync->file)) {
		warnx("keeping the previous configuration");
		settings_free(&settings);
		return;
	}

	if (!settings.frr || strcmp(settings.pathspace ?: "", s->settings.pathspace ?: "")) {
		vtysh_cancel(&d->vtysh);
		d->give_up_at = NEVER;
		frr_free(&s->frr);
	}
	settings_free(&s->settings);
	s->settings = settings;
	warnx("read %s again", d->sync->file);
	want_round(d, d->now);
	want_table(d, d->now);
}

static bool open_sources(struct daemon *d, struct mp_error *err)
{
	int size = EVENT_BUFFER, ret;
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	d->signals = signalfd(-1, &signals, SFD_CLOEXEC);
	if (d->signals < 0)
		return mp_fail(err, "cannot wait for signals: %s", strerror(errno));

	d->events = rtnl_open(err);
	if (!d->events)
		return false;
	if (setsockopt(nl_socket_get_fd(d->events), SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		nl_socket_set_buffer_size(d->events, size, 0);
	ret = nl_socket_set_nonblocking(d->events) ?:
	      nl_socket_add_memberships(d->events, RTNLGRP_MPLS_ROUTE, RTNLGRP_MPLS_NETCONF,
					RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR, 0);
	return !ret || mp_fail(err, "cannot listen to rtnetlink: %s", nl_geterror(ret));
}

/* Returns the signal that came, or 0. */
static int wait_for_news(struct daemon *d)
{
	bool asking = d->vtysh.pid;
	uint64_t wake = earlier(earlier(d->round_at, d->check_at), asking ? d->give_up_at : d->ask_at);
	struct signalfd_siginfo info = { 0 };
	struct pollfd sources[] = {
		{ .fd = d->signals, .events = POLLIN },
		{ .fd = nl_socket_get_fd(d->events), .events = POLLIN },
		{ .fd = asking ? d->vtysh.ended : -1, .events = POLLIN },
	};

	poll(sources, ARRAY_SIZE(sources), wake > d->now ? (wake - d->now + 999) / 1000 : 0);
	read_clock(d);
	if (sources[2].revents || d->now >= d->give_up_at)
		finish_asking(d);
	if (sources[1].revents)
		read_events(d);
	if (sources[0].revents && read(d->signals, &info, sizeof(info)) < 0)
		return 0;
	return info.ssi_signo;
}

static enum status serve(struct daemon *d)
{
	for (;;) {
		int signal = wait_for_news(d);

		if (signal == SIGHUP)
			reload(d);
		else if (signal)
			return STATUS_OK;

		if (d->now >= d->check_at && !check_module(d)) {
			warnx("the module was unloaded");
			return STATUS_REFUSED;
		}
		if (d->now >= d->ask_at && !d->vtysh.pid)
			start_asking(d);
		if (d->now >= d->round_at)
			run_round(d);
	}
}

enum status run_daemon(struct sync *sync)
{
	struct daemon d = { .sync = sync, .give_up_at = NEVER, .routes_stale = true };
	enum status status = STATUS_REFUSED;
	struct mp_error err;

	/* A log that has gone must not end a round half way. */
	signal(SIGPIPE, SIG_IGN);
	if (open_sources(&d, &err))
		status = serve(&d);
	else
		warnx("%s", err.text);

	vtysh_cancel(&d.vtysh);
	nl_socket_free(d.events);
	free(d.outcomes.items);
	return status;
}
