/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What labels need of the objects that they share. A hundred thousand labels have a few dozen
 * different needs, so the shared objects are made from these, and not from the labels.
 */
#ifndef NEEDS_H
#define NEEDS_H

#include "naming.h"

enum need_type {
	NEED_SESSIONS,	/* the label has no binding, but BFD runs with the neighbours of its legs */
	NEED_GROUP,	/* also a group of those legs */
	NEED_OLD_GROUP,	/* also the group that it has now, as that is */
};

struct need {
	uint32_t users;
	bool name_taken;	/* by another owner, so there is no such group */
	struct name group;	/* of NEED_GROUP, as are the paths */
	struct name paths[MPROT_MAX_PATHS];

	/* From here on, equal needs are equal bytes, up to the last leg that is used. */
	enum need_type type;
	struct name old_group;
	struct cover cover;	/* without any label's own labels */
};

/* A zeroed set is empty. */
struct needs {
	struct need **items;	/* sorted, so that their order has no history */
	uint32_t count;
	bool changed;		/* one has come or gone; for the user to clear */
};

/* Counts a user more. */
struct need *needs_get(struct needs *all, enum need_type type, const struct cover *cover,
		       const char *old_group);
/* One that has lost its last user stays until the sweep, in case it gets another. */
void needs_sweep(struct needs *all);
void needs_free(struct needs *all);

/* A need of NEED_GROUP that is in no set. */
void need_make(struct need *need, const struct cover *cover);

/* Whether the bindings of its labels have ingresses made from them. */
static inline bool need_gives_ingresses(const struct need *need)
{
	return need->type == NEED_GROUP && (need->cover.own || need->cover.foreseen);
}

/* How many legs a group's first path stands for. Those are then each other's backups too. */
static inline uint32_t legs_of_first_path(const struct cover *cover)
{
	return cover->shares ? 1 : cover->primaries;
}

/* The leg that is its second path. */
static inline uint32_t second_leg(const struct cover *cover)
{
	return legs_of_first_path(cover) == 1;
}

#endif /* NEEDS_H */
