// SPDX-License-Identifier: GPL-2.0-only

#include <linux/random.h>

#include "core/quota.h"
#include "core/state.h"
#include "oam/bfd.h"
#include "oam/bfd_tx.h"

#define TIME_TO_COME_UP		(10ULL * NSEC_PER_SEC)

#define LONGEST_ROUND_TRIP	NSEC_PER_SEC
#define ANSWER_DELAY		(20 * NSEC_PER_USEC)
#define HANDSHAKE_GAP		(400 * NSEC_PER_USEC)

/* Microseconds. A timer this late, or half an interval, means that the CPU was taken from us. */
#define MAX_STALL		1000U
/* Microseconds. On a strained CPU a session comes Up no faster. It carries all of them at this. */
#define CAUTIOUS_INTERVAL	100000

/* Nobody stays to repeat AdminDown for a detection time, so it is sent in copies. */
#define ADMIN_DOWN_COPIES	3

/* The packet waits for the groups: one of them may have something to announce in it. */
static void send_when_settled(struct mprot_bfd *bfd)
{
	bfd->urgent = true;
	mprot_obj_touch(&bfd->trigger->obj, MPROT_WHY_CONFIG);
}

/* A peer that has said Down learns nothing from ours, so waiting traffic goes first. */
static void send_shortly(struct mprot_bfd *bfd)
{
	bfd->urgent = true;
	bfd->tx_due = bfd->now + ANSWER_DELAY;
}

/*
 * A session that is Down would keep a repaired link waiting for up to a second. But a thousand
 * handshakes at once would overflow the receive queue, and fail sessions that are Up. So they take turns.
 */
static void hasten(struct mprot_bfd *bfd)
{
	struct mprot_net *mn = bfd->trigger->obj.mn;
	u64 turn = max(mn->next_handshake, mn->now);

	if (turn >= bfd->tx_due)
		return;

	mn->next_handshake = turn + HANDSHAKE_GAP;
	bfd->hastened = true;
	bfd->tx_due = turn;
	mprot_bfd_arm(bfd);
}

void mprot_bfd_settle(struct mprot_trigger *trigger)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);
	u32 repairs = trigger->parts.link->repairs;

	spin_lock(&trigger->lock);
	if (repairs != bfd->repairs && bfd->fsm.state != MPROT_BFD_STATE_UP &&
	    trigger->parts.neigh && trigger->parts.neigh->resolved)
		hasten(bfd);
	bfd->repairs = repairs;

	/* A link's news reaches all of its sessions at once, and must not cost each a new frame. */
	if (bfd->urgent) {
		mprot_bfd_forget_repeats(bfd);
		mprot_bfd_keep_sending(bfd);
	}
	spin_unlock(&trigger->lock);
}

static void raise_alert(struct mprot_bfd *bfd)
{
	mprot_announcer_raise(&bfd->announcer, &bfd->fsm, bfd->now);
	send_when_settled(bfd);
}

void mprot_bfd_count_groups(struct mprot_trigger *trigger, int groups, int switched)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);

	mprot_bfd_lock(bfd);
	bfd->announcer.groups += groups;
	bfd->announcer.switched += switched;
	raise_alert(bfd);
	mprot_bfd_unlock(bfd);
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

/* Userspace hears when a session that is Up begins to be slower than configured, and when that ends. */
static void report_pace(struct mprot_bfd *bfd)
{
	struct mprot_obj *obj = &bfd->trigger->obj;
	bool up = bfd->fsm.state == MPROT_BFD_STATE_UP;
	bool slowed = up && bfd->fsm.interval > bfd->trigger->conf.interval;

	if (up && slowed != bfd->slowed)
		mprot_obj_changed(obj, MPROT_WHY(slowed ? MPROT_CAUSE_BFD_OVERLOAD :
						 MPROT_CAUSE_BFD_FULL_RATE, obj->name.text));
	bfd->slowed = slowed;
}

static u32 allowed_interval(const struct mprot_bfd *bfd)
{
	return mprot_pace_interval(&bfd->pace, bfd->trigger->conf.interval,
				   bfd->fsm.state == MPROT_BFD_STATE_UP ? bfd->fsm.interval :
									  CAUTIOUS_INTERVAL);
}

static u64 detection_due(const struct mprot_bfd *bfd)
{
	return bfd->last_rx + mprot_ns(mprot_bfd_fsm_detection_time(&bfd->fsm));
}

