// SPDX-License-Identifier: GPL-2.0-only
/* The responder's procedure, at router 2. */
#include "echo_router.h"

#define ADJACENCY	"adjacency 198.51.100.1 198.51.100.2 ospf 0.0.0.1 0.0.0.2"

static struct model router;
static struct echo_message request, reply;

/* @fecs are joined by commas. @announced is the mapping's stack, or NULL for no mapping. */
static void prepare(const char *fecs, const char *announced)
{
	char *rest = mp_copy_text(&arena, fecs);
	struct mp_labels labels = labels_of(announced ?: "");
	struct echo_downstream *d;

	request = (struct echo_message){
		.version = ECHO_VERSION, .flags = ECHO_FLAG_VALIDATE, .type = ECHO_REQUEST,
		.reply_mode = ECHO_MODE_UDP, .handle = 7, .sequence = 8, .sent = 9,
	};
	while (rest)
		*mp_append(&arena, &request.fecs) = fec_of(strsep(&rest, ","));
	if (!announced)
		return;
	d = mp_append(&arena, &request.downstreams);
	d->link.router = address_of("198.51.100.2");
	d->link.interface = d->link.router;
	mp_for_each(label, &labels)
		mp_append(&arena, &d->labels)->label = *label;
}

static enum echo_answered deliver_bytes(struct echo_bytes bytes, const char *stack, uint8_t ttl)
{
	struct echo_arrival arrival = { ETH0, AF_INET, labels_of(stack), 10 };
	enum echo_answered answered;
	struct echo_message read;
	enum echo_parsed parsed = echo_parse(bytes, &read, &arena);

	mp_for_each(entry, &arrival.stack)
		*entry = ECHO_LSE(*entry, 0, 0, ttl);
	answered = echo_answer(&router.view, &arrival, &read, parsed, &reply, &arena);
	if (answered == ECHO_ANSWERED)
		reply = over_the_wire(&reply);
	return answered;
}

/* Returns "CODE/SUBCODE", and for each mapping its router, labels, changes and any code. */
static const char *deliver(const char *stack)
{
	static char text[512];
	char *end = text;

	CHECK_EQ(deliver_bytes(built(&request), stack, 1), ECHO_ANSWERED);
	end += sprintf(end, "%u/%u", reply.code, reply.subcode);
	mp_for_each(d, &reply.downstreams) {
		end += sprintf(end, " to %s", strrchr(ADDRESS_TEXT(&d->link.router), '.') + 1);
		mp_for_each(entry, &d->labels)
			end += sprintf(end, "%c%u", entry == d->labels.items ? ' ' : '/', entry->label);
		mp_for_each(change, &d->changes)
			end = stpcpy(end, change->operation == ECHO_PUSH ? " push" : " pop");
		if (d->code)
			end += sprintf(end, " (%u)", d->code);
	}
	return text;
}

static const char *ask(const char *stack, const char *fecs, const char *announced)
{
	prepare(fecs, announced);
	return deliver(stack);
}

static void setup(void)
{
	model_start(&router, 2);
	model_add(&router, 100, "200", 3);
	map(&router.mappings, "ldp 192.0.2.9 label 100");
	model_add(&router, 101, "", 3);
	map(&router.mappings, "ldp 192.0.2.3 label 101");
	model_add(&router, 102, "202", 3);
	model_add(&router, 110, "", HERE);
	map(&router.mappings, "ldp 192.0.2.2 egress");
}

TEST(egress)
{
	setup();
	CHECK_STR(ask("", "ldp 192.0.2.2", NULL), "3/1");
	CHECK(reply.type == ECHO_REPLY && reply.handle == 7 && reply.sequence == 8);
	CHECK(reply.sent == 9 && reply.received == 10 && !reply.arrival.router.family);
	CHECK_STR(ask("", "ldp 192.0.2.2", "3"), "3/1");
	CHECK_STR(ask("0", "ldp 192.0.2.2", NULL), "3/1");
	CHECK_STR(ask("1/110/2", "192.0.2.2", NULL), "3/1");
	CHECK_STR(ask("110", "198.51.100.0/24", NULL), "3/1");
	CHECK_STR(ask("110", "nil", NULL), "3/1");
	CHECK_STR(ask("0", "ldp 192.0.2.2,nil", NULL), "3/2");
}

