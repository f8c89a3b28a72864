/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The fault indication signal (FIS) and the fault recovery signal (FRS) of
 * draft-chang-mpls-path-protection-01, in and out. They travel against the traffic, from the
 * router that found a fault to the one that has a backup: either hop by hop over UDP, naming
 * the label that the LSP has on that link, or on the G-ACh of an LSP that leads back.
 * A FIS fails a trigger until an FRS comes. notify.c decides when they are sent.
 */
#ifndef _MPROT_FIS_H
#define _MPROT_FIS_H

#include "oam/auth.h"

extern const struct mprot_trigger_ops mprot_fis_trigger;

/* An upstream neighbour, and how it knows the LSP. */
struct mprot_fis_target {
	struct mprot_neigh *neigh;
	const struct mprot_stack *push;	/* the tree's labels, or NULL for UDP */
	const struct mprot_keys *keys;	/* the notify's */
	u32 label;			/* for UDP */
	struct list_head due;
};

/* Under RCU. */
int mprot_fis_receive(struct mprot_net *mn, struct mprot_key *key, struct mprot_message *msg);

/* Under the state lock. Entries for one neighbour are gathered until the flush. */
void mprot_fis_send(struct mprot_fis_target *target, bool fault);
void mprot_fis_flush(struct mprot_net *mn);

#endif /* _MPROT_FIS_H */
