// SPDX-License-Identifier: GPL-2.0-only
/* LSP ping's formats. The bytes are written from the figures of RFC 8029 and RFC 8287. */
#include "echo.h"
#include "echo/datagram.h"

#define HEADER	"0001 0001 01020000 00000007 00000009 0000000100000002 0000000000000000"
#define LDP	"0001 000c 0001 0005 c0000201 20000000"

static void check_bytes(struct echo_bytes got, const char *text)
{
	struct echo_bytes want = hex(text);

	CHECK_EQ(got.size, want.size);
	CHECK_MEM(got.data, want.data, want.size);
}

TEST(fecs_have_the_rfcs_bytes_and_read_back)
{
	static const struct {
		const char *text;
		uint16_t type;
		const char *value;
	} rows[] = {
		{ "ldp 192.0.2.0/24", 1, "c0000200 18" },
		{ "ldp 2001:db8::1/128", 2, "20010db8000000000000000000000001 80" },
		{ "rsvp 192.0.2.1 tunnel 258 extended 192.0.2.2 sender 192.0.2.3 id 5", 3,
		  "c0000201 00000102 c0000202 c0000203 00000005" },
		{ "generic 192.0.2.1/32", 14, "c0000201 20" },
		{ "generic 2001:db8::/33", 15, "20010db8000000000000000000000000 21" },
		{ "nil", 16, "00000000" },
		{ "nil 2", 16, "00002000" },
		{ "sr 192.0.2.1/32", 34, "c0000201 20 00 0000" },
		{ "sr ospf 192.0.2.1/32", 34, "c0000201 20 01 0000" },
		{ "sr isis 2001:db8::1/128", 35, "20010db8000000000000000000000001 80 02 0000" },
		{ "adjacency 192.0.2.1 192.0.2.2", 36, "04000000 c0000201 c0000202 00000000 00000000" },
		{ "adjacency 192.0.2.1 192.0.2.2 ospf 0.0.0.1 0.0.0.2", 36,
		  "04010000 c0000201 c0000202 00000001 00000002" },
		{ "adjacency fe80::1 fe80::2 isis 0000.0000.00a1 0000.0000.00b2", 36,
		  "06020000 fe800000000000000000000000000001 fe800000000000000000000000000002 0000000000a1 0000000000b2" },
		{ "type 36 0101000000000000000000000000000100000002", 36,
		  "01010000 00000000 00000000 00000001 00000002" },
		{ "type 19 0001aabbcc", 19, "0001aabbcc" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct echo_fec fec = fec_of(rows[i].text);

		CHECK_EQ(fec.type, rows[i].type);
		check_bytes((struct echo_bytes){ fec.value, fec.size }, rows[i].value);
		CHECK_STR(ECHO_FEC_TEXT(&fec), rows[i].text);
	}
}

TEST(bad_fecs_are_refused_by_name)
{
	static const char *const rows[][2] = {
		{ "bgp 192.0.2.1", "expected a FEC" },
		{ "ldp 192.0.2.1/33", "expected a prefix" },
		{ "192.0.2.1/24", "the prefix is 192.0.2.0/24" },
		{ "adjacency 192.0.2.1 fe80::1", "expected an IPv4 address" },
		{ "adjacency 192.0.2.1 192.0.2.2 isis 0000.0000.1 0000.0000.0002", "a system ID" },
		{ "rsvp 192.0.2.1 tunnel 65536", "out of range" },
		{ "type 19 abc", "pairs of hexadecimal digits" },
		{ "type 1 c0000201", "not the value of a FEC of type 1" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct mp_parser p = parser_of(rows[i][0]);

		CHECK(!echo_fec_take(&p, &(struct echo_fec){ 0 }));
		CHECK_MSG(strstr(error.text, rows[i][1]), "%s: %s", rows[i][0], error.text);
	}
}

TEST(a_fec_may_leave_things_open)
{
	static const struct {
		const char *asked, *own;
		bool means;
	} rows[] = {
		{ "192.0.2.1", "ldp 192.0.2.1", true },
		{ "192.0.2.1", "sr isis 192.0.2.1", true },
		{ "192.0.2.0/31", "ldp 192.0.2.0/32", false },
		{ "192.0.2.1", "type 19 c000020120", false },
		{ "ldp 192.0.2.1", "192.0.2.1", false },
		{ "ldp 192.0.2.1", "sr 192.0.2.1", false },
		{ "sr 192.0.2.1", "sr ospf 192.0.2.1", true },
		{ "sr isis 192.0.2.1", "sr ospf 192.0.2.1", false },
		{ "type 34 c000020120090000", "sr ospf 192.0.2.1", true },
		{ "adjacency ::1 ::2", "adjacency ::1 ::2 ospf 0.0.0.1 0.0.0.2", true },
		{ "adjacency ::1 ::3", "adjacency ::1 ::2 ospf 0.0.0.1 0.0.0.2", false },
		{ "adjacency ::1 ::2 ospf 0.0.0.1 0.0.0.3", "adjacency ::1 ::2 ospf 0.0.0.1 0.0.0.2", false },
		{ "type 36 0101000000000000000000000000000100000002",
		  "adjacency ::1 ::2 ospf 0.0.0.1 0.0.0.2", true },
		{ "type 19 aabb", "type 19 aabb", true },
		{ "type 19 aabb", "type 19 aabb00", false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct echo_fec asked = fec_of(rows[i].asked), own = fec_of(rows[i].own);

		CHECK_MSG(echo_fec_means(&asked, &own) == rows[i].means, "%s and %s", rows[i].asked,
			  rows[i].own);
	}
}

TEST(every_tlv_is_read_and_written)
{
	static const char *const parts[] = {
		HEADER, LDP,
		"0014 0044 05dc 01 02 c6336401 c6336402 0f 00 0034",
		"0002 0008 02328000 000c8b03",
		"0003 0004 02000000",
		"0003 0010 01010800 c0000209 0010 0004 00000000",
		"0001 0008 02 0004 00 7f000005",
		"0002 0020 05dc 04 00 ff020000000000000000000000000002 00000007 00 00 0000 00064103",
		"0007 0010 02000000 c0000202 00000005 00064101",
		"0009 0008 0063 0001 ab000000",
		"000a 0004 c0000000",
		"0003 0002 02aa0000",
	};
	char text[1024], *end = text;
	const struct echo_downstream *d;
	struct echo_message m;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		end = stpcpy(end, parts[i]);
	CHECK_EQ(echo_parse(hex(text), &m, &arena), ECHO_WELL_FORMED);
	CHECK(m.flags == ECHO_FLAG_VALIDATE && m.type == ECHO_REQUEST && m.reply_mode == ECHO_MODE_UDP);
	CHECK(m.handle == 7 && m.sequence == 9 && m.sent == 0x100000002 && !m.unknown.count);
	CHECK_STR(ECHO_FEC_TEXT(m.fecs.items), "ldp 192.0.2.1/32");

	d = m.downstreams.items;
	CHECK(m.downstreams.count == 2 && !d->old && d->mtu == 1500 && d->code == ECHO_CODE_FEC_CHANGE);
	CHECK_STR(ADDRESS_TEXT(&d->link.interface), "198.51.100.2");
	CHECK(d->labels.count == 2 && d->labels.items[0].label == 9000);
	CHECK(d->labels.items[1].tc == 5 && d->labels.items[1].protocol == ECHO_PROTOCOL_LDP);
	CHECK(d->changes.count == 2 && d->changes.items[0].operation == ECHO_POP);
	CHECK(d->changes.items[1].fec.type == ECHO_FEC_NIL && d->multipath.size == 4);
	CHECK(d[1].old && d[1].link.index == 7 && d[1].labels.items->label == 100);
	CHECK(m.arrival.index == 5 && *m.arrival_stack.items == ECHO_LSE(100, 0, 1, 1));
	CHECK(m.errored.items->type == 99 && m.tos == 0xc0 && m.pad.size == 2);
	check_bytes(built(&m), text);
}

static enum echo_parsed parse_tlvs(const char *tlvs, struct echo_message *m)
{
	char text[1024];

	snprintf(text, sizeof(text), HEADER "%s", tlvs);
	return echo_parse(hex(text), m, &arena);
}

TEST(malformed_messages)
{
	static const char *const rows[] = {
		"00", "0001 000c 0001 0005 c0000201", "0001 0000", LDP LDP,
		"0001 000c 0001 0005 c0000201 21000000", "0001 0008 0001 0004 c0000201",
		"0001 0008 0001 0009 c0000201", "0003 0000", "0005 0001 00", "000a 0001 00",
		"0014 0002 05dc", "0014 0010 05dc0100 c6336401 c6336402 0000 0004",
		"0014 0018 05dc0100 c6336401 c6336402 0000 0008 0002 0003 00064100",
		"0014 0018 05dc0100 c6336401 c6336402 0000 0008 0003 0004 01000000",
		"0014 0018 05dc0100 c6336401 c6336402 0000 0008 0003 0004 03000000",
		"0014 0018 05dc0100 c6336401 c6336402 0000 0008 0001 0004 02000400",
		"0007 0008 01000000 c0000202",
	};
	struct echo_bytes whole = hex(HEADER);
	struct echo_message m;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		CHECK_MSG(parse_tlvs(rows[i], &m) == ECHO_BAD_TLVS && m.handle == 7, "%s", rows[i]);
	while (--whole.size)
		CHECK_EQ(echo_parse(whole, &m, &arena), ECHO_NO_HEADER);
}

TEST(only_mandatory_tlvs_must_be_understood)
{
	struct echo_message m;

	CHECK(!parse_tlvs(LDP "8000 0001 aa000000 0005 0004 00007ed9", &m) && !m.unknown.count);
	CHECK(!parse_tlvs(LDP "7fff 0001 aa", &m) && m.unknown.count == 1);
	CHECK(!parse_tlvs(LDP "0014 0014 05dc0100 c6336401 c6336402 0000 0004 0009 0000", &m));
	CHECK_EQ(m.unknown.items->type, ECHO_TLV_DOWNSTREAM);
}

TEST(bits_that_do_not_count_are_cleared)
{
	struct echo_message m;

	CHECK(!parse_tlvs("0001 000c 0022 0008 c00002ff 1901ffff", &m));
	check_bytes((struct echo_bytes){ m.fecs.items->value, m.fecs.items->size }, "c0000280 19010000");
}

TEST(nothing_is_written_past_the_room)
{
	struct echo_message m;
	size_t size;

	parse_tlvs(LDP "0014 0018 05dc0100 c6336401 c6336402 0000 0008 0002 0004 00064100", &m);
	size = built(&m).size;
	for (size_t room = 0; room <= size; room++) {
		struct echo_writer w = { .data = malloc(room + !room), .room = room };

		echo_build(&w, &m);
		free(w.data);
		CHECK_EQ(w.overrun, room < size);
	}
}

TEST(timestamps_count_from_1900)
{
	CHECK(echo_timestamp((struct timespec){ 1, 500000000 }) == 0x83aa7e8180000000);
}

TEST(any_damaged_bit_fails_the_checksum)
{
	static const char *const ends[][2] = {
		{ "192.0.2.1", "127.0.1.2" }, { "2001:db8::1", "::ffff:127.0.1.2" }
	};

	for (int round = 0; round < 200; round++) {
		struct neighbour to = address_of(ends[round % 2][1]);
		struct echo_envelope e = { .source = address_of(ends[round % 2][0]), .port = 999, .flow = 258 };
		uint8_t payload[64], packet[256];
		struct echo_writer w = { .data = packet, .room = sizeof(packet) };
		struct echo_bytes message = { payload, check_random_below(sizeof(payload)) }, udp, got;
		uint16_t port;

		for (size_t i = 0; i < message.size; i++)
			payload[i] = check_random();
		echo_wrap(&w, &e, message);
		CHECK_EQ(w.size, echo_overhead(to.family) + message.size);
		udp = (struct echo_bytes){ packet + w.size - message.size - 8, message.size + 8 };
		CHECK(echo_unwrap(&e.source, &to, udp, &got, &port) && port == 999);
		CHECK_EQ(got.size, message.size);
		packet[w.size - 1 - check_random_below(udp.size)] ^= 1 << check_random_below(8);
		CHECK(!echo_unwrap(&e.source, &to, udp, &got, &port));
	}
}
