// SPDX-License-Identifier: GPL-2.0-only
/* "switches": what the daemon has recorded, and what its groups have counted since. */
#include <err.h>
#include <stdlib.h>

#include "commands.h"
#include "json_out.h"
#include "model/names.h"
#include "state.h"
#include "switches.h"

static void see_group(struct mp_object *obj, void *switches)
{
	if (obj->group.owner == MPROT_OWNER_SYNC)
		switches_see(switches, &obj->group);
}

static int latest_first(const void *a, const void *b)
{
	uint64_t x = ((const struct record *)a)->time, y = ((const struct record *)b)->time;

	return (x < y) - (x > y);
}

static void print_json(const struct switches *s)
{
	json_object *array = mp_need(json_object_new_array());

	mp_for_each(record, &s->all) {
		json_object *obj = mp_need(json_object_new_object());

		add_string(obj, "working", record->of.text);
		json_object_object_add(obj, "count", json_object_new_int64(record->count));
		add_string(obj, "time", mp_date_text(MP_BUF, record->time));
		add_string(obj, "cause", mp_enum_name(mp_cause_names, record->cause));
		add_string(obj, "source", *record->source.text ? record->source.text : NULL);
		json_object_array_add(array, obj);
	}
	write_json(stdout, "", array);
	putchar('\n');
}

static void print_text(const struct switches *s)
{
	if (!s->all.count)
		puts("no traffic has been switched");
	mp_for_each(record, &s->all)
		printf("%s: %u, the last at %s (%s%s%s)\n", record->of.text, record->count,
		       mp_date_text(MP_BUF, record->time), mp_enum_name(mp_cause_names, record->cause),
		       *record->source.text ? ", " : "", MP_SAFE(record->source.text));
}

enum mp_status run_switches(const struct mp_invocation *inv)
{
	char *path = state_path(SWITCHES_SUFFIX);
	struct switches s = { 0 };
	struct mp_client client;

	switches_load(&s, path);
	mp_need_module(&client);
	if (mp_dump(&client, MPROT_KIND_GROUP, see_group, &s))
		errx(MP_STATUS_REFUSED, "%s", client.err.text);
	if (s.all.count)
		qsort(s.all.items, s.all.count, sizeof(*s.all.items), latest_first);
	(inv->json ? print_json : print_text)(&s);

	mp_close(&client);
	mp_arena_free(&s.arena);
	free(path);
	return MP_STATUS_OK;
}
