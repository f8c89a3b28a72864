/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whom a control packet is for. Whatever takes such packets enters a listener under a key,
 * which says how they arrive: under a label, say, or from a neighbour on a device. The
 * receive path builds the same key from a packet. Changed under RTNL, read under RCU.
 */
#ifndef _MPROT_LISTENER_H
#define _MPROT_LISTENER_H

#include <linux/rhashtable.h>

#include "core/hop.h"
#include "core/net.h"

struct mprot_ingress_setup;
struct mprot_psc;
struct mprot_trigger;

/* Each with the parts of the key that it uses. */
enum mprot_listen {
	MPROT_LISTEN_BFD_DISCR,		/* id */
	MPROT_LISTEN_BFD_UDP,		/* dev, addr */
	MPROT_LISTEN_BFD_LINK,		/* dev */
	MPROT_LISTEN_BFD_POPPED,	/* dev: an LSP whose last hop took the label off */
	MPROT_LISTEN_FIS_UDP,		/* dev, addr, id */
	MPROT_LISTEN_ALERT,		/* id: only watches packets that pass through */
	MPROT_LISTEN_PROBE,		/* id: half of the session's */
	MPROT_LISTEN_LM_LINK,		/* dev */
	MPROT_LISTEN_BFD_MULTIHOP,	/* addr */
	MPROT_LISTEN_INGRESS,		/* addr, id: IP packets on their way out */

	/* These end the G-ACh of the LSP whose label is the id. */
	MPROT_LISTEN_FIRST_ON_LSP,
	MPROT_LISTEN_BFD_LABEL = MPROT_LISTEN_FIRST_ON_LSP,
	MPROT_LISTEN_FIS_LABEL,
	MPROT_LISTEN_PSC,
	MPROT_LISTEN_AIS,
	MPROT_LISTEN_CLAIM,
	MPROT_LISTEN_LM_LABEL,
	MPROT_LISTEN_TYPES
};

/* What the type does not use is 0. */
struct mprot_key {
	enum mprot_listen type;
	u32 id;
	char dev[IFNAMSIZ];
	struct mprot_addr addr;
};

struct mprot_listener {
	struct rhlist_head node;
	struct mprot_key key;
	/* Under the state lock; NULL before and after its time, when packets can still find it. */
	union {
		struct mprot_trigger *trigger;
		struct mprot_psc *psc;
		struct mprot_ingress_setup *ingress;	/* under RCU alone */
	};
	struct rcu_head rcu;
};

int mprot_listeners_init(struct mprot_net *mn);
struct mprot_listener *mprot_listener_add(struct mprot_net *mn, const struct mprot_key *key);
void mprot_listener_del(struct mprot_net *mn, struct mprot_listener *listener);

/* Those that share a key, under RCU. */
struct mprot_listener *mprot_listener_first(struct mprot_net *mn, const struct mprot_key *key);
struct mprot_listener *mprot_listener_next(struct mprot_listener *listener);

#define mprot_for_each_listener(listener, first) \
	for ((listener) = (first); (listener); (listener) = mprot_listener_next(listener))

#endif /* _MPROT_LISTENER_H */
