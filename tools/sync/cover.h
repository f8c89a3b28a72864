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

/* How many next hops of routes have one address on one interface. */
struct sighting {
	int index;
	uint32_t count;
};

/* The interface that leads to an address for which FRR has named none. */
struct placing {
	struct neighbour address;
	int index;

	MP_LIST(struct sighting) sightings;
};

/* It must be shown every change of the survey's routes, or be reset. */
struct coverer {
	const struct survey *survey;
	struct mp_arena arena;

	MP_LIST(struct placing) placings;	/* those that have been needed so far */
};

void cover_reset(struct coverer *c);	/* which frees it too */
void cover_count_route(struct coverer *c, const struct mpls_route *route, int change);

/* After a change of routes or subnets. Returns whether some backup now has another interface. */
bool cover_place_again(struct coverer *c);

/* Whether a label is one that needs protection from us, and has none. */
bool is_exposed(enum verdict verdict);

/* Whatever the verdict, @cover has the primaries, or none if they cannot be told. */
enum verdict cover_route(struct coverer *c, struct cover *cover, const struct mpls_route *route);

#endif /* COVER_H */
