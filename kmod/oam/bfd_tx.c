// SPDX-License-Identifier: GPL-2.0-only

#include <linux/log2.h>

#include "dev/frame.h"
#include "dev/gach.h"
#include "dev/udp.h"
#include "oam/bfd_tx.h"
#include "oam/multihop.h"

/* The jitter spans a quarter of the interval, and so at least three steps of the grid. */
#define GRID_PART	12
#define MAX_GRID	BIT(17)		/* ns */

static_assert(MPROT_MIN_BFD_INTERVAL * NSEC_PER_USEC / GRID_PART >= MPROT_WHEEL_STEP);

/* For so long the source address of UDP may be out of date. */
#define FRAME_LIFE		NSEC_PER_SEC
/* Microseconds. For a slower session a frame is not worth its memory. */
#define MAX_FRAME_INTERVAL	100000

static struct sk_buff *build(struct mprot_bfd *bfd, struct mprot_bfd_packet *packet,
			     const struct mprot_ach *ach)
{
	const struct mprot_trigger_conf *conf = &bfd->trigger->conf;
	struct mprot_neigh *neigh = bfd->trigger->parts.neigh;
	const struct mprot_auth_conf *sha1 = mprot_bfd_sha1(bfd);
	struct sk_buff *skb;

	if (sha1) {
		packet->flags |= MPROT_BFD_AUTH;
		packet->len = MPROT_BFD_SIGNED_LEN;
	}

	skb = conf->multihop ? mprot_routed_alloc(bfd->trigger->obj.mn, packet->len) :
			       mprot_control_alloc(neigh, packet->len + MPROT_MEP_TLV_LEN);
	if (!skb)
		return NULL;

	mprot_skb_set_sender_cpu(skb, mprot_pace_cpu(&bfd->pace));
	mprot_bfd_build(__skb_put(skb, packet->len), packet);
	if (sha1)
		mprot_auth_sign(sha1, &bfd->auth, skb->data);
	if (ach->channel == MPROT_CHANNEL_CV)
		mprot_cccv_put_mep(conf, skb);

	bfd->tx_packets++;
	if (conf->multihop)
		return mprot_multihop_wrap(bfd->trigger, skb, bfd->port);
	if (conf->udp)
		return mprot_udp_wrap(neigh, &conf->src, skb, bfd->port, MPROT_BFD_PORT, conf->keys);
	return mprot_gach_wrap(neigh, skb, &conf->hop.push, ach, conf->keys);
}

static void emit(struct mprot_bfd *bfd, struct sk_buff *skb)
{
	if (!skb)
		return;

	if (bfd->sending)
		__skb_queue_tail(&bfd->queue, skb);
	else
		bfd->ticket = mprot_outbox_add(bfd->trigger->obj.mn, skb);
}

/* Sets *@alert if it carries one. */
static struct sk_buff *build_control(struct mprot_bfd *bfd, bool final, bool *alert)
{
	const struct mprot_trigger_conf *conf = &bfd->trigger->conf;
	struct mprot_ach ach = { .channel = conf->cccv ? MPROT_CHANNEL_CC : MPROT_CHANNEL_BFD };
	struct mprot_bfd_packet packet;

	mprot_bfd_fsm_packet(&bfd->fsm, final, &packet);
	ach.alert = mprot_announcer_mark(&bfd->announcer, &bfd->fsm, &packet, conf->idle_diag,
					 bfd->now);
	bfd->sent_diag = packet.diag;
	*alert = ach.alert;
	return build(bfd, &packet, &ach);
}

void mprot_bfd_transmit(struct mprot_bfd *bfd, bool final)
{
	bool alert;

	emit(bfd, build_control(bfd, final, &alert));
}

/* RFC 6428, section 3.6: Poll and Final are for CC alone. */
void mprot_bfd_send_cv(struct mprot_bfd *bfd)
{
	struct mprot_ach ach = { .channel = MPROT_CHANNEL_CV };
	struct mprot_bfd_packet packet;

	mprot_bfd_fsm_packet(&bfd->fsm, false, &packet);
	packet.flags &= ~MPROT_BFD_POLL;
	packet.diag = bfd->sent_diag;
	emit(bfd, build(bfd, &packet, &ach));
}

