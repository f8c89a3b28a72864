/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "planner.h"

enum status { STATUS_OK, STATUS_INPUT, STATUS_OUTPUT };

struct options {
	const char *topology, *list;
	const char *dir, *earlier;
	const char *failure;
	struct mp_names drawn;
	struct settings settings;
	struct protection protect;
	double bandwidth;
	double limits;		/* what they are multiplied by */
	bool mesh, json, dot, probes;
	struct mp_arena arena;
};

/* Exits if they are wrong, or ask for help. */
void options_read(struct options *o, int argc, char **argv);

#endif /* OPTIONS_H */
