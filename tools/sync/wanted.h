/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The objects that mplsprot-sync should own, worked out from changes.
 *
 * A label's binding depends on its own route, the IGP's topology and the binding that it has;
 * the rest is shared by all labels. So whatever changes *touches* the labels that it
 * bears on (see follow.h), and a *round* looks at those alone. Each label counts as a user of
 * one need (see needs.h), and the shared objects are made anew only if they were touched, or a
 * need has come or gone. The first round, with everything touched, is the full computation.
 */
#ifndef WANTED_H
#define WANTED_H

#include "ingresses.h"
#include "needs.h"

/* What is known of a label between rounds. */
struct outcome {
	struct need *need;	/* NULL unless it has a route, or a binding that stays */
	uint64_t since;		/* of a verdict that lasts only for a time */
	uint8_t verdict;
	bool touched, in_round, in_lingering;
};

struct label_list {
	uint32_t *items;
	uint32_t count, room;
};

/* Times are in microseconds. */
struct wanted {
	/* For the caller to set. The others start as zero. */
	struct survey survey;		/* is freed with the rest */
	const struct mp_config *have;	/* what the module has, of every owner */
	bool may_linger;
	/* If set, these bring up to date what has no timely event, just before it matters. */
	void (*refresh_group)(void *ctx, const char *name);
	void (*refresh_link_addresses)(void *ctx);
	void *ctx;

	struct claims shared;
	uint32_t protected, exposed;	/* labels */
	uint64_t deadline;		/* when something will have lingered enough, or 0 */

	/* Of the round, until it is ended. */
	struct label_list labels;
	struct mp_config bindings;	/* that those labels should have */
	struct mp_config present;	/* and those of ours that they had when it began */
	bool shared_in_round;

	struct outcome *pages[MP_PAGES];
	struct label_list touched, lingering;
	bool all_touched, lingering_touched, shared_touched;
	struct needs needs;
	struct coverer coverer;
	struct neighbours neighbours;
	struct leftovers leftovers;
};

void wanted_touch(struct wanted *w, uint32_t label);
void wanted_touch_lingering(struct wanted *w);
void wanted_touch_shared(struct wanted *w);
void wanted_touch_all(struct wanted *w);
bool wanted_is_touched(const struct wanted *w);

void wanted_start_round(struct wanted *w, uint64_t now);

/* The part of the module that the round is about, and what it should be. Neither is to be freed. */
void wanted_views(const struct wanted *w, struct mp_config *have, struct mp_config *want);

/* Whether a label is in the round, and the module now has what it should. */
bool wanted_is_installed(const struct wanted *w, uint32_t label);

/* With @refused, what the module does not have by now is touched again. */
void wanted_end_round(struct wanted *w, bool refused);

/* The outcome of the lowest label from *@label on that has one, which is put there; or NULL. */
static inline const struct outcome *wanted_outcome_from(const struct wanted *w, uint32_t *label)
{
	for (; *label <= MP_LABEL_MAX; ++*label) {
		const struct outcome *page = w->pages[*label / MP_PAGE_LABELS];

		if (!page)
			*label |= MP_PAGE_LABELS - 1;
		else if (page[*label % MP_PAGE_LABELS].need)
			return &page[*label % MP_PAGE_LABELS];
	}
	return NULL;
}

void wanted_free(struct wanted *w);

#endif /* WANTED_H */
