/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How often traffic has been moved off and back to each next hop, and when and why it last left.
 *
 * The module counts that for each group, but groups go with their routes, and so do not survive
 * the very failures that they count. So the record is kept here, by the name of the working path,
 * and every new group on that path starts from it.
 */
#ifndef SWITCHES_H
#define SWITCHES_H

#include "module/client.h"
#include "naming.h"

#define SWITCHES_SUFFIX	"switches"
#define MAX_RECORDS	1024	/* beyond that, the oldest is forgotten */

struct record {
	struct name of, source;
	uint64_t time;		/* in nanoseconds since 1970 */
	uint32_t count, cause;
};

/* A zeroed set is empty. */
struct switches {
	struct mp_arena arena;
	bool changed;		/* for the user to clear */

	MP_LIST(struct record) all;
};

/* Learns from a group of ours. Returns the record if the group is behind it, and otherwise NULL. */
const struct record *switches_see(struct switches *s, const struct mp_group *group);

/* A line for each: the name, count, time and cause, and the source if there is one. */
void switches_load(struct switches *s, const char *path);
void switches_print(const void *s, FILE *to);

#endif /* SWITCHES_H */
