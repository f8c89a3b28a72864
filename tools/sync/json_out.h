/* SPDX-License-Identifier: GPL-2.0-only */
/* What the commands that print JSON share. */
#ifndef JSON_OUT_H
#define JSON_OUT_H

#include <json.h>
#include <stdio.h>

/* Nothing for NULL. */
static inline void add_string(json_object *obj, const char *key, const char *text)
{
	if (text)
		json_object_object_add(obj, key, json_object_new_string(text));
}

/* Takes @value. */
static inline void write_json(FILE *to, const char *before, json_object *value)
{
	fprintf(to, "%s%s", before, json_object_to_json_string_ext(value, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(value);
}

#endif /* JSON_OUT_H */
