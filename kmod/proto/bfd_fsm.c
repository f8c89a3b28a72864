// SPDX-License-Identifier: GPL-2.0-only

#include <linux/minmax.h>

#include "proto/bfd_fsm.h"
#include "proto/wire.h"

#define BFD_VERSION		1
#define BFD_MIN_AUTH_LEN	26

/*
 * Section 6.8.3 lets one packet without Final part two Poll Sequences. But with
 * several Polls in flight, periodic packets fall between their Finals.
 */
#define DRAIN_PACKETS		5

bool mprot_bfd_parse_cv(const u8 *data, size_t len, struct mprot_bfd_packet *packet)
{
	if (len < MPROT_BFD_LEN || data[0] >> 5 != BFD_VERSION)
		return false;

	packet->diag = data[0] & 0x1f;
	packet->state = data[1] >> 6;
	packet->flags = data[1] & 0x3f;
	packet->multiplier = data[2];
	packet->len = data[3];
	packet->my_discr = mprot_get32(data + 4);
	packet->your_discr = mprot_get32(data + 8);
	packet->desired_tx = mprot_get32(data + 12);
	packet->required_rx = mprot_get32(data + 16);

	if (packet->len < (packet->flags & MPROT_BFD_AUTH ? BFD_MIN_AUTH_LEN : MPROT_BFD_LEN))
		return false;
	if (packet->len > len || !packet->multiplier || !packet->my_discr)
		return false;

	return !(packet->flags & MPROT_BFD_MULTIPOINT);
}

bool mprot_bfd_parse(const u8 *data, size_t len, struct mprot_bfd_packet *packet)
{
	return mprot_bfd_parse_cv(data, len, packet) &&
	       (packet->your_discr || packet->state == MPROT_BFD_STATE_DOWN ||
		packet->state == MPROT_BFD_STATE_ADMIN_DOWN);
}

void mprot_bfd_build(u8 *data, const struct mprot_bfd_packet *packet)
{
	data[0] = BFD_VERSION << 5 | packet->diag;
	data[1] = packet->state << 6 | packet->flags;
	data[2] = packet->multiplier;
	data[3] = packet->len;
	mprot_put32(data + 4, packet->my_discr);
	mprot_put32(data + 8, packet->your_discr);
	mprot_put32(data + 12, packet->desired_tx);
	mprot_put32(data + 16, packet->required_rx);
	mprot_put32(data + 20, 0);	/* we loop no Echo packets */
}

/* Section 6.8.3. While Up, one change at a time, so that a Final is never ambiguous. */
static void advertise_intervals(struct mprot_bfd_fsm *fsm)
{
	bool up = fsm->state == MPROT_BFD_STATE_UP;
	u32 tx = up ? fsm->interval : max_t(u32, fsm->interval, MPROT_BFD_SLOW_INTERVAL);
	u32 rx = fsm->slow_start ? tx : fsm->interval;

	if (!up) {
		fsm->active_tx = tx;
		fsm->active_rx = rx;
	} else if (fsm->poll != MPROT_BFD_POLL_IDLE) {
		return;
	}

	if (tx == fsm->desired_tx && rx == fsm->required_rx)
		return;

	fsm->desired_tx = tx;
	fsm->required_rx = rx;
	fsm->active_tx = min(fsm->active_tx, tx);
	fsm->active_rx = max(fsm->active_rx, rx);
	fsm->poll = MPROT_BFD_POLL_SENDING;
}

static void forget_peer(struct mprot_bfd_fsm *fsm)
{
	fsm->remote_state = MPROT_BFD_STATE_DOWN;
	fsm->remote_discr = 0;
	fsm->remote_multiplier = 0;
	fsm->remote_demand = false;
	fsm->remote_rx = 1;
}

static void go_down(struct mprot_bfd_fsm *fsm, enum mprot_bfd_diag diag)
{
	fsm->state = MPROT_BFD_STATE_DOWN;
	fsm->diag = diag;
}

static void go_up(struct mprot_bfd_fsm *fsm)
{
	fsm->state = MPROT_BFD_STATE_UP;
	fsm->diag = MPROT_BFD_DIAG_NONE;

	/* Coming Up only makes us faster, which waits for no Final. */
	if (fsm->interval < MPROT_BFD_SLOW_INTERVAL)
		fsm->poll = MPROT_BFD_POLL_IDLE;
}

void mprot_bfd_fsm_init(struct mprot_bfd_fsm *fsm, u32 discr, u32 interval, u8 multiplier)
{
	*fsm = (struct mprot_bfd_fsm){ .state = MPROT_BFD_STATE_DOWN, .discr = discr };
	forget_peer(fsm);
	mprot_bfd_fsm_configure(fsm, interval, multiplier);
	fsm->poll = MPROT_BFD_POLL_IDLE;
}

void mprot_bfd_fsm_start_slowly(struct mprot_bfd_fsm *fsm)
{
	fsm->slow_start = true;
	advertise_intervals(fsm);
	fsm->poll = MPROT_BFD_POLL_IDLE;
}

void mprot_bfd_fsm_configure(struct mprot_bfd_fsm *fsm, u32 interval, u8 multiplier)
{
	/* Section 6.6: a peer in demand mode hears nothing but what is sent in a Poll Sequence. */
	if (fsm->remote_demand && fsm->state == MPROT_BFD_STATE_UP && multiplier != fsm->multiplier)
		fsm->poll = MPROT_BFD_POLL_SENDING;

	fsm->interval = interval;
	fsm->multiplier = multiplier;
	advertise_intervals(fsm);
}

