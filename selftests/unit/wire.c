// SPDX-License-Identifier: GPL-2.0-only
/* Label stack entries, the G-ACh header and the messages on it, against literal bytes. */

#include "check.h"
#include "proto/wire.h"

TEST(integers_are_in_network_order)
{
	static const u8 want[] = { 0xfe, 0xdc, 0xba, 0x98, 0x87, 0x65 };
	u8 got[sizeof(want)];

	mprot_put16(got, 0xfedc);
	mprot_put32(got + 2, 0xba988765);
	CHECK_MEM(got, want, sizeof(want));
	CHECK_EQ(mprot_get16(want + 1), 0xdcba);
	CHECK_EQ(mprot_get32(want + 1), 0xdcba9887);
}

/* RFC 3032, section 2.1 */
TEST(label_stack_entry)
{
	CHECK_EQ(mprot_lse_label(0xabcdef12), 0xabcde);
	CHECK_EQ(mprot_lse_ttl(0xabcdef92), 0x92);
	CHECK(mprot_lse_is_bottom(0x00000100));
	CHECK(!mprot_lse_is_bottom(0xfffffeff));
}

TEST(reserved_labels)
{
	for (u32 label = 0; label < 16; label++) {
		CHECK(!mprot_label_is_ordinary(label));
		CHECK_EQ(mprot_label_is_explicit_null(label), label == 0 || label == 2);
	}
	CHECK(mprot_label_is_ordinary(16));
	CHECK(mprot_label_is_ordinary(1048575));
	CHECK(!mprot_label_is_ordinary(1048576));
}

TEST(ach_is_built)
{
	u8 got[4];

	mprot_ach_build(got, &(struct mprot_ach){ .channel = 0x7ff8 });
	CHECK_MEM(got, "\x10\x00\x7f\xf8", 4);
	mprot_ach_build(got, &(struct mprot_ach){ .channel = MPROT_CHANNEL_BFD, .alert = true });
	CHECK_MEM(got, "\x10\x80\x00\x07", 4);
}

/* RFC 5586, section 2.1: the nibble 0001, version 0, and a reserved byte to be ignored. */
TEST(ach_is_parsed)
{
	for (u32 start = 0; start <= 0xffff; start++) {
		const u8 data[] = { start >> 8, start, 0x12, 0x34 };
		struct mprot_ach ach;

		CHECK_EQ(mprot_ach_parse(data, sizeof(data), &ach), data[0] == 0x10);
		if (data[0] != 0x10)
			continue;
		CHECK_EQ(ach.channel, 0x1234);
		CHECK_EQ(ach.alert, data[1] >= 0x80);
	}
}

TEST(fis_is_built)
{
	u8 got[4];

	mprot_fis_build(got, &(struct mprot_fis_header){ MPROT_FIS_FAULT, 0x0102 });
	CHECK_MEM(got, "\x10\x01\x01\x02", 4);
	mprot_fis_build(got, &(struct mprot_fis_header){ MPROT_FIS_RECOVERY, 0 });
	CHECK_MEM(got, "\x10\x02\x00\x00", 4);
}

TEST(fis_needs_its_version_and_a_known_type)
{
	for (u32 start = 0; start <= 0xffff; start++) {
		const u8 data[] = { start >> 8, start, 0, 0 };
		bool good = data[0] >> 4 == 1 && (data[1] == 1 || data[1] == 2);
		struct mprot_fis_header header;

		CHECK_EQ(mprot_fis_parse(data, sizeof(data), &header), good);
		if (good)
			CHECK_EQ(header.type, data[1]);
	}
}

/* Only the header is there, so the sanitizer sees any read beyond it. */
TEST(fis_entries_must_fit)
{
	for (u32 count = 0; count <= 0xffff; count++) {
		const u8 data[] = { 0x10, 1, count >> 8, count };
		struct mprot_fis_header header;
		size_t len = 4 + 4 * count;

		CHECK(!mprot_fis_parse(data, len - 1, &header));
		CHECK(mprot_fis_parse(data, len + check_random_below(64), &header));
		CHECK(mprot_fis_parse(data, len, &header));
		CHECK_EQ(header.count, count);
	}
}

