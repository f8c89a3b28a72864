/* SPDX-License-Identifier: GPL-2.0-only */
/* What a router's data plane does with a label stack, and how a downstream mapping says that. */
#ifndef ECHO_FOLLOW_H
#define ECHO_FOLLOW_H

#include "echo/mapping.h"
#include "echo/message.h"

/* One way on. */
struct echo_hop {
	struct neighbour to;		/* may lack the address, and the device if there is an obstacle */
	uint32_t mtu;
	struct mp_labels labels;	/* the whole stack as it leaves */
	uint32_t pushed;		/* how many of them are known to be a tunnel's */
	bool backup;			/* it is not the working path */
	bool pushes_inner;		/* it puts a new label beneath the LSP's own */
	const char *obstacle;		/* why nothing leaves this way, or NULL */
};

struct echo_hops {
	struct echo_hop *items;
	uint32_t count;
};

/* What becomes of the top label. With neither hops nor @local, it has no entry. */
struct echo_entry {
	struct echo_hops hops;
	bool local;			/* the router takes the packet in again, with @rest */
	struct mp_labels rest;
};

/* All that this folder knows of a router. */
struct echo_router {
	/*
	 * Fills the zeroed @entry. False if the router's state cannot be read. It is asked about
	 * explicit null too, which a Linux router may drop.
	 */
	bool (*look_up)(void *ctx, struct mp_labels stack, struct echo_entry *entry,
			struct mp_arena *arena);
	/* Appends the next hops of the IP route to just that prefix, if there is one. */
	void (*route)(void *ctx, const struct prefix *prefix, struct echo_hops *hops,
		      struct mp_arena *arena);
	void *ctx;
	const struct interfaces *interfaces;
	const struct echo_mappings *mappings;
};

static inline bool echo_is_explicit_null(uint32_t label)
{
	return label == MP_LABEL_IPV4_NULL || label == MP_LABEL_IPV6_NULL;
}

struct echo_outcome {
	uint32_t depth;		/* of the label that decides, from the bottom; 0 if all end here */
	uint32_t label;
	struct echo_hops hops;	/* none if that label has no entry */
};

/*
 * Steps 3 and 4 of RFC 8029, section 4.4. Where a tree both ends here and goes on, it follows the
 * packet that goes on if @onward.
 */
bool echo_follow(const struct echo_router *r, struct mp_labels stack, bool onward,
		 struct echo_outcome *outcome, struct mp_arena *arena);

/*
 * The mapping for one of the hops, with a FEC pushed for each tunnel that starts. @fec is what the
 * label stands for, or NULL. @before is the mapping that led here, or NULL: it has the implicit
 * nulls that lie beneath. @family serves where the hop has no address.
 */
void echo_describe(struct echo_downstream *d, const struct echo_outcome *outcome,
		   const struct echo_hop *hop, const struct echo_fec *fec,
		   const struct echo_downstream *before, int family, struct mp_arena *arena);

/* The depth in @d, implicit nulls counted, of the real label at @depth. */
uint32_t echo_fec_depth(const struct echo_downstream *d, uint32_t depth);

/* Whether some hop is in both, with the same labels above the @beneath lowest of @a. */
bool echo_hops_meet(const struct echo_hops *a, uint32_t beneath, const struct echo_hops *b);

#endif /* ECHO_FOLLOW_H */
