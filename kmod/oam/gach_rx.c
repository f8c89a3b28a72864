// SPDX-License-Identifier: GPL-2.0-only

#include <linux/pkt_sched.h>

#include "dev/gach.h"
#include "oam/ais.h"
#include "oam/alert.h"
#include "oam/bfd_rx.h"
#include "oam/claim_msg.h"
#include "oam/degrade.h"
#include "oam/fis.h"
#include "oam/gach_rx.h"
#include "oam/psc.h"
#include "proto/lm.h"

#define GACH_HLEN	(MPROT_LSE_LEN + MPROT_ACH_LEN)

#define NOT_HEARD	(MPROT_NO_DROP - 1)

/* A message on the channel. */
struct message {
	struct mprot_ach ach;
	struct mprot_message body;
	u8 gal_ttl;
};

/* @msg is zeroed. */
static bool parse(const struct sk_buff *skb, int offset, struct message *msg)
{
	u8 buffer[GACH_HLEN];
	const u8 *data = skb_header_pointer(skb, offset, sizeof(buffer), buffer);

	if (!data || !mprot_lse_is_bottom(mprot_get32(data)) ||
	    !mprot_ach_parse(data + MPROT_LSE_LEN, MPROT_ACH_LEN, &msg->ach))
		return false;

	msg->gal_ttl = mprot_lse_ttl(mprot_get32(data));
	msg->body.skb = skb;
	msg->body.context = mprot_ach_context(&msg->ach);
	msg->body.offset = offset + GACH_HLEN;
	msg->body.room = skb->len - offset - GACH_HLEN;
	return true;
}

static bool is_bfd(u16 channel)
{
	return channel == MPROT_CHANNEL_BFD || channel == MPROT_CHANNEL_CC ||
	       channel == MPROT_CHANNEL_CV;
}

static const struct mprot_listener *listener_of(struct mprot_net *mn, struct mprot_key *key,
						enum mprot_listen type)
{
	key->type = type;
	return mprot_listener_first(mn, key);
}

static bool is_heard(struct mprot_net *mn, struct mprot_key *key, enum mprot_listen type)
{
	return listener_of(mn, key, type);
}

/* @on_link: and not on an LSP whose last hop has popped its label. */
static int deliver_unlabelled(struct mprot_net *mn, struct message *msg, bool on_link)
{
	struct mprot_key key = { .type = on_link ? MPROT_LISTEN_BFD_LINK : MPROT_LISTEN_BFD_POPPED };

	strscpy(key.dev, msg->body.skb->dev->name, sizeof(key.dev));
	if (is_bfd(msg->ach.channel))
		return mprot_bfd_receive(mn, &key, NULL, msg->ach.channel, &msg->body);
	if (msg->ach.channel == MPROT_CHANNEL_LM && on_link &&
	    is_heard(mn, &key, MPROT_LISTEN_LM_LINK))
		return mprot_degrade_receive(mn, &key, &msg->body);
	return MPROT_DROP_GACH_CHANNEL;
}

void mprot_gach_receive_unlabelled(struct mprot_net *mn, struct sk_buff *skb, int offset)
{
	int drop = MPROT_DROP_GACH_MALFORMED;
	struct message msg = {};

	if (parse(skb, offset, &msg))
		drop = deliver_unlabelled(mn, &msg, !offset && msg.gal_ttl <= MPROT_LINK_TTL);
	mprot_finish(mn, skb, drop);
}

bool mprot_gach_is_unlabelled(const struct sk_buff *skb)
{
	u8 buffer[MPROT_LSE_LEN];
	const u8 *top = skb_header_pointer(skb, 0, sizeof(buffer), buffer);

	return top && mprot_lse_label(mprot_get32(top)) == MPLS_LABEL_GAL;
}

bool mprot_gach_has_session(struct mprot_net *mn, const struct sk_buff *skb)
{
	struct mprot_key key = {};
	struct message msg = {};

	strscpy(key.dev, skb->dev->name, sizeof(key.dev));
	if (parse(skb, 0, &msg) && msg.ach.channel == MPROT_CHANNEL_LM)
		return is_heard(mn, &key, MPROT_LISTEN_LM_LINK);
	return is_heard(mn, &key, MPROT_LISTEN_BFD_LINK) ||
	       is_heard(mn, &key, MPROT_LISTEN_BFD_POPPED);
}

