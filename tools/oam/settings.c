// SPDX-License-Identifier: GPL-2.0-only
#include "counters.h"
#include "settings.h"
#include "text/values.h"

enum keyword { RATE, SOURCE_RATE, RETURN, ALLOW, FEC };

static const char *const keywords[] = { "rate", "source-rate", "return", "allow", "fec", NULL };
static const char *const returns[] = { [OAM_RETURN_AUTO] = "auto", [OAM_RETURN_LSP] = "lsp", NULL };

struct reading {
	struct oam_settings *s;
	uint32_t line_of[ALLOW];
};

static bool take_rate(struct mp_parser *p, const char *keyword, uint32_t *rate)
{
	uint64_t value;

	if (!mp_take_number(p, &value))
		return false;
	if (!value || value > MPROT_MAX_PUNT_RATE)
		return mp_fail(p->err, "%s %s is out of range: use 1 to %u packets a second", keyword,
			       MP_SAFE(p->word[-1]), MPROT_MAX_PUNT_RATE);
	*rate = value;
	return true;
}

static bool parse_allow(struct mp_parser *p, struct oam_settings *s, uint32_t line)
{
	struct oam_sources *sources;
	uint32_t reason;
	unsigned int which;

	if (!mp_take_choice(p, oam_reason_names, &reason))
		return false;
	sources = &s->allowed[reason];
	which = mp_accept(p, "any") ? OAM_ANY : mp_accept(p, "none") ? OAM_NONE : OAM_LISTED;
	if (sources->line && (which != OAM_LISTED || sources->which != OAM_LISTED))
		return mp_fail(p->err, "line %u already has \"allow %s\", and \"any\" or \"none\" must stand alone",
			       sources->line, oam_reason_names[reason]);
	sources->line = sources->line ?: line;
	sources->which = which;
	if (which != OAM_LISTED)
		return mp_take_end(p);

	do {
		if (sources->prefixes.count == OAM_MAX_PREFIXES)
			return mp_fail(p->err, "\"allow %s\" takes at most %u prefixes",
				       oam_reason_names[reason], OAM_MAX_PREFIXES);
		if (!prefix_take(p, mp_append(&s->arena, &sources->prefixes)))
			return false;
	} while (*p->word);
	return true;
}

static bool read_line(struct mp_parser *p, uint32_t line, void *ctx)
{
	struct reading *r = ctx;
	struct oam_settings *s = r->s;
	uint32_t keyword;

	if (!mp_take_choice(p, keywords, &keyword))
		return false;
	if (keyword == ALLOW)
		return parse_allow(p, s, line);
	if (keyword == FEC)
		return echo_mapping_take(p, &s->fecs);

	if (r->line_of[keyword])
		return mp_fail(p->err, "\"%s\" is already given on line %u", keywords[keyword],
			       r->line_of[keyword]);
	r->line_of[keyword] = line;
	if (keyword == RETURN)
		return mp_take_choice(p, returns, &s->way_back) && mp_take_end(p);
	return take_rate(p, keywords[keyword], keyword == RATE ? &s->rate : &s->source_rate) &&
	       mp_take_end(p);
}

bool oam_settings_read(struct oam_settings *s, FILE *file, struct mp_report *report)
{
	struct reading r = { .s = s };

	*s = (struct oam_settings){
		.rate = MPROT_DEFAULT_PUNT_RATE,
		.source_rate = MPROT_DEFAULT_SOURCE_RATE,
	};
	mp_file_each_line(file, report, read_line, &r);
	return !report->errors;
}

void oam_settings_print(const struct oam_settings *s, FILE *to)
{
	fprintf(to, "rate %u\nsource-rate %u\nreturn %s\n", s->rate, s->source_rate,
		returns[s->way_back]);

	for (int reason = 0; reason < MP_PUNTS; reason++) {
		const struct oam_sources *sources = &s->allowed[reason];
		const char *name = oam_reason_names[reason];

		if (sources->which != OAM_LISTED)
			fprintf(to, "allow %s %s\n", name, sources->which == OAM_ANY ? "any" : "none");
		mp_for_each(prefix, &sources->prefixes)
			fprintf(to, "allow %s %s\n", name, PREFIX_TEXT(prefix));
	}
	mp_for_each(mapping, &s->fecs.all) {
		fputs("fec ", to);
		echo_mapping_put(to, mapping);
		fputc('\n', to);
	}
}

void oam_settings_free(struct oam_settings *s)
{
	mp_arena_free(&s->arena);
	echo_mappings_free(&s->fecs);
}

bool oam_settings_allow(const struct oam_settings *s, const struct oam_packet *p)
{
	const struct oam_sources *sources = &s->allowed[p->reason];
	struct neighbour source = address_from(p->family, p->src);

	mp_for_each(prefix, &sources->prefixes)
		if (prefix_has(prefix, &source))
			return true;
	return sources->which == OAM_ANY;
}
