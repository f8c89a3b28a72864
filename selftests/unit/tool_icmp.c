// SPDX-License-Identifier: GPL-2.0-only
/* Reading a packet that was handed up, and the ICMP error about it. Offsets are the RFCs'. */
#include <arpa/inet.h>

#include "../../tools/oam/icmp.h"
#include "check.h"

#define HOSTS6	"20010db8000000000000000000000001 20010db8000000000000000000000002"
#define GROUP6	"20010db8000000000000000000000001 ff3e0000000000000000000000000001"
#define UDP	"00090009 00080000"

static const uint8_t own[16] = { 198, 51, 100, 6 };
static uint8_t stack[MPROT_MAX_PUNT_LABELS * 4], data[1280];
static struct mp_punt punt;
static struct oam_packet p;
static struct oam_icmp error;

static size_t unhex(uint8_t *to, const char *hex)
{
	size_t len = 0;

	for (int used; sscanf(hex, " %2hhx%n", &to[len], &used) == 1; hex += used)
		len++;
	return len;
}

/* As RFC 1071 has it, and not as the daemon does. */
static unsigned int sum(unsigned int total, const uint8_t *bytes, size_t len)
{
	for (size_t i = 0; i < len; i += 2) {
		total += bytes[i] * 256 + (i + 1 < len ? bytes[i + 1] : 0);
		total = total > 0xffff ? total - 0xffff : total;
	}
	return total;
}

static unsigned int get16(const uint8_t *at)
{
	return at[0] * 256 + at[1];
}

static void put16(uint8_t *at, unsigned int value)
{
	at[0] = value / 256;
	at[1] = value % 256;
}

/* An IPv4 checksum of 0 is filled in. */
static bool reread(void)
{
	if (data[0] >> 4 == 4 && !get16(data + 10))
		put16(data + 10, 0xffff - sum(0, data, data[0] % 16 * 4));
	return oam_packet_read(&p, &punt);
}

static bool arrives(const char *hex)
{
	memset(data, 0, sizeof(data));
	punt = (struct mp_punt){
		.stack = stack, .stack_len = unhex(stack, "00064101"), .data = data, .len = unhex(data, hex),
	};
	return reread();
}

/* -1 if an error is due. */
static int objection(const char *hex)
{
	enum oam_count why;

	CHECK(arrives(hex));
	return oam_icmp_is_due(&p, &why) ? -1 : (int)why;
}

TEST(padding_is_cut_and_truncation_told)
{
	CHECK(arrives("4600 0020 00000000 01110000 c0000201 7f000001 94040000" UDP "ffff"));
	CHECK(p.ip_len == 32 && !p.truncated && p.l4 == data + 24 && p.l4_len == 8);
	CHECK(arrives("60000000 0578 1101" HOSTS6 UDP));
	CHECK(p.ip_len == 48 && p.truncated && p.protocol == IPPROTO_UDP && p.dst[15] == 2);
}

TEST(bad_headers_are_refused)
{
	CHECK(!arrives(""));
	CHECK(!arrives("5500 001c 00000000 01110000 c0000201 c0000202" UDP));
	CHECK(!arrives("4400 001c 00000000 01110000 c0000201 c0000202" UDP));
	CHECK(!arrives("4f00 001c 00000000 01110000 c0000201 c0000202" UDP));
	CHECK(!arrives("4500 0013 00000000 01110000 c0000201 c0000202" UDP));
	CHECK(!arrives("4500 001c 00000000 01110001 c0000201 c0000202" UDP));
	CHECK(!arrives("60000000 0008 0001" HOSTS6 "1101000000000000" UDP));
}

TEST(only_a_host_elsewhere_is_a_sender)
{
	for (int first = 0; first < 256; first++) {
		CHECK(arrives("4500 001c 00000000 01110000 c0000201 c0000202" UDP));
		data[12] = first;
		CHECK_EQ(oam_packet_has_sender(&p), first && first != 127 && first < 224);
	}

	CHECK(arrives("60000000 0008 1101" HOSTS6 UDP) && oam_packet_has_sender(&p));
	for (const char *const *text = (const char *[]){ "::", "::1", "ff02::1", "::ffff:192.0.2.1", NULL };
	     *text; text++) {
		CHECK(inet_pton(AF_INET6, *text, data + 8));
		CHECK(!oam_packet_has_sender(&p));
	}
}

