/* SPDX-License-Identifier: GPL-2.0-only */
/* The configuration file of mplsprot-sync. */
#ifndef SETTINGS_H
#define SETTINGS_H

#include "config/config.h"
#include "host/interfaces.h"
#include "probing.h"
#include "text/reader.h"

struct named_neighbour {
	struct neighbour is;
	struct nexthop bypass;			/* none without an address */
	const struct mp_trigger *detect;	/* or NULL */
	struct probing probing;			/* of the bypass, if it is given */
	uint32_t line;
	char dev[IFNAMSIZ], bypass_dev[IFNAMSIZ];	/* as the file names them */
};

/* Times are in microseconds. A "detect" is a trigger whose name and hop mean nothing. */
struct settings {
	bool frr, ingress;
	const char *pathspace;
	const char *data_plane;			/* bfdd's socket, or NULL to look for it */
	bool no_data_plane;
	uint32_t poll, hold_off, wtr, linger, hold, settle, carrier_delay;
	const struct mp_trigger *detect;	/* NULL for carrier */
	struct probing probing;
	struct mp_config store;

	MP_LIST(struct named_neighbour) neighbours;	/* sorted */
};

/* False if anything was reported. @s is to be freed either way. */
bool settings_read(struct settings *s, FILE *file, struct mp_report *report);
void settings_free(struct settings *s);

/* With defaults, and without keys. */
void settings_print(const struct settings *s, FILE *to);

/* Gives the neighbours the real names of their devices, where the file has alternative ones. */
void settings_follow_names(struct settings *s, const struct interfaces *ifs);

const struct named_neighbour *settings_find(const struct settings *s, const struct neighbour *n);

/* How the bypass of @n is to be probed, whichever line says so. */
struct probing settings_probing(const struct settings *s, const struct named_neighbour *n);

#endif /* SETTINGS_H */