TEST(wrong_egress)
{
	setup();
	CHECK_STR(ask("", "ldp 192.0.2.9", NULL), "10/1");
	CHECK_STR(ADDRESS_TEXT(&reply.arrival.router), "192.0.2.2");
	CHECK_STR(ADDRESS_TEXT(&reply.arrival.interface), "198.51.100.2");
	CHECK_STR(ask("", "ldp 192.0.2.8", NULL), "4/1");
	CHECK_STR(ask("110", "192.0.2.9", NULL), "4/1");
	CHECK_STR(ask("", "198.51.100.7", NULL), "4/1");
	CHECK_STR(ask("", "sr 192.0.2.2", NULL), "4/1");
	CHECK_STR(ask("110", "ldp 192.0.2.2,nil", NULL), "10/1");
	CHECK_STR(ask("", "ldp 192.0.2.8,ldp 192.0.2.2", NULL), "4/2");

	/* The flag V is not needed to find that out. */
	prepare("ldp 192.0.2.8", NULL);
	request.flags = 0;
	CHECK_STR(deliver(""), "4/1");
}

TEST(egress_with_labels_of_its_own)
{
	setup();
	model_add(&router, 111, "", HERE);
	map(&router.mappings, "sr isis 192.0.2.2 label 110");
	map(&router.mappings, "ldp 198.51.100.0/24 label 0");
	map(&router.mappings, "type 19 aa label 111 egress");
	CHECK_STR(ask("110", "sr 192.0.2.2", NULL), "3/1");
	CHECK_STR(ask("111", "sr 192.0.2.2", NULL), "10/1");
	CHECK_STR(ask("", "sr 192.0.2.2", NULL), "10/1");
	CHECK_STR(ask("110", "sr ospf 192.0.2.2", NULL), "10/1");
	CHECK_STR(ask("110", "198.51.100.2", NULL), "10/1");
	CHECK_STR(ask("0", "ldp 198.51.100.0/24", NULL), "3/1");
	CHECK_STR(ask("", "ldp 198.51.100.0/24", NULL), "10/1");
	CHECK_STR(ask("110/111", "sr 192.0.2.2,type 19 aa", "110/111"), "3/2");
	CHECK_STR(ask("111", "sr 192.0.2.77,type 19 aa", NULL), "3/1");
}

TEST(a_transit_label_that_is_popped_here_is_no_egress)
{
	setup();
	map(&router.mappings, "ldp 192.0.2.7 label 110");
	CHECK_STR(ask("110", "ldp 192.0.2.7", NULL), "10/1");
	CHECK_STR(ask("110", "192.0.2.7", NULL), "10/1");
}

TEST(transit)
{
	setup();
	CHECK_STR(ask("100", "ldp 192.0.2.9", NULL), "8/1");
	CHECK_STR(ask("100", "ldp 192.0.2.9", "100"), "8/1 to 3 200");
	CHECK_EQ(reply.downstreams.items->mtu, 1500);
	CHECK_EQ(reply.downstreams.items->labels.items->protocol, ECHO_PROTOCOL_LDP);
	CHECK_STR(ask("101", "192.0.2.3", "101"), "8/1 to 3 3");
	CHECK_STR(ask("100/55", "ldp 192.0.2.8", "100/55"), "8/2 to 3 200/55");
	CHECK_STR(ask("100/55", "ldp 192.0.2.9,ldp 192.0.2.8", "100/3/55"), "8/2 to 3 200/3/55");
	CHECK_STR(ask("0/100", "ldp 192.0.2.9", "0/100"), "8/1 to 3 200");
}

TEST(transit_checks_the_fec)
{
	setup();
	CHECK_STR(ask("101", "ldp 192.0.2.9", "101"), "10/1 to 3 3");
	CHECK_STR(ask("102", "ldp 192.0.2.9", "102"), "10/1 to 3 202");
	CHECK_STR(ask("102", "ldp 192.0.2.2", "102"), "10/1 to 3 202");
	CHECK_STR(ask("100", "192.0.2.8", "100"), "10/1 to 3 200");
	CHECK_STR(ask("101", "ldp 192.0.2.9,nil", "101/3"), "10/2 to 3 3/3");
	CHECK_STR(ask("102", "ldp 192.0.2.8", "102"), "4/1 to 3 202");
	CHECK_STR(ask("101", "nil,ldp 192.0.2.9", "101"), "15/0 to 3 3 pop");

	prepare("ldp 192.0.2.8", "102");
	request.flags = 0;
	CHECK_STR(deliver("102"), "8/1 to 3 202");
}

TEST(a_static_label_is_known_by_the_route)
{
	setup();
	CHECK_STR(ask("102", "192.0.2.9", "102"), "4/1 to 3 202");
	model_add(&router, 0, "203", 3);
	model_add(&router, 0, "202", 4);
	CHECK_STR(ask("102", "192.0.2.9", "102"), "4/1 to 3 202");
	model_add(&router, 0, "202", 3);
	CHECK_STR(ask("102", "192.0.2.9", "102"), "8/1 to 3 202");
	CHECK_STR(ask("102", "sr 192.0.2.9", "102"), "4/1 to 3 202");
}

