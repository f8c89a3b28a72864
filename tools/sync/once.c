// SPDX-License-Identifier: GPL-2.0-only
/* The commands that look at the router once, and exit. */
#include <err.h>
#include <stdlib.h>
#include <unistd.h>

#include "binding.h"
#include "commands.h"
#include "daemon/install.h"
#include "igp/topology.h"
#include "link_detect.h"
#include "list.h"
#include "look.h"
#include "report.h"

struct job {
	struct wanted wanted;
	struct mp_client client;
	struct mp_config have;
	enum mp_status status;
};

static bool read_settings(void *settings, FILE *file, struct mp_report *report)
{
	return settings_read(settings, file, report);
}

static void need_settings(struct settings *settings, const struct mp_invocation *inv)
{
	if (!mp_read_settings(inv, read_settings, settings))
		exit(MP_STATUS_SYNTAX);
}

static bool lacks_file(const struct mp_invocation *inv)
{
	return !inv->file_given && access(inv->file, R_OK);
}

void read_settings_if_any(struct settings *settings, const struct mp_invocation *inv)
{
	if (!lacks_file(inv))
		need_settings(settings, inv);
}

/* Goes on without the topology, which then makes the status. */
static void look(struct job *job)
{
	const struct settings *settings = &job->wanted.survey.settings;
	struct mp_error *error = &job->client.err;

	mp_need_module(&job->client);
	if (settings->frr && !look_at_frr(&job->wanted, error)) {
		warnx("%s", error->text);
		job->status = MP_STATUS_REFUSED;
	}
	if (!look_once(&job->wanted, &job->client, &job->have))
		errx(MP_STATUS_REFUSED, "%s", error->text);
	if (!module_can_tie(&job->have))
		warnx("warning: " OLD_MODULE);
}

static enum mp_status finish(struct job *job)
{
	wanted_free(&job->wanted);
	mp_config_free(&job->have);
	mp_close(&job->client);
	return job->status;
}

/* Nothing lingers, since one round alone could never end that. */
enum mp_status run_once(const struct mp_invocation *inv)
{
	struct mp_refusals refusals = { 0 };
	struct mp_config have, want;
	struct job job = { 0 };
	uint64_t told = 0;

	need_settings(&job.wanted.survey.settings, inv);
	mp_take_lock(inv->program);
	look(&job);
	log_unmet_settings(&job.wanted);
	log_unprobed(&job.wanted, &told);
	wanted_views(&job.wanted, &have, &want);
	if (!mp_install(&job.client, MPROT_OWNER_SYNC, &job.have, &have, &want, &refusals))
		job.status = MP_STATUS_REFUSED;
	return finish(&job);
}

static enum mp_status list_here(const struct mp_invocation *inv, bool has_file)
{
	struct job job = { .wanted.may_linger = true };

	if (has_file)
		need_settings(&job.wanted.survey.settings, inv);
	else
		job.wanted.survey.settings.linger = MPROT_MAX_TIME;
	look(&job);
	report_print(&job.wanted, has_file, inv->flag, inv->json);
	if (job.wanted.survey.igp_known && job.wanted.survey.settings.ingress)
		warn_of_link_detect();
	return finish(&job);
}

/* False if no daemon has answered. */
static bool list_by_daemon(const struct mp_invocation *inv, enum mp_status *status)
{
	json_object *answer = mp_ask_daemon(inv->program, report_request(inv->flag));

	if (!answer)
		return false;
	*status = report_print_answer(answer, inv->json) ? MP_STATUS_OK : MP_STATUS_REFUSED;
	if (json_object_object_get_ex(answer, "node-protected", NULL) && *status == MP_STATUS_OK)
		warn_of_link_detect();
	json_object_put(answer);
	return true;
}

enum mp_status run_list(const struct mp_invocation *inv)
{
	enum mp_status status;

	return lacks_file(inv) && list_by_daemon(inv, &status) ? status : list_here(inv, true);
}

enum mp_status run_status(const struct mp_invocation *inv)
{
	enum mp_status status;

	if (!inv->file_given && list_by_daemon(inv, &status))
		return status;
	return list_here(inv, !lacks_file(inv));
}

static void print_dot(const struct network *net)
{
	puts("graph {");
	for_each(link, &net->links) {
		const struct arc *arc = link->arcs;

		printf("\t\"%s\" -- \"%s\" [cost=%u, capacity=%.0f, address=\"%s %s\"]\n",
		       arc->from->name, arc->to->name, link->cost, link->capacity, arc->address,
		       arc->back->address);
	}
	puts("}");
}

/* The file is needed only for its pathspace. */
enum mp_status run_topology(const struct mp_invocation *inv)
{
	struct settings settings = { 0 };
	struct network net = { 0 };
	struct mp_error why;
	bool ok;

	read_settings_if_any(&settings, inv);
	ok = topology_ask(&net, settings.pathspace, &why);
	if (ok)
		print_dot(&net);
	else
		warnx("%s", why.text);
	network_free(&net);
	settings_free(&settings);
	return ok ? MP_STATUS_OK : MP_STATUS_REFUSED;
}
