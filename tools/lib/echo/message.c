// SPDX-License-Identifier: GPL-2.0-only
#include "echo/message.h"

#define NTP_EPOCH	2208988800U	/* seconds from 1900 to 1970 */
#define NSEC_PER_SEC	1000000000

static const struct {
	const char *name, *text;
} codes[UINT8_MAX + 1] = {
	[ECHO_CODE_NONE] = { "none", "no return code" },
	[ECHO_CODE_MALFORMED] = { "malformed", "the request is malformed" },
	[ECHO_CODE_NOT_UNDERSTOOD] = { "not-understood", "a part of the request is not understood" },
	[ECHO_CODE_EGRESS] = { "egress", "egress" },
	[ECHO_CODE_NO_MAPPING] = { "no-mapping", "no mapping for the FEC" },
	[ECHO_CODE_MISMATCH] = { "downstream-mismatch",
				 "not the interface or the labels that the hop before named" },
	[ECHO_CODE_UPSTREAM_UNKNOWN] = { "upstream-unknown", "switched; the interface is not checked" },
	[ECHO_CODE_SWITCHED] = { "switched", "switched" },
	[ECHO_CODE_NO_FORWARDING] = { "no-forwarding", "the label has an entry that cannot forward" },
	[ECHO_CODE_WRONG_LABEL] = { "wrong-label", "the FEC does not match the label" },
	[ECHO_CODE_NO_LABEL] = { "no-label", "no entry for the label" },
	[ECHO_CODE_WRONG_PROTOCOL] = { "wrong-protocol",
				       "the FEC's protocol does not run on the interface" },
	[ECHO_CODE_PREMATURE] = { "premature", "the stack has shrunk to one label too early" },
	[ECHO_CODE_SEE_DOWNSTREAM] = { "see-downstream", "switched; the next hops differ" },
	[ECHO_CODE_FEC_CHANGE] = { "fec-change", "switched, with a change of FEC" },
	[ECHO_CODE_WRONG_ADJACENCY] = { "wrong-adjacency", "the adjacency does not end at this interface" },
};

const char *echo_code_name(uint8_t code)
{
	return codes[code].name ?: "unknown";
}

const char *echo_code_text(uint8_t code)
{
	return codes[code].text ?: "an unknown return code";
}

uint64_t echo_timestamp(struct timespec time)
{
	return (uint64_t)(time.tv_sec + NTP_EPOCH) << 32 | ((uint64_t)time.tv_nsec << 32) / NSEC_PER_SEC;
}

static struct echo_link unnumbered(const char *router)
{
	struct echo_link link = { 0 };

	address_parse(router, &link.router);
	return link;
}

struct echo_link echo_unknown_neighbour(int family)
{
	return unnumbered(family == AF_INET ? "127.0.0.1" : "::1");
}

struct echo_link echo_all_routers(int family)
{
	return unnumbered(family == AF_INET ? "224.0.0.2" : "ff02::2");
}

struct mp_labels echo_real_labels(const struct echo_downstream *d, struct mp_arena *arena)
{
	struct mp_labels real = { 0 };

	mp_for_each(entry, &d->labels)
		if (entry->label != MP_LABEL_IMPLICIT_NULL)
			*mp_append(arena, &real) = entry->label;
	return real;
}
