/* SPDX-License-Identifier: GPL-2.0-only */
/* What the file says of probes: the words after "probe". */
#ifndef PROBING_H
#define PROBING_H

#include "host/nexthop.h"
#include "text/words.h"

struct probing {
	bool given, off;
	uint8_t multiplier;
	uint32_t interval;		/* in microseconds */
	struct neighbour from, src;	/* addresses alone, with no family unless they are given */
};

extern const struct probing default_probing;

/* Stops at the first word that is not one of its own. */
bool probing_parse(struct mp_parser *p, struct probing *probing);
void probing_print(const struct probing *probing, FILE *to);
bool probing_same(const struct probing *a, const struct probing *b);

/* That of its addresses, or 0 if it has none. */
uint32_t probing_family(const struct probing *probing);

/* The only one that can be directly under @labels, or 0 if either can. */
uint32_t family_under(const struct stack *labels);

#endif /* PROBING_H */
