/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether each label is really protected now, and if not, why. */
#ifndef LIST_H
#define LIST_H

#include "wanted.h"

struct row {
	uint32_t label;
	const char *group;	/* or NULL */
	const char *reason;	/* a keyword; NULL if it is protected */
	const char *text;	/* the cause and the remedy */
};

struct listing {
	/* For the caller to set. What these get lasts until they return. */
	void (*row)(struct listing *l, const struct row *row);
	void (*end)(struct listing *l);		/* after the last row */
	void (*warn)(void *listing, const char *text);
	bool all;		/* also the labels that are protected, or need not be */
	bool without_file;	/* so bindings are judged as they stand */

	uint32_t rows, protected, exposed;	/* so far */
};

/* @w is in a round of all labels, and has the module's state. */
void list_labels(struct listing *l, const struct wanted *w);

/* Warns of what the file asks for in vain. @w has had a round with it. */
void log_unmet_settings(const struct wanted *w);

#endif /* LIST_H */
