/* SPDX-License-Identifier: GPL-2.0-only */
/* What every single failure does, summed up, and the ways of telling it. */
#ifndef SURVEY_H
#define SURVEY_H

#include "simulate.h"

#define NAMES_KEPT	4

/* Some LSPs, and the names of the first few. */
struct tally {
	uint32_t count;
	const char *names[NAMES_KEPT];
};

struct damage {
	struct tally fates[FATES];
	struct tally exposed;		/* lost, though they asked to survive this */
	const struct arc *fullest;
	double load;			/* of that */
};

struct usage {
	double worst;
	const struct failure *when;	/* NULL if none adds to the normal load */
	double unshared;		/* if each LSP's backups had bandwidth of their own */
	double capacity;		/* its link's, at hand for each failure */
};

struct survey {
	struct simulation sim;
	struct damage *damage;		/* by failure */
	struct usage *usage;		/* by arc */
};

void survey_open(struct survey *s, const struct plan *plan);
void survey_close(struct survey *s);
bool is_overloaded(const struct arc *arc, double load);

/* Where there is a @failure, these tell of that one alone. */
void print_warnings(const struct survey *s, FILE *to);
void print_report(struct survey *s, const struct failure *failure, FILE *to);
void print_json(struct survey *s, const struct failure *failure, FILE *to);
void print_picture(struct survey *s, const struct failure *failure, const struct mp_names *lsps,
		   FILE *to);

void tally_add(struct tally *tally, const struct lsp *lsp);

#endif /* SURVEY_H */