static noinline void watch_alert(struct mprot_net *mn, u32 label, const struct message *msg)
{
	/* A copy, as what it learns of keys holds only while the state lock does. */
	struct mprot_message body = msg->body;
	struct mprot_bfd_packet packet;

	/* A bad one is for the far end to drop. */
	if (mprot_bfd_extract(&body, &packet))
		mprot_alert_receive(mn, label, &packet, &body);
}

/* These return NOT_HEARD, MPROT_NO_DROP or an enum mprot_drop. */

/* FIS and claims share a channel, and may share a label. */
static int deliver_signal(struct mprot_net *mn, struct mprot_key *key, struct message *msg)
{
	u8 type = 0;

	skb_copy_bits(msg->body.skb, msg->body.offset + 1, &type, sizeof(type));
	if (type != MPROT_CLAIM_TYPE && is_heard(mn, key, MPROT_LISTEN_FIS_LABEL))
		return mprot_fis_receive(mn, key, &msg->body);
	if (is_heard(mn, key, MPROT_LISTEN_CLAIM))
		return mprot_claim_receive(mn, key, &msg->body);
	return is_heard(mn, key, MPROT_LISTEN_FIS_LABEL) ? MPROT_DROP_FIS_MALFORMED : NOT_HEARD;
}

static int deliver(struct mprot_net *mn, struct mprot_key *key, struct message *msg)
{
	const struct mprot_listener *session = NULL;
	u16 channel = msg->ach.channel;

	if (is_bfd(channel))
		session = listener_of(mn, key, MPROT_LISTEN_BFD_LABEL);
	if (session)
		return mprot_bfd_receive(mn, key, session, channel, &msg->body);
	if (channel == MPROT_CHANNEL_PSC && is_heard(mn, key, MPROT_LISTEN_PSC))
		return mprot_psc_receive(mn, key, &msg->body);
	if (channel == MPROT_CHANNEL_LM && is_heard(mn, key, MPROT_LISTEN_LM_LABEL))
		return mprot_degrade_receive(mn, key, &msg->body);
	if (channel == MPROT_CHANNEL_FM &&
	    (is_heard(mn, key, MPROT_LISTEN_AIS) || is_heard(mn, key, MPROT_LISTEN_BFD_LABEL)))
		return mprot_ais_receive(mn, key->id, &msg->body);
	return channel == READ_ONCE(mn->fis_channel) ? deliver_signal(mn, key, msg) : NOT_HEARD;
}

static bool ends_here(struct mprot_net *mn, struct mprot_key *key)
{
	int type;

	for (type = MPROT_LISTEN_FIRST_ON_LSP; type < MPROT_LISTEN_TYPES; type++)
		if (is_heard(mn, key, type))
			return true;
	return false;
}

bool mprot_gach_receive_labelled(struct mprot_net *mn, struct sk_buff *skb, u32 lse, int offset)
{
	struct mprot_key key = { .id = mprot_lse_label(lse) };
	struct message msg = {};
	int drop;

	if (!parse(skb, offset, &msg)) {
		if (!ends_here(mn, &key))
			return false;
		mprot_drop(mn, skb, MPROT_DROP_GACH_MALFORMED);
		return true;
	}

	if (msg.ach.alert && (msg.ach.channel == MPROT_CHANNEL_BFD || msg.ach.channel == MPROT_CHANNEL_CC))
		watch_alert(mn, key.id, &msg);
	drop = deliver(mn, &key, &msg);
	if (drop != NOT_HEARD) {
		mprot_finish(mn, skb, drop);
		return true;
	}

	/* Other routers' control packets must get through our queues as our own do. */
	if ((lse & MPLS_LS_TC_MASK) >> MPLS_LS_TC_SHIFT == MPROT_CONTROL_CLASS && !skb_shared(skb))
		skb->priority = TC_PRIO_CONTROL;
	return false;
}