TEST(short_messages_are_not_read)
{
	static const u8 data[] = { 0x10, 1, 0 };
	struct mprot_fis_header header;
	struct mprot_ach ach;

	for (size_t len = 0; len <= sizeof(data); len++) {
		CHECK(!mprot_ach_parse(data + sizeof(data) - len, len, &ach));
		CHECK(!mprot_fis_parse(data + sizeof(data) - len, len, &header));
	}
}

/* Parse a copy that ends where the message does, so that the sanitizer sees any read beyond. */
static bool parse_fm(const void *data, size_t len, struct mprot_fm *fm)
{
	u8 *copy = malloc(len + 1);
	bool good;

	memcpy(copy + 1, data, len);
	good = mprot_fm_parse(copy + 1, len, fm);
	free(copy);
	return good;
}

/* RFC 6427, sections 4 and 4.1 */
TEST(fm_is_built)
{
	struct mprot_fm fm = {
		.type = MPROT_FM_AIS, .refresh = 20, .link_down = true, .if_id = 0xc0000201fffefdfc,
	};
	u8 got[MPROT_FM_LEN];

	CHECK_EQ(sizeof(got), 21);
	mprot_fm_build(got, &fm);
	CHECK_MEM(got, "\x10\x01\x02\x14\x10\x01\x08\xc0\x00\x02\x01\xff\xfe\xfd\xfc", 15);
	CHECK_MEM(got + 15, "\x02\x04\0\0\0\0", 6);
	fm.removed = true;
	mprot_fm_build(got, &fm);
	CHECK_EQ(got[2], 0x03);
	fm.link_down = false;
	mprot_fm_build(got, &fm);
	CHECK_EQ(got[2], 0x01);
}

TEST(fm_needs_its_version_and_a_refresh_time)
{
	for (u32 both = 0; both <= 0xffff; both++) {
		const u8 data[] = { both >> 8, check_random(), check_random(), both, 0 };
		bool good = data[0] >> 4 == 1 && data[3] >= 1 && data[3] <= 20;
		struct mprot_fm fm = { .if_id = 1 };

		CHECK_EQ(mprot_fm_parse(data, sizeof(data), &fm), good);
		if (!good)
			continue;
		CHECK_EQ(fm.type, data[1]);
		CHECK_EQ(fm.link_down, data[2] >> 1 & 1);
		CHECK_EQ(fm.removed, data[2] & 1);
		CHECK_EQ(fm.refresh, data[3]);
		CHECK_EQ(fm.if_id, 0);
	}
}

TEST(fm_tlvs_fill_their_length_exactly)
{
	u8 data[] = {
		0x10, 1, 2, 1, 0,
		2, 4, 0, 0, 0xfb, 0xf0,			/* Global_ID */
		1, 8, 192, 0, 2, 1, 0x80, 0, 0, 7,	/* IF_ID */
		200, 0,					/* unknown */
		1, 4, 192, 0, 2, 9,			/* an IF_ID of the wrong length */
	};

	for (u32 total = 0; total <= 255; total++) {
		bool whole = total == 0 || total == 6 || total == 16 || total == 18;

		data[4] = total;
		for (size_t len = 0; len <= sizeof(data); len++) {
			bool good = whole && len >= 5 + total;
			struct mprot_fm fm;

			CHECK_MSG(parse_fm(data, len, &fm) == good,
				  "%u bytes of TLVs in a message of %zu are misjudged", total, len);
			if (good)
				CHECK_EQ(fm.if_id, total >= 16 ? 0xc000020180000007 : 0);
		}
	}
}

