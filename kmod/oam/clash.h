/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Two systems can have only one single-hop BFD session on a link, for each protocol (RFC 5881,
 * section 2), and two addresses only one over several hops (RFC 5883, section 4.1). If a daemon on
 * this router starts another with a peer of ours, it never hears an answer, and keeps saying Down.
 * The peer would take that for our session's word, and fail the link each time. So those packets
 * are dropped, and the session shows that it has a rival.
 */
#ifndef _MPROT_CLASH_H
#define _MPROT_CLASH_H

#include <linux/netfilter.h>

#include "oam/bfd.h"

/* For LOCAL_OUT, which our single-hop packets do not pass. Our others have no socket. */
unsigned int mprot_clash_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);

/* Under the state lock. */
static inline bool mprot_bfd_clashes(const struct mprot_bfd *bfd)
{
	return bfd->trigger->obj.mn->now < bfd->clash_until;
}

#endif /* _MPROT_CLASH_H */
