/* SPDX-License-Identifier: GPL-2.0-only */
/* Whom a control packet is for. Changed under RTNL, read under RCU. */
#ifndef _MPROT_LISTENER_H
#define _MPROT_LISTENER_H

#include <linux/rhashtable.h>

#include "dev/neigh.h"

struct mprot_psc;
struct mprot_trigger;

enum mprot_listen {
	MPROT_LISTEN_BFD_DISCR,		/* id */
	MPROT_LISTEN_BFD_UDP,		/* dev, addr */
	MPROT_LISTEN_BFD_LINK,		/* dev */
	MPROT_LISTEN_BFD_POPPED,	/* dev: an LSP whose last hop took the label off */
	MPROT_LISTEN_BFD_LABEL,		/* id */
	MPROT_LISTEN_ALERT,		/* id */
	MPROT_LISTEN_FIS_UDP,		/* dev, addr, id */
	MPROT_LISTEN_FIS_LABEL,		/* id */
	MPROT_LISTEN_PSC,		/* id */
	MPROT_LISTEN_AIS,		/* id */
	MPROT_LISTEN_CLAIM,		/* id */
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
