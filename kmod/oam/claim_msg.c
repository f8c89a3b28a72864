// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "dev/gach.h"
#include "oam/claim_msg.h"

static void hear(struct mprot_trigger *trigger, u64 bid)
{
	enum mprot_cause cause = bid > trigger->bid ? MPROT_CAUSE_PREEMPTED : MPROT_CAUSE_RELEASED;

	if (bid != trigger->bid) {
		trigger->bid = bid;
		mprot_obj_touch_users(&trigger->obj, MPROT_WHY(cause, trigger->obj.name.text));
	}
}

int mprot_claim_receive(struct mprot_net *mn, const struct mprot_key *key,
			struct mprot_message *msg)
{
	struct mprot_listener *listener;
	u8 buffer[MPROT_CLAIM_LEN];
	struct mprot_claim claim;
	int drop = MPROT_NO_DROP;
	const u8 *data;

	data = skb_header_pointer(msg->skb, msg->offset, sizeof(buffer), buffer);
	if (!data || !mprot_claim_parse(data, msg->room, &claim))
		return MPROT_DROP_FIS_MALFORMED;

	msg->len = MPROT_CLAIM_LEN;
	mprot_state_lock(mn);
	mprot_for_each_listener(listener, mprot_listener_first(mn, key)) {
		struct mprot_trigger *trigger = listener->trigger;

		if (!trigger || !mprot_trigger_believes(trigger, msg, &drop))
			continue;

		hear(trigger, claim.bid);
		mprot_trigger_wait(trigger, (u64)claim.lifetime * NSEC_PER_MSEC);
	}
	mprot_state_unlock(mn);
	return drop;
}

void mprot_claim_send(const struct mprot_fis_target *target, const struct mprot_claim *claim)
{
	struct sk_buff *skb = mprot_control_alloc(target->neigh, MPROT_CLAIM_LEN);
	struct mprot_ach ach = { .channel = target->neigh->link->mn->fis_channel };

	if (!skb)
		return;

	mprot_claim_build(skb_put(skb, MPROT_CLAIM_LEN), claim);
	mprot_gach_send(target->neigh, skb, target->push, &ach, target->keys);
}

static void forget(struct mprot_trigger *trigger)
{
	hear(trigger, 0);
}

const struct mprot_trigger_ops mprot_claim_trigger = {
	.listen = MPROT_LISTEN_CLAIM,
	.stop = forget,
	.expire = forget,
};
