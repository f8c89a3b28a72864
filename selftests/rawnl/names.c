// SPDX-License-Identifier: GPL-2.0-only
/* The header's enumerators, by name and by value. */

#include <err.h>
#include <string.h>

#include "mpls_protect.h"
#include "rawnl.h"

static const struct name names[] = {
#include "rawnl_names.h"
	{}
};

void print_attributes(void)
{
	for (const struct name *name = names; name->text; name++) {
		const char *set = name->text + 2;
		int len = strcspn(set, "_");

		if (!strncmp(name->text, "a_", 2))
			printf("%.*s %s %s\n", len, set, set + len + 1, name->comment);
	}
}

int name_value(const char *first, const char *second, const char *third)
{
	char text[128];

	snprintf(text, sizeof(text), "%s_%s_%s", first, second, third);
	for (const struct name *name = names; name->text; name++)
		if (!strcmp(name->text, text) || !strcmp(name->text, text + strlen(first) + 1))
			return name->value;
	errx(1, "the header has no %s", text);
}

struct name name_of(const char *first, const char *second, int value)
{
	char prefix[128];
	int len = snprintf(prefix, sizeof(prefix), "%s%s_", first, second);

	for (const struct name *name = names; name->text; name++)
		if (name->value == value && !strncmp(name->text, prefix, len))
			return (struct name){ name->text + len, value, name->comment };
	errx(1, "the header has no %s with the value %d", prefix, value);
}

const char *nested_set(const char *attr)
{
	if (!strcmp(attr, "route"))
		return "hop";
	return strcmp(attr, "switch") ? attr : "change";
}
