// SPDX-License-Identifier: GPL-2.0-only
/* The messages of bfdd's data plane, and the table of its sessions. */
#include <unistd.h>

#include "check.h"
#include "host/prefix.h"
#include "sessions.h"
#include "text/values.h"

#define ADD_LEN	140

/* A multihop session from 192.0.2.1 to 192.0.2.2, at 10 and 20 ms times 3. */
static const uint8_t add[ADD_LEN] = {
	1, 0, 0, 2, 0, 0, 0, ADD_LEN,
	[11] = 1,
	[12] = 192, 0, 2, 1,
	[28] = 192, 0, 2, 2,
	[44] = 0xde, 0xad, 0xbe, 0xef, 0, 0, 0x27, 0x10, 0, 0, 0x4e, 0x20,
	[68] = 254, 3,
	[75] = 7, 'e', 't', 'h', '1',
};

/* From a copy of just that size, so that ASan sees a read beyond it. */
static int parse(const uint8_t *data, size_t len, struct bfddp_request *request)
{
	uint8_t *copy = memcpy(malloc(len), data, len);
	int ret = bfddp_parse(copy, len, request);

	free(copy);
	return ret;
}

static int parse_changed(size_t offset, uint8_t value, struct bfddp_request *request)
{
	uint8_t data[ADD_LEN];

	memcpy(data, add, sizeof(data));
	data[offset] = value;
	return parse(data, sizeof(data), request);
}

TEST(a_session_is_read)
{
	struct bfddp_request r;

	CHECK_EQ(parse(add, sizeof(add), &r), ADD_LEN);
	CHECK_EQ(r.type, BFDDP_ADD);
	CHECK_EQ(r.session.flags, BFDDP_MULTIHOP);
	CHECK_EQ(r.session.discr, 0xdeadbeef);
	CHECK_EQ(r.session.min_tx, 10000);
	CHECK_EQ(r.session.min_rx, 20000);
	CHECK_EQ(r.session.min_ttl, 254);
	CHECK_EQ(r.session.multiplier, 3);
	CHECK(!strcmp(ADDRESS_TEXT(&r.session.source), "192.0.2.1"));
	CHECK(!strcmp(ADDRESS_TEXT(&r.session.peer), "192.0.2.2"));
	CHECK(!strcmp(r.session.peer.dev, "eth1"));

	CHECK_EQ(parse_changed(11, BFDDP_IPV6, &r), ADD_LEN);
	CHECK(!strcmp(ADDRESS_TEXT(&r.session.peer), "c000:202::"));
}

TEST(part_of_a_message_is_waited_for)
{
	struct bfddp_request r;

	for (size_t len = 0; len < sizeof(add); len++)
		CHECK_EQ(parse(add, len, &r), 0);
}

TEST(nonsense_is_refused_and_news_is_skipped)
{
	struct bfddp_request r;

	CHECK_EQ(parse_changed(0, 2, &r), -1);
	CHECK_EQ(parse_changed(7, ADD_LEN - 1, &r), -1);
	CHECK_EQ(parse_changed(7, 0, &r), -1);
	CHECK_EQ(parse_changed(6, 0xff, &r), -1);
	CHECK_EQ(parse_changed(3, 99, &r), ADD_LEN);
	CHECK_EQ(r.session.discr, 0);
}

TEST(damage_does_no_harm)
{
	for (int i = 0; i < 20000; i++) {
		size_t len = check_random() % (ADD_LEN + 1);
		struct bfddp_request r = { 0 };
		uint8_t data[ADD_LEN];

		for (size_t at = 0; at < sizeof(data); at++)
			data[at] = at > 7 || check_random() % 8 == 0 ? check_random() : add[at];
		CHECK(parse(data, i % 2 ? len : ADD_LEN, &r) <= ADD_LEN);
		CHECK(!r.session.peer.dev[IFNAMSIZ - 1]);
	}
}

TEST(a_state_is_written)
{
	static const uint8_t wanted[] = {
		1, 0, 0, 4, 0, 0, 0, 36, 0, 0, 0, 9, 1, 2, 3, 4, 0, 0, 0, 0,
		0, 0, 0x27, 0x10, 0, 0, 0x4e, 0x20, 0, 0, 0, 0, 3, 1, 5, 0,
	};
	struct bfddp_output out = { 0 };

	bfddp_put_state(&out, 9, &(struct bfddp_state){ MPROT_BFD_STATE_UP, 0x01020304, 1, 10000, 20000, 5 });
	CHECK_EQ(out.len, sizeof(wanted));
	CHECK(!memcmp(out.bytes, wanted, sizeof(wanted)));
}

TEST(counters_come_third)
{
	static const uint8_t asked[] = { 1, 0, 0, 5, 1, 2, 0, 12, 0, 0, 0, 9 };
	static const uint8_t wanted[80] = {
		1, 0, 0, 6, 1, 2, 0, 80, 0, 0, 0, 9, [23] = 48, [31] = 2, [39] = 72, [47] = 3,
	};
	struct bfddp_output out = { 0 };
	struct bfddp_request r;

	CHECK_EQ(parse(asked, sizeof(asked), &r), sizeof(asked));
	bfddp_put_counters(&out, &r, 2, 3);
	CHECK_EQ(out.len, 2 * 24 + sizeof(wanted));
	CHECK(!memcmp(out.bytes + 2 * 24, wanted, sizeof(wanted)));
}

TEST(a_session_that_returns_has_its_trigger)
{
	int fd = sessions_create();
	struct session_table *t = sessions_map(fd);
	struct bfddp_request r;
	struct session *s;

	parse(add, sizeof(add), &r);
	s = sessions_add(t, &r.session);
	*s->trigger = 't';
	CHECK(sessions_add(t, &r.session) == s);
	sessions_delete_all(t, 1);
	CHECK(!sessions_find(t, r.session.discr));
	CHECK_EQ(sessions_expire(t, SESSION_GRACE), SESSION_GRACE + 1);

	r.session.discr++;
	CHECK(!strcmp(sessions_add(t, &r.session)->trigger, "t"));
	sessions_delete_all(t, 1);
	sessions_expire(t, SESSION_GRACE + 1);
	CHECK(!*sessions_add(t, &r.session)->trigger);
	CHECK_EQ(t->count, 1);

	t->version++;
	CHECK(!sessions_map(fd));
	sessions_unmap(t);
	close(fd);
}

TEST(only_a_failure_turns_up_into_down)
{
	struct session s = { .told.state = MPROT_BFD_STATE_UP };
	struct mp_bfd bfd = { .state = MPROT_BFD_STATE_DOWN };
	struct mp_trigger trigger = { .bfd = &bfd };

	CHECK_EQ(session_verdict(&s, NULL).state, MPROT_BFD_STATE_ADMIN_DOWN);
	CHECK_EQ(session_verdict(&s, &trigger).state, MPROT_BFD_STATE_ADMIN_DOWN);
	trigger.failed = true;
	CHECK_EQ(session_verdict(&s, &trigger).state, MPROT_BFD_STATE_DOWN);
	s.asked.flags = BFDDP_SHUTDOWN;
	CHECK_EQ(session_verdict(&s, &trigger).state, MPROT_BFD_STATE_ADMIN_DOWN);
}
