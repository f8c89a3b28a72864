/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Bindings with several branches (multicast), and groups that send on every path (1+1). Each leg
 * gets a copy with headers of its own, which shares the payload; the last gets the packet itself.
 */
#ifndef _MPROT_REPLICATE_H
#define _MPROT_REPLICATE_H

#include "datapath/leg.h"

/*
 * Under RCU. @skb is not shared; the fate is its own, whatever became of its
 * copies. Those that were rewritten for this router are added to @local.
 */
enum mprot_fate mprot_replicate(const struct mprot_arrival *arrival, struct sk_buff *skb,
				const struct mprot_lsp *lsp, struct sk_buff_head *local);

#endif /* _MPROT_REPLICATE_H */