TEST(labels_that_lead_nowhere)
{
	setup();
	model_add(&router, 103, "203", 3)->obstacle = "down";
	model_add(&router, 104, "104", HERE);
	CHECK_STR(ask("99/100", "nil", "99/100"), "11/2");
	CHECK_STR(ask("110/99", "nil", NULL), "11/1");
	CHECK(reply.arrival_stack.count == 2 && ECHO_LSE_LABEL(reply.arrival_stack.items[1]) == 99);
	CHECK_STR(ask("103", "nil", "103"), "9/1");
	CHECK_STR(ask("104", "nil", "104"), "9/1");
}

TEST(the_mapping_must_name_this_arrival)
{
	struct echo_downstream *d;

	setup();
	CHECK_STR(ask("100", "nil", "101"), "5/1");
	CHECK_STR(ask("100", "nil", "100/100"), "5/1");
	CHECK_STR(ask("", "ldp 192.0.2.2", "0"), "5/0");

	prepare("ldp 192.0.2.9", "100");
	d = request.downstreams.items;
	d->link.interface = address_of("203.0.113.2");
	CHECK_STR(deliver("100"), "5/1");
	d->link = (struct echo_link){ .router = address_of("192.0.2.2"), .index = 77 };
	CHECK_STR(deliver("100"), "8/1 to 3 200");
	d->link.router = address_of("192.0.2.3");
	CHECK_STR(deliver("100"), "5/1");
	d->link = echo_unknown_neighbour(AF_INET6);
	CHECK_STR(deliver("100"), "6/1 to 3 200");
	CHECK_STR(deliver("101"), "5/1");
	d->link = echo_all_routers(AF_INET);
	CHECK_STR(deliver("101"), "8/1 to 3 3");
	CHECK_STR(ask("", "ldp 192.0.2.2", ""), "3/1");
}

TEST(tunnels_begin)
{
	setup();
	model_add(&router, 120, "9000/200", 4)->pushed = 1;
	model_add(&router, 121, "9000", 4)->pushed = 1;
	model_add(&router, 16009, "16005/16009", 4)->backup = true;
	model_add(&router, 16008, "16005/15001", 4)->backup = true;
	map(&router.mappings, "sr 192.0.2.9 label 16009");
	map(&router.mappings, "sr 192.0.2.8 label 16008");
	CHECK_STR(ask("120", "nil", "120"), "15/0 to 4 9000/200 push");
	CHECK_EQ(reply.downstreams.items->changes.items->fec.type, ECHO_FEC_NIL);
	CHECK_STR(ask("121", "nil", "121"), "15/0 to 4 9000/3 push");
	CHECK_STR(ask("16009", "sr 192.0.2.9", "16009"), "15/0 to 4 16005/16009 push");
	CHECK_STR(ask("16008", "sr 192.0.2.8", "16008"), "15/0 to 4 16005/15001/3 push push");
}

TEST(tunnels_end)
{
	setup();
	CHECK_STR(ask("100", "ldp 192.0.2.2,ldp 192.0.2.9", "3/100"), "15/0 to 3 200 pop");
	CHECK_STR(ask("110/100", "192.0.2.2,ldp 192.0.2.9", "110/100"), "15/0 to 3 200 pop");
	CHECK_STR(ask("100", "ldp 192.0.2.3,ldp 192.0.2.9", "3/100"), "10/2 to 3 200 pop");
}

TEST(adjacencies)
{
	setup();
	CHECK_STR(ask("", ADJACENCY, "3"), "4/1");
	map(&router.mappings, ADJACENCY " egress");
	map(&router.mappings, "adjacency 203.0.113.1 203.0.113.2 egress");
	map(&router.mappings, "adjacency 198.51.100.2 198.51.100.3 label 130");
	model_add(&router, 130, "", 3);
	CHECK_STR(ask("", ADJACENCY, "3"), "3/1");
	CHECK_STR(ask("100", ADJACENCY ",ldp 192.0.2.9", "3/100"), "15/0 to 3 200 pop");
	CHECK_STR(ask("", "adjacency 203.0.113.1 203.0.113.2", "3"), "35/1");
	CHECK_STR(ask("", "adjacency 198.51.100.1 198.51.100.2 ospf 0.0.0.1 0.0.0.9", "3"), "35/1");
	CHECK_STR(ask("130", "adjacency 198.51.100.2 198.51.100.3", "130"), "8/1 to 3 3");
	CHECK_STR(ask("101", "adjacency 198.51.100.2 198.51.100.3", "101"), "10/1 to 3 3");
}

