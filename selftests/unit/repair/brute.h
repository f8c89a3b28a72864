/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the routers of a model do with a packet, by brute force. It calls nothing of tools/lib/repair
 * or tools/lib/graph. The label tables are those that isisd, ospfd and ldpd make in FRR 8.4 and 10.
 */
#ifndef REPAIR_BRUTE_H
#define REPAIR_BRUTE_H

#include "model.h"

#define FAR	(1 << 28)	/* the cost of no route */
#define NO_ROUTE (-2)

/* No router has heard of it. A packet that comes back to @self is lost as well. */
struct outage {
	int self;
	int medium, node;	/* either may be NONE */
};

/* Of all the equal-cost branches that a packet can take. */
struct outcome {
	bool lost;		/* on any; that includes coming up with labels left */
	bool astray;		/* it came up at a router that is not an owner */
	int least, most;	/* the costs of the links that it crossed */
};

/* Gives every router its routes. Call it before the others, and when the model has changed. */
void converge(const struct model *m);

/* The label that @hop's router sends there for @dest, which may be implicit null; or NO_ROUTE. */
int label_over(const struct model *m, const struct hop *hop, int dest);

/* @labels are outermost first. With none left, the packet should be at an owner of @dest. */
struct outcome send_over(const struct model *m, struct outage cut, const struct hop *first,
			 const int *labels, int count, int dest);

/* Whether the rules let a backup start there. */
bool may_start(const struct model *m, struct outage cut, const struct hop *hop);

/* Fills in the cost from @cut.self to each node, once all have converged. */
void costs_round(const struct model *m, struct outage cut, bool by_adjacency_segments, int *costs);

#endif /* REPAIR_BRUTE_H */
