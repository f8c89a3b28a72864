/* SPDX-License-Identifier: GPL-2.0-only */
/* Where one label's traffic can go when its route fails. */
#ifndef COVER_H
#define COVER_H

#include "frr.h"
#include "host/interfaces.h"
#include "host/routes.h"
#include "settings.h"

/* All that is known of this router. */
struct survey {
	struct settings settings;
	struct interfaces interfaces;
	struct mpls_routes routes;
	struct frr_table frr;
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
	BAD_BACKUP,
	NAME_TAKEN,
	LINGERING,
	NOT_INSTALLED,
	DEGRADED,
	DEFEATED,
};

/* A group has room for these, and for the path that stands for all primaries together. */
#define MAX_LEGS	(MPROT_MAX_PATHS - 1)

struct leg {
	struct neighbour to;
	struct stack tunnel;	/* the same for every label: a path's "push" */
	struct stack labels;	/* this label's own */
};

/* The route's next hops, by neighbour, and then the backups in order of preference. */
struct cover {
	uint32_t primaries, count;
	bool offered;		/* FRR has a backup for it */
	struct leg legs[MAX_LEGS];
};

struct placing {
	struct neighbour address;
	int index;
};

/* Good while the survey stays as it is. Free the arena afterwards. */
struct coverer {
	const struct survey *survey;
	struct mp_arena arena;

	MP_LIST(struct placing) placings;	/* the interfaces found for addresses so far */
};

/* Whatever the verdict, @cover has the primaries, or none if they cannot be told. */
enum verdict cover_route(struct coverer *c, struct cover *cover, const struct mpls_route *route);

#endif /* COVER_H */
