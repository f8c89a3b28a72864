// SPDX-License-Identifier: GPL-2.0-only
/* Section numbers are RFC 6374's. */

#include <linux/random.h>

#include "core/quota.h"
#include "core/state.h"
#include "dev/gach.h"
#include "oam/degrade.h"
#include "proto/lm.h"

/* Section 6: between queries while nobody answers them. */
#define IDLE_INTERVAL		USEC_PER_SEC

/* Section 4.1: we answer twice as fast as a peer of ours can ask, and a burst after a stall. */
#define RESPONSE_COST		mprot_ns(MPROT_MIN_LOSS_INTERVAL / 2)
#define RESPONSE_BURST		128

#define RELEASE_COPIES		3

/* The class selector of the traffic class that control packets have. */
#define CONTROL_DSCP		(MPROT_CONTROL_CLASS << 3)

static u64 timestamp(const struct mprot_trigger *trigger)
{
	return mprot_lm_timestamp(ktime_mono_to_any(trigger->obj.mn->now, TK_OFFS_TAI));
}

/* Section 2.9.8: messages leave the outbox in the order in which they are counted here. */
static void send_message(struct mprot_degrade *degrade, struct mprot_lm *msg)
{
	struct mprot_trigger *trigger = degrade->trigger;
	struct mprot_ach ach = { .channel = MPROT_CHANNEL_LM };
	struct sk_buff *skb = mprot_control_alloc(trigger->parts.neigh, MPROT_LM_MAX_SENT);

	if (!skb)
		return;

	msg->time[MPROT_LM_SENT] = timestamp(trigger);
	msg->count[MPROT_LM_SENT] = degrade->sent++;
	skb_put(skb, mprot_lm_build(skb->data, msg));
	mprot_gach_send(trigger->parts.neigh, skb, &trigger->conf.hop.push, &ach, trigger->conf.keys);
}

/* Triggers that were made together drift apart, and none keeps in step with a periodic fault. */
static u64 next_due(const struct mprot_degrade *degrade)
{
	u64 interval = max_t(u64, degrade->trigger->conf.interval,
			     (u64)degrade->peer_interval * USEC_PER_MSEC);

	if (!degrade->meter.heard)
		interval = max_t(u64, interval, IDLE_INTERVAL);
	interval = mprot_ns(interval);
	return degrade->trigger->obj.mn->now + interval + (interval >> 12) * get_random_u8();
}

static void query(struct mprot_degrade *degrade)
{
	struct mprot_lm msg = {
		.code = MPROT_LM_IN_BAND,
		.session = degrade->session,
		.query_format = MPROT_LM_PTP,
		.one_class = true,
		.wide = true,
		.has_interval = degrade->peer_interval || !degrade->meter.heard,
	};

	/* Section 3.5.4: 0 asks for the peer's shortest interval, and then we name our choice. */
	if (degrade->peer_interval)
		msg.interval = max_t(u32, degrade->trigger->conf.interval / USEC_PER_MSEC,
				     degrade->peer_interval);

	send_message(degrade, &msg);
	mprot_timer_set(degrade->trigger->obj.mn, &degrade->timer, next_due(degrade));
}

static void query_expire(struct mprot_timer *timer)
{
	struct mprot_degrade *degrade = container_of(timer, struct mprot_degrade, timer);
	struct mprot_trigger *trigger = degrade->trigger;

	switch (mprot_meter_query(&degrade->meter)) {
	case MPROT_METER_UNDECIDED:
		break;
	case MPROT_METER_LOW:
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_LOSS_LOW);
		break;
	case MPROT_METER_HIGH:
		mprot_trigger_report(trigger, MPROT_DEGRADED, MPROT_CAUSE_LOSS_HIGH);
		break;
	case MPROT_METER_SILENT:
		mprot_trigger_report(trigger, MPROT_DEGRADED, MPROT_CAUSE_LOSS_UNANSWERED);
		break;
	}
	query(degrade);
}

static void new_session(struct mprot_degrade *degrade)
{
	degrade->session = get_random_u32() << MPROT_LM_SESSION_SHIFT | CONTROL_DSCP;
	degrade->peer_interval = 0;
	mprot_meter_reset(&degrade->meter);
}

/* Section 4.2.5. As with BFD's AdminDown, that is no failure, and no repair of one. */
static void end_session(struct mprot_degrade *degrade)
{
	struct mprot_trigger *trigger = degrade->trigger;

	new_session(degrade);
	if (trigger->unmonitored)
		return;

	trigger->unmonitored = true;
	mprot_trigger_report(trigger, trigger->obj.condition & MPROT_DEGRADED,
			     MPROT_CAUSE_LOSS_PEER_DOWN);
	mprot_obj_changed(&trigger->obj,
			  MPROT_WHY(MPROT_CAUSE_LOSS_PEER_DOWN, trigger->obj.name.text));
}

static void hear_peer(struct mprot_degrade *degrade)
{
	struct mprot_trigger *trigger = degrade->trigger;
	struct mprot_obj *obj = &trigger->obj;

	if (trigger->unmonitored && !mprot_trigger_failed(trigger))
		mprot_obj_changed(obj, MPROT_WHY(MPROT_CAUSE_LOSS_LOW, obj->name.text));
	trigger->unmonitored = false;
	mprot_trigger_report(trigger, obj->condition & MPROT_DEGRADED, MPROT_CAUSE_LOSS_LOW);
	mprot_timer_set(obj->mn, &degrade->timer, next_due(degrade));
}

