// SPDX-License-Identifier: GPL-2.0-only

#include <linux/random.h>

#include "dev/gach.h"
#include "dev/udp.h"
#include "oam/bfd.h"
#include "oam/multihop.h"

#define TIME_TO_COME_UP		(10 * NSEC_PER_SEC)

#define ANSWER_DELAY		(20 * NSEC_PER_USEC)
#define TX_GRID			BIT_ULL(17)	/* ns */

/* Nobody stays to repeat AdminDown for a detection time, so it is sent in copies. */
#define ADMIN_DOWN_COPIES	3

static void emit(struct mprot_bfd *bfd, struct mprot_bfd_packet *packet,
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
		return;

	mprot_bfd_build(skb_put(skb, packet->len), packet);
	if (sha1)
		mprot_auth_sign(sha1, &bfd->auth, skb->data);
	if (ach->channel == MPROT_CHANNEL_CV)
		mprot_cccv_put_mep(conf, skb);

	bfd->tx_packets++;
	if (conf->multihop)
		mprot_multihop_send(bfd->trigger, skb, bfd->port);
	else if (conf->udp)
		mprot_udp_send(neigh, &conf->src, skb, bfd->port, MPROT_BFD_PORT, conf->keys);
	else
		mprot_gach_send(neigh, skb, &conf->hop.push, ach, conf->keys);
}

static void transmit(struct mprot_bfd *bfd, bool final)
{
	const struct mprot_trigger_conf *conf = &bfd->trigger->conf;
	struct mprot_ach ach = { .channel = conf->cccv ? MPROT_CHANNEL_CC : MPROT_CHANNEL_BFD };
	struct mprot_bfd_packet packet;

	mprot_bfd_fsm_packet(&bfd->fsm, final, &packet);
	ach.alert = mprot_announcer_mark(&bfd->announcer, &bfd->fsm, &packet, conf->idle_diag,
					 bfd->trigger->obj.mn->now);
	bfd->sent_diag = packet.diag;
	emit(bfd, &packet, &ach);
}

/* RFC 6428, section 3.6: Poll and Final are for CC alone. */
void mprot_bfd_send_cv(struct mprot_bfd *bfd)
{
	struct mprot_ach ach = { .channel = MPROT_CHANNEL_CV };
	struct mprot_bfd_packet packet;

	mprot_bfd_fsm_packet(&bfd->fsm, false, &packet);
	packet.flags &= ~MPROT_BFD_POLL;
	packet.diag = bfd->sent_diag;
	emit(bfd, &packet, &ach);
}

/* Many sessions send on one tick if their times lie on a grid, well within the jitter's range. */
static u64 periodic_due(const struct mprot_bfd *bfd, u32 delay)
{
	u64 earliest = bfd->last_tx + mprot_ns(mprot_bfd_fsm_tx_delay(&bfd->fsm, U16_MAX));
	u64 due = round_down(bfd->last_tx + mprot_ns(delay), TX_GRID);

	return due < earliest ? due + TX_GRID : due;
}

static u64 next_packet_due(const struct mprot_bfd *bfd)
{
	u64 due = mprot_announcer_deadline(&bfd->announcer, &bfd->fsm, bfd->last_tx);
	u32 delay = mprot_bfd_fsm_tx_delay(&bfd->fsm, bfd->jitter);

	return delay ? min(due, periodic_due(bfd, delay)) : due;
}

static void send_now(struct mprot_bfd *bfd)
{
	transmit(bfd, bfd->final);
	bfd->last_tx = bfd->trigger->obj.mn->now;
	bfd->jitter = get_random_u16();
	bfd->urgent = false;
	bfd->final = false;
}

/* Send if a packet is due by the intervals as they now stand, and time the next one. */
static void keep_sending(struct mprot_bfd *bfd)
{
	struct mprot_net *mn = bfd->trigger->obj.mn;
	u64 due = next_packet_due(bfd);

	if (bfd->urgent || due <= mn->now) {
		send_now(bfd);
		due = next_packet_due(bfd);
	}
	mprot_timer_set(mn, &bfd->tx_timer, due == U64_MAX ? 0 : due);
}

static void tx_expire(struct mprot_timer *timer)
{
	keep_sending(container_of(timer, struct mprot_bfd, tx_timer));
}

/* The packet waits for the groups: one of them may have something to announce in it. */
static void send_when_settled(struct mprot_bfd *bfd)
{
	bfd->urgent = true;
	mprot_obj_touch(&bfd->trigger->obj, MPROT_WHY_CONFIG);
}

