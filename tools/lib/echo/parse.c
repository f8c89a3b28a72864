// SPDX-License-Identifier: GPL-2.0-only
/* Reading a message, which anyone may have written. */
#include <sys/param.h>

#include "echo/message.h"

#define ADDRESS_TYPES	4	/* IPv4 numbered and unnumbered, then IPv6 likewise */

enum result {
	GOOD,
	UNKNOWN,
	BAD,
};

static enum result ended(const struct echo_reader *r)
{
	return r->overrun || r->left.size ? BAD : GOOD;
}

static enum result unknown_type(uint16_t type)
{
	return type < ECHO_TLV_OPTIONAL ? UNKNOWN : GOOD;
}

/* False at the end, or after an overrun. The last one may lack its padding. */
static bool read_tlv(struct echo_reader *r, struct echo_tlv *tlv)
{
	if (!r->left.size)
		return false;
	tlv->type = read_number(r, 2);
	tlv->value = read_bytes(r, read_number(r, 2));
	read_bytes(r, MIN(-tlv->value.size % 4, r->left.size));
	return !r->overrun;
}

static enum result read_fec(const struct echo_tlv *tlv, struct echo_fec *fec)
{
	*fec = (struct echo_fec){ .type = tlv->type };
	if (!tlv->type || !tlv->value.size || tlv->value.size > sizeof(fec->value))
		return echo_fec_is_known(fec) ? BAD : UNKNOWN;
	fec->size = tlv->value.size;
	memcpy(fec->value, tlv->value.data, fec->size);
	return echo_fec_tidy(fec) ? GOOD : BAD;
}

/* A FEC of a type that the table lacks is kept, since a daemon may know it. */
static enum result read_fecs(struct echo_reader *r, struct echo_message *m, struct mp_arena *arena)
{
	enum result worst = GOOD, result;
	struct echo_tlv tlv;

	if (m->fec_bytes.size || !r->left.size)
		return BAD;
	m->fec_bytes = r->left;
	while (read_tlv(r, &tlv)) {
		struct echo_fec fec;

		if (tlv.type >= ECHO_TLV_OPTIONAL)
			continue;
		if (m->fecs.count == ECHO_MAX_DEPTH)
			return BAD;
		result = read_fec(&tlv, &fec);
		if (result == GOOD)
			*mp_append(arena, &m->fecs) = fec;
		worst = MAX(worst, result);
	}
	return MAX(worst, ended(r));
}

static bool read_link(struct echo_reader *r, uint8_t type, struct echo_link *link)
{
	int family = type <= ADDRESS_TYPES / 2 ? AF_INET : AF_INET6;

	if (!type || type > ADDRESS_TYPES)
		return false;
	link->router = read_address(r, family);
	if (type % 2)
		link->interface = read_address(r, family);
	else
		link->index = read_number(r, 4);
	return true;
}

static enum result read_labels(struct echo_reader *r, struct echo_downstream *d,
			       struct mp_arena *arena)
{
	if (d->labels.count)
		return BAD;
	while (r->left.size && d->labels.count < ECHO_MAX_DEPTH) {
		uint32_t entry = read_number(r, 4);

		/* The protocol is where a label has its TTL. */
		*mp_append(arena, &d->labels) = (struct echo_label){
			ECHO_LSE_LABEL(entry), ECHO_LSE_TC(entry), ECHO_LSE_TTL(entry)
		};
	}
	return ended(r);
}

static enum result read_multipath(struct echo_reader *r, struct echo_downstream *d)
{
	size_t size;

	if (d->has_multipath)
		return BAD;
	d->has_multipath = true;
	d->multipath_type = read_number(r, 1);
	size = read_number(r, 2);
	read_bytes(r, 1);
	d->multipath = read_bytes(r, size);
	return ended(r);
}

static enum result read_change(struct echo_reader *r, struct echo_downstream *d,
			       struct mp_arena *arena)
{
	static const int families[] = { AF_UNSPEC, AF_INET, AF_INET6 };
	struct echo_change change = { .operation = read_number(r, 1) };
	uint8_t address_type = read_number(r, 1), size = read_number(r, 1);
	struct echo_reader fec = { 0 };
	enum result result = GOOD;
	struct echo_tlv tlv;

	if (address_type >= ARRAY_SIZE(families) || d->changes.count == 2 * ECHO_MAX_DEPTH ||
	    (change.operation != ECHO_POP && (change.operation != ECHO_PUSH || !size)))
		return BAD;
	read_bytes(r, 1);
	change.peer = read_address(r, families[address_type]);
	fec.left = read_bytes(r, size);
	if (read_tlv(&fec, &tlv))
		result = read_fec(&tlv, &change.fec);
	*mp_append(arena, &d->changes) = change;

	/* The FEC's length may leave its padding out. */
	return r->overrun || r->left.size >= 4 || ended(&fec) ? BAD : result;
}

