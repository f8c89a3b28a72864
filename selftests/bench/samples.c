// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>

#include "probe.h"

void samples_add(struct samples *samples, int64_t value)
{
	samples->values = grow(samples->values, samples->count, sizeof(value));
	samples->values[samples->count++] = value;
}

static int compare(const void *a, const void *b)
{
	int64_t x = *(const int64_t *)a, y = *(const int64_t *)b;

	return (x > y) - (x < y);
}

/* By nearest rank. */
static int64_t percentile(const struct samples *samples, int percent)
{
	return samples->values[(samples->count * percent + 99) / 100 - 1];
}

void samples_print(const char *name, struct samples *samples)
{
	if (!samples->count)
		return;

	qsort(samples->values, samples->count, sizeof(*samples->values), compare);
	printf("%s %zu %" PRId64 " %" PRId64 " %" PRId64 "\n", name, samples->count,
	       percentile(samples, 50), percentile(samples, 99), percentile(samples, 100));
}
