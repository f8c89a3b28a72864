// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "budget.h"
#include "dot.h"
#include "foreign.h"
#include "graph/network.h"
#include "graph/spelling.h"
#include "syntax.h"
#include "text/values.h"
#include "text/words.h"

#define MAX_FILE	(16 << 20)
#define SEPARATORS	" ,;\t"

struct reader {
	struct network *net;
	struct mp_error *err;
	Agraph_t *graph;
	bool latin1;
};

static const char *utf16_of(const unsigned char *bytes, size_t len)
{
	if (len < 2)
		return NULL;
	if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
		return "UTF-16LE";
	return (bytes[0] == 0xfe && bytes[1] == 0xff) || !bytes[0] ? "UTF-16BE" : NULL;
}

/* libcgraph knows neither UTF-16 nor a lone carriage return, and takes a no-break space for a letter. */
static char *decode(struct reader *r, const char *bytes, size_t len)
{
	const char *charset = utf16_of((const void *)bytes, len);
	char *text = NULL;

	if (charset)
		text = text_recode(&r->net->arena, charset, bytes, len);
	else if (strlen(bytes) == len)
		text = mp_copy(&r->net->arena, bytes, len + 1);

	if (text && text_recode(&r->net->arena, "UTF-8", text, strlen(text)))
		text_plain_spaces(text);
	for (char *c = text; c && *c; c++)
		if (*c == '\r')
			*c = c[1] == '\n' ? ' ' : '\n';
	return text && !strncmp(text, "\xef\xbb\xbf", 3) ? text + 3 : text;
}

static void parse(struct reader *r, const char *bytes, size_t len)
{
	const char *text = decode(r, bytes, len);

	if (len > MAX_FILE)
		mp_fail(r->err, "the file is larger than %d MiB", MAX_FILE >> 20);
	else if (!text)
		mp_fail(r->err, "the file is not text: give a graph in DOT, saved as UTF-8");
	else
		r->graph = syntax_parse(text, r->err);
	if (r->graph)
		return;

	if (text)
		foreign_explain_text(text, r->err);
	foreign_explain_bytes(bytes, len, r->err);
}

static bool load(struct reader *r, FILE *file)
{
	char *bytes = mp_need(malloc(MAX_FILE + 1));
	size_t len = fread(bytes, 1, MAX_FILE + 1, file);

	if (ferror(file)) {
		mp_fail(r->err, "%s", strerror(errno));
	} else {
		bytes = mp_need(realloc(bytes, len + 1));
		bytes[len] = '\0';
		parse(r, bytes, len);
	}
	free(bytes);
	return r->graph;
}

/* A copy, or NULL if it is not set. DOT would take "Cost" for another attribute, and ignore it. */
static char *attribute(const struct reader *r, void *obj, const char *name)
{
	int kind = obj == r->graph ? AGRAPH : agobjkind(obj) == AGNODE ? AGNODE : AGEDGE;
	Agsym_t *sym = NULL;

	while ((sym = agnxtattr(r->graph, kind, sym))) {
		effort_spend(STEPS_TO_VISIT);
		if (!strcasecmp(sym->name, name) && *agxget(obj, sym))
			return text_printf(&r->net->arena, "%s", agxget(obj, sym));
	}
	return NULL;
}

static const char *read_name(const struct reader *r, const char *raw)
{
	const char *name = text_recode(&r->net->arena, r->latin1 ? "ISO-8859-1" : "UTF-8", raw,
				       strlen(raw));

	if (!name)
		mp_fail(r->err, "the name \"%s\" is not UTF-8: save the file so, or give the graph charset=latin1",
			SHOWN(raw));
	else if (!*name || !text_is_printable(name))
		mp_fail(r->err, "the name \"%s\" is empty, or has a control character", SHOWN(raw));
	else
		return text_name(&r->net->arena, name);
	return NULL;
}

static struct router *read_router(const struct reader *r, Agnode_t *node)
{
	const char *name = read_name(r, agnameof(node));

	/* libcgraph keeps those for itself, and has put a number in its place. */
	if (name && *name == '%') {
		mp_fail(r->err, "a router's name cannot start with \"%%\"");
		return NULL;
	}
	return name ? network_add_router(r->net, name) : NULL;
}

/* One value for each end, in the order in which the ends are written. */
static bool read_pair(const struct reader *r, Agedge_t *edge, const char *name, char *pair[2])
{
	char *value = attribute(r, edge, name), *rest;

	if (!value)
		return true;
	pair[0] = strtok_r(value, SEPARATORS, &rest);
	pair[1] = strtok_r(NULL, SEPARATORS, &rest);
	return (pair[1] && !strtok_r(NULL, SEPARATORS, &rest)) ||
	       mp_fail(r->err, "%s takes two values, one for each end, not \"%s\"", name,
		       SHOWN(attribute(r, edge, name)));
}

/* In "a:eth0:ne", the last part only tells where to draw. */
static char *read_port(const struct reader *r, Agedge_t *edge, const char *name)
{
	static const char *const compass[] = { "n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_" };
	char *port = attribute(r, edge, name);

	if (port)
		port[strcspn(port, ":")] = '\0';
	for (size_t i = 0; port && i < ARRAY_SIZE(compass); i++)
		if (!strcmp(port, compass[i]))
			return NULL;
	return port;
}

