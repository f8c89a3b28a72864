/* SPDX-License-Identifier: GPL-2.0-only */
/* Where a packet is sent, as the configuration says it. */
#ifndef _MPROT_HOP_H
#define _MPROT_HOP_H

#include <linux/if.h>
#include <linux/in6.h>

#include "proto/wire.h"

/* Unused bytes are 0 here and below, so that these can be compared and hashed whole. */
struct mprot_addr {
	u32 family;
	union {
		__be32 v4;
		struct in6_addr v6;
	};
};

struct mprot_hop {
	char dev[IFNAMSIZ];
	struct mprot_addr via;
	struct mprot_stack push;
};

#endif /* _MPROT_HOP_H */
