/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The limits on a plan's size. What the input shows is checked before any work is done. What
 * backups and risks will cost shows only as they are searched for, so every loop that the input
 * can stretch spends steps as it goes, and memory is looked at every so many steps.
 *
 * Passing a limit ends the program, as running out of memory does. No file is written by then.
 */
#ifndef BUDGET_H
#define BUDGET_H

#include "graph/effort.h"

#define MAX_TOPOLOGY_LINKS	65535	/* each has a default subnet, numbered in 16 bits */

enum limit { LIMIT_LSPS, LIMIT_HOPS, LIMIT_STEPS, LIMIT_MEMORY };

/* Nothing is limited before this. @factor multiplies every limit. */
void budget_open(double factor);

/* Nothing is limited in between, and the memory that is taken there does not count. */
void budget_pause(void);
void budget_resume(void);

/* @figure is what the plan will need at the least. */
void budget_require(enum limit limit, uint64_t figure);

/* For memory that is about to be taken in one piece. */
void budget_reserve(uint64_t bytes);

/* Unlike the others, this limit always holds, and is not multiplied. */
void budget_require_links(uint64_t links);

#endif /* BUDGET_H */
