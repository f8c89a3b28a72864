// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "oam/auth.h"
#include "oam/bfd.h"
#include "oam/bfd_rx.h"
#include "oam/multihop.h"

struct received {
	struct mprot_bfd_packet packet;
	u8 data[MPROT_BFD_SIGNED_LEN];
};

static struct mprot_listener *find_discr(struct mprot_net *mn, u32 discr)
{
	struct mprot_key key = { .type = MPROT_LISTEN_BFD_DISCR, .id = discr };

	return mprot_listener_first(mn, &key);
}

bool mprot_bfd_has_discr(struct mprot_net *mn, u32 discr)
{
	return discr && find_discr(mn, discr);
}

static bool is_unlabelled(enum mprot_listen type)
{
	return type == MPROT_LISTEN_BFD_LINK || type == MPROT_LISTEN_BFD_POPPED;
}

/*
 * The discriminator picks the session whatever the source (RFC 5881, section
 * 6), but a packet that took another way shows nothing about this one.
 */
static bool came_its_way(const struct mprot_trigger *trigger, const struct mprot_key *key)
{
	const struct mprot_key *own = &trigger->parts.listener->key;

	if (own->type != key->type && !(is_unlabelled(own->type) && is_unlabelled(key->type)))
		return false;
	return own->id == key->id && own->addr.family == key->addr.family &&
	       !memcmp(own->dev, key->dev, sizeof(key->dev));
}

static struct mprot_trigger *find_session(struct mprot_listener *listener,
					  const struct mprot_key *key, const struct sk_buff *skb)
{
	mprot_for_each_listener(listener, listener) {
		bool by_discr = listener->key.type == MPROT_LISTEN_BFD_DISCR;
		struct mprot_trigger *trigger = listener->trigger;

		if (!trigger || (by_discr && !came_its_way(trigger, key)) ||
		    (trigger->conf.multihop && !mprot_multihop_is_for(trigger, skb)))
			continue;
		if (by_discr || !is_unlabelled(key->type) || mprot_neigh_sent(trigger->parts.neigh, skb))
			return trigger;
	}
	return NULL;
}

/* A CV message from the wrong place knows no discriminator, so its way in has to name the session. */
static struct mprot_trigger *find_cv_session(struct mprot_listener *first,
					   const struct mprot_key *key, const struct sk_buff *skb)
{
	struct mprot_trigger *trigger = find_session(first, key, skb);

	if (!trigger && !mprot_listener_next(first))
		return first->trigger;
	return trigger;
}

static bool extract(const struct sk_buff *skb, int offset, unsigned int len, bool cv,
		    struct received *rx)
{
	if (skb_copy_bits(skb, offset, rx->data, min_t(unsigned int, len, sizeof(rx->data))))
		return false;
	if (!cv)
		return mprot_bfd_parse(rx->data, len, &rx->packet);

	return mprot_bfd_parse_cv(rx->data, len, &rx->packet) &&
	       mprot_cccv_mep_len(skb, offset + rx->packet.len);
}

bool mprot_bfd_extract(struct mprot_message *msg, struct mprot_bfd_packet *packet)
{
	struct received rx;

	if (!extract(msg->skb, msg->offset, msg->room, false, &rx))
		return false;

	msg->len = rx.packet.len;
	*packet = rx.packet;
	return true;
}

static enum mprot_auth_verdict authenticate(struct mprot_bfd *bfd, const struct received *rx)
{
	const struct mprot_auth_conf *sha1 = mprot_bfd_sha1(bfd);
	u64 now = bfd->trigger->obj.mn->now;
	enum mprot_auth_verdict verdict;

	verdict = mprot_auth_check(sha1, &bfd->auth, &rx->packet, rx->data, now);
	if (sha1)
		mprot_signer_note(&bfd->trigger->signer, &bfd->trigger->obj,
				  verdict == MPROT_AUTH_GENUINE ? MPROT_NO_DROP : MPROT_DROP_BFD_AUTH,
				  bfd->auth.key_id);
	return verdict;
}

/* RFC 5880, section 6.8.1: the peer's sequence number is known for two detection times. */
static void count_accepted(struct mprot_bfd *bfd)
{
	bfd->rx_packets++;
	if (mprot_bfd_sha1(bfd))
		bfd->auth.known_until = bfd->trigger->obj.mn->now +
					2 * mprot_ns(mprot_bfd_fsm_detection_time(&bfd->fsm));
}

