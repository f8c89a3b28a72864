/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Sending single-hop UDP, for BFD (RFC 5881) and FIS. A datagram is handed straight to the
 * neighbour, so no route can divert it. The route there chooses only its source address.
 */
#ifndef _MPROT_UDP_H
#define _MPROT_UDP_H

#include "dev/outbox.h"

#define MPROT_SINGLE_HOP_TTL	255	/* RFC 5082 */

/* Bytes that IP and UDP add. */
unsigned int mprot_udp_overhead(const struct mprot_neigh *neigh);
/* Put those before the message in @skb, with TTL 255 and CS6. Returns the Ethernet type. */
u16 mprot_udp_push(struct sk_buff *skb, const struct mprot_addr *from, const struct mprot_addr *to,
		   u16 source, u16 dest);
/* Make the message in @skb ready to be sent, or drop it and return NULL. @from may be NULL, or empty. */
struct sk_buff *mprot_udp_wrap(struct mprot_neigh *neigh, const struct mprot_addr *from,
			       struct sk_buff *skb, u16 source, u16 dest, const struct mprot_keys *keys);

#endif /* _MPROT_UDP_H */