TEST(no_error_about_an_error)
{
	char hex[200];

	for (int type = 0; type < 256; type++) {
		bool query = !type || type == 8 || (type >= 13 && type <= 18) || type == 42 || type == 43;

		sprintf(hex, "4500 001c 00000000 01010000 c0000201 c0000202 %02x000000 00000000", type);
		CHECK_EQ(objection(hex), query ? -1 : OAM_ICMP_ABOUT_ERROR);
		/* Behind options, authentication and a first fragment. */
		sprintf(hex, "60000000 0020 3c01" HOSTS6 "%s %s %02x000000",
			"3300010400000000 2c0100000000000000000000", "3a00000100000007", type);
		CHECK_EQ(objection(hex), type >= 128 && type != 137 ? -1 : OAM_ICMP_ABOUT_ERROR);
	}
	CHECK_EQ(objection("4500 0014 00000000 01010000 c0000201 c0000202"), OAM_ICMP_ABOUT_ERROR);
}

TEST(no_error_about_a_later_fragment_or_a_multicast)
{
	CHECK_EQ(objection("4500 001c 00002000 01110000 c0000201 c0000202" UDP), -1);
	CHECK_EQ(objection("4500 001c 00002001 01110000 c0000201 c0000202" UDP), OAM_ICMP_LATER_FRAGMENT);
	CHECK_EQ(objection("60000000 0010 2c01" HOSTS6 "1100000800000007" UDP), OAM_ICMP_LATER_FRAGMENT);
	CHECK_EQ(objection("4500 001c 00000000 01110000 c0000201 efffffff" UDP), OAM_ICMP_MULTICAST);
	CHECK_EQ(objection("4500 001c 00000000 01110000 c0000201 ffffffff" UDP), OAM_ICMP_MULTICAST);
}

static bool is_due_if_too_big(const char *hex)
{
	enum oam_count why;

	CHECK(arrives(hex));
	p.reason = MPROT_PUNT_TOO_BIG;
	return oam_icmp_is_due(&p, &why);
}

TEST(ipv6_is_told_too_big_for_a_later_fragment_or_a_multicast)
{
	const char *multicast = "60000000 0008 1101" GROUP6 UDP;

	CHECK_EQ(objection(multicast), OAM_ICMP_MULTICAST);
	CHECK(is_due_if_too_big(multicast));
	CHECK(is_due_if_too_big("60000000 0010 2c01" HOSTS6 "1100000800000007" UDP));
	CHECK(is_due_if_too_big("60000000 0010 2c01" HOSTS6 "3a00000800000007" UDP));
	CHECK(!is_due_if_too_big("60000000 0008 3a01" HOSTS6 "0100000000000000"));
	CHECK(!is_due_if_too_big("4500 001c 00004001 01110000 c0000201 c0000202" UDP));
	CHECK(!is_due_if_too_big("4500 001c 00004000 01110000 c0000201 efffffff" UDP));
}

TEST(labels_get_a_new_ttl_but_for_entropy)
{
	uint8_t want[16];

	CHECK(arrives("4500 001c 00000000 01110000 c0000201 c0000202" UDP));
	punt.stack_len = unhex(stack, "00064a01 00007001 12345000 001f4103");
	CHECK(reread());
	oam_icmp_build(&error, &p, own);
	CHECK_EQ(error.stack_len, unhex(want, "00064aff 000070ff 12345000 001f41ff"));
	CHECK(!memcmp(error.bytes, want, sizeof(want)));
}

