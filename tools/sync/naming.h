/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An object's name says what it is, so equal objects are shared, and one never
 * changes its meaning under the bindings that use it:
 *
 *	sync:eth1:192.0.2.2			a neighbour's trigger, path or ingress
 *	sync:eth2:198.51.100.2/9000		a bypass, or its probe; the ingress of that label
 *	sync:eth2:198.51.100.2/16003//16005	a computed backup, with its probe's own label, if any
 *	sync:eth2:198.51.100.2/9000:hold	an ingress that holds a repair
 *	sync:eth1:192.0.2.2+eth3:192.0.2.6	several primaries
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
/* @label may be 0. */
struct name name_of_ingress(const struct neighbour *n, uint32_t label, bool holds);
/* Of all the working paths of one of our groups. */
struct name name_of_working(const struct mp_group *group);

bool is_our_name(const char *name);
bool is_computed_name(const char *path);

#endif /* NAMING_H */
