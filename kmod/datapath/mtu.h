/* SPDX-License-Identifier: GPL-2.0-only */
/* How large a packet a head-end can take, and what becomes of a larger one. */
#ifndef _MPROT_MTU_H
#define _MPROT_MTU_H

#include "model/lsp.h"

/* What a head-end's MTU depends on. */
struct mprot_mtu_basis {
	/* Called for each group on the way, perhaps more than once. Under RCU. */
	void (*uses)(struct mprot_mtu_basis *basis, struct mprot_group *group);
	bool chained;	/* it also depends on other bindings, or on stock routes */
};

/* The largest packet that fits under the labels on every way out of this router. Under RTNL. */
unsigned int mprot_mtu_room(struct mprot_net *mn, const struct mprot_lsp *lsp,
			    struct mprot_mtu_basis *basis);

/* Takes @skb. Returns the list of packets that it stands for, or NULL if it has been dropped. */
struct sk_buff *mprot_segments(struct mprot_net *mn, struct sk_buff *skb);

/*
 * Do as IPv4 would have, were the device's MTU @room: answer with ICMP, or pass fragments
 * to @output. Returns false, and leaves @skb alone, if it fits or is not for IPv4 to treat.
 */
bool mprot_mtu_enforce(struct mprot_net *mn, struct sk_buff *skb, unsigned int room,
		       int (*output)(struct net *net, struct sock *sk, struct sk_buff *skb));

#endif /* _MPROT_MTU_H */
