// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>

#include "grammar/parse.h"
#include "settings.h"
#include "text/phrases.h"
#include "text/values.h"

#define DEFAULT_POLL	5000000
#define MIN_POLL	200000
#define DEFAULT_WTR	10000000
#define DEFAULT_LINGER	10000000
#define DEFAULT_HOLD	3000000
#define FRR_SETTLE	1000000
#define FRR_CARRIER_DELAY	2000000

enum keyword { FRR, DETECT, HOLD_OFF, WTR, LINGER, PROBE, HOLD, SETTLE, INGRESS, CARRIER_DELAY, NEIGHBOUR };

struct reading {
	struct settings *s;
	const struct mp_report *report;
	uint32_t line_of[NEIGHBOUR];
};

static bool take_time(struct mp_parser *p, uint32_t least, uint32_t *time)
{
	const char *keyword = p->word[-1];
	uint64_t value;

	if (!mp_take_time(p, &value))
		return false;
	if (value < least || value > MPROT_MAX_TIME)
		return mp_fail(p->err, "%s %s is out of range: use %s to %s", keyword,
			       MP_SAFE(p->word[-1]), mp_time_text(MP_BUF, least),
			       mp_time_text(MP_BUF, MPROT_MAX_TIME));
	*time = value;
	return true;
}

static bool parse_data_plane(struct mp_parser *p, struct settings *s)
{
	struct sockaddr_un address;

	s->no_data_plane = mp_accept(p, "off");
	if (s->no_data_plane)
		return true;
	if (!*p->word || **p->word != '/' || strcmp(MP_SAFE(*p->word), *p->word) ||
	    strlen(*p->word) >= sizeof(address.sun_path))
		return mp_unexpected(p, "\"off\", or the whole path of a socket");
	s->data_plane = mp_copy_text(&s->store.arena, *p->word++);
	return true;
}

static bool parse_frr(struct mp_parser *p, struct settings *s)
{
	bool ok = true, polls = false;
	const char *name;

	s->frr = true;
	while (ok && *p->word) {
		if (mp_accept(p, "poll")) {
			ok = mp_once(p, polls) && take_time(p, MIN_POLL, &s->poll);
			polls = true;
		} else if (mp_accept(p, "pathspace")) {
			ok = mp_once(p, s->pathspace) && mp_take_name(p, &name);
			if (ok)
				s->pathspace = mp_copy_text(&s->store.arena, name);
		} else if (mp_accept(p, "data-plane")) {
			ok = mp_once(p, s->data_plane || s->no_data_plane) && parse_data_plane(p, s);
		} else {
			ok = mp_unexpected(p, "data-plane, poll or pathspace");
		}
	}
	return ok;
}

static bool is_one_of(const char *word, const char *const *keywords)
{
	while (*keywords && strcasecmp(word, *keywords))
		keywords++;
	return *keywords;
}

/* What follows one of these is no keyword, whatever it looks like. */
static const char *const key_words[] = { "key", "accept-key", NULL };

static bool has_ipv6_source(char **word)
{
	for (; *word && word[1]; word++) {
		if (!strcasecmp(*word, "probe") && !is_one_of(word[-1], key_words))
			break;
		if (!strcasecmp(*word, "src") && strchr(word[1], ':'))
			return true;
	}
	return false;
}

