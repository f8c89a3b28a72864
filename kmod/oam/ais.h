/* SPDX-License-Identifier: GPL-2.0-only */
/* RFC 6427's alarm indication signal with the link-down flag, in and out. */
#ifndef _MPROT_AIS_H
#define _MPROT_AIS_H

#include "oam/fis.h"

/* The message fills @len bytes from @offset of @skb, which the caller keeps. Under RCU. */
int mprot_ais_receive(struct mprot_net *mn, u32 label, const struct sk_buff *skb, int offset,
		      unsigned int len);

/* Under the state lock. */
void mprot_ais_send(const struct mprot_fis_target *target, const struct mprot_fm *fm);

#endif /* _MPROT_AIS_H */
