/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the module tells userspace. Lower layers only say what has happened; the
 * netlink layer, which main.c installs as the sink, puts that into messages.
 */
#ifndef _MPROT_EVENT_H
#define _MPROT_EVENT_H

#include "core/owner.h"
#include "mpls_protect.h"

struct mprot_lsp;
struct mprot_net;
struct mprot_punt_packet;

/* What a function that applies a configuration returns, unless that was in force or is refused. */
#define MPROT_CHANGED	1

/* One change of the configuration. */
struct mprot_edit {
	enum mprot_kind kind;
	enum mprot_op op;
	struct mprot_owners owners;	/* before it, or after */
	const char *name;		/* of the object or head-end, if any */
	const char *old_name;		/* of a head-end that has been renamed */
	struct mprot_lsp **lsps;	/* those that it changed; a deletion has yet to free them */
	unsigned int n_lsps;
	u32 first_label;		/* these two count what the request left as it was, too */
	u32 n_labels;
};

struct mprot_event_sink {
	/* Whether anybody listens for changes of state. From any context. */
	bool (*is_heard)(const struct mprot_net *mn);
	/* Under RTNL. */
	void (*report_edit)(struct mprot_net *mn, const struct mprot_edit *edit);
	/* Copy a packet to one socket. Returns 0 or an error. Under RCU. */
	int (*punt)(struct mprot_net *mn, u32 portid, const struct mprot_punt_packet *packet);
};

extern const struct mprot_event_sink *mprot_event_sink;

/* Under RTNL. Begin a new generation, for the namespace and for the edit's owners, and report it. */
void mprot_event_edit(struct mprot_net *mn, const struct mprot_edit *edit);

#endif /* _MPROT_EVENT_H */
