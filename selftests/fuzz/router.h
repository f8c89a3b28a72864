/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A router for the packet path to run in. Label 0xKGA has a binding of the
 * kind K, to the group G, with the action A: see the tables in router.c.
 * Labels 20 to 23 have stock routes.
 */
#ifndef ROUTER_H
#define ROUTER_H

#include "model/lsp.h"

extern struct mprot_net router;
extern struct net_device ethernet, tunnel;

/* Set it up, or put it back as it was before any packet. */
void router_reset(bool listener);
/* The binding of a head-end, for any 0xGA. */
const struct mprot_lsp *router_headend(u8 which);

#endif /* ROUTER_H */
