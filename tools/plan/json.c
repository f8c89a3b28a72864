// SPDX-License-Identifier: GPL-2.0-only
/* The plan and its survey, for programs. Keys are only ever added. */
#include <json.h>

#include "survey.h"
#include "text/values.h"

static const char *const backup_kinds[] = {
	[BYPASS] = "bypass", [SHORTCUT] = "shortcut", [SEGMENT] = "segment", [EGRESS] = "egress",
};

static json_object *new_object(void)
{
	return mp_need(json_object_new_object());
}

/* Returns @value. */
static json_object *set(json_object *obj, const char *key, json_object *value)
{
	json_object_object_add(obj, key, mp_need(value));
	return value;
}

static void set_text(json_object *obj, const char *key, const char *text)
{
	if (text)
		set(obj, key, json_object_new_string(text));
}

static void set_rate(json_object *obj, const char *key, double rate)
{
	char text[MP_TEXT_SIZE];

	snprintf(text, sizeof(text), "%.12g", rate);
	set(obj, key, json_object_new_double_s(rate, text));
}

static json_object *set_list(json_object *obj, const char *key)
{
	return set(obj, key, json_object_new_array());
}

static json_object *append(json_object *list, json_object *value)
{
	json_object_array_add(list, mp_need(value));
	return value;
}

/* For any list of things that have a name. */
#define set_names(obj, key, list)						\
	do {									\
		json_object *names = set_list(obj, key);			\
										\
		for_each(named, list)						\
			append(names, json_object_new_string(named->name));	\
	} while (0)

static json_object *router_json(const struct router *router)
{
	json_object *obj = new_object();

	set_text(obj, "name", router->name);
	set_text(obj, "file", router->file);
	return obj;
}

static void fill_end(json_object *obj, const struct survey *s, const struct arc *arc)
{
	const struct usage *usage = &s->usage[arc->id];

	set_text(obj, "router", arc->from->name);
	set_text(obj, "dev", arc->dev);
	set_text(obj, "address", arc->address);
	set_text(obj, "hop", arc->name);
	set_rate(obj, "normal", s->sim.normal_load[arc->id]);
	set_rate(obj, "worst", usage->worst);
	set_text(obj, "worst_failure", usage->when ? usage->when->name : NULL);
	set_rate(obj, "unshared", usage->unshared);
}

static json_object *link_json(const struct survey *s, const struct link *link)
{
	json_object *obj = new_object(), *list;

	set_text(obj, "name", link->name);
	set(obj, "cost", json_object_new_int(link->cost));
	set_rate(obj, "capacity", link->capacity);
	list = set_list(obj, "srlg");
	for_each(risk, &link->risks)
		append(list, json_object_new_string(s->sim.plan->net->risks.items[risk]));
	list = set_list(obj, "ends");
	for (size_t side = 0; side < ARRAY_SIZE(link->arcs); side++)
		fill_end(append(list, new_object()), s, &link->arcs[side]);
	return obj;
}

static void fill_backup(json_object *obj, const struct backup *backup)
{
	json_object *hops;

	set_text(obj, "kind", backup_kinds[backup->kind]);
	set_text(obj, "from", backup->track->router->name);
	set_text(obj, "to", backup->track->end->name);
	set_text(obj, "probe", backup->track->probe ? backup->track->probe->obj.name : NULL);
	set_text(obj, "unprobed", probe_gap_names[backup->track->probe_gap].keyword);
	hops = set_list(obj, "hops");
	for (const struct track *track = backup->track; track->arc; track = track->next)
		append(hops, json_object_new_string(track->arc->name));
}

static json_object *lsp_json(const struct lsp *lsp)
{
	const struct demand *demand = lsp->demand;
	json_object *obj = new_object(), *backups;

	set_text(obj, "name", demand->name);
	set_text(obj, "from", demand->from->name);
	set_names(obj, "to", &demand->to);
	set_text(obj, "repair", demand->repair ? demand->repair->name : NULL);
	set_text(obj, "dev", demand->dev);
	set_rate(obj, "bandwidth", demand->bandwidth);
	set_text(obj, "protect", protection_text(MP_BUF, demand->protect));
	set_names(obj, "working", &lsp->working);
	backups = set_list(obj, "backups");
	mp_for_each(backup, &lsp->backups)
		fill_backup(append(backups, new_object()), backup);
	return obj;
}

static json_object *pool_json(const struct pool *pool)
{
	json_object *obj = new_object(), *lsps = set_list(obj, "lsps");

	for_each(member, &pool->members)
		append(lsps, json_object_new_string(member->lsp->demand->name));
	return obj;
}

static json_object *failure_json(struct survey *s, const struct failure *failure)
{
	const struct damage *damage = &s->damage[failure - s->sim.failures.items];
	json_object *obj = new_object(), *lsps;

	set_text(obj, "name", failure->name);
	set_text(obj, "kind", failure_kinds[failure->kind]);
	set_text(obj, "router", failure->router ? failure->router->name : NULL);
	set_names(obj, "links", &failure->links);
	set_text(obj, "fullest", damage->fullest->name);
	set_rate(obj, "load", damage->load);

	simulate(&s->sim, failure);
	lsps = set_list(obj, "lsps");
	mp_for_each(journey, &s->sim.journeys) {
		json_object *lsp = append(lsps, new_object());

		set_text(lsp, "name", journey->lsp->demand->name);
		set_text(lsp, "fate", fate_names[journey->fate]);
		set_names(lsp, "reaches", &journey->reached);
	}
	return obj;
}

/* The whole would take gigabytes as one tree, so each element is printed as it is made. */
struct stream {
	FILE *to;
	const char *separator;
};

static void begin_list(struct stream *out, const char *key)
{
	fprintf(out->to, "%s,\n\"%s\":[", out->separator ? "]" : "", key);
	out->separator = "\n";
}

static void put(struct stream *out, json_object *obj)
{
	fprintf(out->to, "%s%s", out->separator,
		json_object_to_json_string_ext(obj, JSON_C_TO_STRING_NOSLASHESCAPE));
	out->separator = ",\n";
	json_object_put(obj);
}

void print_json(struct survey *s, const struct failure *failure, FILE *to)
{
	const struct plan *plan = s->sim.plan;
	struct stream out = { .to = to };

	fprintf(to, "{\"detection_time\":%u", plan->settings.interval * MPROT_DEFAULT_BFD_MULTIPLIER);
	if (plan->settings.probe_interval)
		fprintf(to, ",\"probe_interval\":%u", plan->settings.probe_interval);
	begin_list(&out, "routers");
	for_each(router, &plan->net->routers)
		put(&out, router_json(router));
	begin_list(&out, "links");
	for_each(link, &plan->net->links)
		put(&out, link_json(s, link));
	begin_list(&out, "lsps");
	mp_for_each(lsp, &plan->lsps)
		put(&out, lsp_json(lsp));
	begin_list(&out, "pools");
	mp_for_each(pool, &plan->pools)
		put(&out, pool_json(pool));
	begin_list(&out, "failures");
	mp_for_each(each, &s->sim.failures)
		if (!failure || each == failure)
			put(&out, failure_json(s, each));
	fputs("]}\n", to);
}
