// SPDX-License-Identifier: GPL-2.0-only
/* "mplsprot-oam show": the running daemon's counters. */
#include <err.h>
#include <inttypes.h>
#include <unistd.h>

#include "commands.h"

static void print_word(const char *key)
{
	for (; *key; key++)
		putchar(*key == '_' ? '-' : *key);
}

/* As "mplsprot net show" does with drops, it leaves out what has not happened. */
static void print_reason(const char *reason, json_object *counts)
{
	bool first = true;

	if (!json_object_is_type(counts, json_type_object))
		return;

	print_word(reason);
	putchar(':');
	json_object_object_foreach(counts, name, count) {
		if (!first && !json_object_get_uint64(count))
			continue;
		putchar(' ');
		print_word(name);
		printf(" %" PRIu64, json_object_get_uint64(count));
		first = false;
	}
	putchar('\n');
}

enum mp_status oam_show(const struct mp_invocation *inv)
{
	json_object *answer, *request = mp_need(json_object_new_object());

	json_object_object_add(request, "command", json_object_new_string("show"));
	answer = mp_ask_daemon(inv->program, request);
	if (!answer)
		errx(MP_STATUS_REFUSED, "no %s answers in this network namespace: %s",
		     inv->program->name, geteuid() ? "run as root" : "start it");

	if (inv->json) {
		puts(json_object_to_json_string_ext(answer, JSON_C_TO_STRING_PLAIN));
	} else {
		json_object_object_foreach(answer, reason, counts)
			print_reason(reason, counts);
	}
	json_object_put(answer);
	return MP_STATUS_OK;
}