/* A peer that has said Down learns nothing from ours, so waiting traffic goes first. */
static void send_shortly(struct mprot_bfd *bfd)
{
	struct mprot_net *mn = bfd->trigger->obj.mn;

	bfd->urgent = true;
	mprot_timer_set(mn, &bfd->tx_timer, mn->now + ANSWER_DELAY);
}

void mprot_bfd_settle(struct mprot_trigger *trigger)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);
	u32 repairs = trigger->parts.link->repairs;

	/* A session that is Down would keep a repaired link waiting for up to a second. */
	if (repairs != bfd->repairs && bfd->fsm.state != MPROT_BFD_STATE_UP &&
	    trigger->parts.neigh && trigger->parts.neigh->resolved)
		bfd->urgent = true;
	bfd->repairs = repairs;
	keep_sending(bfd);
}

static void raise_alert(struct mprot_bfd *bfd)
{
	mprot_announcer_raise(&bfd->announcer, &bfd->fsm, bfd->trigger->obj.mn->now);
	send_when_settled(bfd);
}

void mprot_bfd_count_groups(struct mprot_trigger *trigger, int groups, int switched)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);

	bfd->announcer.groups += groups;
	bfd->announcer.switched += switched;
	raise_alert(bfd);
}

/*
 * RFC 5882, section 3.2: a peer's AdminDown says nothing about the path. So it
 * is no failure, and no repair of one either: that takes an Up, or the operator.
 */
static void set_unmonitored(struct mprot_trigger *trigger, bool unmonitored)
{
	struct mprot_obj *obj = &trigger->obj;

	if (unmonitored == trigger->unmonitored)
		return;

	trigger->unmonitored = unmonitored;
	if (!unmonitored) {
		mprot_trigger_wait(trigger, TIME_TO_COME_UP);
		return;
	}

	mprot_trigger_end_wait(trigger);
	mprot_trigger_report(trigger, obj->condition & MPROT_FAULTS,
			     MPROT_CAUSE_BFD_PEER_ADMIN_DOWN);
	mprot_obj_changed(obj, MPROT_WHY(MPROT_CAUSE_BFD_PEER_ADMIN_DOWN, obj->name.text));
}

static void came_up(struct mprot_trigger *trigger)
{
	struct mprot_obj *obj = &trigger->obj;

	if (!mprot_obj_failed(obj))
		mprot_obj_changed(obj, MPROT_WHY(MPROT_CAUSE_BFD_UP, obj->name.text));
	mprot_trigger_end_wait(trigger);
	mprot_trigger_report(trigger, 0, MPROT_CAUSE_BFD_UP);
	if (!trigger->conf.multihop)
		mprot_link_repaired_lazily(trigger->parts.link);
}

static void state_changed(struct mprot_bfd *bfd, enum mprot_bfd_state was, enum mprot_cause cause)
{
	struct mprot_trigger *trigger = bfd->trigger;
	bool up = bfd->fsm.state == MPROT_BFD_STATE_UP;

	if (up)
		came_up(trigger);
	else if (was == MPROT_BFD_STATE_UP && !trigger->unmonitored)
		mprot_trigger_report(trigger, MPROT_FAULT_LINK, cause);

	if (bfd->announcer.groups && (up || was == MPROT_BFD_STATE_UP))
		raise_alert(bfd);
	else if (was == MPROT_BFD_STATE_UP && bfd->fsm.remote_state == MPROT_BFD_STATE_DOWN &&
		 cause == MPROT_CAUSE_BFD_PEER_DOWN)
		send_shortly(bfd);
	else
		send_when_settled(bfd);
}

static void detect_expire(struct mprot_timer *timer)
{
	struct mprot_bfd *bfd = container_of(timer, struct mprot_bfd, detect_timer);
	struct mprot_net *mn = bfd->trigger->obj.mn;
	enum mprot_bfd_state was = bfd->fsm.state;

	/* After a stall of our own, the packets that we missed may be waiting in a queue. */
	if (mn->now < mn->clock.recovered && !bfd->detect_time_extended) {
		bfd->detect_time_extended = true;
		mprot_timer_set(mn, timer, mn->clock.recovered);
		return;
	}

	mprot_bfd_fsm_timeout(&bfd->fsm);
	if (bfd->fsm.state != was)
		state_changed(bfd, was, MPROT_CAUSE_BFD_TIMEOUT);
	else
		keep_sending(bfd);
}