static bool read_interfaces(const struct reader *r, Agedge_t *edge, struct link *link)
{
	char *devs[2] = { read_port(r, edge, "tailport"), read_port(r, edge, "headport") };

	if (!read_pair(r, edge, "interface", devs))
		return false;
	for (int side = 0; side < 2; side++) {
		if (devs[side] && !text_is_device(devs[side]))
			return mp_fail(r->err, "\"%s\" cannot be its interface: use up to 15 letters, digits and _.@+-",
				       SHOWN(devs[side]));
		link->arcs[side].dev = devs[side];
	}
	return true;
}

static bool read_addresses(const struct reader *r, Agedge_t *edge, struct link *link)
{
	char *words[3] = { 0 };
	struct mp_error warning = { 0 };
	struct mp_parser p = { words, &r->net->arena, r->err, &warning };
	bool ipv4[2];

	if (!read_pair(r, edge, "address", words))
		return false;
	if (!*words)
		return true;

	for (int side = 0; side < 2; side++) {
		struct mp_hop hop = { 0 };

		words[side][strcspn(words[side], "/")] = '\0';
		if (!mp_take_address(&p, "a next hop", &hop))
			return false;
		link->arcs[side].address = text_printf(p.arena, "%s", mp_address_text(MP_BUF, &hop));
		ipv4[side] = hop.via4;
	}
	if (*warning.text)
		fprintf(stderr, "warning: %s, so its router will refuse the plan\n", warning.text);
	return (ipv4[0] == ipv4[1] && strcmp(link->arcs[0].address, link->arcs[1].address)) ||
	       mp_fail(r->err, "its ends need two addresses of one family, not %s and %s",
		       link->arcs[0].address, link->arcs[1].address);
}

static bool read_figures(const struct reader *r, Agedge_t *edge, struct link *link)
{
	const char *cost = attribute(r, edge, "cost"), *capacity = attribute(r, edge, "capacity");

	if (cost) {
		char *end;
		long value = strtol(cost, &end, 10);

		if (*end || value < 1 || value > MAX_COST)
			return mp_fail(r->err, "cost \"%s\" is not a whole number from 1 to %d",
				       SHOWN(cost), MAX_COST);
		link->cost = value;
	}
	if (capacity && !rate_read("capacity", capacity, &link->capacity, r->err))
		return false;
	return link->capacity > 0 || mp_fail(r->err, "its capacity is 0");
}

static bool read_risks(const struct reader *r, Agedge_t *edge, struct link *link)
{
	char *list = attribute(r, edge, "srlg"), *word;

	while ((word = strsep(&list, SEPARATORS))) {
		const char *name = *word ? read_name(r, word) : "";

		if (!name)
			return false;
		if (*name)
			network_add_risk(r->net, link, name);
	}
	return true;
}

static bool read_link(const struct reader *r, Agedge_t *edge)
{
	struct router *a = read_router(r, agtail(edge)), *b = read_router(r, aghead(edge));
	struct link *link = network_add_link(r->net, a, b);
	struct mp_error cause;

	if (a == b)
		return mp_fail(r->err, "a link joins \"%s\" to itself", a->name);
	if (read_interfaces(r, edge, link) && read_addresses(r, edge, link) &&
	    read_figures(r, edge, link) && read_risks(r, edge, link))
		return true;
	cause = *r->err;
	return mp_fail(r->err, "link %s -- %s: %s", a->name, b->name, cause.text);
}

static int edge_cmp(const void *a, const void *b)
{
	return (int)AGSEQ(*(Agedge_t **)a) - (int)AGSEQ(*(Agedge_t **)b);
}

static bool check_undirected(const struct reader *r)
{
	return !agisdirected(r->graph) ||
	       mp_fail(r->err, "a link carries both directions: write \"graph\" and \"--\", not \"digraph\" and \"->\"");
}

static bool check_spellings(const struct reader *r)
{
	for (Agsym_t *a = NULL; (a = agnxtattr(r->graph, AGEDGE, a));) {
		for (Agsym_t *b = a; (b = agnxtattr(r->graph, AGEDGE, b));) {
			effort_spend(STEPS_TO_VISIT);
			if (!strcasecmp(a->name, b->name))
				return mp_fail(r->err, "an attribute is spelt both \"%s\" and \"%s\"",
					       SHOWN(a->name), SHOWN(b->name));
		}
	}
	return true;
}

static bool read_graph(struct reader *r)
{
	const char *charset = attribute(r, r->graph, "charset") ?: "";

	MP_LIST(Agedge_t *) edges = { 0 };

	r->latin1 = !strcasecmp(charset, "latin1") || !strcasecmp(charset, "iso-8859-1");
	for (Agnode_t *node = agfstnode(r->graph); node; node = agnxtnode(r->graph, node)) {
		struct router *router = read_router(r, node);

		if (!router)
			return false;
		router->loopback = attribute(r, node, "loopback") ?: router->loopback;
		for (Agedge_t *edge = agfstout(r->graph, node); edge; edge = agnxtout(r->graph, edge))
			*mp_append(&r->net->arena, &edges) = edge;
	}

	if (edges.count)
		qsort(edges.items, edges.count, sizeof(*edges.items), edge_cmp);
	for_each(edge, &edges)
		if (!read_link(r, edge))
			return false;
	return network_finish(r->net, r->err);
}

bool dot_read(struct network *net, FILE *file, struct mp_error *err)
{
	struct reader r = { .net = net, .err = err };
	bool ok;

	if (!load(&r, file))
		return false;
	ok = check_undirected(&r) && check_spellings(&r) && read_graph(&r);
	agclose(r.graph);
	return ok;
}
