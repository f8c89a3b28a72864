// SPDX-License-Identifier: GPL-2.0-only
/*
 * A session of Bidirectional Forwarding Detection (RFC 5880): with a neighbour, over UDP or on
 * the link's G-ACh, or with the far end of an LSP. With MEP-IDs, which name the two ends, it
 * also checks that it has reached the right one (RFC 6428).
 */
#include <string.h>

#include "triggers/trigger.h"

#define CCCV_MULTIPLIER		3	/* RFC 6428 */
#define DIAG_MISCONNECTED	9

static bool mep_suits(struct mp_parser *p, const struct mp_mep *mep, bool on_lsp, bool has_in)
{
	return !mep || on_lsp == has_in ||
	       mp_fail(p->err, "a MEP-ID is GLOBAL:NODE:%s",
		       has_in ? "TUNNEL:LSP on an LSP" : "IF on a link");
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
			ok = mp_trigger_take_source(p, trigger);
		} else if (mp_accept(p, "in")) {
			ok = mp_trigger_take_in(p, trigger, MP_LABEL_IN_OR_POPPED);
		} else if (mp_accept(p, "mep")) {
			ok = mp_once(p, trigger->mep) && mp_take_mep(p, &trigger->mep, &on_lsp);
		} else if (mp_accept(p, "peer-mep")) {
			ok = mp_once(p, trigger->peer_mep) &&
			     mp_take_mep(p, &trigger->peer_mep, &peer_on_lsp);
		} else if (!mp_try_hop(p, hop, "via", true, &ok)) {
			ok = mp_take_option(p, obj);
		}
	}
	if (trigger->multihop && !hop->dev)
		hop->dev = "lo";
	if (!ok || !mp_need_peer(p, hop, "via ADDR") ||
	    !mep_suits(p, trigger->mep, on_lsp, trigger->in) ||
	    !mep_suits(p, trigger->peer_mep, peer_on_lsp, trigger->in))
		return false;
	if (trigger->udp && (hop->push.count || trigger->in))
		return mp_fail(p->err, "\"udp\" cannot go with \"push\" or \"in\"");
	return mp_trigger_has_both_labels_or_none(p, trigger);
}

static void format_bfd(FILE *to, const struct mp_trigger *trigger)
{
	struct mp_hop source = mp_trigger_source(trigger);

	mp_trigger_format_plain(to, trigger);
	if (trigger->udp)
		mp_put_word(to, "udp");
	if (mp_has_address(&source))
		mp_put_pair(to, "src", mp_address_text(MP_BUF, &source));
	if (trigger->mep)
		mp_put_pair(to, "mep", mp_mep_text(MP_BUF, trigger, trigger->mep));
	if (trigger->peer_mep)
		mp_put_pair(to, "peer-mep", mp_mep_text(MP_BUF, trigger, trigger->peer_mep));
}

static bool is_link_local(const struct in6_addr *address)
{
	return address && IN6_IS_ADDR_LINKLOCAL(address);
}

static bool bfd_valid(const struct mp_trigger *trigger, struct mp_error *err)
{
	if ((trigger->src4 || trigger->src6) && !trigger->udp)
		return mp_fail(err, "\"src\" applies only with \"udp\"");
	if ((trigger->src4 && !trigger->hop->via4) || (trigger->src6 && !trigger->hop->via6))
		return mp_fail(err, "\"src\" and \"via\" must both be IPv4, or both IPv6");
	if (trigger->multihop && (is_link_local(trigger->hop->via6) || is_link_local(trigger->src6)))
		return mp_fail(err, "\"multihop\" cannot use a link-local address");
	if (!trigger->mep != !trigger->peer_mep)
		return mp_fail(err, "\"mep\" and \"peer-mep\" go together");
	if (!trigger->mep)
		return true;
	if (!trigger->mep->node.s_addr || !trigger->peer_mep->node.s_addr)
		return mp_fail(err, "the node in a MEP-ID cannot be 0.0.0.0");
	if (!memcmp(trigger->mep, trigger->peer_mep, MPROT_MEP_LEN))
		return mp_fail(err, "\"mep\" and \"peer-mep\" must differ");
	if (trigger->udp)
		return mp_fail(err, "\"udp\" cannot go with \"mep\"");
	if (trigger->multiplier != CCCV_MULTIPLIER)
		return mp_fail(err, "with \"mep\" the multiplier is %d", CCCV_MULTIPLIER);
	if (trigger->idle_diag == DIAG_MISCONNECTED)
		return mp_fail(err, "with \"mep\" idle-diag cannot be %d, which means misconnected",
			       DIAG_MISCONNECTED);
	return true;
}

static struct mp_trigger_load bfd_load(const struct mp_trigger *trigger)
{
	return (struct mp_trigger_load){ trigger->interval, 1, !trigger->multihop };
}

static bool is_on_gach(const struct mp_trigger *trigger)
{
	return !trigger->udp;
}

MP_TRIGGER_TYPE(bfd,
		.syntax = "NAME bfd dev DEV via ADDR [udp [src ADDR] | push LABELS in LABEL] [MEPS] [KEY] [OPTION]...",
		.options = MP_BIT(MPROT_A_TRIGGER_INTERVAL) | MP_BIT(MPROT_A_TRIGGER_MULTIPLIER) |
			   MP_BIT(MPROT_A_TRIGGER_IDLE_DIAG) | MP_BIT(MPROT_A_TRIGGER_MULTIHOP) |
			   MP_BIT(MPROT_A_TRIGGER_MIN_TTL) | MP_AUTH_OPTIONS,
		.parse = parse_bfd,
		.format = format_bfd,
		.valid = bfd_valid,
		.load = bfd_load,
		.needs_port = is_on_gach,
		.watches = mp_trigger_watches_neighbour);
