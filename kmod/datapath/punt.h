/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Handing packets up ("punting") to the one process in a namespace that listens for them, so that
 * it can answer LSP ping and send ICMP errors. intercept.c picks the packets; this keeps the
 * listener, and holds it to its rates.
 *
 * Each reason has a rate of its own, so a routing loop's expired packets do not crowd out path MTU
 * discovery. Within a reason each source has a lower one, so neither does one sender the others.
 *
 * While nobody listens, none of this exists, and the ports have a hook that does not ask.
 */
#ifndef _MPROT_PUNT_H
#define _MPROT_PUNT_H

#include "core/error.h"
#include "core/net.h"
#include "proto/wire.h"

#define MPROT_PUNTS		(MPROT_PUNT_ECHO + 1)
/* Sources that hash alike share a rate. */
#define MPROT_PUNT_SOURCES	1024

struct mprot_punt_counts {
	unsigned long delivered;
	unsigned long over_rate;
	unsigned long over_source_rate;
	unsigned long lost;
};

/* In nanoseconds. */
struct mprot_pace {
	u64 interval;	/* between two packets */
	u64 lead;	/* how far a burst may run ahead of that */
};

/* Lasts as long as its listener. */
struct mprot_punter {
	u16 rooms[MPROT_LABEL_MAX + 1];			/* see lookahead.h */
	struct mprot_punt_counts __percpu *counts;	/* one for each reason */
	struct mprot_pace pace;				/* these two change under RTNL */
	struct mprot_pace source_pace;
	u32 seed;
	/* When the next packet would be due, by the pace. */
	atomic64_t due[MPROT_PUNTS];
	atomic64_t source_due[MPROT_PUNT_SOURCES];
};

/* A packet for the listener. */
struct mprot_punt_packet {
	enum mprot_punt reason;
	const struct sk_buff *skb;	/* its device is still the port */
	const __be32 *stack;		/* as it arrived */
	unsigned int n_labels;
	unsigned int offset;		/* of the IP header in @skb */
	u32 mtu;			/* 0 unless it is too big */
	const struct net_device *out;	/* these two as in struct mprot_way */
	bool local;
};

/* Under RCU, with bottom halves off. */
/* Whether the rates allow one more packet from the address @source. Counts it if not. */
bool mprot_punt_admit(struct mprot_punter *punter, enum mprot_punt reason, const void *source,
		      unsigned int len);
void mprot_punt_deliver(struct mprot_net *mn, struct mprot_punter *punter,
			const struct mprot_punt_packet *packet);

/* Under RTNL. The rates are in packets a second. */
int mprot_punt_listen(struct mprot_net *mn, u32 portid, u32 rate, u32 source_rate,
		      struct mprot_err *err);
void mprot_punt_stop(struct mprot_net *mn);
void mprot_punt_read_counts(const struct mprot_punter *punter, enum mprot_punt reason,
			    struct mprot_punt_counts *sum);

/* From any context. */
void mprot_punt_socket_closed(struct mprot_net *mn, u32 portid);
void mprot_punt_mtu_changed(struct mprot_net *mn);

void mprot_punt_work(struct work_struct *work);

#endif /* _MPROT_PUNT_H */
