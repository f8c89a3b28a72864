/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An ingress protects what this router sends to a next hop by its IP routes, with labels or
 * without. It knows none of those routes. A packet that has been routed is recognised by its next
 * hop and the top label that the route is about to push, so one ingress serves any number of
 * routes, in any table. One without a label has all that no other has.
 *
 * Its branch is like that of a binding whose incoming label is that top label. But while the
 * group is on the route's own next hop, packets are left to the route. See datapath/divert.h.
 *
 * After a failure the routes get another next hop, which may send their packets back until it has
 * converged too. An ingress for that one can wait unseen, and keep them on the backup for as long
 * as a binding holds its own packets there (see tie.h). It has to be in place beforehand: a daemon
 * changes the IP routes before the label's.
 */
#ifndef _MPROT_INGRESS_H
#define _MPROT_INGRESS_H

#include "core/listener.h"
#include "model/lsp.h"

struct mprot_ingress_conf {
	struct mprot_hop hop;
	u32 label;		/* or 0 */
	u32 hold_with;		/* the label of that binding, or 0 */
	u32 carrier_delay;	/* see datapath/carrier_delay.h */
};

/* What a replace swaps. Packets find it through its listener. */
struct mprot_ingress_setup {
	struct mprot_ingress_conf conf;
	struct mprot_link *link;
	struct mprot_lsp *lsp;		/* has the one branch, and is in no table */
	struct mprot_listener *listener;
	struct rcu_head rcu;
};

struct mprot_ingress {
	struct mprot_obj obj;
	struct mprot_ingress_setup *setup;	/* under RTNL */
};

static inline struct mprot_ingress *mprot_ingress(struct mprot_obj *obj)
{
	return container_of(obj, struct mprot_ingress, obj);
}

/* The one that applies to just that label, which may be 0; or NULL. Under RCU. */
struct mprot_ingress_setup *mprot_ingress_find(struct mprot_net *mn, const struct net_device *dev,
					       const struct mprot_addr *via, u32 label);
/* Whether one with @hold_with applies now. Under RCU. */
bool mprot_ingress_holds(struct mprot_net *mn, const struct mprot_ingress_setup *setup);

/* Under RTNL. */
/* Takes @lsp, whatever the result: MPROT_CHANGED, 0 or an error. */
int mprot_ingress_apply(struct mprot_net *mn, const char *name, const struct mprot_ingress_conf *conf,
			struct mprot_lsp *lsp, bool missing_ok, struct mprot_err *err);
void mprot_ingress_destroy(struct mprot_obj *obj);
/* As mprot_lsp_name_user(). */
int mprot_ingress_name_user(struct mprot_obj *obj, struct mprot_err *err);

#endif /* _MPROT_INGRESS_H */
