// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>

#include "echo/datagram.h"
#include "ping_words.h"
#include "text/phrases.h"

#define MSEC	1000
#define SEC	1000000
#define MINUTE	(60 * SEC)

struct setting {
	const char *word;
	size_t offset;
	uint64_t least, most, usual;
	bool is_time, not_for_trace;
};

#define AT(member)	offsetof(struct ping_words, member)

static const struct setting settings[] = {
	{ "count", AT(count), 1, 1000000, 5, false, true },
	{ "size", AT(size), 1, MPROT_MAX_PUNT_ECHO, 0, false, false },
	{ "interval", AT(interval), MSEC, MINUTE, SEC, true, true },
	{ "timeout", AT(timeout), MSEC, MINUTE, 2 * SEC, true, false },
	{ "hops", AT(hops), 1, UINT8_MAX, 30, false, false },
	{ "flow", AT(flow), 0, ECHO_MAX_FLOW, 1, false, false },
	{ "tc", AT(tc), 0, 7, 0, false, false },
	{ "reply-tos", AT(reply_tos), 0, UINT8_MAX, 0, false, false },
};

static uint64_t *value_of(struct ping_words *w, const struct setting *s)
{
	return (uint64_t *)((char *)w + s->offset);
}

static bool take_setting(struct mp_parser *p, const struct setting *s, uint64_t *value)
{
	if (!(s->is_time ? mp_take_time : mp_take_number)(p, value))
		return false;
	if (*value >= s->least && *value <= s->most)
		return true;
	if (s->is_time)
		return mp_fail(p->err, "%s %s is out of range: use %s to %s", s->word, p->word[-1],
			       mp_time_text(MP_BUF, s->least), mp_time_text(MP_BUF, s->most));
	return mp_fail(p->err, "%s %s is out of range: use %" PRIu64 " to %" PRIu64, s->word,
		       MP_SAFE(p->word[-1]), s->least, s->most);
}

static bool take_source(struct mp_parser *p, struct neighbour *source)
{
	struct mp_hop hop = { .dev = "" };

	if (!mp_once(p, source->family) || !mp_take_address(p, "a source", &hop))
		return false;
	*source = neighbour_of(&hop);
	return true;
}

/* @seen has a bit for each setting. */
static bool take_option(struct mp_parser *p, bool is_trace, struct ping_words *w, uint32_t *seen)
{
	bool ok;

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const struct setting *s = &settings[i];

		if ((is_trace && s->not_for_trace) || !mp_accept(p, s->word))
			continue;
		ok = mp_once(p, *seen & 1U << i);
		*seen |= 1U << i;
		w->has_reply_tos |= s->offset == AT(reply_tos);
		return ok && take_setting(p, s, value_of(w, s));
	}
	if (mp_try_hop(p, &w->hop, "via", true, &ok))
		return ok;
	if (mp_accept(p, "on"))
		return mp_once(p, w->on) && mp_take_name(p, &w->on);
	if (mp_accept(p, "fec"))
		return mp_room(p, w->fecs.count, MPROT_MAX_LABELS) &&
		       echo_fec_take(p, mp_append(p->arena, &w->fecs));
	if (mp_accept(p, "source"))
		return take_source(p, &w->source);
	if (!mp_accept(p, "router-alert"))
		return mp_take_end(p);
	w->router_alert = true;
	return true;
}

/* A bare stack is left to the options, as its words may come in any order. */
static bool take_target(struct mp_parser *p, struct ping_words *w)
{
	const char *word = *p->word ?: "";
	struct echo_fec fec;

	if (mp_accept(p, "lsp"))
		return mp_accept(p, "dev") ? mp_take_device(p, &w->head_end) :
					     mp_take_label(p, MP_LABEL_IN, &w->label);
	if (strpbrk(word, ".:"))
		return echo_fec_take(p, &fec) && echo_fec_prefix(&fec, &w->prefix);
	return !strcasecmp(word, "dev") || !strcasecmp(word, "via") || !strcasecmp(word, "push") ||
	       mp_unexpected(p, "a prefix, lsp or dev");
}

static bool check_target(struct mp_parser *p, const struct ping_words *w)
{
	bool is_binding = w->label || w->head_end;

	if (w->on && !is_binding)
		return mp_fail(p->err, "\"on\" needs a binding: lsp LABEL or lsp dev NAME");
	if (!is_binding && !w->prefix.address.family)
		return mp_need_peer(p, &w->hop, "via ADDR") &&
		       mp_given(p, w->hop.push.count || w->fecs.count, "push LABELS");
	if (w->hop.push.count)
		return mp_fail(p->err, "\"push\" is for a bare stack: a prefix or a binding has its own labels");
	return w->fecs.count <= 1 || mp_fail(p->err, "only a bare stack can have more than one \"fec\"");
}

bool ping_take_words(struct mp_parser *p, bool is_trace, struct ping_words *w)
{
	uint32_t seen = 0;

	*w = (struct ping_words){ 0 };
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		*value_of(w, &settings[i]) = settings[i].usual;
	if (!take_target(p, w))
		return false;
	while (*p->word)
		if (!take_option(p, is_trace, w, &seen))
			return false;
	return check_target(p, w);
}
