// SPDX-License-Identifier: GPL-2.0-only
/*
 * "mplsprot-sync run". An event only touches what it bears on, and sets the time of the next
 * round. A round works out what the touched labels should have, and installs the difference.
 */
#include <linux/filter.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "binding.h"
#include "commands.h"
#include "daemon/install.h"
#include "daemon/log.h"
#include "daemon/service.h"
#include "follow.h"
#include "list.h"
#include "look.h"
#include "plane.h"
#include "poller.h"
#include "report.h"
#include "tending.h"

/* In microseconds. */
#define GATHER		5000		/* for more events of routes and links to arrive */
#define FRR_DELAY	300000		/* before FRR is asked, which would slow its convergence */
#define MODULE_DELAY	1000000		/* for another writer to finish what it is doing */
#define LOOK_AGAIN	1000000		/* after the router could not be read */
#define RETRY		5000000		/* after a refusal */

#define EVENT_BUFFER	(4 * 1024 * 1024)

struct daemon {
	struct mp_service service;
	struct wanted wanted;
	struct poller poller;
	struct tender tender;
	struct plane plane;
	struct nl_sock *rtnl;
	struct mp_watch rtnl_watch;

	struct mp_timer round;
	uint64_t no_round_before;
	bool routes_outdated, interfaces_outdated, module_seen, file_is_new;
	struct mp_config refreshed;	/* the groups that this round has read from the module */
	struct mp_refusals refusals;
	uint64_t unprobed_told;
};

static void want_round(struct daemon *d, uint64_t at)
{
	mp_timer_by(&d->round, MAX(at, d->no_round_before));
}

static bool look_around(struct daemon *d)
{
	struct mp_error *err = &d->service.client.err;

	if (d->routes_outdated)
		d->routes_outdated = !look_at_routes(&d->wanted, err);
	if (d->interfaces_outdated)
		d->interfaces_outdated = !look_at_interfaces(&d->wanted, err);
	if (!mp_service_catch_up(&d->service) || d->routes_outdated || d->interfaces_outdated)
		return false;

	if (!d->module_seen && !module_can_tie(d->wanted.have))
		mp_log(LOG_WARNING, OLD_MODULE);
	d->module_seen = true;
	return true;
}

static void report(struct daemon *d)
{
	char text[80];

	if (d->refusals.count)
		return mp_service_report(&d->service, LOG_WARNING,
					 "the module has refused some objects: see \"mplsprot-sync list\"");
	snprintf(text, sizeof(text), "labels: %u with a backup, %u without", d->wanted.protected,
		 d->wanted.exposed);
	mp_service_report(&d->service, LOG_INFO, text);
}

/* A port is handed over only if it has a device, and the module has no event for that. */
static void refresh_ports(struct daemon *d)
{
	mp_for_each_entry(entry, d->wanted.have, MPROT_KIND_PORT) {
		const struct mp_port *port = &entry->obj->port;

		if (mp_port_lacks_device(port) != !interface_named(&d->wanted.survey.interfaces, port->dev))
			mp_store_refresh(&d->service.store, MPROT_KIND_PORT, port->dev);
	}
}

/* Returns when the next round is due, if nothing else happens. */
static uint64_t bring_in_step(struct daemon *d, uint64_t now)
{
	struct wanted *w = &d->wanted;
	struct mp_config have, want;
	uint64_t again;
	bool refused;

	plane_update_survey(&d->plane);
	wanted_start_round(w, now);
	if (d->file_is_new)
		log_unmet_settings(w);
	d->file_is_new = false;
	if (w->shared_in_round) {
		log_unprobed(w, &d->unprobed_told);
		refresh_ports(d);
	}
	wanted_views(w, &have, &want);
	refused = !mp_install(&d->service.client, MPROT_OWNER_SYNC, w->have, &have, &want,
			      &d->refusals);
	if (w->shared_in_round)
		plane_end_round(&d->plane);
	report(d);

	/* Within the round, so that our own changes are known for what they are. */
	again = w->deadline ?: MP_NEVER;
	if (!mp_service_catch_up(&d->service) || wanted_is_touched(w))
		again = MIN(again, now + MODULE_DELAY);
	tender_tend(&d->tender);
	mp_config_free(&d->refreshed);
	if (refused || w->shared.unsettled)
		again = MIN(again, now + RETRY);
	wanted_end_round(w, refused);
	return again;
}

