/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * This router's backups, from the IGP's topology.
 *
 * While a backup is in use, no other router knows of the failure yet, and each still forwards as
 * before. So a backup is a first hop and a stack of labels such that those old routes take the
 * packet round the failure. It cannot be known whether a link has failed or the neighbour, so the
 * neighbour is avoided too wherever that is possible.
 *
 *	terrain.c	the costs between routers, and whether their routes avoid a failure
 *	segments.c	backups for segment routing: TI-LFA (RFC 9855)
 *	alternates.c	backups for LDP: loop-free alternates (RFC 5286, RFC 7490 and RFC 8102)
 *	walk.c		follows a backup's labels from router to router; each has to pass that
 *
 * None of this does any input or output.
 */
#ifndef REPAIR_H
#define REPAIR_H

#include "igp/igp.h"

enum protection { PROTECTS_NOTHING, PROTECTS_LINK, PROTECTS_NODE };

/* Why there is no backup, or none for the node. Later ones are nearer to a remedy. */
enum gap {
	GAP_NOT_IN_IGP,		/* the next hop is no neighbour in it */
	GAP_NO_WAY_ROUND,
	GAP_NO_LABELS,		/* it has neither segments nor LDP */
	GAP_NO_ALTERNATE,	/* for LDP, every other way comes back */
	GAP_TOO_DEEP,		/* @culprit has no segment of its own, so the stack is too deep */
	GAP_NO_SEGMENTS,	/* @culprit is on the way round, and has none */
	GAP_NO_SESSION,		/* with @culprit, which could be a remote alternate */
	GAP_NO_LDP_LINK,	/* with the neighbour in @to, which could be an alternate */
};

struct repair {
	enum protection protects;

	/* Unless it protects nothing. */
	struct neighbour to;
	struct stack tunnel;		/* leads to a router from which the old routes are safe */
	struct stack labels;		/* for that router */
	uint32_t probe_label;		/* takes a probe from there to the destination; or 0 */
	bool ends_at_neighbour;		/* so that no backup could outlive the neighbour */

	/* Otherwise; and for the node, if a backup for the destination protects only the link. */
	enum gap gap;
	const struct igp_router *culprit;
};

/* Zeroed but for the first members, it is ready. It keeps what it has worked out until it is freed. */
struct repairer {
	const struct igp *igp;
	/* If set, no backup starts at a neighbour of which this is true. */
	bool (*shuns)(const void *ctx, const struct neighbour *n);
	const void *ctx;
	bool hasty;		/* it does not search the whole network just to name a gap's remedy */

	struct mp_arena arena;
	struct map successors;	/* by a hash of the label and its next hop */

	MP_LIST(struct terrain *) terrains;	/* by area */
};

void repairer_free(struct repairer *r);

/* The prefix that this router's @label stands for, or NULL. */
const struct prefix *repair_prefix_of(const struct igp *igp, uint32_t label);

/*
 * For the route of @label over @primary. If that is not what the topology would lead one to expect,
 * or its destination has no backup, it is that of repair_neighbour(), with the route's labels.
 */
struct repair repair_label(struct repairer *r, uint32_t label, const struct nexthop *primary);

/* A tunnel to the neighbour that avoids the link. */
struct repair repair_neighbour(struct repairer *r, const struct neighbour *n);

struct successor {
	struct neighbour to;
	uint32_t label;
};

struct successors {
	struct successor *items;
	uint32_t count;
};

/*
 * The next hops that the route of @label will have once @primary's link or router has failed, some
 * perhaps twice. Left out are those whose old routes avoid the failure, and those at which no backup
 * could start. It is cheap just after repair_label(), and when asked again.
 */
struct successors repair_successors(struct repairer *r, uint32_t label, const struct nexthop *primary);

/* Whether the route of @label over @other, another of its next hops, avoids the router at @n. */
bool repair_sibling_avoids(struct repairer *r, uint32_t label, const struct neighbour *n,
			   const struct nexthop *other);

/*
 * Whether a backup that was worked out earlier leads anywhere now. Of @labels, only so many are
 * followed as can be told. One whose first hop is on no link of the IGP's is believed.
 */
bool repair_still_leads(struct repairer *r, const struct neighbour *to, const struct stack *tunnel,
			const struct stack *labels);

#endif /* REPAIR_H */
