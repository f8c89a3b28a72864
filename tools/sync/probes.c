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
	ADVERTISED,	/* and the IGP is known to have that route */
	HAS_FAILED,	/* with any other, a broken bypass would be unverified, and so be used */
};

struct bypass {
	struct nexthop way;
	const char *around;			/* the protected device, if there is just one */
	struct name name;
	struct probing probing;
	uint32_t family;			/* that its probes must have, or 0 */
	uint32_t usual_family;			/* the neighbour's */
	const struct mp_trigger *present;	/* its probe in the module, or NULL */
};

bool is_probe(const struct mp_entry *trigger)
{
	return trigger && trigger->obj->trigger.type == MPROT_TRIGGER_TYPE_PROBE;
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

static bool is_advertised(const struct igp *igp, const struct neighbour *address)
{
	for_each(area, &igp->areas) {
		if (!area->self)
			continue;
		for_each(host, &area->self->hosts)
			if (neighbour_same_address(&host->prefix.address, address))
				return true;
	}
	return false;
}

static enum merit merit_of(const struct bypass *b, const struct survey *s, const struct subnet *subnet)
{
	const struct interface *interface = interface_at(&s->interfaces, subnet->index);
	struct mp_hop hop = neighbour_hop(&subnet->own);
	bool on_loopback, advertised;

	if (!interface || !neighbour_can_exist(&subnet->own) || !mp_probe_can_use(&hop) ||
	    (b->family && subnet->own.family != b->family))
		return UNFIT;
	on_loopback = interface->local && interface->index == LOOPBACK_INDEX;
	advertised = is_advertised(&s->igp, &subnet->own);
	if (!on_loopback && !advertised && strcmp(interface->name, b->around ?: ""))
		return UNFIT;
	if (is_in_use(b, &subnet->own) && b->present->failed)
		return HAS_FAILED;
	if (advertised)
		return ADVERTISED;
	return on_loopback ? ON_LOOPBACK : ON_LINK;
}

/* Between equals: the neighbour's family, which the network is sure to route; then no change. */
static const struct neighbour *choose_address(const struct bypass *b, const struct survey *s)
{
	const struct neighbour *best = NULL;
	unsigned int most = 0;

	mp_for_each(subnet, &s->interfaces.subnets) {
		enum merit merit = merit_of(b, s, subnet);
		unsigned int score = merit << 2 | (subnet->own.family == b->usual_family) << 1 |
				     is_in_use(b, &subnet->own);

		if (merit != UNFIT && score > most) {
			best = &subnet->own;
			most = score;
		}
	}
	return best;
}

/* Probes for an address that has left this router would stop, and fail a sound bypass. */
static const struct neighbour *find_address(const struct bypass *b, const struct survey *s,
					    struct mp_error *why)
{
	const struct neighbour *address = &b->probing.from;
	struct mp_hop hop = neighbour_hop(address);

	if (address->family) {
		if (interfaces_have_address(&s->interfaces, address))
			return address;
		mp_fail(why, "its \"from\" address %s is not this router's", mp_address_text(MP_BUF, &hop));
		return NULL;
	}

	address = choose_address(b, s);
	if (!address)
		mp_fail(why, "neither the loopback nor %s has a routable %saddress: add one, or give \"probe from ADDR\"",
			b->around ? MP_SAFE(b->around) : "the IGP",
			!b->family ? "" : b->family == AF_INET ? "IPv4 " : "IPv6 ");
	return address;
}

static bool add_trigger(struct claims *c, const struct bypass *b, const struct neighbour *address)
{
	struct mp_hop from = neighbour_hop(address), src = neighbour_hop(&b->probing.src);
	struct mp_hop hop = neighbour_hop(&b->way.to);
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

	hop.push = stack_labels(&b->way.labels);
	return claim(c, &obj);
}

static bool add_probe(struct claims *c, const struct survey *s, struct bypass *b,
		      struct mp_error *why)
{
	const struct mp_entry *present = mp_config_find(c->have, MPROT_KIND_TRIGGER, b->name.text);
	const struct neighbour *address;

	if (!module_has(c->have, MP_PROBE_REVISION))
		return mp_fail(why, "the module that is loaded is too old: reload it, or reboot");

	b->present = is_probe(present) ? &present->obj->trigger : NULL;
	b->family = b->family ?: probing_family(&b->probing) ?: family_under(&b->way.labels);
	address = find_address(b, s, why);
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
		.way = n->bypass, .around = n->is.dev, .usual_family = n->is.family,
		.name = name_of(&(struct leg){ .to = n->bypass.to, .tunnel = n->bypass.labels }, 1, 1),
		.probing = settings_probing(&s->settings, n),
	};
	return b->probing.off || probes_cover(c, b->name.text) || add_probe(c, s, b, why);
}

static void warn_once(struct claims *c, const char *text)
{
	if (!mp_names_have(&c->unprobed, text))
		*mp_append(&c->objects.arena, &c->unprobed) = mp_copy_text(&c->objects.arena, text);
}

void probes_add(struct claims *c, const struct survey *s)
{
	struct mp_error why, warning;
	struct bypass b;

	mp_for_each(n, &s->settings.neighbours)
		probe_bypass(c, s, n, &b, &why);

	/* Only now is it known which have none. */
	mp_for_each(n, &s->settings.neighbours) {
		if (probe_bypass(c, s, n, &b, &why))
			continue;
		mp_fail(&warning, "bypass %s is not probed, as %.300s", b.name.text, why.text);
		warn_once(c, warning.text);
	}
}

/* Its labels are for prefixes of its next hop's family, so they may end in that explicit null. */
void probes_add_computed(struct claims *c, const struct leg *leg, const char *name)
{
	struct bypass b = {
		.way = { leg->to, leg->tunnel }, .probing = c->survey->settings.probing,
		.family = leg->to.family, .usual_family = leg->to.family,
	};
	struct mp_error why, warning;

	snprintf(b.name.text, sizeof(b.name.text), "%s", name);
	stack_add(&b.way.labels, leg->probe);
	if (probing_family(&b.probing) != b.family) {
		b.probing.from = default_probing.from;
		b.probing.src = default_probing.src;
	}
	if (b.probing.off || b.way.labels.unusable || add_probe(c, c->survey, &b, &why))
		return;
	mp_fail(&warning, "computed backups are not probed, as %.300s", why.text);
	warn_once(c, warning.text);
}

bool probes_cover(const struct claims *c, const char *name)
{
	return is_probe(mp_config_find(&c->objects, MPROT_KIND_TRIGGER, name));
}