static bool is_from_another(const struct mprot_bfd *bfd, const struct mprot_bfd_packet *packet)
{
	/* On a looped link a session would come Up against itself. */
	if (packet->my_discr == bfd->fsm.discr)
		return true;

	/*
	 * RFC 6428, section 3.7.7: an established peer keeps its discriminator. A
	 * stranger's CC would only make the session flap until its CV gave it away.
	 */
	return bfd->trigger->conf.cccv && bfd->fsm.state == MPROT_BFD_STATE_UP &&
	       packet->my_discr != bfd->fsm.remote_discr;
}

static int receive_control(struct mprot_bfd *bfd, const struct received *rx)
{
	if (is_from_another(bfd, &rx->packet))
		return MPROT_DROP_BFD_NO_SESSION;
	if (bfd->trigger->misconnected)
		return MPROT_DROP_MISCONNECTED;
	if (authenticate(bfd, rx) != MPROT_AUTH_GENUINE)
		return MPROT_DROP_BFD_AUTH;

	mprot_bfd_accept(bfd, &rx->packet);
	count_accepted(bfd);
	return MPROT_NO_DROP;
}

/* RFC 6428, section 3.7.2. The state in a CV message is ignored. */
static int receive_cv(struct mprot_bfd *bfd, const struct received *rx, const struct sk_buff *skb,
		      int offset)
{
	u32 discr = rx->packet.your_discr;

	if (!mprot_cccv_is_peer(&bfd->trigger->conf, skb, offset + rx->packet.len) ||
	    (discr && discr != bfd->fsm.discr)) {
		mprot_cccv_misconnected(bfd);
		return MPROT_DROP_MISCONNECTED;
	}

	switch (authenticate(bfd, rx)) {
	case MPROT_AUTH_GENUINE:
		/* RFC 6428, section 3.3: a peer may send it in place of a CC message. */
		if (rx->packet.my_discr == bfd->fsm.remote_discr)
			mprot_bfd_heard(bfd);
		count_accepted(bfd);
		return MPROT_NO_DROP;
	case MPROT_AUTH_FORGED:
		mprot_cccv_misconnected(bfd);
		break;
	case MPROT_AUTH_REPLAYED:
		break;
	}
	return MPROT_DROP_BFD_AUTH;
}

/* With a trailer, not even a misconnection is believed of a message that is not signed. */
static int receive(struct mprot_trigger *trigger, const struct received *rx, bool cv,
		   struct mprot_message *msg)
{
	int drop;

	msg->len = rx->packet.len;
	if (cv)
		msg->len += mprot_cccv_mep_len(msg->skb, msg->offset + rx->packet.len);
	drop = mprot_trigger_admit(trigger, msg);
	if (drop != MPROT_NO_DROP)
		return drop;

	return cv ? receive_cv(mprot_bfd(trigger), rx, msg->skb, msg->offset) :
		    receive_control(mprot_bfd(trigger), rx);
}

int mprot_bfd_receive(struct mprot_net *mn, const struct mprot_key *key, u16 channel,
		      struct mprot_message *msg)
{
	struct mprot_listener *by_discr = NULL, *by_way = NULL;
	bool cv = channel == MPROT_CHANNEL_CV;
	const struct sk_buff *skb = msg->skb;
	struct mprot_trigger *trigger;
	struct received rx;
	int drop;

	if (!extract(skb, msg->offset, msg->room, cv, &rx))
		return MPROT_DROP_BFD_MALFORMED;

	if (rx.packet.your_discr)
		by_discr = find_discr(mn, rx.packet.your_discr);
	if (!rx.packet.your_discr || cv)
		by_way = mprot_listener_first(mn, key);
	if (!by_discr && !by_way)
		return MPROT_DROP_BFD_NO_SESSION;

	mprot_state_lock(mn);
	trigger = find_session(by_discr, key, skb);
	if (!trigger && by_way)
		trigger = cv ? find_cv_session(by_way, key, skb) : find_session(by_way, key, skb);
	if (!trigger || trigger->conf.cccv == (channel == MPROT_CHANNEL_BFD))
		drop = MPROT_DROP_BFD_NO_SESSION;
	else if (trigger->conf.multihop && mprot_multihop_came_too_far(trigger, skb))
		drop = MPROT_DROP_UDP_TTL;
	else
		drop = receive(trigger, &rx, cv, msg);
	mprot_state_unlock(mn);
	return drop;
}
