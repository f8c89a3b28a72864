// SPDX-License-Identifier: GPL-2.0-only
#include "triggers/trigger.h"

/* Only what the module reports can be of such a type, so it is never parsed. */
static const struct mp_trigger_type unknown = {
	.options = UINT64_MAX,
	.format = mp_trigger_format_plain,
	.valid = mp_trigger_always_valid,
	.load = mp_trigger_no_load,
	.needs_port = mp_trigger_has_in,
	.watches = mp_trigger_watches_no_hop,
};

/* An error here means that model/trigger_list.h lacks a row. */
#pragma GCC diagnostic error "-Wswitch"

const struct mp_trigger_type *mp_trigger_type(const struct mp_trigger *trigger)
{
	const struct mp_trigger_type *type = &unknown;

	switch ((enum mprot_trigger_type)trigger->type) {
	MP_TRIGGER_TYPES(MP_TRIGGER_CASE)
	}
	return type;
}

const char *mp_trigger_syntax(void)
{
	static char *text;
	size_t len;
	FILE *to;

	if (text)
		return text;
	to = mp_need(open_memstream(&text, &len));
	for (struct mp_trigger each = { 0 }; mp_trigger_type_names[each.type]; each.type++)
		fprintf(to, "%s%s", each.type ? "\n" : "", mp_trigger_type(&each)->syntax);
	fclose(to);
	return text;
}
