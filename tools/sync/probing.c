// SPDX-License-Identifier: GPL-2.0-only
#include <strings.h>

#include "probing.h"
#include "triggers/trigger.h"

const struct probing default_probing = {
	.interval = MPROT_DEFAULT_PROBE_INTERVAL,
	.multiplier = MPROT_DEFAULT_BFD_MULTIPLIER,
};

static bool take_address(struct mp_parser *p, struct neighbour *address)
{
	struct mp_hop hop = { .dev = "" };

	if (!mp_once(p, address->family) || !mp_take_address(p, "a probe", &hop))
		return false;
	*address = neighbour_of(&hop);
	return mp_probe_can_use(&hop) ||
	       mp_fail(p->err, "no router would forward a probe that has the address %s",
		       mp_address_text(MP_BUF, &hop));
}

static bool is_timer(const char *word)
{
	return !strcasecmp(word, "interval") || !strcasecmp(word, "multiplier");
}

bool probing_parse(struct mp_parser *p, struct probing *probing)
{
	struct mp_object timers = { .kind = MPROT_KIND_TRIGGER };
	bool ok = true;

	*probing = default_probing;
	probing->given = true;
	probing->off = mp_accept(p, "off");
	while (ok && !probing->off && *p->word) {
		if (mp_accept(p, "from"))
			ok = take_address(p, &probing->from);
		else if (mp_accept(p, "src"))
			ok = take_address(p, &probing->src);
		else if (is_timer(*p->word))
			ok = mp_take_option(p, &timers);
		else
			break;
	}
	probing->interval = timers.trigger.interval ?: probing->interval;
	probing->multiplier = timers.trigger.multiplier ?: probing->multiplier;

	if (ok && probing->src.family && probing->src.family != probing_family(probing))
		return mp_fail(p->err, "\"src\" and \"from\" must both be IPv4, or both IPv6");
	return ok && mp_probe_check_interval(probing->interval, p->err);
}

static void print_address(FILE *to, const char *keyword, const struct neighbour *address)
{
	struct mp_hop hop = neighbour_hop(address);

	if (address->family)
		mp_put_pair(to, keyword, mp_address_text(MP_BUF, &hop));
}

void probing_print(const struct probing *probing, FILE *to)
{
	if (probing->off) {
		fputs("probe off", to);
		return;
	}
	fprintf(to, "probe interval %s multiplier %u", mp_time_text(MP_BUF, probing->interval),
		probing->multiplier);
	print_address(to, "from", &probing->from);
	print_address(to, "src", &probing->src);
}

bool probing_same(const struct probing *a, const struct probing *b)
{
	return a->off == b->off && a->interval == b->interval && a->multiplier == b->multiplier &&
	       !neighbour_cmp(&a->from, &b->from) && !neighbour_cmp(&a->src, &b->src);
}

uint32_t probing_family(const struct probing *probing)
{
	return probing->from.family ?: probing->src.family;
}

/* RFC 3032, section 2.1: an explicit null at the bottom says what follows. */
uint32_t family_under(const struct stack *labels)
{
	if (!labels->count)
		return 0;

	switch (labels->label[labels->count - 1]) {
	case MP_LABEL_IPV4_NULL:
		return AF_INET;
	case MP_LABEL_IPV6_NULL:
		return AF_INET6;
	default:
		return 0;
	}
}