static void arrives_at_random(bool ipv4)
{
	size_t len = 48 + check_random() % 1500;

	CHECK(arrives(ipv4 ? "4500 001c 00004000 01060000 c0000201 c0000202" UDP :
			     "60000000 0008 0601" HOSTS6 UDP));
	put16(data + (ipv4 ? 2 : 4), ipv4 ? len : len - 40);
	if (ipv4)
		put16(data + 10, 0);
	punt.len = len < sizeof(data) ? len : sizeof(data);
	for (size_t i = 40; i < punt.len; i++)
		data[i] = check_random();
	punt.stack_len = 4 * (1 + check_random() % MPROT_MAX_PUNT_LABELS);
	for (size_t i = 0; i < punt.stack_len; i++)
		stack[i] = check_random();
	punt.reason = check_random() % 2 ? MPROT_PUNT_TOO_BIG : MPROT_PUNT_TTL;
	punt.mtu = punt.reason == MPROT_PUNT_TOO_BIG ? check_random() % len : 0;
	CHECK(reread());
}

/* What follows an ICMP header of 8 bytes. @data is zero beyond the packet. */
static void check_extended(const uint8_t *icmp, size_t len)
{
	const uint8_t *extension = icmp + 8 + 128;

	CHECK_EQ(len, 8 + 128 + 8 + punt.stack_len);
	CHECK(!memcmp(icmp + 8, data, 128));
	CHECK_EQ(get16(extension), 0x2000);
	CHECK_EQ(sum(0, extension, 8 + punt.stack_len), 0xffff);
	CHECK_EQ(get16(extension + 4), 4 + punt.stack_len);
	CHECK_EQ(get16(extension + 6), 0x0101);
	CHECK(!memcmp(extension + 8, stack, punt.stack_len));
}

TEST(random_ipv4_errors)
{
	for (int i = 0; i < 2000; i++) {
		const uint8_t *ip, *icmp;

		arrives_at_random(true);
		oam_icmp_build(&error, &p, own);
		ip = error.bytes + error.stack_len;
		icmp = ip + 20;
		CHECK(ip[0] == 0x45 && get16(ip + 2) == error.ip_len && ip[8] == 255 && ip[9] == 1);
		CHECK(!memcmp(ip + 12, own, 4) && !memcmp(ip + 16, data + 12, 4));
		CHECK_EQ(sum(0, ip, 20), 0xffff);
		CHECK_EQ(sum(0, icmp, error.ip_len - 20), 0xffff);
		CHECK_EQ(get16(icmp), punt.reason == MPROT_PUNT_TTL ? 0x0b00 : 0x0304);
		CHECK_EQ(get16(icmp + 4), 32);
		CHECK_EQ(get16(icmp + 6), punt.mtu);
		check_extended(icmp, error.ip_len - 20);
	}
}

TEST(random_ipv6_errors)
{
	for (int i = 0; i < 2000; i++) {
		const uint8_t *ip, *icmp;
		size_t len, room;

		arrives_at_random(false);
		oam_icmp_build(&error, &p, own);
		ip = error.bytes + error.stack_len;
		icmp = ip + 40;
		len = error.ip_len - 40;
		CHECK(ip[0] == 0x60 && get16(ip + 4) == len && ip[6] == 58 && ip[7] == 255);
		CHECK(!memcmp(ip + 8, own, 16) && !memcmp(ip + 24, data + 8, 16));
		CHECK_EQ(sum(sum(len + 58, ip + 8, 32), icmp, len), 0xffff);
		if (punt.reason == MPROT_PUNT_TTL) {
			CHECK(get16(icmp) == 0x0300 && get16(icmp + 4) == 16 << 8);
			check_extended(icmp, len);
			continue;
		}

		/* As much as fits the link that it is about, unless that is next to nothing. */
		room = punt.mtu > 1280 ? 1280 : punt.mtu < 176 ? 176 : punt.mtu;
		CHECK_EQ(error.ip_len, 48 + punt.len < room ? 48 + punt.len : room);
		CHECK(get16(icmp) == 0x0200 && !get16(icmp + 4) && get16(icmp + 6) == punt.mtu);
		CHECK(!memcmp(icmp + 8, data, len - 8));
	}
}
