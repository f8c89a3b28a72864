/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A count of the work done, for a program that sets itself a limit. Every loop that the input
 * can stretch spends steps as it goes.
 */
#ifndef MP_EFFORT_H
#define MP_EFFORT_H

#include "base/util.h"

/* In steps, each about as long as looking at one item of a list. */
#define STEPS_TO_VISIT	8	/* a router or a link, in a search */
#define STEPS_TO_SEND	32	/* a packet over one hop */
#define STEPS_TO_MAKE	128	/* a label, an LSP or the like */

/* Has @check called every so often, with the steps spent so far. It need not return. */
void effort_watch(void (*check)(uint64_t steps));
void effort_spend(uint64_t steps);

#endif /* MP_EFFORT_H */
