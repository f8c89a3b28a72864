// SPDX-License-Identifier: GPL-2.0-only

#include "core/state.h"
#include "dev/gach.h"
#include "dev/udp.h"
#include "oam/fis.h"
#include "oam/udp_rx.h"

/* An allocation much larger than a jumbo frame is apt to fail in softirq. */
#define MAX_DATAGRAM	9000U

/* How long a neighbour gets to repeat its FIS or FRS. */
#define PATIENCE	mprot_ns(3 * MPROT_DEFAULT_NOTIFY_REFRESH)

static void tell(struct mprot_listener *listener, bool fault, struct mprot_message *msg, int *drop)
{
	mprot_for_each_listener(listener, listener) {
		struct mprot_trigger *trigger = listener->trigger;

		if (!trigger || !mprot_trigger_believes(trigger, msg, drop))
			continue;

		mprot_trigger_report(trigger, fault ? MPROT_FAULT_REMOTE : 0,
				     fault ? MPROT_CAUSE_FIS : MPROT_CAUSE_FRS);
		mprot_trigger_end_wait(trigger);
	}
}

/* The listeners of the first entry from *@offset on that has any. Moves *@offset past it. */
static struct mprot_listener *next_heard(struct mprot_net *mn, struct mprot_key *key,
					 const struct sk_buff *skb, int *offset, int end)
{
	struct mprot_listener *listener = NULL;
	u8 entry[MPROT_LSE_LEN];

	while (!listener && *offset < end && !skb_copy_bits(skb, *offset, entry, sizeof(entry))) {
		*offset += sizeof(entry);
		key->id = mprot_lse_label(mprot_get32(entry));
		listener = mprot_listener_first(mn, key);
	}
	return listener;
}

int mprot_fis_receive(struct mprot_net *mn, struct mprot_key *key, struct mprot_message *msg)
{
	int end, offset = msg->offset, drop = MPROT_NO_DROP;
	bool udp = key->type == MPROT_LISTEN_FIS_UDP;
	const struct sk_buff *skb = msg->skb;
	struct mprot_listener *listener;
	struct mprot_fis_header header;
	u8 buffer[MPROT_FIS_HLEN];
	const u8 *data;

	data = skb_header_pointer(skb, offset, sizeof(buffer), buffer);
	if (!data || !mprot_fis_parse(data, msg->room, &header) || (!udp && header.count))
		return MPROT_DROP_FIS_MALFORMED;

	offset += MPROT_FIS_HLEN;
	end = offset + header.count * MPROT_LSE_LEN;
	msg->len = end - msg->offset;
	listener = udp ? next_heard(mn, key, skb, &offset, end) : mprot_listener_first(mn, key);
	if (!listener)
		return MPROT_DROP_FIS_NO_TRIGGER;

	mprot_state_lock(mn);
	do {
		tell(listener, header.type == MPROT_FIS_FAULT, msg, &drop);
	} while ((listener = next_heard(mn, key, skb, &offset, end)));
	mprot_state_unlock(mn);
	return drop;
}

static struct sk_buff *begin_message(struct mprot_neigh *neigh, bool fault, unsigned int count)
{
	struct mprot_fis_header header = {
		.type = fault ? MPROT_FIS_FAULT : MPROT_FIS_RECOVERY,
		.count = count,
	};
	struct sk_buff *skb = mprot_control_alloc(neigh, MPROT_FIS_HLEN + count * MPROT_LSE_LEN);

	if (skb)
		mprot_fis_build(skb_put(skb, MPROT_FIS_HLEN), &header);
	return skb;
}

