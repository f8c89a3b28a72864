// SPDX-License-Identifier: GPL-2.0-only
/* The ACH, FIS, claims, AIS and loss. Each parser gets the input; what it takes must build back. */
#include "fuzz.h"
#include "proto/lm.h"
#include "proto/meter.h"
#include "proto/trailer.h"
#include "proto/wire.h"

static void try_ach(const u8 *data, size_t len)
{
	u8 built[MPROT_ACH_LEN];
	struct mprot_ach ach;

	if (!mprot_ach_parse(data, len, &ach))
		return;

	mprot_ach_build(built, &ach);
	REQUIRE(built[0] == data[0] && built[1] == (data[1] & MPROT_ACH_ALERT));
	REQUIRE(!memcmp(built + 2, data + 2, 2));
}

static void try_fis(const u8 *data, size_t len)
{
	struct mprot_fis_header header;
	u8 built[MPROT_FIS_HLEN];

	if (!mprot_fis_parse(data, len, &header))
		return;

	REQUIRE(header.type == MPROT_FIS_FAULT || header.type == MPROT_FIS_RECOVERY);
	REQUIRE(MPROT_FIS_HLEN + (size_t)header.count * MPROT_LSE_LEN <= len);
	mprot_fis_build(built, &header);
	REQUIRE(built[0] == (data[0] & 0xf0) && !memcmp(built + 1, data + 1, 3));
}

static void try_claim(const u8 *data, size_t len)
{
	struct mprot_claim claim, again;
	struct mprot_fis_header header;
	u8 built[MPROT_CLAIM_LEN];

	if (!mprot_claim_parse(data, len, &claim))
		return;

	/* They share a channel. */
	REQUIRE(!mprot_fis_parse(data, len, &header));
	REQUIRE(claim.lifetime);
	REQUIRE(!claim.bid || claim.bid / MPROT_BID_HELD == 1);
	mprot_claim_build(built, &claim);
	REQUIRE(mprot_claim_parse(built, sizeof(built), &again));
	REQUIRE(again.bid == claim.bid && again.lifetime == claim.lifetime);
}

static void try_ais(const u8 *data, size_t len)
{
	struct mprot_fm fm, again;
	u8 built[MPROT_FM_LEN];

	if (!mprot_fm_parse(data, len, &fm))
		return;

	REQUIRE(fm.refresh >= 1 && fm.refresh <= MPROT_FM_MAX_REFRESH);
	REQUIRE((size_t)MPROT_FM_HLEN + data[4] <= len);
	mprot_fm_build(built, &fm);
	REQUIRE(mprot_fm_parse(built, sizeof(built), &again));
	REQUIRE(again.type == fm.type && again.refresh == fm.refresh && again.if_id == fm.if_id);
	REQUIRE(again.link_down == fm.link_down && again.removed == fm.removed);
}

static void try_lm(const u8 *data, size_t len)
{
	u8 built[MPROT_LM_MAX_SENT];
	struct mprot_lm msg, again;

	if (!mprot_lm_parse(data, len, &msg))
		return;

	REQUIRE(msg.len <= len);
	mprot_lm_delay(&msg);
	REQUIRE(mprot_lm_parse(built, mprot_lm_build(built, &msg), &again));
	REQUIRE(!memcmp(built + 8, data + 8, MPROT_LM_LEN - 8) && again.interval == msg.interval);

	/* A response is never longer than its query. */
	mprot_lm_answer(&msg);
	REQUIRE(mprot_lm_build(built, &msg) <= len && msg.response);
}

/* The input as a series of responses, with any counters. */
static void try_meter(const u8 *data, size_t len)
{
	struct mprot_meter meter = { 0 };
	struct mprot_reading reading;

	mprot_meter_configure(&meter, MPROT_MAX_LOSS, MPROT_MIN_LOSS_INTERVAL);
	for (; len >= sizeof(reading); data += sizeof(reading), len -= sizeof(reading)) {
		memcpy(&reading, data, sizeof(reading));
		mprot_meter_response(&meter, &reading, reading.sent[0]);
		for (int i = 0; i < 5; i++)
			mprot_meter_query(&meter);
		REQUIRE(meter.flows[MPROT_TX].loss <= 1000000 && meter.flows[MPROT_RX].loss <= 1000000);
	}
}

static void try_trailer(const u8 *data, size_t len)
{
	struct mprot_replay_guard guard;
	struct mprot_trailer trailer;

	mprot_replay_begin(&guard, 1);
	for (; len >= MPROT_TRAILER_HLEN; data += MPROT_TRAILER_HLEN, len -= MPROT_TRAILER_HLEN)
		if (mprot_trailer_parse(data, &trailer) &&
		    mprot_replay_check(&guard, &trailer, 2, 0) == MPROT_FRESH)
			REQUIRE(mprot_replay_check(&guard, &trailer, 2, 0) == MPROT_REPLAYED);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	try_ach(data, size);
	try_fis(data, size);
	try_claim(data, size);
	try_ais(data, size);
	try_lm(data, size);
	try_meter(data, size);
	try_trailer(data, size);
	return 0;
}
