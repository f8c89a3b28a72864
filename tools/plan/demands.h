/* SPDX-License-Identifier: GPL-2.0-only */
/* The LSPs that are wanted. */
#ifndef DEMANDS_H
#define DEMANDS_H

#include "config/file.h"
#include "graph/network.h"

#define MAX_WORKING	64	/* the N of M:N */

enum scheme {
	UNPROTECTED,
	LINK_BYPASS,
	NODE_BYPASS,
	ONE_FOR_ONE,
	ONE_PLUS_ONE,
	SHARED,
	M_FOR_N,
};

struct protection {
	enum scheme scheme;
	uint32_t m, n;
};

struct demand {
	const char *name;
	const char *dev;		/* its head-end */
	const struct router *from;
	const struct router *repair;	/* the destination's other egress, or NULL */
	const char *inner;		/* what that does to the service label, or NULL */
	struct protection protect;
	double bandwidth;
	uint64_t key;
	uint32_t priority;

	MP_LIST(const struct router *) to;	/* with several, it is a tree */
};

/* Zeroed but for the first three members, it is empty. */
struct demands {
	const struct network *net;
	struct protection protect;	/* the defaults */
	double bandwidth;

	struct map taken;		/* names, and each router's devices */
	struct mp_arena arena;

	MP_LIST(struct demand *) all;
};

bool protection_take(struct mp_parser *p, struct protection *protect);
const char *protection_text(char *buf, struct protection protect);

bool demands_read(struct demands *d, FILE *file, struct mp_report *report);
bool demands_add_mesh(struct demands *d, struct mp_error *err);

/* By name, so that the order of a file's lines changes nothing. */
void demands_sort(struct demands *d);
const struct demand *demands_find(const struct demands *d, const char *name);
void demands_free(struct demands *d);

#endif /* DEMANDS_H */
