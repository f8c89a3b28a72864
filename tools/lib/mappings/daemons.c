// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/control.h"
#include "daemon/program.h"
#include "igp/frr_json.h"
#include "mappings/daemons.h"

#define MAX_WORDS	16	/* of a FEC */

static json_object *json_of(const struct echo_mapping *mapping)
{
	json_object *obj = mp_need(json_object_new_object());

	json_object_object_add(obj, "fec", json_object_new_string(ECHO_FEC_TEXT(&mapping->fec)));
	if (*mapping->dev) {
		json_object_object_add(obj, "dev", json_object_new_string(mapping->dev));
	} else {
		json_object_object_add(obj, "label", json_object_new_int(mapping->label));
		json_object_object_add(obj, "egress", json_object_new_boolean(mapping->egress));
	}
	return obj;
}

void daemons_answer(const struct echo_mappings *table, FILE *to)
{
	json_object *root = mp_need(json_object_new_object());
	json_object *fecs = mp_need(json_object_new_array());
	json_object *interfaces = mp_need(json_object_new_array());

	mp_for_each(mapping, &table->all)
		json_object_array_add(fecs, json_of(mapping));
	mp_for_each(scope, &table->scopes)
		json_object_array_add(interfaces, json_object_new_string(scope->dev));
	json_object_object_add(root, "fecs", fecs);
	json_object_object_add(root, "interfaces", interfaces);
	fputs(json_object_to_json_string_ext(root, JSON_C_TO_STRING_NOSLASHESCAPE), to);
	json_object_put(root);
}

static bool parse_fec(const char *text, struct echo_fec *fec, struct mp_error *err)
{
	char copy[ECHO_FEC_TEXT_SIZE], *rest = copy, *words[1 + MAX_WORDS + 1] = { "fec" };
	struct mp_parser p = { .word = words + 1, .err = err };

	if (snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy))
		return mp_fail(err, "a FEC has at most %d bytes", ECHO_FEC_SIZE);
	for (int i = 1; i <= MAX_WORDS && rest; i++)
		words[i] = strsep(&rest, " ");
	return echo_fec_take(&p, fec) && mp_take_end(&p);
}

static bool parse_mapping(json_object *obj, struct echo_mappings *table, struct mp_error *err)
{
	int64_t label = frr_number(json_object_object_get(obj, "label"));
	const char *dev = frr_text(obj, "dev");
	struct echo_mapping *mapping;
	struct echo_fec fec;

	if (!parse_fec(frr_text(obj, "fec"), &fec, err))
		return false;
	if (*dev ? strlen(dev) >= IFNAMSIZ : label < 0 || label > MP_LABEL_MAX)
		return mp_fail(err, "%s has neither a good \"label\" nor a good \"dev\"",
			       ECHO_FEC_TEXT(&fec));

	mapping = echo_mapping_add(table, fec, *dev ? MP_LABEL_IMPLICIT_NULL : label);
	mapping->egress |= json_object_get_boolean(frr_member(obj, "egress", json_type_boolean));
	mapping->egress &= !*dev;
	snprintf(mapping->dev, sizeof(mapping->dev), "%s", dev);
	return true;
}

static void add_scopes(json_object *interfaces, uint16_t type, struct echo_mappings *table)
{
	mp_for_each(scope, &table->scopes)
		if (scope->type == type)
			return;
	for (size_t i = 0; i < frr_length(interfaces); i++)
		echo_scope_add(table, type,
			       json_object_get_string(json_object_array_get_idx(interfaces, i)) ?: "");
}

bool daemons_parse(json_object *answer, struct echo_mappings *table, struct mp_error *err)
{
	json_object *interfaces = frr_member(answer, "interfaces", json_type_array);
	json_object *fecs = frr_member(answer, "fecs", json_type_array);

	if (!fecs)
		return mp_fail(err, "its answer has no list \"fecs\"");
	for (size_t i = 0; i < frr_length(fecs); i++) {
		if (!parse_mapping(json_object_array_get_idx(fecs, i), table, err))
			return false;
		add_scopes(interfaces, table->all.items[table->all.count - 1].fec.type, table);
	}
	return true;
}

static void find_sockets(glob_t *found)
{
	char *pattern = mp_control_path(&(struct mp_program){ .name = "mplsprot-*" });

	*found = (glob_t){ 0 };
	glob(pattern, 0, NULL, found);
	free(pattern);
}

static bool is_of(const char *path, const char *program)
{
	char *own = program ? mp_control_path(&(struct mp_program){ .name = program }) : NULL;
	bool same = own && !strcmp(path, own);

	free(own);
	return same;
}

bool daemons_are_present(const char *except)
{
	bool present = false;
	glob_t found;

	find_sockets(&found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		present |= !is_of(found.gl_pathv[i], except);
	globfree(&found);
	return present;
}

/* A daemon that was killed leaves its socket behind, and one that has no FECs refuses. */
static bool read_daemon(const char *path, struct echo_mappings *table, struct mp_error *err)
{
	json_object *request = mp_need(json_object_new_object()), *answer;
	struct mp_error why;
	bool ok;
	int ret;

	json_object_object_add(request, "command", json_object_new_string(FECS_COMMAND));
	ret = mp_control_ask(path, request, &answer, &why);
	ok = ret ? ret == -EPROTO || ret == -ECONNREFUSED || ret == -ENOENT :
		   daemons_parse(answer, table, &why);
	json_object_put(answer);
	json_object_put(request);
	return ok || mp_fail(err, "cannot get the FECs from %s: %s", path, why.text);
}

bool daemons_read(const char *except, struct echo_mappings *table, struct mp_error *err)
{
	bool ok = true;
	glob_t found;

	find_sockets(&found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		if (!is_of(found.gl_pathv[i], except))
			ok &= read_daemon(found.gl_pathv[i], table, err);
	globfree(&found);
	return ok;
}
