/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a BFD session sends, and when.
 *
 * Its packets have to leave in order, or a Down could arrive after the Init that followed it. Yet
 * they take two ways: through the namespace's outbox if they are made under the state lock, and
 * straight from the pacer if not. So a packet takes the way of any that is still ahead of it. And
 * all take one queue of a device that has one for each CPU.
 */
#ifndef _MPROT_BFD_TX_H
#define _MPROT_BFD_TX_H

#include "dev/outbox.h"
#include "oam/bfd.h"

/* Under both the state lock and the session's. */
/* One packet, besides the periodic ones. */
void mprot_bfd_transmit(struct mprot_bfd *bfd, bool final);
void mprot_bfd_send_cv(struct mprot_bfd *bfd);
/* Send if a packet is due by the intervals as they now stand, and time the next one. */
void mprot_bfd_keep_sending(struct mprot_bfd *bfd);

/* Under the session's lock. */
/* Have the pacer wake it for whatever is due next. */
void mprot_bfd_arm(struct mprot_bfd *bfd);

static inline bool mprot_bfd_is_in_outbox(struct mprot_bfd *bfd)
{
	if (bfd->ticket && mprot_outbox_has_sent(bfd->trigger->obj.mn, bfd->ticket))
		bfd->ticket = 0;
	return bfd->ticket;
}

/* As mprot_bfd_keep_sending(), for the pacer, unless that is so. Lets go of the lock to transmit. */
void mprot_bfd_send_directly(struct mprot_bfd *bfd);

#endif /* _MPROT_BFD_TX_H */
