/* SPDX-License-Identifier: GPL-2.0-only */
/* What happens now to the packets of a label or a head-end, step by step. */
#ifndef FATE_H
#define FATE_H

#include "fate/router.h"

enum fate {
	FATE_SENT,
	FATE_UNRESOLVED,	/* it waits for the next hop's link-layer address */
	FATE_DROPPED,
	FATE_LOCAL,		/* what happens next depends on what lay beneath the label */
	FATE_ADMITTED,		/* by "from": the branches follow */
	FATE_CHAINED,		/* to the binding of its top label, whose steps follow */
	FATE_STOCK,		/* to the stock route of its top label, whose next hops follow */
	FATE_UNKNOWN,
};

/* Why a packet is dropped or left to the stock route, or why some may be. */
enum reason {
	REASON_NONE,
	REASON_ACTION,
	REASON_UNBOUND,
	REASON_STALE,
	REASON_DIVERTED,
	REASON_NO_PORT,
	REASON_NO_ROUTE,
	REASON_NO_INPUT,
	REASON_NO_CARRIER,
	REASON_NO_LABELS,
	REASON_PREEMPTED,
	REASON_STANDBY,
	REASON_DUPLICATE,
	REASON_MISCONNECTED,
	REASON_LOOP,
	REASON_NO_INNER,
	REASON_UNKNOWN_INNER,
	REASON_CONTROL_WORD,
	REASON_SECOND_KERNEL,
	REASON_SPLIT_HORIZON,
	REASON_PSC_MISMATCH,
	REASONS
};

/* What is known of a packet. What lay beneath the incoming label is not. */
struct packet {
	struct mp_labels labels;	/* above that, outermost first */
	uint32_t replaced;		/* how many labels of that "inner swap" has taken */
	bool mapped;			/* the first that remains has been through "inner map" */
	bool numbered;			/* a control word lies beneath the whole stack */
};

/* A step belongs to the last one before it that is less deep. */
struct fate_step {
	unsigned int depth;
	uint32_t label;			/* whose binding or route this is; 0 at a head-end */
	const struct mp_group *group;	/* NULL, and @path too, outside a branch or a "from" */
	const struct mp_path *path;
	bool from;

	enum fate fate;
	enum reason reason;
	uint32_t unless;		/* a bit for each reason that stops only some packets */
	const char *error;		/* FATE_UNKNOWN */

	const struct mp_hop *hop;	/* NULL if it does not leave */
	uint32_t choices;		/* of a stock route's next hops, each flow takes one of so many */
	struct packet packet;		/* after the step */
};

/* @step lasts until it returns. */
typedef void fate_fn(const struct fate_step *step, void *ctx);

/* A binding without branches stands for a label that has none. Allocates in @arena. */
void fate_follow(struct router *r, const struct mp_lsp *lsp, struct mp_arena *arena, fate_fn *tell);

/* A packet of which more is known, and which has reached its binding or its route. */
struct fate_test {
	struct mp_labels labels;	/* all of them; the binding's own is on top, if it has one */
	const char *dev;		/* where stock MPLS would take it in, or NULL */
	const char *on;			/* the path that it is to take, or NULL for the active ones */
};

/*
 * As fate_follow(), for one binding: a local path is not followed. It passes "from" on any path,
 * as a test is to show what would happen if that path were chosen. @r need not have the ports.
 */
void fate_try(struct router *r, const struct mp_lsp *lsp, const struct fate_test *test,
	      struct mp_arena *arena, fate_fn *tell, void *ctx);

/* Where the module counts such drops, the name is that of "net show". */
struct reason_words {
	const char *name;
	const char *since, *unless;	/* each completes that word */
};

extern const struct reason_words fate_reasons[REASONS];

#endif /* FATE_H */
