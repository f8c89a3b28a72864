// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "naming.h"
#include "probes.h"
#include "triggers/trigger.h"

/* How good an address is for probes to return to. */
enum merit {
	UNFIT,
	ON_LINK,
	ON_LOOPBACK,	/* it has a route whichever link has failed */
	HAS_FAILED,	/* with any other, a broken bypass would be unverified, and so be used */
};

struct bypass {
	const struct named_neighbour *of;
	struct name name;
	struct probing probing;
	uint32_t family;			/* that its probes must have, or 0 */
	const struct mp_trigger *present;	/* its probe in the module, or NULL */
};

bool is_probe(const struct mp_entry *trigger)
{
	return trigger && trigger->obj->trigger.type == MPROT_TRIGGER_TYPE_PROBE;
}

static bool module_can_probe(const struct mp_config *have)
{
	const struct mp_object *net = mp_config_object(have, MPROT_KIND_NET, "");

	return !net || net->net.revision >= MP_PROBE_REVISION;
}

static bool is_in_use(const struct bypass *b, const struct neighbour *address)
{
	struct neighbour from;
	struct mp_hop hop;

	if (!b->present)
		return false;
	hop = mp_probe_address(b->present);
	hop.dev = "";
	from = neighbour_of(&hop);
	return neighbour_same_address(&from, address);
}

static enum merit merit_of(const struct bypass *b, const struct interfaces *ifs,
			   const struct subnet *subnet)
{
	const struct interface *interface = interface_at(ifs, subnet->index);
	struct mp_hop hop = neighbour_hop(&subnet->own);
	bool on_loopback;

	if (!interface || !neighbour_can_exist(&subnet->own) || !mp_probe_can_use(&hop) ||
	    (b->family && subnet->own.family != b->family))
		return UNFIT;
	on_loopback = interface->local && interface->index == LOOPBACK_INDEX;
	if (!on_loopback && strcmp(interface->name, b->of->is.dev))
		return UNFIT;
	if (is_in_use(b, &subnet->own) && b->present->failed)
		return HAS_FAILED;
	return on_loopback ? ON_LOOPBACK : ON_LINK;
}

/* Between equals: the neighbour's family, which the network is sure to route; then no change. */
static const struct neighbour *choose_address(const struct bypass *b, const struct interfaces *ifs)
{
	const struct neighbour *best = NULL;
	unsigned int most = 0;

	mp_for_each(subnet, &ifs->subnets) {
		enum merit merit = merit_of(b, ifs, subnet);
		unsigned int score = merit << 2 | (subnet->own.family == b->of->is.family) << 1 |
				     is_in_use(b, &subnet->own);

		if (merit != UNFIT && score > most) {
			best = &subnet->own;
			most = score;
		}
	}
	return best;
}

/* Probes for an address that has left this router would stop, and fail a sound bypass. */
static const struct neighbour *find_address(const struct bypass *b, const struct interfaces *ifs,
					    struct mp_error *why)
{
	const struct neighbour *address = &b->probing.from;
	struct mp_hop hop = neighbour_hop(address);

	if (address->family) {
		if (interfaces_have_address(ifs, address))
			return address;
		mp_fail(why, "its \"from\" address %s is not this router's", mp_address_text(MP_BUF, &hop));
		return NULL;
	}

	address = choose_address(b, ifs);
	if (!address)
		mp_fail(why, "neither the loopback nor %s has a routable %saddress: add one, or give \"probe from ADDR\"",
			MP_SAFE(b->of->is.dev),
			!b->family ? "" : b->family == AF_INET ? "IPv4 " : "IPv6 ");
	return address;
}

static bool add_trigger(struct claims *c, const struct bypass *b, const struct neighbour *address)
{
	struct mp_hop from = neighbour_hop(address), src = neighbour_hop(&b->probing.src);
	struct mp_hop hop = neighbour_hop(&b->of->bypass.to);
	struct mp_object obj = {
		.kind = MPROT_KIND_TRIGGER,
		.trigger = {
			.has = MP_BIT(MPROT_A_TRIGGER_TYPE) | MP_BIT(MPROT_A_TRIGGER_INTERVAL) |
			       MP_BIT(MPROT_A_TRIGGER_MULTIPLIER),
			.name = b->name.text, .type = MPROT_TRIGGER_TYPE_PROBE, .hop = &hop,
			.interval = b->probing.interval, .multiplier = b->probing.multiplier,
			.from4 = from.via4, .from6 = from.via6, .src4 = src.via4, .src6 = src.via6,
		},
	};

	hop.push = stack_labels(&b->of->bypass.labels);
	return claim(c, &obj);
}

static bool add_probe(struct claims *c, const struct survey *s, struct bypass *b,
		      struct mp_error *why)
{
	const struct mp_entry *present = mp_config_find(c->have, MPROT_KIND_TRIGGER, b->name.text);
	const struct neighbour *address;

	if (!module_can_probe(c->have))
		return mp_fail(why, "the module that is loaded is too old: reload it, or reboot");

	b->present = is_probe(present) ? &present->obj->trigger : NULL;
	b->family = probing_family(&b->probing) ?: family_under(&b->of->bypass.labels);
	address = find_address(b, &s->interfaces, why);
	return address && (add_trigger(c, b, address) ||
			   mp_fail(why, "another owner has a trigger of that name"));
}

/* Several neighbours may have one bypass. The first that can gives it its probe. */
static bool probe_bypass(struct claims *c, const struct survey *s, const struct named_neighbour *n,
			 struct bypass *b, struct mp_error *why)
{
	if (!n->bypass.labels.count || !neighbour_can_exist(&n->bypass.to) ||
	    !neighbour_cmp(&n->is, &n->bypass.to))
		return true;

	*b = (struct bypass){
		.of = n,
		.name = name_of(&(struct leg){ .to = n->bypass.to, .tunnel = n->bypass.labels }, 1, 1),
		.probing = settings_probing(&s->settings, n),
	};
	return b->probing.off || probes_cover(c, b->name.text) || add_probe(c, s, b, why);
}

void probes_add(struct claims *c, const struct survey *s)
{
	struct mp_arena *arena = &c->objects.arena;
	struct mp_error why, warning;
	struct bypass b;

	mp_for_each(n, &s->settings.neighbours)
		probe_bypass(c, s, n, &b, &why);

	/* Only now is it known which have none. */
	mp_for_each(n, &s->settings.neighbours) {
		if (probe_bypass(c, s, n, &b, &why))
			continue;
		mp_fail(&warning, "bypass %s is not probed, as %.300s", b.name.text, why.text);
		if (!mp_names_have(&c->unprobed, warning.text))
			*mp_append(arena, &c->unprobed) = mp_copy_text(arena, warning.text);
	}
}

bool probes_cover(const struct claims *c, const char *name)
{
	return is_probe(mp_config_find(&c->objects, MPROT_KIND_TRIGGER, name));
}
