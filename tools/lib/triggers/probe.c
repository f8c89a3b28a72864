// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sends packets for this router itself down a path, for the far end to route back (RFC 7746).
 * It fails when they have come back, and then stop.
 */
#include "triggers/trigger.h"

#define IPV4_LINK_LOCAL	0xa9fe	/* 169.254 */

static bool take_from(struct mp_parser *p, struct mp_trigger *trigger)
{
	struct mp_hop from = mp_probe_address(trigger);

	if (!mp_once(p, mp_has_address(&from)) || !mp_take_address(p, "a probe", &from))
		return false;
	trigger->from4 = from.via4;
	trigger->from6 = from.via6;
	return true;
}

static bool parse_probe(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_trigger *trigger = &obj->trigger;
	bool ok = true;

	trigger->hop = hop;
	while (ok && *p->word) {
		if (mp_accept(p, "from"))
			ok = take_from(p, trigger);
		else if (mp_accept(p, "src"))
			ok = mp_trigger_take_source(p, trigger);
		else if (!mp_try_hop(p, hop, "via", true, &ok))
			ok = mp_take_option(p, obj);
	}
	return ok && mp_need_peer(p, hop, "via ADDR") &&
	       mp_given(p, trigger->from4 || trigger->from6, "from ADDR");
}

static void format_probe(FILE *to, const struct mp_trigger *trigger)
{
	struct mp_hop from = mp_probe_address(trigger), source = mp_trigger_source(trigger);

	mp_trigger_format_plain(to, trigger);
	if (mp_has_address(&from))
		mp_put_pair(to, "from", mp_address_text(MP_BUF, &from));
	if (mp_has_address(&source))
		mp_put_pair(to, "src", mp_address_text(MP_BUF, &source));
}

bool mp_probe_can_use(const struct mp_hop *address)
{
	uint32_t v4 = address->via4 ? ntohl(address->via4->s_addr) : 0;

	if (address->via6)
		return !IN6_IS_ADDR_LOOPBACK(address->via6) && !IN6_IS_ADDR_LINKLOCAL(address->via6);
	return v4 >> IN_CLASSA_NSHIFT != IN_LOOPBACKNET && v4 >> IN_CLASSB_NSHIFT != IPV4_LINK_LOCAL;
}

/* The option is BFD's too, which may be faster. */
bool mp_probe_check_interval(uint32_t interval, struct mp_error *err)
{
	return interval >= MPROT_MIN_PROBE_INTERVAL ||
	       mp_fail(err, "interval %s is out of range: use %s to %s for a probe",
		       mp_time_text(MP_BUF, interval), mp_time_text(MP_BUF, MPROT_MIN_PROBE_INTERVAL),
		       mp_time_text(MP_BUF, MPROT_MAX_BFD_INTERVAL));
}

static bool probe_valid(const struct mp_trigger *trigger, struct mp_error *err)
{
	struct mp_hop both[] = { mp_probe_address(trigger), mp_trigger_source(trigger) };

	if (!mp_probe_check_interval(trigger->interval, err))
		return false;
	if ((trigger->src4 && !trigger->from4) || (trigger->src6 && !trigger->from6))
		return mp_fail(err, "\"src\" and \"from\" must both be IPv4, or both IPv6");
	for (size_t i = 0; i < ARRAY_SIZE(both); i++)
		if (!mp_probe_can_use(&both[i]))
			return mp_fail(err, "no router would forward a probe that has the address %s",
				       mp_address_text(MP_BUF, &both[i]));
	return true;
}

static struct mp_trigger_load probe_load(const struct mp_trigger *trigger)
{
	return (struct mp_trigger_load){ trigger->interval, 1, true };
}

MP_TRIGGER_TYPE(probe,
		.syntax = "NAME probe dev DEV via ADDR [push LABELS] from ADDR [src ADDR] [OPTION]...",
		.options = MP_BIT(MPROT_A_TRIGGER_INTERVAL) | MP_BIT(MPROT_A_TRIGGER_MULTIPLIER),
		.parse = parse_probe,
		.format = format_probe,
		.valid = probe_valid,
		.load = probe_load,
		.needs_port = mp_trigger_has_in,
		.watches = mp_trigger_watches_no_hop);
