/* SPDX-License-Identifier: GPL-2.0-only */
/* A packet that the module has handed up, with its IP header read. Pure. */
#ifndef OAM_PACKET_H
#define OAM_PACKET_H

#include <time.h>

#include "base/checksum.h"
#include "host/prefix.h"
#include "module/punt.h"

/* It points into the message that it was read from. */
struct oam_packet {
	enum mprot_punt reason;
	int ifindex;			/* of the port */
	struct timespec arrived;	/* CLOCK_REALTIME */
	uint32_t mtu;			/* if it is too big: the largest IP packet that would fit */
	int out_ifindex;		/* where its labels lead, or 0 for nowhere */
	bool local;			/* they end here, and IP would get it by that device */

	const uint8_t *stack;		/* as it arrived */
	unsigned int n_labels;		/* 0 after penultimate-hop popping */
	const uint8_t *ip;
	size_t ip_len;			/* without a link's padding */
	bool truncated;			/* its header tells of more than that */

	int family;
	const uint8_t *src, *dst;
	bool fragment;
	bool dont_fragment;		/* always so in IPv6 */
	uint8_t protocol;		/* behind any extension headers */
	const uint8_t *l4;		/* NULL in a fragment other than the first */
	size_t l4_len;
};

/* False if a router must discard it for its IP header, or its extension headers are cut short. */
bool oam_packet_read(struct oam_packet *p, const struct mp_punt *punt);

/* A label stack entry in host order. The top one is 0. */
uint32_t oam_packet_lse(const struct oam_packet *p, unsigned int i);

/* Whether the source is one host, on another machine (RFC 1812, 5.3.7; RFC 4291, 2.5). */
bool oam_packet_has_sender(const struct oam_packet *p);

#endif /* OAM_PACKET_H */
