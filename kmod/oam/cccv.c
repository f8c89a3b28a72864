// SPDX-License-Identifier: GPL-2.0-only

#include "oam/bfd_tx.h"

#define CV_INTERVAL	NSEC_PER_SEC			/* section 3.3 */
#define DEFECT_TIME	(3500ULL * NSEC_PER_MSEC)		/* section 3.7.4.2 */

/* Section 3.5 */
#define MEP_SECTION	0
#define MEP_LSP		1

static void build_mep(const struct mprot_trigger_conf *conf, const u8 *mep, u8 *tlv)
{
	mprot_put16(tlv, conf->in ? MEP_LSP : MEP_SECTION);
	mprot_put16(tlv + 2, MPROT_MEP_LEN);
	memcpy(tlv + 4, mep, MPROT_MEP_LEN);
}

void mprot_cccv_put_mep(const struct mprot_trigger_conf *conf, struct sk_buff *skb)
{
	build_mep(conf, conf->mep, skb_put(skb, MPROT_MEP_TLV_LEN));
}

unsigned int mprot_cccv_mep_len(const struct sk_buff *skb, int offset)
{
	unsigned int len;
	u8 header[4];

	if (skb_copy_bits(skb, offset, header, sizeof(header)))
		return 0;

	/* A length of 0 is Ethernet's padding. */
	len = mprot_get16(header + 2);
	return len && len <= skb->len - offset - sizeof(header) ? sizeof(header) + len : 0;
}

bool mprot_cccv_is_peer(const struct mprot_trigger_conf *conf, const struct sk_buff *skb,
			int offset)
{
	u8 expected[MPROT_MEP_TLV_LEN], tlv[MPROT_MEP_TLV_LEN];

	build_mep(conf, conf->peer_mep, expected);
	return !skb_copy_bits(skb, offset, tlv, sizeof(tlv)) && !memcmp(tlv, expected, sizeof(tlv));
}

static void set_misconnected(struct mprot_trigger *trigger, bool misconnected)
{
	struct mprot_net *mn = trigger->obj.mn;

	WRITE_ONCE(mn->misconnected, mn->misconnected + misconnected - trigger->misconnected);
	WRITE_ONCE(trigger->misconnected, misconnected);
}

void mprot_cccv_misconnected(struct mprot_bfd *bfd)
{
	struct mprot_trigger *trigger = bfd->trigger;
	struct mprot_obj *obj = &trigger->obj;

	mprot_timer_set(obj->mn, &bfd->cccv.defect_timer, obj->mn->now + DEFECT_TIME);
	if (trigger->misconnected)
		return;

	set_misconnected(trigger, true);
	if (mprot_obj_failed(obj))
		mprot_obj_changed(obj, MPROT_WHY(MPROT_CAUSE_MISCONNECTED, obj->name.text));
	mprot_bfd_defect(bfd, MPROT_BFD_DIAG_MISCONNECTED, MPROT_CAUSE_MISCONNECTED);
}

/* The trigger stays failed until the session is Up again. */
static void defect_expire(struct mprot_timer *timer)
{
	set_misconnected(container_of(timer, struct mprot_bfd, cccv.defect_timer)->trigger, false);
}

static void send_and_repeat(struct mprot_bfd *bfd)
{
	struct mprot_net *mn = bfd->trigger->obj.mn;

	/* RFC 5880, section 6.8.7: the peer may have asked for no periodic packets. */
	if (mprot_bfd_fsm_tx_interval(&bfd->fsm))
		mprot_bfd_send_cv(bfd);
	mprot_timer_set(mn, &bfd->cccv.tx_timer, mn->now + CV_INTERVAL);
}

static void tx_expire(struct mprot_timer *timer)
{
	struct mprot_bfd *bfd = container_of(timer, struct mprot_bfd, cccv.tx_timer);

	mprot_bfd_lock(bfd);
	send_and_repeat(bfd);
	mprot_bfd_unlock(bfd);
}

void mprot_cccv_start(struct mprot_bfd *bfd)
{
	mprot_bfd_fsm_start_slowly(&bfd->fsm);
	mprot_signer_begin(&bfd->cccv.ais_signer, bfd->trigger->obj.mn->now);
	bfd->cccv.ais_signer.quiet = true;
	mprot_timer_init(&bfd->cccv.tx_timer, MPROT_TIMER_REPEAT, tx_expire);
	mprot_timer_init(&bfd->cccv.defect_timer, MPROT_TIMER_DECIDE, defect_expire);
	send_and_repeat(bfd);
}

void mprot_cccv_stop(struct mprot_bfd *bfd)
{
	struct mprot_net *mn = bfd->trigger->obj.mn;

	mprot_timer_stop(mn, &bfd->cccv.tx_timer);
	mprot_timer_stop(mn, &bfd->cccv.defect_timer);
	set_misconnected(bfd->trigger, false);
}

bool mprot_cccv_blocks(struct mprot_net *mn, u32 label)
{
	struct mprot_key key = { .type = MPROT_LISTEN_BFD_LABEL, .id = label };
	struct mprot_listener *listener;

	mprot_for_each_listener(listener, mprot_listener_first(mn, &key)) {
		const struct mprot_trigger *trigger = READ_ONCE(listener->trigger);

		if (trigger && READ_ONCE(trigger->misconnected))
			return true;
	}
	return false;
}