static void receive_final(struct mprot_bfd_fsm *fsm, bool final)
{
	if (fsm->poll == MPROT_BFD_POLL_SENDING && final) {
		fsm->active_tx = fsm->desired_tx;
		fsm->active_rx = fsm->required_rx;
		fsm->poll = MPROT_BFD_POLL_DRAINING;
	}

	if (final)
		fsm->since_final = 0;
	else if (fsm->poll == MPROT_BFD_POLL_DRAINING && ++fsm->since_final == DRAIN_PACKETS)
		fsm->poll = MPROT_BFD_POLL_IDLE;
}

static void receive_state(struct mprot_bfd_fsm *fsm, enum mprot_bfd_state remote)
{
	switch (fsm->state) {
	case MPROT_BFD_STATE_ADMIN_DOWN:
		break;
	case MPROT_BFD_STATE_DOWN:
		if (remote == MPROT_BFD_STATE_DOWN)
			fsm->state = MPROT_BFD_STATE_INIT;
		else if (remote == MPROT_BFD_STATE_INIT)
			go_up(fsm);
		break;
	case MPROT_BFD_STATE_INIT:
		if (remote == MPROT_BFD_STATE_ADMIN_DOWN)
			go_down(fsm, MPROT_BFD_DIAG_PEER_DOWN);
		else if (remote != MPROT_BFD_STATE_DOWN)
			go_up(fsm);
		break;
	case MPROT_BFD_STATE_UP:
		if (remote == MPROT_BFD_STATE_ADMIN_DOWN || remote == MPROT_BFD_STATE_DOWN)
			go_down(fsm, MPROT_BFD_DIAG_PEER_DOWN);
		break;
	}
}

void mprot_bfd_fsm_receive(struct mprot_bfd_fsm *fsm, const struct mprot_bfd_packet *packet)
{
	fsm->remote_discr = packet->my_discr;
	fsm->remote_state = packet->state;
	fsm->remote_diag = packet->diag;
	fsm->remote_demand = packet->flags & MPROT_BFD_DEMAND;
	fsm->remote_multiplier = packet->multiplier;
	fsm->remote_tx = packet->desired_tx;
	fsm->remote_rx = packet->required_rx;

	receive_final(fsm, packet->flags & MPROT_BFD_FINAL);
	receive_state(fsm, packet->state);
	advertise_intervals(fsm);
}

bool mprot_bfd_fsm_is_steady(const struct mprot_bfd_fsm *fsm, const struct mprot_bfd_packet *packet)
{
	return fsm->state == MPROT_BFD_STATE_UP && packet->state == MPROT_BFD_STATE_UP &&
	       fsm->poll == MPROT_BFD_POLL_IDLE && !(packet->flags & (MPROT_BFD_POLL | MPROT_BFD_FINAL));
}

void mprot_bfd_fsm_drained(struct mprot_bfd_fsm *fsm)
{
	if (fsm->poll == MPROT_BFD_POLL_DRAINING) {
		fsm->poll = MPROT_BFD_POLL_IDLE;
		advertise_intervals(fsm);
	}
}

void mprot_bfd_fsm_timeout(struct mprot_bfd_fsm *fsm)
{
	/* RFC 6428, section 3.2: a link-down indication says more than the silence that follows. */
	if (fsm->state == MPROT_BFD_STATE_INIT && fsm->diag == MPROT_BFD_DIAG_PATH_DOWN)
		go_down(fsm, fsm->diag);
	else if (fsm->state == MPROT_BFD_STATE_INIT || fsm->state == MPROT_BFD_STATE_UP)
		go_down(fsm, MPROT_BFD_DIAG_TIMEOUT);
	forget_peer(fsm);
	advertise_intervals(fsm);
}

void mprot_bfd_fsm_defect(struct mprot_bfd_fsm *fsm, enum mprot_bfd_diag diag)
{
	go_down(fsm, diag);
	mprot_bfd_fsm_timeout(fsm);
}

void mprot_bfd_fsm_shut_down(struct mprot_bfd_fsm *fsm)
{
	fsm->state = MPROT_BFD_STATE_ADMIN_DOWN;
	fsm->diag = MPROT_BFD_DIAG_ADMIN_DOWN;
	advertise_intervals(fsm);

	/* Nobody will be here to take a Final. */
	fsm->poll = MPROT_BFD_POLL_IDLE;
}

void mprot_bfd_fsm_packet(const struct mprot_bfd_fsm *fsm, bool final,
			  struct mprot_bfd_packet *packet)
{
	*packet = (struct mprot_bfd_packet){
		.diag = fsm->diag,
		.state = fsm->state,
		/* No daemon's death or restart stops a session. */
		.flags = MPROT_BFD_INDEPENDENT,
		.multiplier = fsm->multiplier,
		.len = MPROT_BFD_LEN,
		.my_discr = fsm->discr,
		.your_discr = fsm->remote_discr,
		.desired_tx = fsm->desired_tx,
		.required_rx = fsm->required_rx,
	};

	if (final)
		packet->flags |= MPROT_BFD_FINAL;
	else if (fsm->poll == MPROT_BFD_POLL_SENDING)
		packet->flags |= MPROT_BFD_POLL;
}
