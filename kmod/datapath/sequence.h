/* SPDX-License-Identifier: GPL-2.0-only */
/* Hitless 1+1: RFC 8964's control word, put in at the head and used to merge at the tail. */
#ifndef _MPROT_SEQUENCE_H
#define _MPROT_SEQUENCE_H

#include "model/group.h"

struct mprot_arrival;

#define MPROT_CW_LEN		4

/* Under RCU. @skb is not shared. These free it, and count a drop, when they return false. */
bool mprot_sequence_number(const struct mprot_arrival *arrival, struct sk_buff *skb,
			   struct mprot_group *group, u8 bits);
/* Lets the first copy through, without its control word. */
bool mprot_merge_admit(struct mprot_merge *merge, const struct mprot_group_conf *conf,
		       const struct mprot_path *path, const struct mprot_arrival *arrival,
		       struct sk_buff *skb);

#endif /* _MPROT_SEQUENCE_H */
