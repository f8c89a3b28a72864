/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A backup is right only for the route that it was worked out for. So a binding can
 * be tied to its label's stock route. While the label has another, the binding is
 * stale: packets pass it by, whatever has become of the program that made it.
 *
 * A routing daemon may withdraw a failed route well before it has a new one, which
 * is the very time that the backup is for. So a repair that is under way when the
 * route is deleted goes on, for the binding's linger time.
 *
 * A new route may be no better yet. Until the neighbours have converged too, it can lead to one
 * that sends the packets back: a microloop. So a repair also goes on for the binding's hold time
 * (RFC 8333), but only for as long as its backup is known to work.
 *
 * And a routing daemon may change a sound route by deleting it, and adding it again a moment later.
 * For its bridge time the binding then does the route's work, by its default action.
 *
 * When a link returns nothing is under repair, yet the routers do not change their routes together.
 * A packet that comes from the new next hop shows that it still routes through us, and would loop.
 * For its settle time the binding sends those the old way, which that neighbour is counting on.
 */
#ifndef _MPROT_TIE_H
#define _MPROT_TIE_H

#include <linux/jiffies.h>

#include "dev/neigh.h"

struct mprot_lsp;

struct mprot_tie_hop {
	char dev[IFNAMSIZ];
	struct mprot_addr via;
	u32 n_labels;
	u32 *labels;
};

/* Why a binding applies without its route. */
enum mprot_grace {
	MPROT_GRACE_NONE,
	MPROT_GRACE_LINGER,
	MPROT_GRACE_HOLD,
	MPROT_GRACE_BRIDGE,	/* from here on it does the old route's work */
	MPROT_GRACE_SETTLE,	/* only to some packets */
};

struct mprot_tie {
	/* Changed under the lock of mn->routes. */
	atomic64_t until;	/* in jiffies */
	u8 grace;		/* that ends then */

	bool reprove;		/* the backup has to be shown to work after the switch */
	u32 linger;
	u32 hold;
	u32 bridge;
	u32 settle;
	u32 n_hops;
	struct mprot_tie_hop hops[];
};

#define MPROT_TIE_FOR_EVER	S64_MAX

/* Whether @lsp, whose route is not the one that it is tied to, still applies. Under RCU. */
bool mprot_tie_outlasts_route(const struct mprot_lsp *lsp);
/* The same, for a packet that has arrived on @dev. */
bool mprot_tie_outlasts_route_for(const struct mprot_lsp *lsp, const struct net_device *dev);
/* Whether @lsp, tied or not, is on a backup that it holds, or would if its route changed. */
bool mprot_tie_holds(const struct mprot_lsp *lsp);

/* Whether they name the same route, in the same words. */
bool mprot_tie_same_route(const struct mprot_tie *a, const struct mprot_tie *b);

/* Under RTNL. */
/* Judge @lsp, which is tied, and enter it in the table in place of @old, if any. */
void mprot_tie_publish(struct mprot_net *mn, struct mprot_lsp *lsp, const struct mprot_lsp *old);
/* Any route may have changed, or the name of any device. */
void mprot_ties_review(struct mprot_net *mn);

/* The label's route has changed. Under the lock of mn->routes. */
void mprot_tie_review(struct mprot_net *mn, u32 label);

#endif /* _MPROT_TIE_H */
