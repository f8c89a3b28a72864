/* SPDX-License-Identifier: GPL-2.0-only */
/* The objects that mplsprot-sync should own. */
#ifndef WANTED_H
#define WANTED_H

#include "cover.h"

struct outcome {
	uint32_t label;
	enum verdict verdict;
	uint64_t since;		/* of LINGERING */
};

struct outcomes {
	struct outcome *items;	/* by label */
	uint32_t count;
};

struct wanted {
	struct mp_config objects;
	const struct mp_config *have;
	const struct settings *settings;
	struct outcomes outcomes;
	uint64_t deadline;	/* when a binding will have lingered enough, or 0 */
	bool unsettled;		/* a trigger waits for a neighbour's link address */
};

/*
 * @w is zeroed. @have is what the module has, of every owner. Bindings linger
 * only if there are outcomes from @before; @now is in microseconds.
 */
void wanted_build(struct wanted *w, const struct survey *s, const struct mp_config *have,
		  const struct outcomes *before, uint64_t now);
void wanted_free(struct wanted *w);

/* Whether it can tie a binding to its route, and hears heartbeats. */
bool module_can_tie(const struct mp_config *have);

/* Makes @obj ours, and adds it unless the name is there. False if it is another owner's. */
bool wanted_add(struct wanted *w, struct mp_object *obj);

/* Adds one of our named objects as it is, but for the file's times, with all that it needs. */
void wanted_keep(struct wanted *w, const struct mp_entry *entry);
void keep_named(struct wanted *w, enum mprot_kind kind, const struct mp_names *names);

bool is_foreign(const struct mp_entry *entry);
void set_times(struct mp_group *group, const struct settings *settings);

#endif /* WANTED_H */
