// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "oam/auth.h"
#include "oam/bfd.h"
#include "oam/bfd_rx.h"
#include "oam/bfd_tx.h"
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
	enum mprot_auth_verdict verdict;

	verdict = mprot_auth_check(sha1, &bfd->auth, &rx->packet, rx->data, bfd->now);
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
		bfd->auth.known_until = bfd->now + 2 * mprot_ns(mprot_bfd_fsm_detection_time(&bfd->fsm));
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
	memcpy(bfd->heard, rx->data, sizeof(bfd->heard));
	bfd->steady = mprot_bfd_fsm_is_steady(&bfd->fsm, &rx->packet) &&
		      rx->packet.your_discr == bfd->fsm.discr;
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
		if (rx->packet.my_discr == bfd->fsm.remote_discr) {
			mprot_bfd_heard(bfd);
			mprot_bfd_arm(bfd);
		}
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
	struct mprot_bfd *bfd = mprot_bfd(trigger);
	int drop;

	msg->len = rx->packet.len;
	if (cv)
		msg->len += mprot_cccv_mep_len(msg->skb, msg->offset + rx->packet.len);

	mprot_bfd_lock(bfd);
	drop = mprot_trigger_admit(trigger, msg);
	if (drop == MPROT_NO_DROP)
		drop = cv ? receive_cv(bfd, rx, msg->skb, msg->offset) : receive_control(bfd, rx);
	mprot_bfd_unlock(bfd);
	return drop;
}

static noinline int receive_any(struct mprot_net *mn, const struct mprot_key *key, u16 channel,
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

/* It works on a copy of the message, as what that learns of keys holds only while the lock does. */
static noinline bool is_signed_as_ever(struct mprot_bfd *bfd, const struct mprot_message *original)
{
	const struct mprot_auth_conf *sha1 = mprot_bfd_sha1(bfd);
	struct mprot_trigger *trigger = bfd->trigger;
	struct mprot_message msg = *original;
	struct received rx;

	if (trigger->signer.deaf || !extract(msg.skb, msg.offset, msg.room, false, &rx) ||
	    mprot_auth_check(sha1, &bfd->auth, &rx.packet, rx.data, bfd->now) != MPROT_AUTH_GENUINE)
		return false;

	msg.len = rx.packet.len;
	if (!sha1 && mprot_auth_judge(trigger->obj.mn, &msg, trigger->conf.keys, &trigger->signer.guard,
				      bfd->now) != MPROT_NO_DROP)
		return false;

	mprot_signer_accept(&trigger->signer, bfd->now, sha1 ? bfd->auth.key_id : msg.trailer.key_id);
	return true;
}

static noinline bool came_as_ever(const struct mprot_trigger *trigger, const struct mprot_key *key,
				  const struct sk_buff *skb)
{
	return came_its_way(trigger, key) &&
	       (!trigger->conf.multihop ||
		(mprot_multihop_is_for(trigger, skb) && !mprot_multihop_came_too_far(trigger, skb)));
}

/* Under the trigger's lock alone. @key is NULL if it has led to the trigger. */
static bool take_repeat(struct mprot_trigger *trigger, const struct mprot_key *key, u16 channel,
			const u8 *data, const struct mprot_message *msg)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);

	if (!bfd->steady || memcmp(data, bfd->heard, sizeof(bfd->heard)) ||
	    data[MPROT_BFD_LEN_AT] > msg->room ||
	    channel != (trigger->conf.cccv ? MPROT_CHANNEL_CC : MPROT_CHANNEL_BFD) ||
	    (key && !came_as_ever(trigger, key, msg->skb)))
		return false;

	bfd->now = ktime_get_ns();
	if (trigger->conf.keys && !is_signed_as_ever(bfd, msg))
		return false;

	mprot_bfd_accept_repeat(bfd);
	count_accepted(bfd);
	return true;
}

int mprot_bfd_receive(struct mprot_net *mn, const struct mprot_key *key,
		      const struct mprot_listener *listener, u16 channel, struct mprot_message *msg)
{
	struct mprot_trigger *trigger = NULL;
	const u8 *data = NULL;
	u8 buffer[MPROT_BFD_LEN];
	bool taken = false;

	if (msg->room >= sizeof(buffer))
		data = skb_header_pointer(msg->skb, msg->offset, sizeof(buffer), buffer);
	if (data && !listener)
		listener = find_discr(mn, mprot_get32(data + MPROT_BFD_YOUR_DISCR_AT));
	if (data && listener)
		trigger = READ_ONCE(listener->trigger);

	if (trigger) {
		/* A packet that the firewall has queued may come back with bottom halves on. */
		spin_lock_bh(&trigger->lock);
		/* If the listener has lost it meanwhile, it may be another kind of trigger by now. */
		taken = READ_ONCE(listener->trigger) &&
			take_repeat(trigger, listener->key.type == key->type ? NULL : key, channel, data, msg);
		spin_unlock_bh(&trigger->lock);
	}
	return taken ? MPROT_NO_DROP : receive_any(mn, key, channel, msg);
}
