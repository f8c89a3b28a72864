// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>

#include "counters.h"

#define ROW(id, name, reasons)	{ OAM_##id, name, OAM_FOR_##reasons },

static const struct {
	enum oam_count id;
	const char *name;
	unsigned int reasons;
} rows[] = { OAM_COUNTS(ROW) };

const char *const oam_reason_names[] = {
	[MPROT_PUNT_TTL] = "time-exceeded",
	[MPROT_PUNT_TOO_BIG] = "too-big",
	[MPROT_PUNT_ECHO] = "echo",
	NULL
};

static void write_key(FILE *to, char before, const char *name)
{
	fprintf(to, "%c\"", before);
	for (; *name; name++)
		fputc(*name == '-' ? '_' : *name, to);
	fputs("\":", to);
}

void oam_counters_write(const struct oam_counters *counters, const struct mp_punt_tally *tallies,
			FILE *to)
{
	for (int reason = 0; reason < MP_PUNTS; reason++) {
		const struct mp_punt_tally *t = &tallies[reason];
		uint64_t counts[OAM_COUNTERS];

		memcpy(counts, counters->of[reason], sizeof(counts));
		counts[OAM_OVER_RATE] = t->over_rate;
		counts[OAM_OVER_SOURCE_RATE] = t->over_source_rate;
		counts[OAM_LOST] += t->lost;

		write_key(to, reason ? ',' : '{', oam_reason_names[reason]);
		write_key(to, '{', "received");
		fprintf(to, "%" PRIu64, t->delivered + t->over_rate + t->over_source_rate + t->lost);
		for (int i = 0; i < OAM_COUNTERS; i++) {
			if (!(rows[i].reasons & 1 << reason))
				continue;
			write_key(to, ',', rows[i].name);
			fprintf(to, "%" PRIu64, counts[rows[i].id]);
		}
		fputc('}', to);
	}
	fputc('}', to);
}
