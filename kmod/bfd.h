/* SPDX-License-Identifier: GPL-2.0-only */
/* The BFD session of a trigger: its timers, its packets, and what it means for the fault bit. */
#ifndef _MPROT_BFD_H
#define _MPROT_BFD_H

#include "alert.h"
#include "trigger.h"

/* Under the state lock. */
struct mprot_bfd {
	struct mprot_trigger *trigger;
	struct mprot_listener *by_discr;
	struct mprot_bfd_fsm fsm;
	struct mprot_announcer announcer;
	struct mprot_timer tx_timer;
	struct mprot_timer detect_timer;
	u64 last_tx;
	u64 rx_packets;
	u64 tx_packets;
	u32 repairs;	/* the link's count when we last looked */
	u16 jitter;	/* drawn for the next periodic packet */
	u16 port;	/* UDP source */
	u8 sent_diag;
	bool urgent;	/* a packet is to leave when the state has settled */
	bool reprieved;	/* the detection time has been stretched since the last packet */
};

/* Under RTNL. */
struct mprot_bfd *mprot_bfd_alloc(struct mprot_net *mn);
void mprot_bfd_free(struct mprot_net *mn, struct mprot_bfd *bfd);

/* Under the state lock. */
void mprot_bfd_start(struct mprot_trigger *trigger);
void mprot_bfd_reconfigure(struct mprot_trigger *trigger);
void mprot_bfd_stop(struct mprot_trigger *trigger);
void mprot_bfd_settle(struct mprot_trigger *trigger);
/* Adjust how many groups announce on the session and how many have switched, and alert. */
void mprot_bfd_count_groups(struct mprot_trigger *trigger, int groups, int switched);

/* Under RCU. @key says how the packet came. The caller keeps @skb. */
void mprot_bfd_receive(struct mprot_net *mn, const struct mprot_key *key, const struct sk_buff *skb,
		       const struct mprot_bfd_packet *packet);
/* Parse the packet that fills @len bytes from @offset. */
bool mprot_bfd_extract(const struct sk_buff *skb, int offset, unsigned int len,
		       struct mprot_bfd_packet *packet);
bool mprot_bfd_has_discr(struct mprot_net *mn, u32 discr);

#endif /* _MPROT_BFD_H */
