/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What this router will do with a stack of labels, worked out without touching a packet. Stock
 * MPLS drops in silence, so what it is about to drop has to be known beforehand.
 *
 * That is too slow for every packet. So while someone listens, each label has a "room": the
 * longest packet, that label included, which its stock route sends on by every next hop. A packet
 * that fits needs no closer look.
 */
#ifndef _MPROT_LOOKAHEAD_H
#define _MPROT_LOOKAHEAD_H

#include "core/net.h"

/* Rooms that no packet fits. */
#define MPROT_ROOM_NONE		0	/* there is no route, or next to no room */
#define MPROT_ROOM_POPS		1	/* what lies beneath is for this router too */

struct mprot_way {
	const struct net_device *out;	/* that it leaves by; NULL if it goes nowhere */
	bool local;			/* every label is popped here, and IP gets it from @out */
	bool alert;			/* it comes to a Router Alert label */
	bool expires;			/* or to one that has no TTL left */
	int room;			/* for all of it, if a stock route sends it on; else INT_MAX */
};

/* What is sent by the loopback device or a VRF's stays in this router. */
static inline bool mprot_dev_is_local(const struct net_device *dev)
{
	return dev->flags & IFF_LOOPBACK || netif_is_l3_master(dev);
}

/* For a packet that has come in by @port. Under RCU. */
struct mprot_way mprot_look_ahead(struct mprot_net *mn, const struct net_device *port,
				  const __be32 *stack, unsigned int n_labels);

/* The label's route has changed. Under the lock of mn->routes. */
void mprot_room_review(struct mprot_net *mn, u32 label);
/* Any route may have, or any device's MTU. Under RTNL. */
void mprot_rooms_review(struct mprot_net *mn);

#endif /* _MPROT_LOOKAHEAD_H */
