/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An object's name says what it is, so equal objects are shared, and one never
 * changes its meaning under the bindings that use it:
 *
 *	sync:eth1:192.0.2.2			a neighbour's trigger, or the path to it
 *	sync:eth2:198.51.100.2/9000		a bypass, or its probe
 *	sync:eth1:192.0.2.2+eth3:192.0.2.6	the path that stands for several primaries
 *	sync:eth1:192.0.2.2@eth2:198.51.100.2	a group: primaries, then backups
 *
 * One that would be too long, or has other characters, ends in a hash instead.
 */
#ifndef NAMING_H
#define NAMING_H

#include "cover.h"

struct name {
	char text[MPROT_MAX_NAME + 1];
};

/* Of the first @count legs, of which @primaries are the route's own. */
struct name name_of(const struct leg *legs, uint32_t primaries, uint32_t count);
struct name name_of_neighbour(const struct neighbour *n);

bool is_our_name(const char *name);

#endif /* NAMING_H */