TEST(fm_finds_its_interface_among_any_tlvs)
{
	for (int round = 0; round < 10000; round++) {
		u64 if_id = (u64)check_random() << 32 | check_random();
		u8 data[MPROT_FM_MAX_LEN] = { 0x10, 1, 2, 1 };
		u32 count = 1 + check_random_below(7);
		u32 place = check_random_below(count);
		size_t len = MPROT_FM_HLEN;
		struct mprot_fm fm;

		for (u32 i = 0; i < count; i++) {
			data[len++] = i == place ? 1 : 2 + check_random_below(254);
			data[len++] = i == place ? 8 : check_random_below(35);
			for (int n = data[len - 1]; n--;)
				data[len++] = i == place ? if_id >> 8 * n : check_random_below(10);
		}
		data[4] = len - MPROT_FM_HLEN;
		CHECK(parse_fm(data, len, &fm));
		CHECK_EQ(fm.if_id, if_id);

		/* Whatever is made of a damaged one, nothing is read beyond it. */
		data[check_random_below(len)] = check_random();
		parse_fm(data, len, &fm);
	}
}

#define PRIORITY(n)	((u64)(n) << MPROT_BID_RANK_SHIFT)

static const u8 claim_sample[] = {
	0x10, 3, 0, 0, 0x03, 200, 0, 0, 0x89, 0xab, 0xcd, 0xef, 0, 0, 0x0d, 0xac,
};

TEST(claim_is_built)
{
	struct mprot_claim claim = {
		.bid = MPROT_BID_HELD | MPROT_BID_NEEDED | PRIORITY(200) | 0x89abcdef,
		.lifetime = 3500,
	};
	u8 got[MPROT_CLAIM_LEN];

	CHECK_EQ(sizeof(got), sizeof(claim_sample));
	memset(got, 0xff, sizeof(got));
	mprot_claim_build(got, &claim);
	CHECK_MEM(got, claim_sample, sizeof(got));
	claim.bid = 0;
	mprot_claim_build(got, &claim);
	CHECK_MEM(got, "\x10\x03\0\0\0\0\0\0\0\0\0\0\0\0\x0d\xac", sizeof(got));
}

TEST(claim_survives_the_wire)
{
	for (int round = 0; round < 10000; round++) {
		struct mprot_claim got, want = {
			.bid = MPROT_BID_HELD | (round & 1 ? MPROT_BID_NEEDED : 0) |
			       PRIORITY(check_random_below(256)) | check_random(),
			.lifetime = check_random() | 1,
		};
		u8 data[MPROT_CLAIM_LEN];

		mprot_claim_build(data, &want);
		data[0] |= check_random_below(16);
		data[4] |= check_random() << 2;
		mprot_put16(data + 6, check_random());
		CHECK(mprot_claim_parse(data, sizeof(data), &got));
		CHECK_EQ(got.bid, want.bid);
		CHECK_EQ(got.lifetime, want.lifetime);

		/* A path that is not held has no bid, whatever the other fields say. */
		data[4] &= ~0x02;
		CHECK(mprot_claim_parse(data, sizeof(data), &got));
		CHECK_EQ(got.bid, 0);
	}
}

TEST(claim_is_checked)
{
	struct mprot_fis_header header;
	struct mprot_claim claim;
	u8 data[MPROT_CLAIM_LEN];

	memcpy(data, claim_sample, sizeof(data));
	CHECK(!mprot_fis_parse(data, sizeof(data), &header));
	for (size_t len = 0; len < sizeof(data); len++)
		CHECK(!mprot_claim_parse(data, len, &claim));

	for (u32 start = 0; start <= 0xffff; start++) {
		mprot_put32(data, start << 16);
		CHECK_EQ(mprot_claim_parse(data, sizeof(data), &claim), (start & 0xf0ff) == 0x1003);
		mprot_put32(data, 0x10030000 | start);
		CHECK_EQ(mprot_claim_parse(data, sizeof(data), &claim), !start);
	}

	memcpy(data, claim_sample, sizeof(data));
	mprot_put32(data + 12, 0);
	CHECK(!mprot_claim_parse(data, sizeof(data), &claim));
}
