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
	const char *spare;	/* what probes show of the path that is next in line, or NULL */

	/* From the IGP's topology. Each may be NULL. */
	const char *fec;	/* the prefix that it stands for */
	const char *protects;	/* "link" or "node" */
	const char *gap, *fix;	/* see gaps.h */
};

#define PROBE_STATES	(MPROT_PROBE_STATE_FAILED + 1)

struct listing {
	/* For the caller to set. What these get lasts until they return. */
	void (*row)(struct listing *l, const struct row *row);
	void (*end)(struct listing *l);		/* after the last row */
	void (*warn)(void *listing, const char *text);
	bool all;		/* also the labels that are protected, or need not be */
	bool has_topology;	/* so coverage can be told in full */
	bool without_file;	/* so bindings are judged as they stand */

	uint32_t rows, protected, exposed;	/* so far */
	uint32_t node_protected;		/* of the protected */
	uint32_t node_protectable;		/* labels that could outlive their neighbour */
	uint32_t spares[PROBE_STATES];		/* labels, by the state of that path */
};

/* @w is in a round of all labels, and has the module's state. */
void list_labels(struct listing *l, const struct wanted *w);

/* Warns of what the file asks for in vain. @w has had a round with it. */
void log_unmet_settings(const struct wanted *w);

/* Warns of the bypasses that lack a probe, unless *@told shows that the last call did. */
void log_unprobed(const struct wanted *w, uint64_t *told);

#endif /* LIST_H */
