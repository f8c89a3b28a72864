// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "igp/frr_json.h"
#include "igp/vtysh.h"
#include "link_detect.h"
#include "text/values.h"

/* Never NULL, but empty if the daemon does not answer. */
static json_object *ask(const char *daemon, const char *command)
{
	struct frr_socket socket;
	struct mp_error why;
	char *text = frr_find_socket(daemon, &socket) ? vtysh_ask(NULL, daemon, command, &why) : NULL;
	json_object *answer = frr_json_parse_all(text ?: "");

	free(text);
	return answer;
}

/* In one conversation, or a zebra that is stopped would be waited for again with each. */
static json_object *ask_about_each(json_object *devs)
{
	struct json_object_iter dev;
	json_object *answer;
	char *commands;
	size_t size;
	FILE *to = mp_need(open_memstream(&commands, &size));

	json_object_object_foreachC(devs, dev)
		fprintf(to, "show interface %s json\n", dev.key);
	fclose(to);
	answer = ask("zebra", commands);
	free(commands);
	return answer;
}

void warn_of_link_detect(void)
{
	json_object *ldpd = ask("ldpd", "show mpls ldp discovery detail json"), *zebra = NULL;
	json_object *devs = frr_member(ldpd, "interfaces", json_type_object);
	struct json_object_iter dev;

	if (devs && json_object_object_length(devs)) {
		zebra = ask_about_each(devs);
		json_object_object_foreachC(zebra, dev)
			if (json_object_get_boolean(frr_member(dev.val, "linkDetection", json_type_boolean)))
				warnx("warning: with LDP, zebra withdraws the IP routes of %s as soon as it loses carrier: give it \"no link-detect\", and zebra \"no zebra nexthop kernel enable\"",
				      MP_SAFE(dev.key));
	}
	json_object_put(zebra);
	json_object_put(ldpd);
}
