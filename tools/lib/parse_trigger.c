// SPDX-License-Identifier: GPL-2.0-only
#include "format.h"
#include "phrases.h"

static bool parse_carrier(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	bool ok = true;

	obj->trigger.hop = hop;
	while (ok && *p->word)
		if (!mp_try_hop(p, hop, NULL, false, &ok))
			ok = mp_take_option(p, obj);
	return ok && mp_given(p, hop->dev, "dev DEV");
}

static bool take_in(struct mp_parser *p, struct mp_trigger *trigger, enum mp_label_use use)
{
	return mp_label_once(p, use, &trigger->in, &trigger->has, MPROT_A_TRIGGER_IN);
}

/* A word that is out of place near "auth" is likely to be the key, or a part of it. */
static bool take_bfd_option(struct mp_parser *p, struct mp_object *obj)
{
	char **start = p->word;

	if (mp_take_option(p, obj))
		return true;
	if (p->word == start &&
	    (obj->trigger.key.count || MP_HAS(&obj->trigger, MPROT_A_TRIGGER_AUTH)))
		mp_fail(p->err, "unexpected word after \"%s\" (not shown, since it may be a key)",
			MP_SAFE(start[-1]));
	return false;
}

static bool mep_suits(struct mp_parser *p, const struct mp_mep *mep, bool on_lsp, bool has_in)
{
	return !mep || on_lsp == has_in ||
	       mp_fail(p->err, "a MEP-ID is GLOBAL:NODE:%s",
		       has_in ? "TUNNEL:LSP on an LSP" : "IF on a link");
}

static bool take_source(struct mp_parser *p, struct mp_trigger *trigger)
{
	struct mp_hop source = mp_trigger_source(trigger);

	if (!mp_once(p, mp_has_address(&source)) || !mp_take_address(p, "the source", &source))
		return false;
	trigger->src4 = source.via4;
	trigger->src6 = source.via6;
	return true;
}

static bool parse_bfd(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_trigger *trigger = &obj->trigger;
	bool ok = true, on_lsp = false, peer_on_lsp = false;

	trigger->hop = hop;
	while (ok && *p->word) {
		if (mp_accept(p, "udp")) {
			ok = mp_once(p, trigger->udp);
			trigger->udp = true;
		} else if (mp_accept(p, "src")) {
			ok = take_source(p, trigger);
		} else if (mp_accept(p, "in")) {
			ok = take_in(p, trigger, MP_LABEL_IN_OR_POPPED);
		} else if (mp_accept(p, "mep")) {
			ok = mp_once(p, trigger->mep) && mp_take_mep(p, &trigger->mep, &on_lsp);
		} else if (mp_accept(p, "peer-mep")) {
			ok = mp_once(p, trigger->peer_mep) &&
			     mp_take_mep(p, &trigger->peer_mep, &peer_on_lsp);
		} else if (mp_accept(p, "key")) {
			ok = mp_once(p, trigger->key.count) && mp_take_key(p, false, &trigger->key);
		} else if (mp_accept(p, "key-hex")) {
			ok = mp_once(p, trigger->key.count) && mp_take_key(p, true, &trigger->key);
		} else if (!mp_try_hop(p, hop, "via", true, &ok)) {
			ok = take_bfd_option(p, obj);
		}
	}
	if (!ok || !mp_need_peer(p, hop, "via ADDR") ||
	    !mep_suits(p, trigger->mep, on_lsp, trigger->in) ||
	    !mep_suits(p, trigger->peer_mep, peer_on_lsp, trigger->in))
		return false;
	if (!hop->push.count && !trigger->in)
		return true;
	if (trigger->udp)
		return mp_fail(p->err, "\"udp\" cannot go with \"push\" or \"in\"");
	return mp_given(p, hop->push.count, "push LABELS") && mp_given(p, trigger->in, "in LABEL");
}

static bool parse_listener(struct mp_parser *p, struct mp_object *obj)
{
	bool ok = true;

	while (ok && *p->word)
		ok = mp_accept(p, "in") ? take_in(p, &obj->trigger, MP_LABEL_IN) :
					  mp_take_option(p, obj);
	return ok && mp_given(p, obj->trigger.in, "in LABEL");
}

static bool parse_fis(struct mp_parser *p, struct mp_object *obj)
{
	struct mp_hop *hop = mp_alloc(p->arena, sizeof(*hop));
	struct mp_trigger *trigger = &obj->trigger;
	bool ok = true, labelled;

	while (ok && *p->word) {
		if (mp_accept(p, "in"))
			ok = take_in(p, trigger, MP_LABEL_IN);
		else if (mp_accept(p, "label"))
			ok = mp_label_once(p, MP_LABEL_FIS, &trigger->label, &trigger->has,
					   MPROT_A_TRIGGER_LABEL);
		else if (!mp_try_hop(p, hop, "from", false, &ok))
			ok = mp_take_option(p, obj);
	}
	if (!ok)
		return false;

	labelled = MP_HAS(trigger, MPROT_A_TRIGGER_LABEL);
	if (!!trigger->in == (hop->dev || mp_has_address(hop) || labelled))
		return mp_fail(p->err,
			       "give either \"in LABEL\" or \"dev DEV from ADDR label LABEL\"");
	if (trigger->in)
		return true;
	trigger->hop = hop;
	return mp_need_peer(p, hop, "from ADDR") && mp_given(p, labelled, "label LABEL");
}

bool mp_parse_trigger(struct mp_parser *p, struct mp_object *obj)
{
	static bool (*const parsers[])(struct mp_parser *, struct mp_object *) = {
		[MPROT_TRIGGER_TYPE_MANUAL] = mp_take_options,
		[MPROT_TRIGGER_TYPE_CARRIER] = parse_carrier,
		[MPROT_TRIGGER_TYPE_BFD] = parse_bfd,
		[MPROT_TRIGGER_TYPE_ALERT] = parse_listener,
		[MPROT_TRIGGER_TYPE_FIS] = parse_fis,
		[MPROT_TRIGGER_TYPE_AIS] = parse_listener,
		[MPROT_TRIGGER_TYPE_CLAIM] = parse_listener,
		[MPROT_TRIGGER_TYPE_TRAFFIC] = mp_take_options,
	};

	obj->trigger.has |= MP_BIT(MPROT_A_TRIGGER_TYPE);
	return mp_take_choice(p, mp_trigger_type_names, &obj->trigger.type) &&
	       parsers[obj->trigger.type](p, obj);
}
