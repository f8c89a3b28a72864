// SPDX-License-Identifier: GPL-2.0-only

#include <linux/math64.h>

#include "proto/lm.h"
#include "proto/wire.h"

#define FLAG_RESPONSE	0x08
#define FLAG_ONE_CLASS	0x04
#define FLAG_WIDE	0x80
#define FLAG_OCTETS	0x40

#define TIMES		12
#define COUNTS		(TIMES + 8 * MPROT_LM_PLACES)

/* Section 3.5 */
#define TLV_HLEN	2
#define TLV_INTERVAL	2
#define FIRST_OPTIONAL	128

#define SECOND		1000000000
/* A longer delay means that a clock was set meanwhile. */
#define MAX_DELAY	(60LL * SECOND)

static bool parse_tlvs(const u8 *data, struct mprot_lm *msg)
{
	size_t at;

	for (at = MPROT_LM_LEN; at < msg->len; at += TLV_HLEN + data[at + 1]) {
		if (at + TLV_HLEN > msg->len || at + TLV_HLEN + data[at + 1] > msg->len)
			return false;

		if (data[at] != TLV_INTERVAL) {
			msg->unknown_tlv |= data[at] < FIRST_OPTIONAL;
			continue;
		}
		if (data[at + 1] != sizeof(u32))
			return false;
		msg->has_interval = true;
		msg->interval = mprot_get32(data + at + TLV_HLEN);
	}
	return true;
}

bool mprot_lm_parse(const u8 *data, size_t len, struct mprot_lm *msg)
{
	int i;

	if (len < MPROT_LM_LEN)
		return false;

	*msg = (struct mprot_lm){
		.version = data[0] >> 4,
		.response = data[0] & FLAG_RESPONSE,
		.one_class = data[0] & FLAG_ONE_CLASS,
		.code = data[1],
		.len = mprot_get16(data + 2),
		.wide = data[4] & FLAG_WIDE,
		.octets = data[4] & FLAG_OCTETS,
		.query_format = data[4] & 0xf,
		.response_format = data[5] >> 4,
		.session = mprot_get32(data + 8),
	};
	for (i = 0; i < MPROT_LM_PLACES; i++) {
		msg->time[i] = mprot_get64(data + TIMES + 8 * i);
		msg->count[i] = mprot_get64(data + COUNTS + 8 * i);
	}
	return msg->len >= MPROT_LM_LEN && msg->len <= len && msg->len <= MPROT_LM_MAX_LEN &&
	       parse_tlvs(data, msg);
}

size_t mprot_lm_build(u8 *data, const struct mprot_lm *msg)
{
	size_t len = msg->has_interval ? MPROT_LM_MAX_SENT : MPROT_LM_LEN;
	int i;

	data[0] = (msg->response ? FLAG_RESPONSE : 0) | (msg->one_class ? FLAG_ONE_CLASS : 0);
	data[1] = msg->code;
	mprot_put16(data + 2, len);
	data[4] = (msg->wide ? FLAG_WIDE : 0) | (msg->octets ? FLAG_OCTETS : 0) | msg->query_format;
	/* Section 4.3.5.1: the format that a responder uses is also the one that it prefers. */
	data[5] = msg->response_format << 4 | msg->response_format;
	mprot_put16(data + 6, 0);
	mprot_put32(data + 8, msg->session);
	for (i = 0; i < MPROT_LM_PLACES; i++) {
		mprot_put64(data + TIMES + 8 * i, msg->time[i]);
		mprot_put64(data + COUNTS + 8 * i, msg->count[i]);
	}

	if (msg->has_interval) {
		data[MPROT_LM_LEN] = TLV_INTERVAL;
		data[MPROT_LM_LEN + 1] = sizeof(u32);
		mprot_put32(data + MPROT_LM_LEN + TLV_HLEN, msg->interval);
	}
	return len;
}

static enum mprot_lm_code outcome(const struct mprot_lm *query)
{
	if (query->version)
		return MPROT_LM_BAD_VERSION;
	if (query->code != MPROT_LM_IN_BAND)
		return MPROT_LM_BAD_CODE;
	if (query->octets)
		return MPROT_LM_BAD_FORMAT;
	return query->unknown_tlv ? MPROT_LM_BAD_TLV : MPROT_LM_SUCCESS;
}

static void shift_places(u64 *places)
{
	places[MPROT_LM_QUERY_SENT] = places[MPROT_LM_SENT];
	places[MPROT_LM_QUERY_RECEIVED] = places[MPROT_LM_RECEIVED];
	places[MPROT_LM_SENT] = 0;
	places[MPROT_LM_RECEIVED] = 0;
}

/* Sections 4.2.4 and 4.3.3 */
void mprot_lm_answer(struct mprot_lm *msg)
{
	msg->code = outcome(msg);
	msg->response = true;
	msg->response_format = MPROT_LM_PTP;
	shift_places(msg->time);
	shift_places(msg->count);

	/* Section 3.5.4: an interval of 0 asks for the shortest that we can do with. */
	msg->has_interval &= !msg->interval;
	msg->interval = MPROT_MIN_LOSS_INTERVAL / 1000;
}

struct mprot_reading mprot_lm_reading(const struct mprot_lm *msg)
{
	return (struct mprot_reading){
		.sent = { msg->count[MPROT_LM_QUERY_SENT], msg->count[MPROT_LM_SENT] },
		.received = { msg->count[MPROT_LM_QUERY_RECEIVED], msg->count[MPROT_LM_RECEIVED] },
	};
}

u64 mprot_lm_timestamp(u64 ns)
{
	u32 rest;
	u64 seconds = div_u64_rem(ns, SECOND, &rest);

	return seconds << 32 | rest;
}

static s64 between(u64 earlier, u64 later)
{
	return (s64)(s32)((later >> 32) - (earlier >> 32)) * SECOND + (u32)later - (u32)earlier;
}

s64 mprot_lm_delay(const struct mprot_lm *msg)
{
	s64 round_trip = between(msg->time[MPROT_LM_QUERY_SENT], msg->time[MPROT_LM_RECEIVED]);
	s64 held = between(msg->time[MPROT_LM_QUERY_RECEIVED], msg->time[MPROT_LM_SENT]);

	if (msg->response_format != MPROT_LM_PTP || held < 0 || round_trip > MAX_DELAY)
		return -1;
	return round_trip - held;
}
