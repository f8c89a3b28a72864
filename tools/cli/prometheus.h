/* SPDX-License-Identifier: GPL-2.0-only */
/* Prometheus' text format, version 0.0.4. Samples come in any order, and leave by metric. */
#ifndef PROMETHEUS_H
#define PROMETHEUS_H

#include <stdio.h>

#include "base/util.h"

struct prom_metric;

/* A zeroed page is empty. */
struct prom_page {
	struct prom_metric *first;
};

/* Name, value, name, value... A value may hold any bytes. */
#define PROM_LABELS(...)	((const char *const []){ __VA_ARGS__, NULL })

/*
 * @name and @help must outlast the page. A name that ends in "_total" is a
 * counter's. @labels may be NULL. The sample is @value / 10^@decimals.
 */
void prom_add(struct prom_page *page, const char *name, const char *help,
	      const char *const *labels, uint64_t value, int decimals);

/* Empties the page, into @to unless that is NULL. */
void prom_finish(struct prom_page *page, FILE *to);

#endif /* PROMETHEUS_H */
