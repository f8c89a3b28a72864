/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * As a rule every ingress leaves its packets to their route, and to look each packet up only to
 * find that would cost it a fifth more. So a table says which devices are "calm": all of their
 * ingresses would do that, for as long as the device has carrier. A packet for one of those needs
 * nothing more than a look at the carrier.
 *
 * Whatever might change the table discards it, and a work item makes a new one a little later.
 */
#ifndef _MPROT_CALM_H
#define _MPROT_CALM_H

#include "core/state.h"
#include "dev/link.h"

#define MPROT_CALM_SLOTS	256U

/* By ifindex: NULL without any ingress, the link if it is calm and alone there, or else an error. */
struct mprot_calm {
	struct mprot_link *links[MPROT_CALM_SLOTS];
	struct rcu_head rcu;
};

void mprot_calm_init(struct mprot_net *mn);
/* Once there is no ingress. Outside RTNL. */
void mprot_calm_destroy(struct mprot_net *mn);
/* Under the state lock. */
void mprot_calm_discard(struct mprot_net *mn);
/* Under RTNL alone: an ingress or a device has changed, or an ingress is about to go. */
void mprot_calm_review(struct mprot_net *mn);

/* Under RCU. */
static __always_inline bool mprot_is_calm(const struct mprot_net *mn, const struct net_device *dev)
{
	const struct mprot_calm *calm;
	const struct mprot_link *link;

	if (mprot_is_evacuating(mn))
		return false;
	calm = rcu_dereference(mn->calm);
	if (!calm)
		return false;

	link = calm->links[dev->ifindex % MPROT_CALM_SLOTS];
	return !link || (!IS_ERR(link) && mprot_link_has_carrier(link));
}

#endif /* _MPROT_CALM_H */
