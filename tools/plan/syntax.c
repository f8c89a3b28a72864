// SPDX-License-Identifier: GPL-2.0-only
/*
 * Graphviz 2.42 has one scanner for all calls of agread(). Graphviz 14 has one for each call, which
 * starts at line 1 and loses what the last had read ahead. Both take the comment "# 7 routers" for
 * a line number. So the scanner is fed no further than it must see, and lines are counted here.
 */
#include <string.h>

#include "budget.h"
#include "graph/spelling.h"
#include "syntax.h"

#define IN_LINE		" in line "

/* libcgraph hands over each message in pieces, and with no context. */
static struct source {
	const char *rest;
	uint32_t line;		/* of what was fed last */
	bool line_ended;
	uint32_t edges;

	struct mp_error complaint;
	uint32_t complaint_line;
} source;

/* To the end of the line, or to what may be the end of a graph. */
static int feed(void *channel, char *buf, int room)
{
	struct source *s = channel;
	int len = 0;

	effort_spend(STEPS_TO_MAKE);
	s->line += s->line_ended;
	s->line_ended = false;
	while (len < room && *s->rest) {
		char c = *s->rest++;

		buf[len++] = c;
		s->line_ended = c == '\n';
		if (c == '\n' || c == '}')
			break;
	}
	return len;
}

/* "{a b c} -- {d e f}" makes links by the square of its length, so they are counted as they come. */
static long give_id(void *state, int kind, char *name, IDTYPE *id, int create)
{
	effort_spend(STEPS_TO_MAKE);
	if (create && kind == AGEDGE)
		budget_require_links(++source.edges);
	return AgIdDisc.map(state, kind, name, id, create);
}

static int hear_complaint(char *piece)
{
	char *text = source.complaint.text;
	size_t len = strlen(text);

	if (!len)
		source.complaint_line = source.line;
	if (strcmp(piece, "Error") && strcmp(piece, "Warning") && strcmp(piece, ": "))
		snprintf(text + len, sizeof(source.complaint.text) - len, "%s", piece);
	return 0;
}

/* The first complaint, with the true line and without libcgraph's name for the file. */
static void explain(struct mp_error *err)
{
	char *text = source.complaint.text, *place;
	const char *rest;

	text[strcspn(text, "\n")] = '\0';
	text = strstr(text, "syntax ") ?: text;
	place = strstr(text, IN_LINE);
	if (!place) {
		mp_fail(err, "%s", SHOWN(text));
		return;
	}

	*place = '\0';
	rest = place + strlen(IN_LINE);
	rest += strspn(rest, "-0123456789");
	if (strstr(text, "delimited"))
		rest = " splits into two tokens: put the value in quotes";
	mp_fail(err, "%s" IN_LINE "%u%s", SHOWN(text), source.complaint_line, SHOWN(rest));
}

Agraph_t *syntax_parse(const char *text, struct mp_error *err)
{
	/* A graph keeps pointers to these. */
	static Agiodisc_t io = { .afread = feed };
	static Agiddisc_t ids;
	static Agdisc_t discipline = { .id = &ids, .io = &io };
	Agraph_t *graph, *another;
	bool several = false;

	ids = AgIdDisc;
	ids.map = give_id;
	source = (struct source){ .rest = text, .line = 1 };
	agseterrf(hear_complaint);
	graph = agread(&source, &discipline);
	while (graph && (another = agread(&source, &discipline))) {
		agclose(another);
		several = true;
	}

	if (*source.complaint.text)
		explain(err);
	else if (!graph || several)
		mp_fail(err, "the file has %s graph", several ? "more than one" : "no");
	else
		return graph;
	if (graph)
		agclose(graph);
	return NULL;
}
