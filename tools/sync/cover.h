/* SPDX-License-Identifier: GPL-2.0-only */
/* Where one label's traffic, or all that is for one neighbour, can go when its route fails. */
#ifndef COVER_H
#define COVER_H

#include "drains.h"
#include "host/routes.h"
#include "repair/repair.h"
#include "sessions.h"
#include "settings.h"

/* All that is known of this router. */
struct survey {
	struct settings settings;
	struct drains drains;
	struct interfaces interfaces;
	struct bfdd_sessions bfdd;
	struct mpls_routes routes;
	struct igp igp;
	bool igp_known;		/* FRR has answered, at some time */
};

enum verdict {
	PROTECTED,
	ENDS_HERE,
	OPERATORS,
	NO_VIA,
	BAD_LABELS,
	TOO_MANY_HOPS,
	NO_BYPASS,
	FRR_UNREAD,
	NOT_IN_FRR,
	NO_BACKUP,
	NO_INTERFACE,
	NAME_TAKEN,
	LINGERING,
	HELD,
	SETTLING,
	BRIDGED,
	NOT_INSTALLED,
	DEGRADED,
	DEFEATED,
};

/* A group has room for these, and for the path that stands for all primaries together. */
#define MAX_LEGS	(MPROT_MAX_PATHS - 1)

/* For the probe of a computed leg whose tunnel is all that there is to check. */
#define TUNNEL_ALONE	MP_LABEL_IMPLICIT_NULL

struct leg {
	struct neighbour to;
	struct stack tunnel;	/* the same for every label: a path's "push" */
	uint32_t probe;		/* of one from the topology, the label beneath that; otherwise 0 */
	struct stack labels;	/* this label's own */
};

/* The route's next hops, and then the backups in order of preference. */
struct cover {
	uint32_t primaries, count;
	bool shares;		/* several primaries are all working paths; else one stands for them */
	bool own;		/* its other ways lead to the label's destination, and not to a neighbour */
	bool foreseen;		/* a next hop that it gets after a failure may send packets back */
	struct leg legs[MAX_LEGS];

	struct repair repair;	/* what the topology has given */
	bool has_bypass;
};

struct coverer {
	const struct survey *survey;
	bool can_share;			/* the module is new enough */
	struct repairer repairer;
	struct repairer undrained;	/* the same, but it starts no backup on what is drained */
};

/* The first of them is cheap, and may be repeated. Reset it when the IGP or the drains change. */
void coverer_prepare(struct coverer *c, const struct survey *s, bool can_share, bool hasty);
void coverer_reset(struct coverer *c);

bool is_drained(const struct survey *s, const struct neighbour *n);

/* Whether a label is one that needs protection from us, and has none. */
bool is_exposed(enum verdict verdict);

/* Whatever the verdict, @cover has the primaries, or none if they cannot be told. */
enum verdict cover_route(struct coverer *c, struct cover *cover, const struct mpls_route *route);

/* For packets whose labels, if any, only that neighbour understands. */
void cover_neighbour(struct coverer *c, struct cover *cover, const struct neighbour *n);

#endif /* COVER_H */
