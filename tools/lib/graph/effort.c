// SPDX-License-Identifier: GPL-2.0-only
#include "graph/effort.h"

#define STEPS_BETWEEN_CHECKS	(1 << 18)

static uint64_t spent, next_check;
static void (*watcher)(uint64_t steps);

void effort_watch(void (*check)(uint64_t steps))
{
	watcher = check;
}

void effort_spend(uint64_t steps)
{
	spent += steps;
	if (spent < next_check || !watcher)
		return;
	next_check = spent + STEPS_BETWEEN_CHECKS;
	watcher(spent);
}
