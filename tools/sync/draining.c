// SPDX-License-Identifier: GPL-2.0-only
/* "drain" and "undrain". They change a file, which the daemon follows, and wait for the module. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "config/fetch.h"
#include "host/health.h"
#include "json_out.h"
#include "look.h"
#include "state.h"

#define LOOKS		50
#define BETWEEN_LOOKS	100000	/* microseconds */

struct job {
	struct wanted wanted;
	struct mp_client client;
	struct mp_config have;
	struct drain drain;
};

static void list_drains(const struct drains *drains, bool json)
{
	json_object *array;

	if (!json)
		return drains_print(drains, stdout);
	array = mp_need(json_object_new_array());
	mp_for_each(drain, &drains->all) {
		json_object *obj = mp_need(json_object_new_object());

		add_string(obj, drain_kinds[drain->kind], drain->name);
		json_object_array_add(array, obj);
	}
	write_json(stdout, "", array);
	putchar('\n');
}

static void fetch(struct job *job)
{
	mp_config_free(&job->have);
	for (int kind = MPROT_KIND_NET; kind <= MPROT_KIND_GROUP; kind++)
		if (mp_fetch_kind(&job->client, &job->have, kind))
			errx(MP_STATUS_REFUSED, "%s", job->client.err.text);
}

/* A neighbour may be known to the IGP by that name. Without FRR it has only its address. */
static void look(struct job *job, const struct mp_invocation *inv)
{
	bool by_name = job->drain.kind == DRAIN_NEIGHBOUR;
	struct survey *s = &job->wanted.survey;
	struct mp_error why;

	mp_need_module(&job->client);
	fetch(job);
	if (!look_at_interfaces(&job->wanted, &why))
		errx(MP_STATUS_REFUSED, "%s", why.text);
	look_at_drains(&job->wanted);
	mp_for_each(drain, &s->drains.all)
		by_name |= drain->kind == DRAIN_NEIGHBOUR;
	if (!by_name)
		return;

	read_settings_if_any(&s->settings, inv);
	if (s->settings.frr && !look_at_frr(&job->wanted, &why))
		warnx("warning: %s", why.text);
}

/* NULL unless it is one of ours that the drain is about. */
static const struct mp_path *covered(const struct job *job, const struct mp_entry *entry)
{
	const struct survey *s = &job->wanted.survey;
	struct neighbour n;

	if (!entry || is_foreign(entry) || !entry->obj->path.hop)
		return NULL;
	n = neighbour_of(entry->obj->path.hop);
	return drain_covers(&job->drain, &s->interfaces, &s->igp, &n) ? &entry->obj->path : NULL;
}

static void need_a_match(const struct job *job)
{
	const struct survey *s = &job->wanted.survey;

	if (!module_has(&job->have, MP_INGRESS_REVISION))
		errx(MP_STATUS_REFUSED, "the module that is loaded is too old to drain: reload it, or reboot");
	if (job->drain.kind == DRAIN_DEV) {
		if (!interface_named(&s->interfaces, job->drain.name))
			errx(MP_STATUS_REFUSED, "there is no device %s", MP_SAFE(job->drain.name));
		return;
	}
	mp_for_each_entry(entry, &job->have, MPROT_KIND_PATH)
		if (covered(job, entry))
			return;
	errx(MP_STATUS_REFUSED, "no path leads to a neighbour with the address, router ID or hostname %s",
	     job->drain.name);
}

static void print_drains(const void *drains, FILE *to)
{
	drains_print(drains, to);
}

/* Returns whether that is news. */
static bool record(struct job *job, bool drained)
{
	struct drains *drains = &job->wanted.survey.drains;
	char *path = state_path(DRAINS_SUFFIX);
	struct mp_error why;
	int lock = state_lock(&why);
	bool changed;

	if (lock < 0)
		errx(MP_STATUS_REFUSED, "%s", why.text);
	look_at_drains(&job->wanted);
	changed = (drained ? drains_add : drains_remove)(drains, &job->drain);
	if (changed && !state_write(path, print_drains, drains, &why))
		errx(MP_STATUS_REFUSED, "%s", why.text);
	close(lock);
	free(path);
	return changed;
}

static bool is_in_effect(const struct job *job)
{
	mp_for_each_entry(entry, &job->have, MPROT_KIND_PATH) {
		const struct mp_path *path = covered(job, entry);
		struct neighbour n = path ? neighbour_of(path->hop) : (struct neighbour){ 0 };

		if (path && path->drained != is_drained(&job->wanted.survey, &n))
			return false;
	}
	return true;
}

static bool await_effect(struct job *job)
{
	struct mp_error why;

	for (int looks = 0; looks < LOOKS; looks++) {
		fetch(job);
		if (!daemon_is_at_work(&job->have, MPROT_OWNER_SYNC, &why))
			break;
		if (is_in_effect(job))
			return true;
		usleep(BETWEEN_LOOKS);
	}
	if (is_in_effect(job))
		return true;
	warnx("that is recorded, but has no effect until mplsprot-sync is at work");
	return false;
}

static void warn_of_what_stays(const struct job *job)
{
	mp_for_each_entry(entry, &job->have, MPROT_KIND_GROUP) {
		const struct mp_group *group = &entry->obj->group;

		mp_for_each(name, &group->paths)
			if (mp_group_uses(group, *name) &&
			    covered(job, mp_config_find(&job->have, MPROT_KIND_PATH, *name)))
				warnx("warning: group %s has nowhere else to go", group->name);
	}
}

static enum mp_status run(const struct mp_invocation *inv, bool drained)
{
	struct mp_arena arena = { 0 };
	struct job job = { 0 };
	struct mp_error why;
	struct mp_parser p = { .word = inv->words, .arena = &arena, .err = &why };
	bool ok;

	if (!drain_parse(&p, &job.drain))
		errx(MP_STATUS_SYNTAX, "%s", why.text);
	look(&job, inv);
	if (drained)
		need_a_match(&job);
	if (!record(&job, drained) && !drained)
		errx(MP_STATUS_REFUSED, "%s %s is not drained: \"mplsprot-sync drain\" lists what is",
		     drain_kinds[job.drain.kind], MP_SAFE(job.drain.name));
	ok = await_effect(&job);
	if (ok && drained)
		warn_of_what_stays(&job);

	wanted_free(&job.wanted);
	mp_config_free(&job.have);
	mp_close(&job.client);
	mp_arena_free(&arena);
	return ok ? MP_STATUS_OK : MP_STATUS_REFUSED;
}

enum mp_status run_drain(const struct mp_invocation *inv)
{
	struct wanted w = { 0 };

	if (*inv->words)
		return run(inv, true);
	look_at_drains(&w);
	list_drains(&w.survey.drains, inv->json);
	wanted_free(&w);
	return MP_STATUS_OK;
}

enum mp_status run_undrain(const struct mp_invocation *inv)
{
	return run(inv, false);
}
