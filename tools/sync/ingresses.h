/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The ingresses, which protect this router's own IP and VPN routes.
 *
 * A route that pushes a neighbour's label for some destination can go wherever this router's label
 * for that destination can, so each binding with a backup of its own, or several next hops, gives an
 * ingress for each. All other routes through a neighbour share one, with a tunnel to that neighbour.
 *
 * A binding that would hold its repair also gives one for each next hop that will take over, and might
 * send packets back. That holds the IP routes with it.
 */
#ifndef INGRESSES_H
#define INGRESSES_H

#include "claims.h"
#include "neighbours.h"

struct leftover {
	uint64_t key;		/* of its name */
	uint64_t since;
};

/* The ingresses of labels that no binding gives any more. A zeroed set is empty. */
struct leftovers {
	struct mp_arena arena;
	uint64_t deadline;	/* when the first is to go, or 0 */

	MP_LIST(struct leftover) all;
};

bool ingresses_are_wanted(const struct settings *s, const struct mp_config *have);

void ingresses_begin(struct claims *c);

/* Their groups are in @c already. */
void ingresses_add_for_binding(struct claims *c, struct repairer *repairer, const struct mp_entry *binding,
			       const struct cover *cover);
void ingresses_add_for_neighbour(struct claims *c, const struct neighbour *n, const char *group);

/*
 * Last: those that would not be made now. BGP moves its routes only after the IGP has, so each stays
 * for @time, and so does that of a neighbour to which routes may remain.
 */
void ingresses_keep(struct claims *c, const struct neighbours *neighbours, struct leftovers *leftovers,
		    uint64_t now, uint64_t time);
void leftovers_free(struct leftovers *leftovers);

#endif /* INGRESSES_H */