static void set_interval(struct mprot_bfd *bfd, u32 interval)
{
	mprot_bfd_fsm_configure(&bfd->fsm, interval, bfd->trigger->conf.multiplier);
	/* RFC 5880, section 6.8.3: the peer may slow down as soon as it hears of this. */
	bfd->detect_due = max(bfd->detect_due, detection_due(bfd));
	report_pace(bfd);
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
	report_pace(bfd);

	if (bfd->announcer.groups && (up || was == MPROT_BFD_STATE_UP))
		raise_alert(bfd);
	else if (was == MPROT_BFD_STATE_UP && bfd->fsm.remote_state == MPROT_BFD_STATE_DOWN &&
		 cause == MPROT_CAUSE_BFD_PEER_DOWN)
		send_shortly(bfd);
	else
		send_when_settled(bfd);
}

static void time_out(struct mprot_bfd *bfd)
{
	enum mprot_bfd_state was = bfd->fsm.state;

	bfd->detect_due = U64_MAX;
	mprot_bfd_fsm_timeout(&bfd->fsm);
	if (bfd->fsm.state != was)
		state_changed(bfd, was, MPROT_CAUSE_BFD_TIMEOUT);
}

/* After a stall of our own, the packets that we missed may be waiting in a queue. */
static void note_lateness(struct mprot_bfd *bfd)
{
	u64 due = min(bfd->tx_due, bfd->detect_due);
	u64 stall = mprot_ns(min(mprot_bfd_fsm_rx_interval(&bfd->fsm) / 2, MAX_STALL));

	if (bfd->now < due)
		return;

	if (bfd->now > bfd->tx_due && bfd->fsm.state == MPROT_BFD_STATE_UP)
		bfd->tx_lateness = max(bfd->tx_lateness, bfd->now - bfd->tx_due);
	if (bfd->now - due > stall)
		bfd->recovered = bfd->now + stall;
	if (bfd->detect_due <= bfd->now && bfd->now < bfd->recovered && !bfd->detect_time_extended) {
		bfd->detect_time_extended = true;
		bfd->detect_due = bfd->recovered;
	}
}

/* At a long interval, a change that follows another must not wait for packets to part the two. */
static void end_draining(struct mprot_bfd *bfd)
{
	bool was_draining = bfd->fsm.poll == MPROT_BFD_POLL_DRAINING;

	bfd->drain_due = U64_MAX;
	mprot_bfd_fsm_drained(&bfd->fsm);
	if (was_draining && bfd->fsm.poll == MPROT_BFD_POLL_SENDING) {
		bfd->detect_due = max(bfd->detect_due, detection_due(bfd));
		send_when_settled(bfd);
	}
}

/* To renegotiate costs packets itself, so the sessions of a tick leave that to one of them. */
static bool is_to_renegotiate(const struct mprot_bfd *bfd, const struct mprot_tick *tick)
{
	if (likely(!tick->floor && !bfd->slowed))
		return false;
	return !tick->renegotiated && bfd->fsm.state == MPROT_BFD_STATE_UP &&
	       allowed_interval(bfd) != bfd->fsm.interval;
}

static noinline void wake_under_state_lock(struct mprot_bfd *bfd, struct mprot_tick *tick)
{
	struct mprot_net *mn = bfd->trigger->obj.mn;

	mprot_state_lock(mn);
	mprot_bfd_lock(bfd);
	if (!bfd->stopped) {
		if (bfd->detect_due <= tick->end)
			time_out(bfd);
		if (bfd->drain_due <= tick->end)
			end_draining(bfd);
		if (is_to_renegotiate(bfd, tick)) {
			tick->renegotiated = true;
			set_interval(bfd, allowed_interval(bfd));
		}
		/* One that has timed out sends when the groups have switched. */
		if (!bfd->urgent || !mprot_obj_is_urgent(&bfd->trigger->obj))
			mprot_bfd_keep_sending(bfd);
	}
	mprot_bfd_unlock(bfd);
	mprot_state_unlock(mn);
	mprot_state_hurry(mn);
}

