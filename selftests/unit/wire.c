// SPDX-License-Identifier: GPL-2.0-only
/* Label stack entries, the G-ACh header and FIS messages, against literal bytes. */

#include "check.h"
#include "wire.h"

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
