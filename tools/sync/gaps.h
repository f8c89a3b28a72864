/* SPDX-License-Identifier: GPL-2.0-only */
/* Why the topology gives a label no backup, and what would change that. */
#ifndef GAPS_H
#define GAPS_H

#include "cover.h"

struct explanation {
	const char *keyword;
	struct mp_error text;
	struct mp_error fix;	/* where, and what to put in FRR's configuration; or empty */
};

void explain_gap(struct explanation *e, const struct cover *cover);

#endif /* GAPS_H */