/* Many sessions send on one tick if their times lie on a grid. */
static u64 periodic_due(const struct mprot_bfd *bfd)
{
	u32 interval = mprot_bfd_fsm_tx_interval(&bfd->fsm);
	u64 due, grid = MAX_GRID;

	if (!interval)
		return U64_MAX;
	if (interval < MAX_GRID * GRID_PART / NSEC_PER_USEC)
		grid = rounddown_pow_of_two(interval * NSEC_PER_USEC / GRID_PART);

	due = round_down(bfd->last_tx + mprot_ns(mprot_bfd_fsm_tx_delay(&bfd->fsm, bfd->jitter)), grid);
	return due < bfd->last_tx + mprot_ns(mprot_bfd_least_delay(interval)) ? due + grid : due;
}

static u64 next_packet_due(const struct mprot_bfd *bfd)
{
	return min(mprot_announcer_deadline(&bfd->announcer, &bfd->fsm, bfd->last_tx),
		   periodic_due(bfd));
}

static void note_sent(struct mprot_bfd *bfd)
{
	bfd->last_tx = bfd->now;
	bfd->jitter = prandom_u32_state(&bfd->random);
	bfd->hastened = false;
	bfd->urgent = false;
	bfd->final = false;
	bfd->tx_due = next_packet_due(bfd);
}

void mprot_bfd_arm(struct mprot_bfd *bfd)
{
	u64 due = min3(bfd->tx_due, bfd->detect_due, bfd->drain_due);

	if (due != U64_MAX)
		mprot_pace_wake_by(&bfd->pace, due);
}

void mprot_bfd_keep_sending(struct mprot_bfd *bfd)
{
	bfd->tx_due = min(next_packet_due(bfd), bfd->hastened ? bfd->tx_due : U64_MAX);
	if (bfd->urgent || bfd->tx_due <= bfd->now) {
		mprot_bfd_transmit(bfd, bfd->final);
		note_sent(bfd);
	}
	mprot_bfd_arm(bfd);
}

static noinline struct sk_buff *build_and_keep(struct mprot_bfd *bfd)
{
	const struct mprot_trigger *trigger = bfd->trigger;
	struct sk_buff *skb;
	bool alert;

	skb = build_control(bfd, bfd->final, &alert);
	consume_skb(bfd->frame);
	bfd->frame = NULL;
	bfd->frame_until = 0;
	if (!skb || alert || bfd->final || trigger->conf.keys || trigger->conf.multihop ||
	    mprot_bfd_fsm_tx_interval(&bfd->fsm) > MAX_FRAME_INTERVAL)
		return skb;

	bfd->frame = mprot_frame_keep(trigger->parts.neigh, skb);
	if (bfd->frame)
		bfd->frame_until = min(bfd->now + FRAME_LIFE, mprot_announcer_next(&bfd->announcer));
	return skb;
}

static struct sk_buff *next_packet(struct mprot_bfd *bfd)
{
	struct sk_buff *skb = NULL;

	if (bfd->now < bfd->frame_until)
		skb = mprot_frame_clone(bfd->trigger->parts.neigh, bfd->frame);
	if (unlikely(!skb))
		return build_and_keep(bfd);

	bfd->tx_packets++;
	return skb;
}

void mprot_bfd_send_directly(struct mprot_bfd *bfd)
	__must_hold(&bfd->trigger->lock)
{
	struct mprot_trigger *trigger = bfd->trigger;
	struct sk_buff *skb = NULL;

	if (bfd->tx_due <= bfd->now) {
		skb = next_packet(bfd);
		note_sent(bfd);
	}
	mprot_bfd_arm(bfd);

	bfd->sending = true;
	for (; skb; skb = __skb_dequeue(&bfd->queue)) {
		spin_unlock(&trigger->lock);
		mprot_control_xmit(trigger->obj.mn, skb);
		spin_lock(&trigger->lock);
	}
	bfd->sending = false;
}