static void run_round(void *arg)
{
	uint64_t start = mp_now(), again = start + LOOK_AGAIN, end;
	struct daemon *d = arg;

	if (look_around(d))
		again = bring_in_step(d, start);
	else
		mp_service_report(&d->service, LOG_ERR, d->service.client.err.text);

	/* In a storm of events, the routing daemons need the CPU more than we do. */
	end = mp_now();
	d->no_round_before = end + (end - start);
	want_round(d, again);
}

/* Its event comes from a worker, and so may be later than the withdrawal of a route. */
static void refresh_group(void *arg, const char *name)
{
	struct mp_object key = { .kind = MPROT_KIND_GROUP, .group.name = name };
	struct daemon *d = arg;
	struct mp_error err;

	if (mp_config_find(&d->refreshed, key.kind, name))
		return;
	mp_config_add(&d->refreshed, &key, 0, &err);
	mp_store_refresh(&d->service.store, key.kind, name);
}

/* One that cannot be read counts as not yet known, and is looked for again. */
static void refresh_link_addresses(void *arg)
{
	struct daemon *d = arg;
	struct mp_error err;

	interfaces_read_link_addresses(&d->wanted.survey.interfaces, &err);
}

static void see_rtnl_event(struct nl_msg *msg, void *arg)
{
	uint16_t type = nlmsg_hdr(msg)->nlmsg_type;
	struct mpls_route *route;
	uint32_t label = route_parse(msg, &route);
	struct daemon *d = arg;

	if (label)
		follow_route(&d->wanted, label, route);
	if (type == RTM_NEWROUTE || type == RTM_DELROUTE)
		poller_ask_by(&d->poller, mp_now() + FRR_DELAY);
	else
		d->interfaces_outdated = true;
	/* A route can lose one of its next hops that way, without an event of its own. */
	d->routes_outdated |= type == RTM_DELLINK;
}

static void read_rtnl(void *arg)
{
	struct daemon *d = arg;

	want_round(d, mp_now() + GATHER);
	if (rtnl_drain(d->rtnl, see_rtnl_event, d))
		return;
	mp_log(LOG_WARNING, "route events were lost: reading the table again");
	d->routes_outdated = true;
	d->interfaces_outdated = true;
	poller_ask_by(&d->poller, mp_now());
}

static void on_news(void *d)
{
	want_round(d, mp_now());
}

static void on_outdated(void *d)
{
	want_round(d, mp_now() + MODULE_DELAY);
}

static void on_object(void *arg, const struct mp_entry *entry)
{
	struct daemon *d = arg;

	follow_object(&d->wanted, entry);
	if (entry->kind == MPROT_KIND_GROUP && !is_foreign(entry))
		tender_see_group(&d->tender, &entry->obj->group);
}

static void on_state(void *arg, const struct mp_entry *entry)
{
	follow_state(&((struct daemon *)arg)->wanted, entry);
}

static bool configure(void *arg, FILE *file, struct mp_report *report)
{
	struct settings settings;
	bool ok = settings_read(&settings, file, report);
	struct daemon *d = arg;

	if (ok && follow_settings(&d->wanted, &settings))
		poller_cancel(&d->poller);
	d->file_is_new |= ok;
	settings_free(&settings);
	return ok;
}

/* Not every change of an interface has an event, so SIGHUP is also the way to have them read. */
static void reconfigured(void *arg)
{
	struct daemon *d = arg;

	d->interfaces_outdated = true;
	look_at_drains(&d->wanted);
	plane_reconfigured(&d->plane);
	want_round(d, mp_now());
	poller_ask_by(&d->poller, mp_now());
}

