/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which trigger serves each of bfdd's sessions. One with a neighbour for which the file asks for
 * BFD has that neighbour's trigger, so that the IGP and the switch go by one verdict. Any other
 * gets a trigger of its own, over UDP and with bfdd's timers:
 *
 *	sync:bfdd/eth1:192.0.2.2		single-hop
 *	sync:bfdd/lo:192.0.2.9/192.0.2.1	multihop: the VRF or lo, the peer, and any source
 */
#ifndef OFFLOAD_H
#define OFFLOAD_H

#include "watch.h"

/* Fills the claims' offloads. Call it when the other neighbours have been met. */
void offload_sessions(struct watcher *w);

#endif /* OFFLOAD_H */