/* The options are those of "trigger add", so its parser reads them, behind a made-up start. */
static bool parse_detect(struct mp_parser *p, struct settings *s, uint32_t line,
			 const struct mp_trigger **detect)
{
	static const char *const types[] = { "carrier", "bfd", NULL };
	static const char *const barred[] = { "dev", "via", "push", "in", "mep", "peer-mep", NULL };
	static const char *const clauses[] = { "bypass", "probe", NULL };
	const char *via = has_ipv6_source(p->word) ? "2001:db8::1" : "192.0.2.1";
	const char *const peer[] = { "dev", "lo", "via", via };
	struct mp_object obj = { .kind = MPROT_KIND_TRIGGER };
	struct mp_names words = { 0 };
	const struct mp_entry *entry;
	struct mp_parser inner = *p;
	char name[16];
	uint32_t bfd;

	if (!mp_take_choice(p, types, &bfd))
		return false;
	snprintf(name, sizeof(name), "%u", line);
	*mp_append(p->arena, &words) = name;
	*mp_append(p->arena, &words) = types[bfd];
	for (size_t i = 0; i < (bfd ? ARRAY_SIZE(peer) : 2); i++)
		*mp_append(p->arena, &words) = peer[i];

	for (; bfd && *p->word; p->word++) {
		bool is_key = is_one_of(p->word[-1], key_words);

		if (!is_key && is_one_of(*p->word, clauses))
			break;
		if (!is_key && is_one_of(*p->word, barred))
			return mp_fail(p->err, "\"%s\" cannot go with \"detect\"", *p->word);
		*mp_append(p->arena, &words) = *p->word;
	}
	*mp_append(p->arena, &words) = NULL;

	inner.word = (char **)words.items;
	entry = mp_parse_object(&inner, &obj) ? mp_config_add(&s->store, &obj, line, p->err) : NULL;
	if (entry)
		*detect = &entry->obj->trigger;
	else if (*inner.word && inner.word > (char **)words.items &&
		 inner.word[-1] == peer[ARRAY_SIZE(peer) - 1])
		mp_fail(p->err, "unexpected \"%s\" after \"bfd\"", MP_SAFE(*inner.word));
	return entry;
}

/* A next hop that cannot exist protects nothing, but is no reason to give up the other lines. */
static bool parse_hop(struct mp_parser *p, const struct mp_report *report, uint32_t line,
		      struct neighbour *n, struct stack *push)
{
	struct mp_error warning = { 0 };
	struct mp_hop hop = { 0 };
	bool ok = true;

	p->warning = &warning;
	while (ok && mp_try_hop(p, &hop, "via", push, &ok))
		;
	p->warning = NULL;
	if (!ok || !mp_need_peer(p, &hop, "via ADDR"))
		return false;
	if (*warning.text)
		fprintf(report->to, "%s:%u: warning: %s\n", report->name, line, warning.text);

	*n = neighbour_of(&hop);
	if (push)
		*push = stack_of(hop.push);
	return true;
}

static bool same_bypass(const struct named_neighbour *a, const struct named_neighbour *b)
{
	return !memcmp(&a->bypass, &b->bypass, sizeof(a->bypass));
}

static bool can_carry(const struct named_neighbour *n, const struct probing *probing)
{
	uint32_t only = family_under(&n->bypass.labels), family = probing_family(probing);

	return !only || !family || family == only;
}

static bool check_probing(const struct settings *s, const struct named_neighbour *n,
			  struct mp_error *err)
{
	if (!n->bypass.labels.count)
		return mp_fail(err, "\"probe\" needs a bypass that pushes labels");
	if (!can_carry(n, &n->probing))
		return mp_fail(err, "the bypass ends in an explicit null, so its probes need an %s address",
			       family_under(&n->bypass.labels) == AF_INET ? "IPv4" : "IPv6");
	mp_for_each(other, &s->neighbours)
		if (other->probing.given && same_bypass(other, n) &&
		    !probing_same(&other->probing, &n->probing))
			return mp_fail(err, "line %u has the same bypass, with another \"probe\"",
				       other->line);
	return true;
}

