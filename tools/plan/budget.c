// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <inttypes.h>
#include <malloc.h>

#include "budget.h"
#include "options.h"

static const struct {
	uint64_t most, unit;
	const char *name, *advice;
} limits[] = {
	[LIMIT_LSPS] = { 2000000, 1, "LSPs", "list fewer, or only those needed in place of --mesh" },
	[LIMIT_HOPS] = { 8000000, 1, "hops in all its LSPs",
			 "list fewer LSPs, or only those needed in place of --mesh" },
	[LIMIT_STEPS] = { 100000, 1000000, "million steps of work",
			  "use fewer LSPs or risk groups, or plan a smaller part of the network" },
	[LIMIT_MEMORY] = { 4096, 1 << 20, "MiB of memory",
			   "protect fewer LSPs, or plan a smaller part of the network" },
};

static struct {
	bool running;
	double factor;
	int64_t excused;	/* bytes */
} budget;

static int64_t memory_taken(void)
{
	struct mallinfo2 info = mallinfo2();

	return info.uordblks + info.hblkhd;
}

static void check_effort(uint64_t steps)
{
	budget_require(LIMIT_STEPS, steps);
	budget_reserve(0);
}

static void set_running(bool running)
{
	budget.running = running;
	effort_watch(running ? check_effort : NULL);
}

void budget_open(double factor)
{
	budget.factor = factor;
	set_running(true);
}

void budget_pause(void)
{
	set_running(false);
	budget.excused -= memory_taken();
}

void budget_resume(void)
{
	budget.excused += memory_taken();
	set_running(true);
}

void budget_require(enum limit limit, uint64_t figure)
{
	uint64_t most = limits[limit].most * budget.factor, unit = limits[limit].unit;

	figure = (figure + unit - 1) / unit;
	if (budget.running && figure > most)
		errx(STATUS_INPUT, "the plan needs at least %" PRIu64 " %s, and the limit is %" PRIu64
		     ": %s; or raise it with --scale-limits", figure, limits[limit].name, most,
		     limits[limit].advice);
}

void budget_reserve(uint64_t bytes)
{
	int64_t counted = memory_taken() - budget.excused;

	budget_require(LIMIT_MEMORY, bytes + (counted > 0 ? counted : 0));
}

void budget_require_links(uint64_t links)
{
	if (links > MAX_TOPOLOGY_LINKS)
		errx(STATUS_INPUT, "the topology has at least %" PRIu64
		     " links, and the limit is %d: plan a smaller part of the network",
		     links, MAX_TOPOLOGY_LINKS);
}
