// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "graph/spelling.h"
#include "options.h"
#include "text/values.h"

#define DEFAULT_BANDWIDTH	1e6
#define MIN_FACTOR		0.001
#define MAX_FACTOR		1000.0

enum {
	MESH = 256, PROTECT, BANDWIDTH, NO_ALERTS, INTERVAL, WTR, LABELS, LIMITS, EARLIER, FAIL, DOT, LSP,
	PROBES, PROBE_INTERVAL
};

static const struct option long_options[] = {
	{ "output", required_argument, NULL, 'o' },
	{ "mesh", no_argument, NULL, MESH },
	{ "protect", required_argument, NULL, PROTECT },
	/* Scripts may use these abbreviations, which "probes" would make ambiguous. */
	{ "p", required_argument, NULL, PROTECT },
	{ "pr", required_argument, NULL, PROTECT },
	{ "pro", required_argument, NULL, PROTECT },
	{ "bandwidth", required_argument, NULL, BANDWIDTH },
	{ "no-alerts", no_argument, NULL, NO_ALERTS },
	{ "interval", required_argument, NULL, INTERVAL },
	{ "wtr", required_argument, NULL, WTR },
	{ "probes", no_argument, NULL, PROBES },
	{ "probe-interval", required_argument, NULL, PROBE_INTERVAL },
	{ "labels", required_argument, NULL, LABELS },
	{ "scale-limits", required_argument, NULL, LIMITS },
	{ "earlier", required_argument, NULL, EARLIER },
	{ "fail", required_argument, NULL, FAIL },
	{ "json", no_argument, NULL, 'j' },
	{ "dot", no_argument, NULL, DOT },
	{ "lsp", required_argument, NULL, LSP },
	{ "version", no_argument, NULL, 'V' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 }
};

static void print_help(FILE *to)
{
	fputs("Usage: mplsprot-plan TOPOLOGY.dot [LSP-FILE] [--mesh] [-o DIR] [OPTION]...\n"
	      "\n"
	      "Plans protected LSPs, tells what each single failure would do to them, and writes\n"
	      "DIR/ROUTER.conf for \"mplsprot apply\". A line of LSP-FILE is:\n"
	      "\n"
	      "  lsp NAME from ROUTER to ROUTER [to ROUTER]... [bandwidth RATE] [protect KIND]\n"
	      "           [priority N] [repair ROUTER [inner ...]] [dev NAME]\n"
	      "\n"
	      "  -o, --output DIR         write the files there, keeping the labels of its plan\n"
	      "      --earlier DIR        keep the labels of this plan instead\n"
	      "      --mesh               add an LSP from each router to every other\n"
	      "      --protect KIND       none, link, node (the default), 1:1, 1+1, shared or M:N\n"
	      "      --bandwidth RATE     of an LSP that gives none; by default 1M\n"
	      "      --no-alerts          plain facility backup, with its U-turns\n"
	      "      --interval TIME      of BFD on each link; by default 10ms\n"
	      "      --wtr TIME           wait to restore; by default 5min\n"
	      "      --probes             prove each backup from end to end, all the time\n"
	      "      --probe-interval TIME  between its probes; by default 1s\n"
	      "      --labels FIRST-LAST  by default 100000-1048575\n"
	      "      --scale-limits N     multiply the limits on a plan's size; by default 1\n"
	      "      --fail WHAT          tell of one router, link (\"A -- B\") or risk group\n"
	      "  -j, --json               print JSON\n"
	      "      --dot                print a picture, for Graphviz\n"
	      "      --lsp NAME           draw only this LSP; may be repeated\n"
	      "  -V, --version            print the version\n", to);
}

static _Noreturn void bad_usage(const char *option, const char *cause)
{
	if (option)
		warnx("--%s: %s", option, cause);
	else if (cause)
		warnx("%s", cause);
	fputs("Try \"mplsprot-plan --help\".\n", stderr);
	exit(STATUS_INPUT);
}

static bool take_time(struct mp_parser *p, uint32_t least, uint32_t most, uint32_t *time)
{
	uint64_t value;

	if (!mp_take_time(p, &value))
		return false;
	*time = value;
	return (value >= least && value <= most) ||
	       mp_fail(p->err, "%s is out of range: use %s to %s", MP_SAFE(p->word[-1]),
		       mp_time_text(MP_BUF, least), mp_time_text(MP_BUF, most));
}