static enum result read_sub_tlvs(struct echo_reader *r, struct echo_downstream *d,
				 struct mp_arena *arena)
{
	enum result worst = GOOD, result;
	struct echo_tlv tlv;

	d->code = read_number(r, 1);
	d->subcode = read_number(r, 1);
	if (read_number(r, 2) != r->left.size)
		return BAD;
	while (read_tlv(r, &tlv)) {
		struct echo_reader value = { .left = tlv.value };

		if (tlv.type == ECHO_SUB_MULTIPATH)
			result = read_multipath(&value, d);
		else if (tlv.type == ECHO_SUB_LABELS)
			result = read_labels(&value, d, arena);
		else if (tlv.type == ECHO_SUB_CHANGE)
			result = read_change(&value, d, arena);
		else
			result = unknown_type(tlv.type);
		worst = MAX(worst, result);
	}
	return MAX(worst, ended(r));
}

static enum result read_old_downstream(struct echo_reader *r, struct echo_downstream *d,
				       struct mp_arena *arena)
{
	d->multipath_type = read_number(r, 1);
	read_bytes(r, 1);	/* the depth limit */
	d->multipath = read_bytes(r, read_number(r, 2));
	d->has_multipath = d->multipath_type || d->multipath.size;
	return read_labels(r, d, arena);
}

static enum result read_downstream(struct echo_reader *r, bool old, struct echo_message *m,
				   struct mp_arena *arena)
{
	struct echo_downstream d = { .old = old, .mtu = read_number(r, 2) };
	uint8_t address_type = read_number(r, 1);
	enum result result;

	d.flags = read_number(r, 1);
	if (!read_link(r, address_type, &d.link))
		return r->overrun ? BAD : UNKNOWN;
	result = old ? read_old_downstream(r, &d, arena) : read_sub_tlvs(r, &d, arena);
	*mp_append(arena, &m->downstreams) = d;
	return result;
}

static enum result read_arrival(struct echo_reader *r, struct echo_message *m, struct mp_arena *arena)
{
	if (m->arrival.router.family)
		return BAD;
	if (!read_link(r, read_number(r, 4) >> 24, &m->arrival))
		return r->overrun ? BAD : UNKNOWN;
	while (r->left.size && m->arrival_stack.count < ECHO_MAX_DEPTH)
		*mp_append(arena, &m->arrival_stack) = read_number(r, 4);
	return ended(r);
}

static enum result read_value(const struct echo_tlv *tlv, struct echo_message *m,
			      struct mp_arena *arena)
{
	struct echo_reader r = { .left = tlv->value };
	struct echo_tlv inner;

	switch (tlv->type) {
	case ECHO_TLV_FECS:
		return read_fecs(&r, m, arena);
	case ECHO_TLV_OLD_DOWNSTREAM:
	case ECHO_TLV_DOWNSTREAM:
		return read_downstream(&r, tlv->type == ECHO_TLV_OLD_DOWNSTREAM, m, arena);
	case ECHO_TLV_PAD:
		m->pad = tlv->value;
		return m->pad.size ? GOOD : BAD;
	case ECHO_TLV_VENDOR:
		read_bytes(&r, 4);
		return ended(&r);
	case ECHO_TLV_ARRIVAL:
		return read_arrival(&r, m, arena);
	case ECHO_TLV_ERRORED:
		while (read_tlv(&r, &inner))
			*mp_append(arena, &m->errored) = inner;
		return ended(&r);
	case ECHO_TLV_REPLY_TOS:
		m->has_tos = true;
		m->tos = read_number(&r, 4) >> 24;
		return ended(&r);
	default:
		return unknown_type(tlv->type);
	}
}

enum echo_parsed echo_parse(struct echo_bytes bytes, struct echo_message *m, struct mp_arena *arena)
{
	struct echo_reader r = { .left = bytes };
	struct echo_tlv tlv;

	*m = (struct echo_message){ .version = read_number(&r, 2) };
	m->flags = read_number(&r, 2);
	m->type = read_number(&r, 1);
	m->reply_mode = read_number(&r, 1);
	m->code = read_number(&r, 1);
	m->subcode = read_number(&r, 1);
	m->handle = read_number(&r, 4);
	m->sequence = read_number(&r, 4);
	m->sent = read_number(&r, 8);
	m->received = read_number(&r, 8);
	if (r.overrun)
		return ECHO_NO_HEADER;
	if (m->version != ECHO_VERSION)
		return ECHO_BAD_TLVS;

	while (read_tlv(&r, &tlv)) {
		enum result result = read_value(&tlv, m, arena);

		if (result == BAD)
			return ECHO_BAD_TLVS;
		if (result == UNKNOWN)
			*mp_append(arena, &m->unknown) = tlv;
	}
	return r.overrun ? ECHO_BAD_TLVS : ECHO_WELL_FORMED;
}