void mprot_fis_send(struct mprot_fis_target *target, bool fault)
{
	struct mprot_neigh *neigh = target->neigh;
	struct mprot_net *mn = neigh->link->mn;

	if (target->push) {
		struct mprot_ach ach = { .channel = mn->fis_channel };
		struct sk_buff *skb = begin_message(neigh, fault, 0);

		if (skb)
			mprot_gach_send(neigh, skb, target->push, &ach, target->keys);
		return;
	}

	list_move_tail(&target->due, &neigh->fis_due[fault]);
	if (list_empty(&neigh->fis_node))
		list_add_tail(&neigh->fis_node, &mn->fis_neighs);
}

/* A datagram has one key, so it ends before an entry that needs another. */
static unsigned int entries_that_fit(const struct mprot_neigh *neigh, const struct list_head *due,
				     const struct mprot_keys *keys)
{
	int room = min(neigh->link->mtu, MAX_DATAGRAM) - mprot_udp_overhead(neigh);
	const struct mprot_fis_target *target;
	int count = 0;

	if (keys)
		room = min(room - MPROT_TRAILER_LEN, MPROT_MAX_SIGNED);
	list_for_each_entry(target, due, due)
		if (target->keys != keys || ++count >= (room - MPROT_FIS_HLEN) / MPROT_LSE_LEN)
			break;
	return count;
}

static void send_datagram(struct mprot_neigh *neigh, bool fault)
{
	struct list_head *due = &neigh->fis_due[fault];
	const struct mprot_keys *keys = list_first_entry(due, struct mprot_fis_target, due)->keys;
	unsigned int count = entries_that_fit(neigh, due, keys);
	struct sk_buff *skb = begin_message(neigh, fault, count);
	u16 port = neigh->link->mn->fis_port;

	while (count--) {
		struct mprot_fis_target *target = list_first_entry(due, typeof(*target), due);

		list_del_init(&target->due);
		if (skb)
			mprot_put32(skb_put(skb, MPROT_LSE_LEN),
				    target->label << MPLS_LS_LABEL_SHIFT);
	}
	if (skb)
		skb = mprot_udp_wrap(neigh, NULL, skb, port, port, keys);
	if (skb)
		mprot_outbox_add(neigh->link->mn, skb);
}

void mprot_fis_flush(struct mprot_net *mn)
{
	struct mprot_neigh *neigh, *next;

	list_for_each_entry_safe(neigh, next, &mn->fis_neighs, fis_node) {
		while (!list_empty(&neigh->fis_due[true]))
			send_datagram(neigh, true);
		while (!list_empty(&neigh->fis_due[false]))
			send_datagram(neigh, false);
		list_del_init(&neigh->fis_node);
	}
}

static void udp_key(const struct mprot_trigger_conf *conf, struct mprot_key *key)
{
	key->type = MPROT_LISTEN_FIS_UDP;
	key->id = conf->label;
	key->addr = conf->hop.via;
}

static void fis_start(struct mprot_trigger *trigger, bool was_failed)
{
	mprot_trigger_wait(trigger, PATIENCE);
	mprot_trigger_report(trigger, MPROT_UNHEARD, MPROT_CAUSE_CONFIG);
}

/* The caller reads the condition anew. Other users are touched when the doubt has ended. */
static void fis_doubt(struct mprot_trigger *trigger)
{
	trigger->obj.condition |= MPROT_IN_DOUBT;
	mprot_trigger_wait(trigger, PATIENCE);
}

/* The neighbour has said nothing, so what it last said stands. */
static void fis_expire(struct mprot_trigger *trigger)
{
	mprot_trigger_report(trigger, trigger->obj.condition & MPROT_FAULTS, MPROT_CAUSE_NO_FIS);
}

/* The operator may set it, as the router that owes the FRS may be gone for good. */
const struct mprot_trigger_ops mprot_fis_trigger = {
	.listen = MPROT_LISTEN_FIS_LABEL,
	.set_fault = MPROT_FAULT_REMOTE,
	.unlabelled_key = udp_key,
	.get = mprot_udp_get,
	.put = mprot_udp_put,
	.start = fis_start,
	.doubt = fis_doubt,
	.expire = fis_expire,
};
