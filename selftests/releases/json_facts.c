// SPDX-License-Identifier: GPL-2.0-only
/*
 * Print a line "PATH VALUE" for each scalar of the JSON texts on standard input. VALUE is
 * JSON, so it shows its type. An object in an array stands in PATH by what identifies it,
 * so that no line depends on the order of a dump, or on what a later release adds.
 */
#include <ctype.h>
#include <err.h>
#include <json-c/json.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_facts(const char *path, struct json_object *value);

static const char *identity(struct json_object *object)
{
	static const char *const keys[] = { "name", "label", "dev" };
	struct json_object *value;

	for (size_t i = 0; i < sizeof(keys) / sizeof(*keys); i++)
		if (json_object_object_get_ex(object, keys[i], &value))
			return json_object_get_string(value);
	return "";
}

static void print_element(const char *parent, size_t index, struct json_object *value)
{
	char *path;
	int length;

	if (json_object_is_type(value, json_type_object))
		length = asprintf(&path, "%s[%s]", parent, identity(value));
	else
		length = asprintf(&path, "%s[%zu]", parent, index);
	if (length < 0)
		err(1, "asprintf");
	print_facts(path, value);
	free(path);
}

static void print_member(const char *parent, const char *key, struct json_object *value)
{
	char *path;

	if (asprintf(&path, "%s.%s", parent, key) < 0)
		err(1, "asprintf");
	print_facts(path, value);
	free(path);
}

static void print_facts(const char *path, struct json_object *value)
{
	struct json_object_iter member;

	if (json_object_is_type(value, json_type_object)) {
		json_object_object_foreachC(value, member)
			print_member(path, member.key, member.val);
	} else if (json_object_is_type(value, json_type_array)) {
		printf("%s array\n", path);
		for (size_t i = 0; i < json_object_array_length(value); i++)
			print_element(path, i, json_object_array_get_idx(value, i));
	} else {
		printf("%s %s\n", path,
		       json_object_to_json_string_ext(value, JSON_C_TO_STRING_NOSLASHESCAPE));
	}
}

int main(void)
{
	struct json_tokener *tokener = json_tokener_new();
	char *input = NULL;
	size_t size = 0;

	if (getdelim(&input, &size, '\0', stdin) < 0)
		return 0;

	while (*input) {
		struct json_object *root = json_tokener_parse_ex(tokener, input, strlen(input));

		if (!root)
			errx(1, "this is not JSON: %s", input);
		print_facts("", root);
		input += json_tokener_get_parse_end(tokener);
		while (isspace((unsigned char)*input))
			input++;
	}
	return 0;
}
