// SPDX-License-Identifier: GPL-2.0-only
/*
 * The life of a BFD session. The input is its options, interval and multiplier,
 * a byte each, and then events. Section numbers are RFC 5880's.
 */
#include "fuzz.h"
#include "proto/bfd_auth.h"

#define SLOW_START	0x01
#define KEYED		0x02
#define METICULOUS	0x04

enum event { RECEIVE, TIME_OUT, CONFIGURE, DEFECT, SHUT_DOWN, EVENTS };

struct session {
	struct mprot_bfd_fsm fsm;
	struct mprot_auth_conf key;
	struct mprot_auth_state auth;
};

static u32 take_interval(struct input *in)
{
	u32 n = take_byte(in);

	return min(MPROT_MIN_BFD_INTERVAL + 4 * n * n * n, MPROT_MAX_BFD_INTERVAL);
}

/* Section 6.8.6 */
static void check_parsed(const struct mprot_bfd_packet *packet, const u8 *data, size_t len)
{
	u8 built[MPROT_BFD_LEN];

	REQUIRE(packet->len >= MPROT_BFD_LEN && packet->len <= len);
	REQUIRE(packet->multiplier && packet->my_discr && !(packet->flags & MPROT_BFD_MULTIPOINT));
	REQUIRE(packet->your_discr || packet->state <= MPROT_BFD_STATE_DOWN);

	/* All but the interval of Echo packets. */
	mprot_bfd_build(built, packet);
	REQUIRE(!memcmp(built, data, MPROT_BFD_LEN - 4));
}

static bool is_genuine(struct session *s, const struct mprot_bfd_packet *packet, const u8 *data)
{
	const struct mprot_auth_conf *key = s->key.secrets->len ? &s->key : NULL;
	u32 last = s->auth.last_rx;

	if (mprot_auth_check(key, &s->auth, packet, data, 0) != MPROT_AUTH_GENUINE) {
		REQUIRE(s->auth.last_rx == last);
		return false;
	}

	REQUIRE(!(packet->flags & MPROT_BFD_AUTH) == !key);
	if (key && s->auth.known_until) {
		REQUIRE(s->auth.last_rx - last <= 3U * packet->multiplier);
		REQUIRE(s->auth.last_rx != last || s->key.type == MPROT_AUTH_KEYED_SHA1);
	}
	s->auth.known_until = 1;
	return true;
}

static void receive(struct session *s, struct input *in)
{
	/* Section 6.2, by our state and the peer's: AdminDown, Down, Init, Up. */
	static const char next[][5] = { "AAAA", "DIUD", "DIUU", "DDUU" };
	enum mprot_bfd_state was = s->fsm.state;
	struct mprot_bfd_packet packet;
	size_t len;
	u8 *data = take_message(in, &len);

	if (mprot_bfd_parse(data, len, &packet)) {
		check_parsed(&packet, data, len);
		if (is_genuine(s, &packet, data)) {
			mprot_bfd_fsm_receive(&s->fsm, &packet);
			REQUIRE("ADIU"[s->fsm.state] == next[was][packet.state]);
			REQUIRE(mprot_bfd_fsm_detection_time(&s->fsm) >=
				(u64)packet.multiplier * max(packet.desired_tx, s->fsm.required_rx));
		}
	}
	free(data);
}

/* Whatever the peer has said, we send valid packets, and at a pace that it can take. */
static void check_sending(const struct mprot_bfd_fsm *fsm, bool final)
{
	u64 interval = mprot_bfd_fsm_tx_interval(fsm);
	u64 delay = mprot_bfd_fsm_tx_delay(fsm, final ? UINT16_MAX : 0);
	struct mprot_bfd_packet packet;
	u8 data[MPROT_BFD_LEN];

	mprot_bfd_fsm_packet(fsm, final, &packet);
	mprot_bfd_build(data, &packet);
	REQUIRE(mprot_bfd_parse(data, sizeof(data), &packet));
	REQUIRE(!(packet.flags & MPROT_BFD_POLL && packet.flags & MPROT_BFD_FINAL));
	REQUIRE(packet.state == MPROT_BFD_STATE_UP || packet.desired_tx >= MPROT_BFD_SLOW_INTERVAL);

	REQUIRE(!interval || interval >= max(fsm->remote_rx, MPROT_MIN_BFD_INTERVAL));
	REQUIRE(4 * delay >= 3 * interval);
	REQUIRE(10 * delay <= (fsm->multiplier == 1 ? 9 : 10) * interval);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input in = { data, size };
	u8 options = take_byte(&in);
	u32 interval = take_interval(&in);
	struct session s = {};

	mprot_bfd_fsm_init(&s.fsm, 1, interval, take_byte(&in) ?: 1);
	if (options & SLOW_START)
		mprot_bfd_fsm_start_slowly(&s.fsm);
	if (options & KEYED) {
		s.key.type = options & METICULOUS ? MPROT_AUTH_METICULOUS_SHA1 :
						    MPROT_AUTH_KEYED_SHA1;
		s.key.secrets->len = MPROT_MAX_KEY;
	}

	while (in.size && s.fsm.state != MPROT_BFD_STATE_ADMIN_DOWN) {
		switch (take_byte(&in) % EVENTS) {
		case RECEIVE:
			receive(&s, &in);
			break;
		case TIME_OUT:
			mprot_bfd_fsm_timeout(&s.fsm);
			s.auth.known_until = 0;
			REQUIRE(s.fsm.state == MPROT_BFD_STATE_DOWN);
			break;
		case CONFIGURE:
			interval = take_interval(&in);
			mprot_bfd_fsm_configure(&s.fsm, interval, take_byte(&in) ?: 1);
			break;
		case DEFECT:
			mprot_bfd_fsm_defect(&s.fsm, MPROT_BFD_DIAG_PATH_DOWN);
			break;
		case SHUT_DOWN:
			mprot_bfd_fsm_shut_down(&s.fsm);
			break;
		}
		check_sending(&s.fsm, false);
		check_sending(&s.fsm, true);
	}
	return 0;
}