void mprot_bfd_defect(struct mprot_bfd *bfd, enum mprot_bfd_diag diag, enum mprot_cause cause)
{
	struct mprot_trigger *trigger = bfd->trigger;
	enum mprot_bfd_state was = bfd->fsm.state;

	mprot_bfd_fsm_defect(&bfd->fsm, diag);
	trigger->unmonitored = false;
	mprot_trigger_report(trigger, MPROT_FAULT_LINK, cause);
	state_changed(bfd, was, cause);
}

static u64 detection_due(const struct mprot_bfd *bfd)
{
	return bfd->last_rx + mprot_ns(mprot_bfd_fsm_detection_time(&bfd->fsm));
}

void mprot_bfd_heard(struct mprot_bfd *bfd)
{
	struct mprot_net *mn = bfd->trigger->obj.mn;

	bfd->detect_time_extended = false;
	bfd->last_rx = mn->now;
	mprot_timer_set(mn, &bfd->detect_timer, detection_due(bfd));
}

/* A packet is answered by one at most, and a Final tells of a new state as well as any. */
void mprot_bfd_accept(struct mprot_bfd *bfd, const struct mprot_bfd_packet *packet)
{
	struct mprot_trigger *trigger = bfd->trigger;
	enum mprot_bfd_state was = bfd->fsm.state;
	u32 interval = mprot_bfd_fsm_tx_interval(&bfd->fsm);

	mprot_bfd_fsm_receive(&bfd->fsm, packet);
	mprot_bfd_heard(bfd);

	set_unmonitored(trigger, packet->state == MPROT_BFD_STATE_ADMIN_DOWN);
	if (bfd->fsm.state != was)
		state_changed(bfd, was, MPROT_CAUSE_BFD_PEER_DOWN);

	if (packet->flags & MPROT_BFD_POLL) {
		bfd->final = bfd->urgent;
		if (bfd->urgent)
			send_when_settled(bfd);
		else
			transmit(bfd, true);
	}
	if (!bfd->urgent &&
	    (packet->flags & (MPROT_BFD_POLL | MPROT_BFD_FINAL) || bfd->fsm.poll ||
	     interval != mprot_bfd_fsm_tx_interval(&bfd->fsm)))
		keep_sending(bfd);
}

void mprot_bfd_start(struct mprot_trigger *trigger, bool was_failed)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);

	bfd->trigger = trigger;
	bfd->by_discr->trigger = trigger;
	mprot_bfd_fsm_init(&bfd->fsm, bfd->by_discr->key.id, trigger->conf.interval,
			   trigger->conf.multiplier);
	if (trigger->conf.cccv)
		mprot_cccv_start(bfd);
	mprot_trigger_wait(trigger, TIME_TO_COME_UP);
	send_when_settled(bfd);

	/* A failed session that is pointed at another peer has yet to show a repair. */
	mprot_trigger_report(trigger, was_failed ? MPROT_FAULT_LINK : MPROT_UNHEARD,
			     MPROT_CAUSE_CONFIG);
}

void mprot_bfd_reconfigure(struct mprot_trigger *trigger)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);

	mprot_bfd_fsm_configure(&bfd->fsm, trigger->conf.interval, trigger->conf.multiplier);
	/* RFC 5880, section 6.8.3: the peer may slow down as soon as it hears of this. */
	if (mprot_timer_pending(&bfd->detect_timer) &&
	    detection_due(bfd) > bfd->detect_timer.deadline)
		mprot_timer_set(trigger->obj.mn, &bfd->detect_timer, detection_due(bfd));

	if (bfd->announcer.groups)
		raise_alert(bfd);
	else
		send_when_settled(bfd);
}

void mprot_bfd_stop(struct mprot_trigger *trigger)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);
	struct mprot_net *mn = trigger->obj.mn;
	int i;

	mprot_bfd_fsm_shut_down(&bfd->fsm);
	for (i = 0; i < ADMIN_DOWN_COPIES; i++)
		transmit(bfd, false);

	if (trigger->conf.cccv)
		mprot_cccv_stop(bfd);
	bfd->by_discr->trigger = NULL;
	trigger->unmonitored = false;
	mprot_timer_stop(mn, &bfd->tx_timer);
	mprot_timer_stop(mn, &bfd->detect_timer);
}

void mprot_bfd_init_timers(struct mprot_bfd *bfd)
{
	mprot_timer_init(&bfd->tx_timer, MPROT_TIMER_DETECT, tx_expire);
	mprot_timer_init(&bfd->detect_timer, MPROT_TIMER_DETECT, detect_expire);
}