static bool parse_neighbour(struct mp_parser *p, struct reading *r, uint32_t line)
{
	struct named_neighbour n = { .line = line };
	bool ok = parse_hop(p, r->report, line, &n.is, NULL);
	struct settings *s = r->s;

	while (ok && *p->word) {
		if (mp_accept(p, "bypass"))
			ok = mp_once(p, n.bypass.to.family) &&
			     parse_hop(p, r->report, line, &n.bypass.to, &n.bypass.labels);
		else if (mp_accept(p, "detect"))
			ok = mp_once(p, n.detect) && parse_detect(p, s, line, &n.detect);
		else if (mp_accept(p, "probe"))
			ok = mp_once(p, n.probing.given) && probing_parse(p, &n.probing);
		else
			ok = mp_unexpected(p, "probe, bypass or detect");
	}
	if (!ok || (n.probing.given && !check_probing(s, &n, p->err)))
		return false;

	if (n.detect && (n.is.family == AF_INET ? !!n.detect->src6 : !!n.detect->src4))
		return mp_fail(p->err, "\"src\" and the neighbour must both be IPv4, or both IPv6");
	if (!neighbour_cmp(&n.is, &n.bypass.to))
		return mp_fail(p->err, "the bypass starts at the neighbour that it is to avoid");
	mp_for_each(other, &s->neighbours)
		if (!neighbour_cmp(&other->is, &n.is))
			return mp_fail(p->err, "this neighbour is already named on line %u",
				       other->line);
	memcpy(n.dev, n.is.dev, sizeof(n.dev));
	memcpy(n.bypass_dev, n.bypass.to.dev, sizeof(n.bypass_dev));
	*mp_append(&s->store.arena, &s->neighbours) = n;
	return true;
}

static bool parse_probe(struct mp_parser *p, struct probing *probing)
{
	if (!probing_parse(p, probing))
		return false;
	if (probing->off || !*p->word)
		return mp_take_end(p);
	return mp_unexpected(p, "interval, multiplier, from or src, or \"off\" alone");
}

static bool parse_switch(struct mp_parser *p, bool *on)
{
	static const char *const words[] = { "off", "on", NULL };
	uint32_t index;

	if (!mp_take_choice(p, words, &index))
		return false;
	*on = index;
	return mp_take_end(p);
}

static bool read_line(struct mp_parser *p, uint32_t line, void *ctx)
{
	static const char *const keywords[] = {
		"frr", "detect", "hold-off", "wtr", "linger", "probe", "hold", "settle", "ingress",
		"carrier-delay", "neighbour", NULL
	};
	struct reading *r = ctx;
	struct settings *s = r->s;
	uint32_t *times[] = {
		[HOLD_OFF] = &s->hold_off, [WTR] = &s->wtr, [LINGER] = &s->linger, [HOLD] = &s->hold,
		[SETTLE] = &s->settle, [CARRIER_DELAY] = &s->carrier_delay,
	};
	uint32_t keyword = NEIGHBOUR;

	/* FRR's spelling. */
	if (!mp_accept(p, "neighbor") && !mp_take_choice(p, keywords, &keyword))
		return false;
	if (keyword == NEIGHBOUR)
		return parse_neighbour(p, r, line);

	if (r->line_of[keyword])
		return mp_fail(p->err, "\"%s\" is already given on line %u", keywords[keyword],
			       r->line_of[keyword]);
	r->line_of[keyword] = line;
	if (keyword == FRR)
		return parse_frr(p, s);
	if (keyword == DETECT)
		return parse_detect(p, s, line, &s->detect) && mp_take_end(p);
	if (keyword == PROBE)
		return parse_probe(p, &s->probing);
	if (keyword == INGRESS)
		return parse_switch(p, &s->ingress);
	return take_time(p, 0, times[keyword]) && mp_take_end(p);
}

static void sort_neighbours(struct settings *s)
{
	if (s->neighbours.count)
		qsort(s->neighbours.items, s->neighbours.count, sizeof(*s->neighbours.items),
		      neighbour_cmp);
}

static void follow_name(struct neighbour *n, const char *given, const struct interfaces *ifs)
{
	const struct interface *interface = interface_named(ifs, given);

	neighbour_set_dev(n, interface ? interface->name : given);
}

void settings_follow_names(struct settings *s, const struct interfaces *ifs)
{
	mp_for_each(n, &s->neighbours) {
		follow_name(&n->is, n->dev, ifs);
		follow_name(&n->bypass.to, n->bypass_dev, ifs);
	}
	sort_neighbours(s);
}