static bool take_range(struct mp_parser *p, struct settings *s)
{
	char *first = text_printf(p->arena, "%s", *p->word), *dash = strchr(first, '-');
	struct mp_parser ends = *p;

	if (!dash)
		return mp_unexpected(p, "FIRST-LAST");
	*dash = '\0';
	ends.word = (char *[]){ first, dash + 1, NULL };
	return mp_take_label(&ends, MP_LABEL_IN, &s->first_label) &&
	       mp_take_label(&ends, MP_LABEL_IN, &s->last_label) &&
	       (s->first_label <= s->last_label || mp_fail(p->err, "the range is empty"));
}

static bool take_factor(struct mp_parser *p, double *factor)
{
	char *end;

	*factor = strtod(*p->word, &end);
	return (!*end && *factor >= MIN_FACTOR && *factor <= MAX_FACTOR) ||
	       mp_fail(p->err, "\"%s\" is not a number from %g to %g", SHOWN(*p->word), MIN_FACTOR,
		       MAX_FACTOR);
}

static bool take_text(struct mp_parser *p, const char **text)
{
	if (*text)
		return mp_fail(p->err, "it is given twice");
	*text = *p->word;
	return **text || mp_fail(p->err, "its value is empty");
}

static bool take_value(struct options *o, int option, struct mp_parser *p)
{
	switch (option) {
	case 'o':
		return take_text(p, &o->dir);
	case EARLIER:
		return take_text(p, &o->earlier);
	case FAIL:
	case LSP:
		*p->word = (char *)text_name(&o->arena, *p->word);
		return take_text(p, option == FAIL ? &o->failure : mp_append(&o->arena, &o->drawn));
	case PROTECT:
		return protection_take(p, &o->protect);
	case BANDWIDTH:
		return rate_read("the rate", *p->word, &o->bandwidth, p->err);
	case INTERVAL:
		return take_time(p, MPROT_MIN_BFD_INTERVAL, MPROT_MAX_BFD_INTERVAL,
				 &o->settings.interval);
	case PROBE_INTERVAL:
		return take_time(p, MPROT_MIN_PROBE_INTERVAL, MPROT_MAX_BFD_INTERVAL,
				 &o->settings.probe_interval);
	case WTR:
		return take_time(p, 0, MPROT_MAX_TIME, &o->settings.wtr);
	case LIMITS:
		return take_factor(p, &o->limits);
	default:
		return take_range(p, &o->settings);
	}
}

static void read_value(struct options *o, int option)
{
	const struct option *known = long_options;
	struct mp_error err;
	struct mp_parser p = { .word = (char *[]){ optarg, NULL }, .arena = &o->arena, .err = &err };

	while (known->name && known->val != option)
		known++;
	if (!known->name)
		bad_usage(NULL, NULL);
	if (!take_value(o, option, &p))
		bad_usage(known->name, err.text);
}

static void read_option(struct options *o, int option)
{
	switch (option) {
	case MESH:
		o->mesh = true;
		break;
	case NO_ALERTS:
		o->settings.alerts = false;
		break;
	case PROBES:
		o->probes = true;
		break;
	case 'j':
		o->json = true;
		break;
	case DOT:
		o->dot = true;
		break;
	case 'V':
		puts("mplsprot-plan " MPROT_VERSION);
		exit(STATUS_OK);
	case 'h':
		print_help(stdout);
		exit(STATUS_OK);
	default:
		read_value(o, option);
	}
}

void options_read(struct options *o, int argc, char **argv)
{
	int option;

	*o = (struct options){
		.settings = default_settings,
		.protect = { NODE_BYPASS, 1, 1 },
		.bandwidth = DEFAULT_BANDWIDTH,
		.limits = 1,
	};
	while ((option = getopt_long(argc, argv, "o:jVh", long_options, NULL)) != -1)
		read_option(o, option);

	if (optind == argc) {
		print_help(stderr);
		exit(STATUS_INPUT);
	}
	o->topology = argv[optind];
	o->list = argv[optind + 1];
	if (argc - optind > 2)
		bad_usage(NULL, "give a topology, and one file of LSPs at most");
	if (!o->list && !o->mesh)
		bad_usage(NULL, "there is nothing to plan: give a file of LSPs, or --mesh");
	if (o->json && o->dot)
		bad_usage("dot", "it cannot go with --json");
	if (o->drawn.count && !o->dot)
		bad_usage("lsp", "it needs --dot");
	if (o->settings.probe_interval && !o->probes)
		bad_usage("probe-interval", "it needs --probes");
	if (o->probes && !o->settings.probe_interval)
		o->settings.probe_interval = MPROT_DEFAULT_PROBE_INTERVAL;
}
