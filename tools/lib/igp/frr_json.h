/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading the JSON that FRR prints, whose shape is not to be relied on. */
#ifndef FRR_JSON_H
#define FRR_JSON_H

#include <json.h>

#include "base/util.h"

/* The object in what vtysh has printed, for json_object_put(); or NULL. */
struct json_object *frr_json_parse(const char *text, struct mp_error *err);
/* One object with the members of all that it has printed for several commands. Never NULL. */
struct json_object *frr_json_parse_all(const char *text);

/* Each takes NULL too. They return NULL, 0 or -1 unless the value is there, and of that type. */
json_object *frr_member(json_object *obj, const char *key, json_type type);
size_t frr_length(json_object *array);
int64_t frr_number(json_object *value);

/* The member, or "" unless it is a string. */
const char *frr_text(json_object *obj, const char *key);

#endif /* FRR_JSON_H */