bool settings_read(struct settings *s, FILE *file, struct mp_report *report)
{
	struct reading r = { .s = s, .report = report };

	*s = (struct settings){ .poll = DEFAULT_POLL, .wtr = DEFAULT_WTR, .linger = DEFAULT_LINGER };
	s->hold = DEFAULT_HOLD;
	s->probing = default_probing;
	mp_file_each_line(file, report, read_line, &r);
	sort_neighbours(s);
	if (!r.line_of[INGRESS])
		s->ingress = s->frr;
	if (!r.line_of[SETTLE] && s->frr)
		s->settle = FRR_SETTLE;
	/* zebra withdraws its routes itself. Other programs may leave that to the kernel. */
	if (!r.line_of[CARRIER_DELAY] && s->frr)
		s->carrier_delay = FRR_CARRIER_DELAY;

	/* A file that was cut short must not take all protection away. */
	if (!report->errors && !s->frr && !s->neighbours.count && !s->detect)
		mp_report(report, 1, "there is nothing to do: add \"frr\" or a \"neighbour\"");
	return !report->errors;
}

void settings_free(struct settings *s)
{
	mp_config_free(&s->store);
}

const struct named_neighbour *settings_find(const struct settings *s, const struct neighbour *n)
{
	if (!s->neighbours.count)
		return NULL;
	return bsearch(n, s->neighbours.items, s->neighbours.count, sizeof(*s->neighbours.items),
		       neighbour_cmp);
}

struct probing settings_probing(const struct settings *s, const struct named_neighbour *n)
{
	struct probing probing = s->probing;

	mp_for_each(other, &s->neighbours)
		if (other->probing.given && same_bypass(other, n))
			return other->probing;

	/* The addresses that are given for all bypasses serve those that can carry them. */
	if (!can_carry(n, &probing)) {
		probing.from = default_probing.from;
		probing.src = default_probing.src;
	}
	return probing;
}

static void print_detect(FILE *to, const struct mp_trigger *detect)
{
	struct mp_hop source;

	if (!detect || detect->type != MPROT_TRIGGER_TYPE_BFD) {
		fputs("detect carrier", to);
		return;
	}

	fputs(detect->udp ? "detect bfd udp" : "detect bfd", to);
	source = mp_trigger_source(detect);
	if (mp_has_address(&source))
		fprintf(to, " src %s", mp_address_text(MP_BUF, &source));
	mp_for_each_field(field, mp_kinds[MPROT_KIND_TRIGGER].schema)
		if (field->option && mp_field_present(field, detect))
			fprintf(to, " %s %s", field->name,
				MP_VALUE(field, mp_field_get(field, detect)));
}

static void print_hop(FILE *to, const char *keyword, const struct neighbour *n)
{
	struct mp_hop hop = neighbour_hop(n);

	fprintf(to, "%s dev %s via %s", keyword, n->dev, mp_address_text(MP_BUF, &hop));
}

void settings_print(const struct settings *s, FILE *to)
{
	const char *plane = s->no_data_plane ? "off" : s->data_plane;

	if (s->frr)
		fprintf(to, "frr poll %s%s%s%s%s\n", mp_time_text(MP_BUF, s->poll),
			s->pathspace ? " pathspace " : "", s->pathspace ?: "",
			plane ? " data-plane " : "", plane ?: "");
	print_detect(to, s->detect);
	fprintf(to, "\nhold-off %s\nwtr %s\nlinger %s\n", mp_time_text(MP_BUF, s->hold_off),
		mp_time_text(MP_BUF, s->wtr), mp_time_text(MP_BUF, s->linger));
	probing_print(&s->probing, to);
	fprintf(to, "\nhold %s\nsettle %s\ningress %s\ncarrier-delay %s\n", mp_time_text(MP_BUF, s->hold),
		mp_time_text(MP_BUF, s->settle), s->ingress ? "on" : "off",
		mp_time_text(MP_BUF, s->carrier_delay));

	mp_for_each(n, &s->neighbours) {
		struct mp_labels push = stack_labels(&n->bypass.labels);

		print_hop(to, "neighbour", &n->is);
		if (n->bypass.to.family)
			print_hop(to, " bypass", &n->bypass.to);
		if (push.count)
			fprintf(to, " push %s", mp_labels_text(MP_BUF, &push));
		if (n->probing.given) {
			fputc(' ', to);
			probing_print(&n->probing, to);
		}
		if (n->detect) {
			fputc(' ', to);
			print_detect(to, n->detect);
		}
		fputc('\n', to);
	}
}