void mprot_bfd_wake(struct mprot_pace *pace, struct mprot_tick *tick)
{
	struct mprot_bfd *bfd = container_of(pace, struct mprot_bfd, pace);
	bool has_more = false;

	spin_lock(&bfd->trigger->lock);
	bfd->now = tick->end;
	if (likely(!bfd->stopped)) {
		tick->fastest = min(tick->fastest, max(bfd->fsm.active_tx, bfd->fsm.remote_rx));
		note_lateness(bfd);
		has_more = min(bfd->detect_due, bfd->drain_due) <= tick->end ||
			   is_to_renegotiate(bfd, tick) || mprot_bfd_is_in_outbox(bfd);
		if (likely(!has_more))
			mprot_bfd_send_directly(bfd);
	}
	spin_unlock(&bfd->trigger->lock);

	if (unlikely(has_more))
		wake_under_state_lock(bfd, tick);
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

void mprot_bfd_heard(struct mprot_bfd *bfd)
{
	bfd->detect_time_extended = false;
	bfd->last_rx = bfd->now;
	bfd->detect_due = detection_due(bfd);
}

static void note_silence(struct mprot_bfd *bfd)
{
	u64 expected = bfd->last_rx + mprot_ns(mprot_bfd_fsm_rx_interval(&bfd->fsm));

	if (bfd->now > expected)
		bfd->rx_lateness = max(bfd->rx_lateness, bfd->now - expected);
}

void mprot_bfd_accept_repeat(struct mprot_bfd *bfd)
{
	note_silence(bfd);
	mprot_bfd_heard(bfd);
}

/* A packet is answered by one at most, and a Final tells of a new state as well as any. */
void mprot_bfd_accept(struct mprot_bfd *bfd, const struct mprot_bfd_packet *packet)
{
	struct mprot_trigger *trigger = bfd->trigger;
	enum mprot_bfd_state was = bfd->fsm.state;
	u32 interval = mprot_bfd_fsm_tx_interval(&bfd->fsm);

	/*
	 * If it is not Up, this may be the packet that takes it there. It may not become faster yet:
	 * the peer goes by what it has last heard, and only a Poll Sequence allows for that.
	 */
	if (was == MPROT_BFD_STATE_UP)
		note_silence(bfd);
	else if (allowed_interval(bfd) > bfd->fsm.interval)
		set_interval(bfd, allowed_interval(bfd));
	mprot_bfd_fsm_receive(&bfd->fsm, packet);
	mprot_bfd_heard(bfd);
	if (bfd->fsm.poll != MPROT_BFD_POLL_DRAINING)
		bfd->drain_due = U64_MAX;
	else if (packet->flags & MPROT_BFD_FINAL)
		bfd->drain_due = bfd->now + LONGEST_ROUND_TRIP;

	set_unmonitored(trigger, packet->state == MPROT_BFD_STATE_ADMIN_DOWN);
	if (bfd->fsm.state != was)
		state_changed(bfd, was, MPROT_CAUSE_BFD_PEER_DOWN);

	if (packet->flags & MPROT_BFD_POLL) {
		bfd->final = bfd->urgent;
		if (bfd->urgent)
			send_when_settled(bfd);
		else
			mprot_bfd_transmit(bfd, true);
	}
	if (!bfd->urgent &&
	    (packet->flags & (MPROT_BFD_POLL | MPROT_BFD_FINAL) || bfd->fsm.poll ||
	     interval != mprot_bfd_fsm_tx_interval(&bfd->fsm)))
		mprot_bfd_keep_sending(bfd);
	else
		mprot_bfd_arm(bfd);
}

static void follow_configuration(struct mprot_bfd *bfd)
{
	mprot_bfd_forget_repeats(bfd);
	mprot_pace_set_rate(&bfd->pace, mprot_per_second(bfd->trigger->conf.interval));
	bfd->rx_lateness = 0;
	bfd->tx_lateness = 0;
}

void mprot_bfd_start(struct mprot_trigger *trigger, bool was_failed)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);

	bfd->trigger = trigger;
	bfd->tx_due = U64_MAX;
	bfd->detect_due = U64_MAX;
	bfd->drain_due = U64_MAX;
	__skb_queue_head_init(&bfd->queue);
	prandom_seed_state(&bfd->random, get_random_u64());
	mprot_pace_join(&bfd->pace, trigger->obj.mn->net);
	follow_configuration(bfd);
	WRITE_ONCE(bfd->by_discr->trigger, trigger);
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

	follow_configuration(bfd);
	set_interval(bfd, allowed_interval(bfd));
	if (bfd->announcer.groups)
		raise_alert(bfd);
	else
		send_when_settled(bfd);
}

void mprot_bfd_stop(struct mprot_trigger *trigger)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);
	int i;

	mprot_bfd_fsm_shut_down(&bfd->fsm);
	for (i = 0; i < ADMIN_DOWN_COPIES; i++)
		mprot_bfd_transmit(bfd, false);

	if (trigger->conf.cccv)
		mprot_cccv_stop(bfd);
	WRITE_ONCE(bfd->by_discr->trigger, NULL);
	trigger->unmonitored = false;
	bfd->stopped = true;
	consume_skb(bfd->frame);
	mprot_pace_leave(&bfd->pace);
}
