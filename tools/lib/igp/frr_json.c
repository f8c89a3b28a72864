// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "igp/frr_json.h"

json_object *frr_json_parse(const char *text, struct mp_error *err)
{
	/* vtysh may have something of its own to say first. */
	const char *start = *text == '{' ? text : strstr(text, "\n{");
	enum json_tokener_error error;
	json_object *root;

	if (!start) {
		mp_fail(err, "it printed no JSON object");
		return NULL;
	}
	root = json_tokener_parse_verbose(start, &error);
	if (!root)
		mp_fail(err, "its JSON is broken: %s", json_tokener_error_desc(error));
	return root;
}

static void add_members(json_object *to, json_object *from)
{
	struct json_object_iter member;

	json_object_object_foreachC(from, member)
		json_object_object_add(to, member.key, json_object_get(member.val));
}

json_object *frr_json_parse_all(const char *text)
{
	json_object *all = mp_need(json_object_new_object());
	json_tokener *tokener = mp_need(json_tokener_new());

	while ((text = strchr(text, '{'))) {
		json_object *one = json_tokener_parse_ex(tokener, text, -1);

		if (!one)
			break;
		add_members(all, one);
		json_object_put(one);
		text += json_tokener_get_parse_end(tokener);
		json_tokener_reset(tokener);
	}
	json_tokener_free(tokener);
	return all;
}

json_object *frr_member(json_object *obj, const char *key, json_type type)
{
	json_object *value = json_object_object_get(obj, key);

	return value && json_object_is_type(value, type) ? value : NULL;
}

size_t frr_length(json_object *array)
{
	return array ? json_object_array_length(array) : 0;
}

int64_t frr_number(json_object *value)
{
	return json_object_is_type(value, json_type_int) ? json_object_get_int64(value) : -1;
}

const char *frr_text(json_object *obj, const char *key)
{
	return json_object_get_string(frr_member(obj, key, json_type_string)) ?: "";
}
