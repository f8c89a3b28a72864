// SPDX-License-Identifier: GPL-2.0-only
/* Records the packets of each flow, and reports on them in "KEY\tVALUE" lines. */
#include "traffic.h"

#define MAX_RUNS	32
#define MAX_SEQ		(1 << 28)
#define MAX_NAME	64

/* A device, a stack and the rest, at each level of detail. */
enum detail { DEVICE, ROUTE, WIRE, LEVELS };

struct form {
	char *text;
	size_t packets;
};

struct arrival {
	int64_t time;
	uint32_t seq;
	uint32_t form[LEVELS];
};

struct flow {
	char name[MAX_NAME];
	struct arrival *arrivals;
	size_t count, corrupt;
	uint32_t highest;
	struct form *forms[LEVELS];
	size_t form_count[LEVELS];
};

static struct flow *flows;
static size_t flow_count;

static struct flow *find_flow(const char name[MAX_NAME])
{
	for (size_t i = 0; i < flow_count; i++)
		if (!strcmp(flows[i].name, name))
			return &flows[i];

	flows = grow(flows, flow_count, sizeof(*flows));
	flows[flow_count] = (struct flow){};
	memcpy(flows[flow_count].name, name, MAX_NAME);
	return &flows[flow_count++];
}

static uint32_t count_form(struct flow *f, enum detail level, const char *text)
{
	size_t i = 0;

	while (i < f->form_count[level] && strcmp(f->forms[level][i].text, text))
		i++;
	if (i == f->form_count[level]) {
		f->forms[level] = grow(f->forms[level], f->form_count[level]++, sizeof(struct form));
		f->forms[level][i] = (struct form){ .text = strdup(text) };
	}
	f->forms[level][i].packets++;
	return i;
}

/* A router's namespace is PREFIX-ROUTER. */
static const char *router_of(const struct tap *tap)
{
	const char *dash = strrchr(tap->netns, '-');

	return dash ? dash + 1 : tap->netns;
}

/* Return the name of the packet's flow, FLOW@ROUTER if @apart, or NULL if it belongs to none. */
const char *tally_add(const struct tap *tap, const struct packet *p, bool apart)
{
	char name[MAX_NAME] = "", text[1024];
	struct marker marker;
	struct arrival *a;
	struct flow *f;
	bool intact;

	if (!marker_read(p, &marker, &intact))
		return NULL;
	describe(tap, p, true, text, sizeof(text));
	/* An ICMP error quotes the packet, marker and all. */
	if (strstr(text, " icmp"))
		return NULL;

	snprintf(name, sizeof(name), apart ? "%s@%s" : "%s", marker.flow, router_of(tap));
	f = find_flow(name);
	if (!intact || marker.seq >= MAX_SEQ) {
		f->corrupt++;
		return f->name;
	}
	if (marker.seq > f->highest)
		f->highest = marker.seq;

	f->arrivals = grow(f->arrivals, f->count, sizeof(*a));
	a = &f->arrivals[f->count++];
	a->time = p->time;
	a->seq = marker.seq;
	a->form[DEVICE] = count_form(f, DEVICE, tap->name);
	a->form[WIRE] = count_form(f, WIRE, text);
	describe(tap, p, false, text, sizeof(text));
	a->form[ROUTE] = count_form(f, ROUTE, text);
	return f->name;
}

static int by_time(const void *left, const void *right)
{
	const struct arrival *a = left, *b = right;

	if (a->time != b->time)
		return a->time < b->time ? -1 : 1;
	return (a->seq > b->seq) - (a->seq < b->seq);
}

static void report_number(const struct flow *f, const char *key, long long value)
{
	printf("%s.%s\t%lld\n", f->name, key, value);
}

static void report_sequence(const struct flow *f)
{
	size_t duplicated = 0, reordered = 0;
	bool *seen = calloc(f->highest + 1, 1);
	uint32_t highest = 0;
	int64_t gap = 0;

	if (!seen)
		err(1, "calloc");
	for (const struct arrival *a = f->arrivals; a < f->arrivals + f->count; a++) {
		if (seen[a->seq])
			duplicated++;
		else if (a->seq < highest)
			reordered++;
		else
			highest = a->seq;
		seen[a->seq] = true;
		if (a > f->arrivals && a->time - a[-1].time > gap)
			gap = a->time - a[-1].time;
	}
	free(seen);

	report_number(f, "received", f->count - duplicated);
	report_number(f, "duplicated", duplicated);
	report_number(f, "reordered", reordered);
	report_number(f, "corrupt", f->corrupt);
	report_number(f, "gap", gap);
	if (f->count) {
		report_number(f, "first", f->arrivals[0].time);
		report_number(f, "last", f->arrivals[f->count - 1].time);
	}
}

/* A run is packets in a row that looked alike. Return the index after it. */
static size_t run_end(const struct flow *f, enum detail level, size_t start)
{
	size_t i = start;

	while (i < f->count && f->arrivals[i].form[level] == f->arrivals[start].form[level])
		i++;
	return i;
}

static void report_forms(const struct flow *f, enum detail level, const char *key)
{
	const struct form *forms = f->forms[level];
	size_t i, runs = 0;

	for (i = 0; i < f->form_count[level]; i++)
		printf("%s.on.%s\t%zu\n", f->name, forms[i].text, forms[i].packets);

	printf("%s.%s\t", f->name, key);
	for (i = 0; i < f->count && runs++ < MAX_RUNS; i = run_end(f, level, i))
		printf("%s%s", i ? ", " : "", forms[f->arrivals[i].form[level]].text);
	puts(i < f->count ? ", ..." : "");
}

static void report_runs(const struct flow *f)
{
	for (size_t i = 0, end, run = 0; i < f->count && run < MAX_RUNS; i = end, run++) {
		end = run_end(f, ROUTE, i);
		printf("%s.run.%zu.packets\t%zu\n", f->name, run, end - i);
		printf("%s.run.%zu.first\t%lld\n", f->name, run, (long long)f->arrivals[i].time);
		printf("%s.run.%zu.last\t%lld\n", f->name, run,
		       (long long)f->arrivals[end - 1].time);
	}
}

/* Report, and start afresh. */
void tally_report(void)
{
	for (struct flow *f = flows; f < flows + flow_count; f++) {
		qsort(f->arrivals, f->count, sizeof(*f->arrivals), by_time);
		report_sequence(f);
		report_forms(f, DEVICE, "devices");
		report_forms(f, ROUTE, "route");
		report_forms(f, WIRE, "wire");
		report_runs(f);

		for (int level = 0; level < LEVELS; level++) {
			for (size_t i = 0; i < f->form_count[level]; i++)
				free(f->forms[level][i].text);
			free(f->forms[level]);
		}
		free(f->arrivals);
	}
	flow_count = 0;
}
