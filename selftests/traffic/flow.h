/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FLOW_H
#define FLOW_H

#include <net/ethernet.h>

#include "traffic.h"

#define MAX_STACK	64

enum payload { PAYLOAD_IPV4, PAYLOAD_IPV6, PAYLOAD_RAW, PAYLOAD_HEX };

struct flow {
	const char *name, *netns, *dev;
	long long count, interval, offset;
	uint32_t seq;

	uint8_t to[ETH_ALEN], from[ETH_ALEN];
	int vlan;			/* or -1 */
	uint16_t type;			/* or 0, to suit what follows */
	uint32_t stack[MAX_STACK];
	size_t depth;
	uint32_t spread;		/* labels that take turns on top, or 0 */

	enum payload payload;
	const char *hex;
	uint32_t damage;		/* a seed for damaging that, or 0 */
	size_t size;			/* of all that is under the labels */
	const char *src, *dst;
	uint16_t sport, port;
	uint8_t ttl, tos;
	bool fragmentable;		/* an IPv4 frame without DF */
	bool udp;			/* from a socket, not as frames */

	int fd;
	union address peer;
	long long sent, refused;
	int64_t due;
};

size_t flow_build(const struct flow *f, uint8_t *out);

#endif /* FLOW_H */
