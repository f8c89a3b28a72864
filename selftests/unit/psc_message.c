// SPDX-License-Identifier: GPL-2.0-only
/* PSC's message: RFC 6378, section 4.2, and RFC 7324, section 2. */

#include "check.h"
#include "proto/psc_fsm.h"

static struct mprot_psc_msg msg;

/* From a buffer of just that size, so that ASan sees any read beyond it. */
static bool parse(const u8 *data, size_t len)
{
	u8 *copy = memcpy(malloc(len), data, len);
	bool valid = mprot_psc_parse(copy, len, &msg);

	free(copy);
	return valid;
}

#define PARSE(...)	parse((const u8[]){ __VA_ARGS__ }, sizeof((const u8[]){ __VA_ARGS__ }))

/* The bytes of SF(1,1), 1:1 and revertive, and then its TLVs */
#define SF(len, ...)	{ 0x6a, 0x80, 1, 1, (len) >> 8, (len) & 0xff, 0, 0, __VA_ARGS__ }

TEST(fields_are_where_figure_2_has_them)
{
	static const struct {
		struct mprot_psc_msg msg;
		u8 data[MPROT_PSC_LEN];
	} cases[] = {
		{ { MPROT_PSC_NR, 2, true, false, false }, { 0x42, 0x80, 0, 0 } },
		{ { MPROT_PSC_DNR, 2, false, false, true }, { 0x46, 0x00, 0, 1 } },
		{ { MPROT_PSC_WTR, 3, true, false, true }, { 0x53, 0x80, 0, 1 } },
		{ { MPROT_PSC_MS, 1, false, true, true }, { 0x55, 0x00, 1, 1 } },
		{ { MPROT_PSC_SF, 2, true, true, false }, { 0x6a, 0x80, 1, 0 } },
		{ { MPROT_PSC_FS, 3, false, true, true }, { 0x73, 0x00, 1, 1 } },
		{ { MPROT_PSC_LO, 2, true, false, false }, { 0x7a, 0x80, 0, 0 } },
	};
	u8 data[MPROT_PSC_LEN];

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		memset(data, 0xff, sizeof(data));
		mprot_psc_build(data, &cases[i].msg);
		CHECK_MEM(data, cases[i].data, sizeof(data));
		CHECK(parse(cases[i].data, sizeof(data)));
		CHECK_MEM(&msg, &cases[i].msg, sizeof(msg));
	}
}

TEST(only_version_1_and_assigned_requests_are_taken)
{
	const int assigned = 1 << 0 | 1 << 1 | 1 << 4 | 1 << 5 | 1 << 7 | 1 << 10 | 1 << 12 | 1 << 14;

	for (int first = 0; first < 256; first++)
		CHECK_EQ(PARSE(first, 0, 0, 0, 0, 0, 0, 0),
			 first / 64 == 1 && assigned >> first / 4 % 16 & 1);
}

TEST(paths_are_0_or_1_but_wtr_and_dnr_ignore_fpath)
{
	for (int path = 0; path < 256; path++) {
		CHECK_EQ(PARSE(0x6a, 0, path, 0, 0, 0, 0, 0), path < 2);
		CHECK_EQ(PARSE(0x6a, 0, 0, path, 0, 0, 0, 0), path < 2);
		CHECK(PARSE(0x52, 0, path, 1, 0, 0, 0, 0) && !msg.fpath);
		CHECK(PARSE(0x46, 0, path, 1, 0, 0, 0, 0) && !msg.fpath);
	}
}

TEST(reserved_bits_and_padding_are_ignored)
{
	CHECK(PARSE(0x6a, 0x7f, 1, 1, 0, 0, 0xff, 0xff, 0xde, 0xad, 0xbe));
	CHECK_EQ(msg.request, MPROT_PSC_SF);
	CHECK(!msg.revertive);
}

TEST(unknown_tlvs_are_skipped_if_their_lengths_add_up)
{
	static const u8 two[] = SF(12, 0x12, 0x34, 0, 4, 1, 2, 3, 4, 0xff, 0xff, 0, 0);
	static const u8 big[8 + 260] = SF(260, 0, 1, 1, 0);
	static const u8 bad[][16] = {
		SF(2, 0, 1, 0, 0),
		SF(6, 0, 1, 0, 2, 1, 2),
		SF(4, 0, 1, 0, 4, 1, 2, 3, 4),
		SF(8, 0, 1, 0xff, 0xfc, 1, 2, 3, 4),
		SF(0xfffc, 0, 1, 0, 0),
	};

	for (size_t len = 0; len <= sizeof(two); len++)
		CHECK_EQ(parse(two, len), len == sizeof(two));
	CHECK(msg.request == MPROT_PSC_SF && msg.fpath && msg.path);
	CHECK(parse(big, sizeof(big)));

	for (size_t i = 0; i < sizeof(bad) / sizeof(*bad); i++)
		CHECK_MSG(!parse(bad[i], sizeof(bad[i])), "bad message %zu is taken", i);
}

TEST(damaged_messages_are_never_read_beyond_their_end)
{
	int taken = 0, rounds = 50000;

	for (int round = 0; round < rounds; round++) {
		u8 data[32] = SF(16, 0, 1, 0, 4, 1, 2, 3, 4, 0, 2, 0, 4);
		size_t len = check_random_below(sizeof(data) + 1);

		for (int i = check_random_below(4); i; i--)
			data[check_random_below(sizeof(data))] ^= 1 << check_random_below(8);
		if (parse(data, len)) {
			CHECK(len >= 8U + data[4] * 256 + data[5]);
			taken++;
		}
	}
	CHECK(taken > rounds / 10);
}