static void take_response(struct mprot_degrade *degrade, const struct mprot_lm *msg)
{
	struct mprot_reading reading = mprot_lm_reading(msg);
	bool was_heard = degrade->meter.heard;

	if (msg->session != degrade->session)
		return;
	if (msg->code >= MPROT_LM_FIRST_ERROR || msg->version || msg->octets)
		return end_session(degrade);

	if (msg->has_interval)
		degrade->peer_interval = min_t(u32, msg->interval,
					       MPROT_MAX_BFD_INTERVAL / USEC_PER_MSEC);
	mprot_meter_response(&degrade->meter, msg->code == MPROT_LM_SUCCESS ? &reading : NULL,
			     mprot_lm_delay(msg));
	if (!was_heard)
		hear_peer(degrade);
}

static int answer(struct mprot_degrade *degrade, struct mprot_lm *msg)
{
	u64 now = degrade->trigger->obj.mn->now;

	if (msg->code == MPROT_LM_NO_RESPONSE)
		return MPROT_NO_DROP;
	if (degrade->answered_until > now + RESPONSE_BURST * RESPONSE_COST)
		return MPROT_DROP_LM_RATE;

	degrade->answered_until = max(degrade->answered_until, now) + RESPONSE_COST;
	degrade->peer_session = msg->session;
	degrade->has_peer_session = true;
	mprot_lm_answer(msg);
	send_message(degrade, msg);
	return MPROT_NO_DROP;
}

static int take(struct mprot_degrade *degrade, struct mprot_lm *msg)
{
	msg->time[MPROT_LM_RECEIVED] = timestamp(degrade->trigger);
	msg->count[MPROT_LM_RECEIVED] = degrade->received++;
	if (!msg->response)
		return answer(degrade, msg);

	take_response(degrade, msg);
	return MPROT_NO_DROP;
}

int mprot_degrade_receive(struct mprot_net *mn, const struct mprot_key *key,
			  struct mprot_message *msg)
{
	int drop = MPROT_DROP_GACH_CHANNEL;
	struct mprot_listener *listener;
	u8 buffer[MPROT_LM_MAX_LEN];
	struct mprot_lm lm;
	unsigned int len;
	const u8 *data;

	len = min_t(unsigned int, msg->room, sizeof(buffer));
	data = skb_header_pointer(msg->skb, msg->offset, len, buffer);
	if (!data || !mprot_lm_parse(data, len, &lm))
		return MPROT_DROP_LM_MALFORMED;

	msg->len = lm.len;
	mprot_state_lock(mn);
	mprot_for_each_listener(listener, mprot_listener_first(mn, key)) {
		struct mprot_trigger *trigger = listener->trigger;

		if (trigger && (key->id || mprot_neigh_sent(trigger->parts.neigh, msg->skb))) {
			drop = mprot_trigger_admit(trigger, msg);
			if (drop == MPROT_NO_DROP)
				drop = take(mprot_degrade(trigger), &lm);
			break;
		}
	}
	mprot_state_unlock(mn);
	return drop;
}

static void link_key(const struct mprot_trigger_conf *conf, struct mprot_key *key)
{
	key->type = MPROT_LISTEN_LM_LINK;
}

/* Two would each count only a part of the messages. */
static int degrade_check(struct mprot_net *mn, const struct mprot_trigger *self,
			 const struct mprot_trigger_conf *conf, struct mprot_err *err)
{
	return mprot_trigger_check_rival(mn, self, conf, "measures loss", err);
}

static u32 degrade_rate(const struct mprot_trigger_conf *conf)
{
	return mprot_per_second(conf->interval);
}

static void degrade_reconfigure(struct mprot_trigger *trigger)
{
	struct mprot_degrade *degrade = mprot_degrade(trigger);

	if (degrade->meter.threshold == trigger->conf.loss && degrade->window == trigger->conf.window)
		return;

	degrade->window = trigger->conf.window;
	mprot_meter_configure(&degrade->meter, trigger->conf.loss, trigger->conf.interval);
	query(degrade);
}

/* Counters start at random, so that the peer cannot take a restart for a loss. */
static void degrade_start(struct mprot_trigger *trigger, bool was_failed)
{
	struct mprot_degrade *degrade = mprot_degrade(trigger);

	degrade->trigger = trigger;
	degrade->sent = get_random_u32();
	degrade->received = get_random_u32();
	mprot_timer_init(&degrade->timer, MPROT_TIMER_REPEAT, query_expire);
	new_session(degrade);
	mprot_trigger_report(trigger, MPROT_UNHEARD, MPROT_CAUSE_CONFIG);
	degrade_reconfigure(trigger);
}

/* The peer would take our silence for the loss of every packet. */
static void degrade_stop(struct mprot_trigger *trigger)
{
	struct mprot_degrade *degrade = mprot_degrade(trigger);
	struct mprot_lm msg = {
		.response = true,
		.code = MPROT_LM_RELEASED,
		.session = degrade->peer_session,
		.query_format = MPROT_LM_PTP,
		.response_format = MPROT_LM_PTP,
		.one_class = true,
		.wide = true,
	};
	int i;

	for (i = 0; degrade->has_peer_session && i < RELEASE_COPIES; i++)
		send_message(degrade, &msg);
	trigger->unmonitored = false;
	mprot_timer_stop(trigger->obj.mn, &degrade->timer);
}

const struct mprot_trigger_ops mprot_degrade_trigger = {
	.state_size = sizeof(struct mprot_degrade),
	.listen = MPROT_LISTEN_LM_LABEL,
	.sends = true,
	.unlabelled_key = link_key,
	.check = degrade_check,
	.rate = degrade_rate,
	.start = degrade_start,
	.reconfigure = degrade_reconfigure,
	.stop = degrade_stop,
};