TEST(protocol_must_run_on_the_interface)
{
	setup();
	echo_scope_add(&router.mappings, ECHO_FEC_LDP, "eth1");
	CHECK_STR(ask("100", "ldp 192.0.2.9", "100"), "12/1 to 3 200");
	CHECK_STR(ask("", "ldp 192.0.2.2", "3"), "12/1");
	CHECK_STR(ask("100", "ldp 192.0.2.9", "3/100"), "8/1 to 3 200");
	CHECK_STR(ask("", "ldp 192.0.2.2", NULL), "3/1");
	echo_scope_add(&router.mappings, ECHO_FEC_LDP, "eth0");
	CHECK_STR(ask("100", "ldp 192.0.2.9", "100"), "8/1 to 3 200");
}

TEST(several_next_hops)
{
	struct echo_downstream *d;

	setup();
	prepare("nil", "100");
	d = request.downstreams.items;
	d->has_multipath = true;
	d->multipath_type = 4;
	d->multipath = hex("7f000001 7f0000ff");
	CHECK_STR(deliver("100"), "8/1 to 3 200");
	CHECK(reply.downstreams.items->multipath_type == 4 && reply.downstreams.items->multipath.size == 8);

	model_add(&router, 100, "300", 4);
	CHECK_STR(deliver("100"), "8/1 to 3 200 to 4 300");
	CHECK(!reply.downstreams.items[0].has_multipath && !reply.downstreams.items[1].has_multipath);
	model_add(&router, 100, "400", 5)->obstacle = "down";
	CHECK_STR(deliver("100"), "14/0 to 3 200 (8) to 4 300 (8) to 5 400 (9)");
	d->old = true;
	CHECK_STR(deliver("100"), "8/1 to 3 200 to 4 300");
	CHECK(reply.downstreams.items->old);
}

TEST(what_is_not_understood_is_returned)
{
	struct echo_bytes bytes;

	setup();
	CHECK_STR(ask("", "type 19 aa", NULL), "2/0");
	CHECK(reply.errored.count == 1 && reply.errored.items->type == ECHO_TLV_FECS);
	map(&router.mappings, "type 19 bb egress");
	CHECK_STR(ask("", "type 19 aa", NULL), "4/1");
	CHECK_STR(ask("", "type 19 bb", NULL), "3/1");

	request.pad = hex("01020304");
	bytes = built(&request);
	((uint8_t *)bytes.data)[bytes.size - 7] = 99;
	CHECK_EQ(deliver_bytes(bytes, "", 1), ECHO_ANSWERED);
	CHECK(reply.code == ECHO_CODE_NOT_UNDERSTOOD && reply.errored.count == 1);
	CHECK(reply.errored.items->type == 99 && reply.errored.items->value.size == 4);
}

TEST(malformed_requests)
{
	setup();
	prepare("nil", NULL);
	request.fecs.count = 0;
	CHECK_STR(deliver(""), "1/0");
	prepare("nil", NULL);
	request.version = 2;
	CHECK_STR(deliver(""), "1/0");
	CHECK(reply.handle == 7 && reply.sequence == 8 && reply.sent == 9);
	prepare("nil", "3");
	mp_append(&arena, &request.downstreams)->link = echo_all_routers(AF_INET);
	CHECK_STR(deliver(""), "1/0");

	prepare("nil", NULL);
	request.type = ECHO_REPLY;
	CHECK_EQ(deliver_bytes(built(&request), "", 1), ECHO_NO_REQUEST);
	CHECK_EQ(deliver_bytes(hex("0001 0000 0102"), "", 1), ECHO_NO_REQUEST);
}

TEST(reply_modes_flags_and_padding)
{
	setup();
	prepare("nil", NULL);
	request.flags = ECHO_FLAG_ONLY_EXPIRED;
	CHECK_EQ(deliver_bytes(built(&request), "110", 2), ECHO_NOT_WANTED);
	CHECK_STR(deliver("110"), "3/1");
	CHECK_EQ(reply.flags, 0);
	request.reply_mode = ECHO_MODE_NONE;
	CHECK_EQ(deliver_bytes(built(&request), "110", 1), ECHO_NOT_WANTED);
	request.reply_mode = ECHO_MODE_CHANNEL;
	CHECK_EQ(deliver_bytes(built(&request), "110", 1), ECHO_NOT_WANTED);

	prepare("nil", NULL);
	request.pad = hex("01aabb");
	CHECK_STR(deliver(""), "3/1");
	CHECK_EQ(reply.pad.size, 0);
	request.pad = hex("02aabb");
	CHECK_STR(deliver(""), "3/1");
	CHECK_EQ(reply.pad.size, 3);
}
