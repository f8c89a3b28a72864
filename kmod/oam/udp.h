/* SPDX-License-Identifier: GPL-2.0-only */
/* Single-hop UDP, for BFD (RFC 5881) and FIS. */
#ifndef _MPROT_UDP_H
#define _MPROT_UDP_H

#include "core/listener.h"

/* Count a listener of this type in or out; the first one hooks us in. Under RTNL. */
int mprot_udp_get(struct mprot_net *mn, enum mprot_listen type);
void mprot_udp_put(struct mprot_net *mn, enum mprot_listen type);

/* Bytes that IP and UDP add. */
unsigned int mprot_udp_overhead(const struct mprot_neigh *neigh);
/* Queue the message in @skb. @from may be NULL, or empty. Under the state lock. */
void mprot_udp_send(struct mprot_neigh *neigh, const struct mprot_addr *from, struct sk_buff *skb,
		    u16 source, u16 dest);

#endif /* _MPROT_UDP_H */
