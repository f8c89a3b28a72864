// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "prometheus.h"
#include "text/values.h"

#define PREFIX	"mplsprot_"

struct prom_metric {
	struct prom_metric *next;
	const char *name;
	FILE *stream;
	char *text;
	size_t len;
};

static FILE *stream_of(struct prom_page *page, const char *name, const char *help)
{
	struct prom_metric **link = &page->first, *metric;

	for (; *link; link = &(*link)->next)
		if (!strcmp((*link)->name, name))
			return (*link)->stream;

	metric = mp_need(calloc(1, sizeof(*metric)));
	metric->name = name;
	metric->stream = mp_need(open_memstream(&metric->text, &metric->len));
	*link = metric;
	fprintf(metric->stream, "# HELP " PREFIX "%s %s\n# TYPE " PREFIX "%s %s\n", name, help,
		name, strcmp(strrchr(name, '_') ?: "", "_total") ? "gauge" : "counter");
	return metric->stream;
}

/* A value must be UTF-8, which a device's name need not be. It is spelt as in a file. */
static void put_label(FILE *to, const char *name, const char *value)
{
	char buf[MP_TEXT_SIZE];

	fprintf(to, "%s=\"", name);
	for (const char *c = mp_safe_text(buf, value); *c; c++) {
		if (*c == '"' || *c == '\\')
			fputc('\\', to);
		fputc(*c, to);
	}
	fputc('"', to);
}

static void put_value(FILE *to, uint64_t value, int decimals)
{
	uint64_t one = 1;

	for (; decimals && value % 10 == 0; decimals--)
		value /= 10;
	for (int i = 0; i < decimals; i++)
		one *= 10;
	fprintf(to, " %" PRIu64, value / one);
	if (decimals)
		fprintf(to, ".%0*" PRIu64, decimals, value % one);
	fputc('\n', to);
}

void prom_add(struct prom_page *page, const char *name, const char *help,
	      const char *const *labels, uint64_t value, int decimals)
{
	FILE *to = stream_of(page, name, help);

	fprintf(to, PREFIX "%s", name);
	for (const char *const *label = labels; label && *label; label += 2) {
		fputc(label == labels ? '{' : ',', to);
		put_label(to, label[0], label[1]);
	}
	if (labels)
		fputc('}', to);
	put_value(to, value, decimals);
}

void prom_finish(struct prom_page *page, FILE *to)
{
	while (page->first) {
		struct prom_metric *metric = page->first;
		bool failed = ferror(metric->stream);

		page->first = metric->next;
		failed |= fclose(metric->stream);
		mp_need(failed ? NULL : metric->text);
		if (to)
			fwrite(metric->text, 1, metric->len, to);
		free(metric->text);
		free(metric);
	}
}
