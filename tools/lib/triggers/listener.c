// SPDX-License-Identifier: GPL-2.0-only
/*
 * The types that only listen, under a label, for a message from another router:
 *
 * alert	BFD packets on a ring's bypass say that the bypass is in use.
 * ais		An alarm indication signal (RFC 6427) says that a link upstream is down.
 * claim	Another ingress says that it has taken a backup that the two share.
 */
#include "triggers/trigger.h"

static bool parse_listener(struct mp_parser *p, struct mp_object *obj)
{
	bool ok = true;

	while (ok && *p->word)
		ok = mp_accept(p, "in") ? mp_trigger_take_in(p, &obj->trigger, MP_LABEL_IN) :
					  mp_take_option(p, obj);
	return ok && mp_given(p, obj->trigger.in, "in LABEL");
}

#define LISTENER(keyword)					\
	MP_TRIGGER_TYPE(keyword,				\
			.syntax = "NAME " #keyword " in LABEL [KEY] [OPTION]...", \
			.options = MP_AUTH_OPTIONS,		\
			.parse = parse_listener,		\
			.format = mp_trigger_format_plain,	\
			.valid = mp_trigger_always_valid,	\
			.load = mp_trigger_no_load,		\
			.needs_port = mp_trigger_has_in,	\
			.watches = mp_trigger_watches_no_hop)

LISTENER(alert);
LISTENER(ais);
LISTENER(claim);
