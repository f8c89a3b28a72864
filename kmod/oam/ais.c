// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "dev/gach.h"
#include "oam/ais.h"
#include "oam/bfd.h"

struct ais_state {
	u64 source;	/* the IF_ID of the AIS in force */
};

/* RFC 6427, section 5.3. Without the link-down flag the server layer may yet repair itself. */
static void tell(struct mprot_trigger *trigger, const struct mprot_fm *fm)
{
	struct ais_state *state = trigger->parts.state;

	if (!fm->removed && fm->link_down) {
		state->source = fm->if_id;
		mprot_trigger_report(trigger, MPROT_FAULT_REMOTE, MPROT_CAUSE_AIS);
		mprot_trigger_wait(trigger, 3500ULL * NSEC_PER_MSEC * fm->refresh);
	} else if (fm->removed && fm->if_id == state->source) {
		mprot_trigger_report(trigger, 0, MPROT_CAUSE_AIS_CLEARED);
		mprot_trigger_end_wait(trigger);
	}
}

/* RFC 6428, section 3.7.5. The AIS has the session's key, but comes from a router on the way. */
static void tell_session(struct mprot_trigger *trigger, const struct mprot_fm *fm,
			 struct mprot_message *msg, int *drop)
{
	struct mprot_bfd *bfd = mprot_bfd(trigger);
	int refusal;

	if (!trigger->conf.cccv)
		return;

	refusal = mprot_auth_admit(&trigger->obj, msg, trigger->conf.keys, &bfd->cccv.ais_signer);
	if (refusal != MPROT_NO_DROP) {
		*drop = refusal;
		return;
	}

	mprot_bfd_lock(bfd);
	if (fm->link_down && !fm->removed && bfd->fsm.state != MPROT_BFD_STATE_DOWN)
		mprot_bfd_defect(bfd, MPROT_BFD_DIAG_PATH_DOWN, MPROT_CAUSE_AIS);
	mprot_bfd_unlock(bfd);
}

int mprot_ais_receive(struct mprot_net *mn, u32 label, struct mprot_message *msg)
{
	struct mprot_key key = { .type = MPROT_LISTEN_AIS, .id = label };
	struct mprot_listener *listener;
	u8 buffer[MPROT_FM_MAX_LEN];
	int drop = MPROT_NO_DROP;
	struct mprot_fm fm;
	unsigned int len;
	const u8 *data;

	len = min_t(unsigned int, msg->room, sizeof(buffer));
	data = skb_header_pointer(msg->skb, msg->offset, len, buffer);
	if (!data || !mprot_fm_parse(data, len, &fm))
		return MPROT_DROP_AIS_MALFORMED;
	if (fm.type != MPROT_FM_AIS)
		return MPROT_DROP_GACH_CHANNEL;

	msg->len = fm.len;
	mprot_state_lock(mn);
	mprot_for_each_listener(listener, mprot_listener_first(mn, &key))
		if (listener->trigger && mprot_trigger_believes(listener->trigger, msg, &drop))
			tell(listener->trigger, &fm);

	key.type = MPROT_LISTEN_BFD_LABEL;
	mprot_for_each_listener(listener, mprot_listener_first(mn, &key))
		if (listener->trigger)
			tell_session(listener->trigger, &fm, msg, &drop);
	mprot_state_unlock(mn);
	return drop;
}

void mprot_ais_send(const struct mprot_fis_target *target, const struct mprot_fm *fm)
{
	struct sk_buff *skb = mprot_control_alloc(target->neigh, MPROT_FM_LEN);
	struct mprot_ach ach = { .channel = MPROT_CHANNEL_FM };

	if (!skb)
		return;

	mprot_fm_build(skb_put(skb, MPROT_FM_LEN), fm);
	mprot_gach_send(target->neigh, skb, target->push, &ach, target->keys);
}

static void ais_expire(struct mprot_trigger *trigger)
{
	mprot_trigger_report(trigger, 0, MPROT_CAUSE_AIS_TIMEOUT);
}

const struct mprot_trigger_ops mprot_ais_trigger = {
	.state_size = sizeof(struct ais_state),
	.listen = MPROT_LISTEN_AIS,
	.expire = ais_expire,
};
