/* SPDX-License-Identifier: GPL-2.0-only */
/* A set of named objects that mplsprot-sync means to own. */
#ifndef CLAIMS_H
#define CLAIMS_H

#include "cover.h"

/* What has become of bfdd's sessions. */
struct offloads {
	struct mp_names triggers;	/* a name or NULL for each in the survey */
	struct mp_names warnings;

	MP_LIST(struct neighbour) unresolved;	/* peers whose trigger waits for their link address */
};

struct claims {
	struct mp_config objects;
	const struct mp_config *have;	/* what the module has, of every owner */
	const struct survey *survey;
	struct mp_names overruled;	/* sessions that have another owner's settings */
	struct mp_names unprobed;	/* a warning for each bypass that lacks its probe */
	struct mp_entries foreign_ingresses;
	struct offloads offloads;
	bool unsettled;			/* a trigger waits for a neighbour's link address */
};

bool is_foreign(const struct mp_entry *entry);

/* Whether the module is of that revision, or later. After an upgrade, the old one runs on. */
bool module_has(const struct mp_config *have, uint32_t revision);

/*
 * Makes @obj ours, and adds it unless the name is there. A port or BFD trigger that has another
 * owner is added as it is, to be shared. For any other such object it returns false.
 */
bool claim(struct claims *c, struct mp_object *obj);

/* Adds one of our objects as the module has it, with all that it needs. @entry may be NULL. */
void claim_again(struct claims *c, const struct mp_entry *entry);

#endif /* CLAIMS_H */
