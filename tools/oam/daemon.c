// SPDX-License-Identifier: GPL-2.0-only
/* "mplsprot-oam run": from the module's socket to whoever answers each packet. */
#include <errno.h>
#include <string.h>

#include "commands.h"
#include "daemon/log.h"
#include "daemon/service.h"
#include "echo.h"
#include "errors.h"
#include "mappings/daemons.h"

/* Packets in a row, before signals and "show" have their turn. */
#define BATCH	64

struct daemon {
	struct mp_service service;
	struct oam_settings settings;
	struct oam_counters counters;

	struct mp_client listener;
	struct mp_watch packets;
	uint32_t rate, source_rate;	/* that the module has */

	struct oam_errors errors;
	struct oam_echo echo;
};

static void take_packet(const struct mp_punt *punt, void *arg)
{
	struct daemon *d = arg;
	struct oam_packet p;
	uint64_t *counts;

	if (punt->reason >= MP_PUNTS)
		return;

	counts = d->counters.of[punt->reason];
	if (!oam_packet_read(&p, punt))
		counts[OAM_BAD_HEADER]++;
	else if (!oam_packet_has_sender(&p))
		counts[OAM_BAD_SOURCE]++;
	else if (!oam_settings_allow(&d->settings, &p))
		counts[OAM_NOT_ALLOWED]++;
	else if (p.reason == MPROT_PUNT_ECHO)
		oam_echo_answer(&d->echo, &p);
	else
		counts[oam_errors_send(&d->errors, &p, d->settings.way_back)]++;
}

static void read_packets(void *arg)
{
	struct daemon *d = arg;
	int ret = 0;

	for (int i = 0; i < BATCH && !ret; i++)
		ret = mp_punt_read(&d->listener, take_packet, d);
	if (ret && ret != -EAGAIN) {
		mp_service_report(&d->service, LOG_ERR, d->listener.err.text);
		sd_event_exit(d->service.loop, MP_STATUS_REFUSED);
	}
}

static void report_rates(struct daemon *d)
{
	char text[128];

	d->rate = d->settings.rate;
	d->source_rate = d->settings.source_rate;
	snprintf(text, sizeof(text), "answering up to %u packets a second of each kind, %u from one source",
		 d->rate, d->source_rate);
	mp_service_report(&d->service, LOG_INFO, text);
}

static bool configure(void *arg, FILE *file, struct mp_report *report)
{
	struct oam_settings settings;
	bool ok = oam_settings_read(&settings, file, report);
	struct daemon *d = arg;

	oam_settings_free(ok ? &d->settings : &settings);
	if (ok)
		d->settings = settings;
	return ok;
}

static void reconfigured(void *arg)
{
	struct daemon *d = arg;

	if (d->rate == d->settings.rate && d->source_rate == d->settings.source_rate)
		return;
	if (mp_punt_set_rates(&d->listener, d->settings.rate, d->settings.source_rate))
		mp_log(LOG_ERR, "cannot change the rates: %s", d->listener.err.text);
	else
		report_rates(d);
}

static bool start(void *arg, struct mp_error *err)
{
	struct daemon *d = arg;

	if (mp_punt_open(&d->listener, d->settings.rate, d->settings.source_rate))
		return mp_fail(err, "%s", d->listener.err.text);
	d->echo.counts = d->counters.of[MPROT_PUNT_ECHO];
	d->echo.configured = &d->settings.fecs;
	d->echo.sources.program = d->service.inv->program->name;
	if (!oam_errors_open(&d->errors, &d->service.client, err) ||
	    !oam_echo_open(&d->echo, d->service.loop, err))
		return false;

	mp_watch_start(&d->packets, d->service.loop, nl_socket_get_fd(d->listener.sock),
		       read_packets, d);
	report_rates(d);
	return true;
}

static void stop(void *arg)
{
	struct daemon *d = arg;

	mp_watch_stop(&d->packets);
	mp_close(&d->listener);
	oam_errors_close(&d->errors);
	oam_echo_close(&d->echo);
}

/* In a copy of the daemon, which must leave the daemon's sockets alone. */
static bool answer(void *arg, const char *command, struct json_object *request __always_unused,
		   FILE *to, struct mp_error *err)
{
	struct mp_punt_tally tallies[MP_PUNTS];
	const struct daemon *d = arg;
	struct mp_client client;

	if (!strcmp(command, FECS_COMMAND)) {
		daemons_answer(&d->settings.fecs, to);
		return true;
	}
	if (strcmp(command, "show"))
		return mp_fail(err, "the commands are \"show\" and \"" FECS_COMMAND "\"");
	if (mp_open(&client) || mp_punt_tallies(&client, tallies))
		return mp_fail(err, "%s", client.err.text);
	oam_counters_write(&d->counters, tallies, to);
	return true;
}

enum mp_status oam_run(const struct mp_invocation *inv)
{
	static const struct mp_service_ops ops = {
		.configure = configure,
		.start = start,
		.stop = stop,
		.reconfigured = reconfigured,
		.answer = answer,
	};
	struct daemon d = { .service = { .ops = &ops, .ctx = &d } };
	enum mp_status status = mp_service_run(&d.service, inv);

	oam_settings_free(&d.settings);
	return status;
}
