// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "oam/alert.h"

/* draft-kini-mpls-ring-frr-facility-backup-00, section 4.3 */
#define BURST_PACKETS	3
#define BURST_GAP	(3 * NSEC_PER_MSEC)
#define REFRESH_PERIODS	100

/* Microseconds. Routine alerts cost each router on the way, so a faster session sends no more. */
#define LEAST_INTERVAL	3300U

/* A transit router gives up when it has missed three routine alerts. */
#define PATIENCE_PERIODS 350

/*
 * The detection time as far as one packet shows it. A transit router never sees
 * the other end's wishes, so sender and listener both reckon with this.
 */
static u64 period(u8 multiplier, u32 desired_tx, u32 required_rx)
{
	u32 interval = max3(desired_tx, required_rx, LEAST_INTERVAL);

	return mprot_ns((u64)multiplier * interval);
}

static u64 own_period(const struct mprot_bfd_fsm *fsm)
{
	return period(fsm->multiplier, fsm->desired_tx, fsm->required_rx);
}

void mprot_announcer_raise(struct mprot_announcer *announcer, const struct mprot_bfd_fsm *fsm,
			   u64 now)
{
	u64 peers = (u64)fsm->multiplier * mprot_bfd_fsm_tx_interval(fsm);

	announcer->burst = BURST_PACKETS;
	announcer->until = now + max(own_period(fsm), mprot_ns(peers));
}

bool mprot_announcer_mark(struct mprot_announcer *announcer, const struct mprot_bfd_fsm *fsm,
			  struct mprot_bfd_packet *packet, u8 idle_diag, u64 now)
{
	bool alert = announcer->burst || now <= announcer->until;
	u64 refresh;

	if (!alert && !announcer->groups)
		return false;

	refresh = now + REFRESH_PERIODS * own_period(fsm);
	/* A routine alert is also due when the session has become faster. */
	if (announcer->groups)
		alert |= now >= announcer->refresh || refresh < announcer->refresh;

	if (packet->state == MPROT_BFD_STATE_UP && !announcer->switched)
		packet->diag = idle_diag;
	if (alert)
		announcer->refresh = refresh;
	if (announcer->burst)
		announcer->burst--;
	return alert;
}

u64 mprot_announcer_deadline(const struct mprot_announcer *announcer,
			     const struct mprot_bfd_fsm *fsm, u64 sent)
{
	if (announcer->burst)
		return sent + BURST_GAP;

	/* As a rule the routine alert rides on a periodic packet, but the peer may slow those. */
	return announcer->groups ? announcer->refresh + own_period(fsm) : U64_MAX;
}

void mprot_alert_receive(struct mprot_net *mn, u32 label, const struct mprot_bfd_packet *packet,
			 struct mprot_message *msg)
{
	bool switched = packet->state == MPROT_BFD_STATE_UP && !packet->diag;
	struct mprot_key key = { .type = MPROT_LISTEN_ALERT, .id = label };
	struct mprot_listener *listener = mprot_listener_first(mn, &key);
	int drop = MPROT_NO_DROP;
	u64 patience;

	if (!listener)
		return;

	patience = PATIENCE_PERIODS *
		   period(packet->multiplier, packet->desired_tx, packet->required_rx);

	mprot_state_lock(mn);
	mprot_for_each_listener(listener, listener) {
		struct mprot_trigger *trigger = listener->trigger;

		if (!trigger || !mprot_trigger_believes(trigger, msg, &drop))
			continue;

		mprot_trigger_report(trigger, switched ? MPROT_FAULT_REMOTE : 0,
				     switched ? MPROT_CAUSE_ALERT : MPROT_CAUSE_ALERT_CLEARED);
		mprot_timer_set(mn, &trigger->timer, switched ? mn->now + patience : 0);
	}
	mprot_state_unlock(mn);

	/* The packet itself goes on, for the far end to judge. */
	if (drop != MPROT_NO_DROP)
		mprot_count_drop(mn, drop);
}

static void alert_expire(struct mprot_trigger *trigger)
{
	mprot_trigger_report(trigger, 0, MPROT_CAUSE_ALERT_TIMEOUT);
}

const struct mprot_trigger_ops mprot_alert_trigger = {
	.listen = MPROT_LISTEN_ALERT,
	.expire = alert_expire,
};
