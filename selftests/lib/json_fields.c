// SPDX-License-Identifier: GPL-2.0-only
/*
 * Flatten the JSON on standard input to "KEY\tVALUE" lines, for the shell to
 * read. The key is a dotted path. An array has a "length", and one of scalars
 * also has its elements, joined by spaces, as its own value.
 */
#include <err.h>
#include <json-c/json.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void flatten(const char *key, struct json_object *value);

static const char *text(struct json_object *value)
{
	return value ? json_object_get_string(value) : "null";
}

static bool is_scalar(struct json_object *value)
{
	return !json_object_is_type(value, json_type_object) &&
	       !json_object_is_type(value, json_type_array);
}

static void flatten_member(const char *parent, const char *name, struct json_object *value)
{
	char *key;

	if (asprintf(&key, "%s%s%s", parent, *parent ? "." : "", name) < 0)
		err(1, "asprintf");
	flatten(key, value);
	free(key);
}

static void flatten_array(const char *key, struct json_object *array)
{
	size_t length = json_object_array_length(array);
	bool scalars = true;
	char index[24];

	printf("%s%slength\t%zu\n", key, *key ? "." : "", length);
	for (size_t i = 0; i < length; i++) {
		snprintf(index, sizeof(index), "%zu", i);
		flatten_member(key, index, json_object_array_get_idx(array, i));
		scalars &= is_scalar(json_object_array_get_idx(array, i));
	}
	if (!scalars || !*key)
		return;

	printf("%s\t", key);
	for (size_t i = 0; i < length; i++)
		printf("%s%s", i ? " " : "", text(json_object_array_get_idx(array, i)));
	putchar('\n');
}

static void flatten(const char *key, struct json_object *value)
{
	struct json_object_iter member;

	if (is_scalar(value)) {
		printf("%s\t%s\n", key, text(value));
	} else if (json_object_is_type(value, json_type_array)) {
		flatten_array(key, value);
	} else {
		json_object_object_foreachC(value, member)
			flatten_member(key, member.key, member.val);
	}
}

static struct json_object *parse(const char *input, int flags)
{
	struct json_tokener *tokener = json_tokener_new();
	struct json_object *root;

	json_tokener_set_flags(tokener, flags);
	root = json_tokener_parse_ex(tokener, input, strlen(input) + 1);
	if (!root)
		errx(1, "%s in: %s", json_tokener_error_desc(json_tokener_get_error(tokener)), input);
	json_tokener_free(tokener);
	return root;
}

/* When strict, json-c 0.18 takes each byte beyond ASCII for a control character. */
static void check_syntax(const char *input)
{
	char *ascii = strdup(input);

	if (!ascii)
		err(1, "strdup");
	for (char *c = ascii; *c; c++) {
		if (*c & 0x80)
			*c = '?';
	}
	json_object_put(parse(ascii, JSON_TOKENER_STRICT));
	free(ascii);
}

int main(void)
{
	char *input = NULL;
	size_t size = 0;

	if (getdelim(&input, &size, '\0', stdin) < 0)
		errx(1, "there is no JSON to read");

	check_syntax(input);
	flatten("", parse(input, JSON_TOKENER_VALIDATE_UTF8));
	return 0;
}