/* An IGP's IP routes tell that its topology has changed. BGP's may be a million, and tell nothing. */
static int ignore_other_routes(int fd)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_NEWROUTE), 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_DELROUTE), 0, 6),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, NLMSG_HDRLEN + offsetof(struct rtmsg, rtm_family)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, AF_MPLS, 4, 0),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, NLMSG_HDRLEN + offsetof(struct rtmsg, rtm_protocol)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, RTPROT_ISIS, 2, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, RTPROT_OSPF, 1, 0),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	struct sock_fprog filter = { ARRAY_SIZE(code), code };

	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter));
}

static bool start(void *arg, struct mp_error *err)
{
	int size = EVENT_BUFFER, fd, ret;
	struct daemon *d = arg;

	d->rtnl = rtnl_open(err);
	if (!d->rtnl)
		return false;
	fd = nl_socket_get_fd(d->rtnl);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		nl_socket_set_buffer_size(d->rtnl, size, 0);
	ret = nl_socket_set_nonblocking(d->rtnl) ?:
	      nl_socket_add_memberships(d->rtnl, RTNLGRP_MPLS_ROUTE, RTNLGRP_MPLS_NETCONF,
					RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV6_IFADDR, 0);
	if (!ret && !ignore_other_routes(fd))
		ret = nl_socket_add_memberships(d->rtnl, RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE, 0);
	if (ret)
		return mp_fail(err, "cannot listen to rtnetlink: %s", nl_geterror(ret));

	mp_watch_start(&d->rtnl_watch, d->service.loop, fd, read_rtnl, d);
	poller_start(&d->poller, d->service.loop);
	tender_start(&d->tender, d->service.loop);
	mp_timer_init(&d->round, d->service.loop, run_round, d);
	want_round(d, mp_now());
	return plane_start(&d->plane, d->service.loop, err);
}

static void stop(void *arg)
{
	struct daemon *d = arg;

	poller_cancel(&d->poller);
	tender_stop(&d->tender);
	plane_stop(&d->plane);
	mp_watch_stop(&d->rtnl_watch);
	nl_socket_free(d->rtnl);
}

/* In a copy of the daemon. It looks at the router anew, as state such as "stale" has no event. */
static bool answer(void *arg, const char *command, json_object *request, FILE *to,
		   struct mp_error *err)
{
	const struct daemon *d = arg;
	const char *trouble = d->poller.trouble.text;
	struct wanted w = { .may_linger = true };
	struct mp_config have = { 0 };
	struct mp_client client;

	if (strcmp(command, "show"))
		return mp_fail(err, "the only command is \"show\"");
	w.survey.settings = d->wanted.survey.settings;
	w.survey.igp = d->wanted.survey.igp;
	w.survey.igp_known = d->wanted.survey.igp_known;
	if (mp_open(&client) || !look_once(&w, &client, &have))
		return mp_fail(err, "%s", client.err.text);
	report_answer(&w, request, *trouble ? trouble : NULL, to);
	return true;
}

enum mp_status run_daemon(const struct mp_invocation *inv)
{
	static const struct mp_service_ops ops = {
		.configure = configure,
		.start = start,
		.stop = stop,
		.reconfigured = reconfigured,
		.outdated = on_outdated,
		.answer = answer,
	};
	struct daemon d = {
		.service = {
			.ops = &ops, .ctx = &d,
			.store = { .changed = on_object, .state_changed = on_state },
		},
		.wanted = {
			.have = &d.service.store.objects, .may_linger = true, .ctx = &d,
			.refresh_group = refresh_group, .refresh_link_addresses = refresh_link_addresses,
		},
		.poller = { .wanted = &d.wanted, .news = on_news, .ctx = &d },
		.tender = { .wanted = &d.wanted, .client = &d.service.client, .news = on_news, .ctx = &d },
		.plane = { .wanted = &d.wanted, .news = on_news, .ctx = &d },
		.routes_outdated = true,
		.interfaces_outdated = true,
	};
	enum mp_status status = mp_service_run(&d.service, inv);

	wanted_free(&d.wanted);
	return status;
}
