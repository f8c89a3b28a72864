// SPDX-License-Identifier: GPL-2.0-only
/* Writing a message. */
#include "echo/message.h"

/* Returns where its value starts, for end_tlv(). */
static size_t start_tlv(struct echo_writer *w, uint16_t type)
{
	write_number(w, (uint32_t)type << 16, ECHO_TLV_HEADER_SIZE);
	return w->size;
}

/* Fills in the two bytes before @start with how many have followed. */
static void end_length(struct echo_writer *w, size_t start)
{
	if (!w->overrun)
		rewrite_number(w, start - 2, w->size - start, 2);
}

static void end_tlv(struct echo_writer *w, size_t start)
{
	end_length(w, start);
	write_number(w, 0, -(w->size - start) % 4);
}

static void write_tlv(struct echo_writer *w, uint16_t type, const void *value, size_t size)
{
	size_t start = start_tlv(w, type);

	write_bytes(w, value, size);
	end_tlv(w, start);
}

static uint8_t address_type(const struct echo_link *link)
{
	return (link->router.family == AF_INET ? 1 : 3) + !link->interface.family;
}

static void write_link(struct echo_writer *w, const struct echo_link *link)
{
	write_address(w, &link->router);
	if (link->interface.family)
		write_address(w, &link->interface);
	else
		write_number(w, link->index, 4);
}

static void write_labels(struct echo_writer *w, const struct echo_downstream *d)
{
	for (uint32_t i = 0; i < d->labels.count; i++) {
		const struct echo_label *l = &d->labels.items[i];

		write_number(w, ECHO_LSE(l->label, l->tc, i + 1 == d->labels.count, l->protocol), 4);
	}
}

static void write_change(struct echo_writer *w, const struct echo_change *change)
{
	size_t start = start_tlv(w, ECHO_SUB_CHANGE);
	const struct echo_fec *fec = &change->fec;

	write_number(w, change->operation, 1);
	write_number(w, change->peer.family == AF_INET6 ? 2 : !!change->peer.family, 1);
	write_number(w, fec->type ? ECHO_TLV_HEADER_SIZE + (fec->size + 3) / 4 * 4 : 0, 1);
	write_number(w, 0, 1);
	write_address(w, &change->peer);
	if (fec->type)
		write_tlv(w, fec->type, fec->value, fec->size);
	end_tlv(w, start);
}

/* The order is free. Wireshark loses its place after the multipath data, so that comes last. */
static void write_sub_tlvs(struct echo_writer *w, const struct echo_downstream *d)
{
	size_t all, start;

	write_number(w, d->code, 1);
	write_number(w, d->subcode, 1);
	write_number(w, 0, 2);
	all = w->size;
	if (d->labels.count) {
		start = start_tlv(w, ECHO_SUB_LABELS);
		write_labels(w, d);
		end_tlv(w, start);
	}
	mp_for_each(change, &d->changes)
		write_change(w, change);
	if (d->has_multipath) {
		start = start_tlv(w, ECHO_SUB_MULTIPATH);
		write_number(w, d->multipath_type, 1);
		write_number(w, d->multipath.size << 8, 3);
		write_bytes(w, d->multipath.data, d->multipath.size);
		end_tlv(w, start);
	}
	end_length(w, all);
}

static void write_downstream(struct echo_writer *w, const struct echo_downstream *d)
{
	size_t start = start_tlv(w, d->old ? ECHO_TLV_OLD_DOWNSTREAM : ECHO_TLV_DOWNSTREAM);

	write_number(w, d->mtu, 2);
	write_number(w, address_type(&d->link), 1);
	write_number(w, d->flags, 1);
	write_link(w, &d->link);
	if (d->old) {
		write_number(w, d->multipath_type, 1);
		write_number(w, d->multipath.size, 3);	/* after a depth limit of 0 */
		write_bytes(w, d->multipath.data, d->multipath.size);
		write_labels(w, d);
	} else {
		write_sub_tlvs(w, d);
	}
	end_tlv(w, start);
}

static void write_arrival(struct echo_writer *w, const struct echo_message *m)
{
	size_t start = start_tlv(w, ECHO_TLV_ARRIVAL);

	write_number(w, address_type(&m->arrival) << 24, 4);
	write_link(w, &m->arrival);
	mp_for_each(entry, &m->arrival_stack)
		write_number(w, *entry, 4);
	end_tlv(w, start);
}

void echo_build(struct echo_writer *w, const struct echo_message *m)
{
	size_t start;

	write_number(w, m->version, 2);
	write_number(w, m->flags, 2);
	write_bytes(w, (uint8_t []){ m->type, m->reply_mode, m->code, m->subcode }, 4);
	write_number(w, m->handle, 4);
	write_number(w, m->sequence, 4);
	write_number(w, m->sent, 8);
	write_number(w, m->received, 8);

	if (m->fecs.count) {
		start = start_tlv(w, ECHO_TLV_FECS);
		mp_for_each(fec, &m->fecs)
			write_tlv(w, fec->type, fec->value, fec->size);
		end_tlv(w, start);
	}
	mp_for_each(d, &m->downstreams)
		write_downstream(w, d);
	if (m->arrival.router.family)
		write_arrival(w, m);
	if (m->errored.count) {
		start = start_tlv(w, ECHO_TLV_ERRORED);
		mp_for_each(tlv, &m->errored)
			write_tlv(w, tlv->type, tlv->value.data, tlv->value.size);
		end_tlv(w, start);
	}
	if (m->has_tos)
		write_tlv(w, ECHO_TLV_REPLY_TOS, (uint8_t [4]) { m->tos }, 4);
	if (m->pad.size)
		write_tlv(w, ECHO_TLV_PAD, m->pad.data, m->pad.size);
}
