// SPDX-License-Identifier: GPL-2.0-only
/*
 * Linux does not copy a label's TTL to the one beneath when it pops it; other routers do. So each
 * of the sender's labels gets the number of hops that it will have been on top for, which suits
 * both. A label that has not been on top yet gets 1.
 *
 * A tunnel that starts further on is beyond that. The router gives all its labels one TTL, so the
 * one beneath comes out with more than it should, and passes some routers by.
 */
#include <sys/param.h>

#include "echo/follow.h"
#include "echo/trace.h"

struct tracer {
	struct echo_trace *t;
	struct echo_fecs fecs;
	struct echo_downstreams ways;	/* that the last router has named; none if it has not */
	uint8_t ttls[ECHO_MAX_DEPTH];
	uint32_t count;			/* of the sender's labels */
	uint32_t exposed;		/* how many of them have been on top */
	uint32_t silent;		/* hops in a row */
	uint32_t far_top;		/* the last router's depth, if in another's tunnel; or 0 */
	bool far_popped;		/* it has popped such a tunnel's label, and used the next */
	bool unsure;			/* no router has confirmed the FEC since a silent one */
	bool out_of_step;		/* changes of FEC may have been missed */
};

/* One hop's requests. */
struct attempt {
	struct echo_step step;
	struct echo_fecs fecs;
	uint32_t way;
	bool validate;
	uint8_t inner_ttl;
};

bool echo_is_switched(const struct echo_message *reply)
{
	return reply->code == ECHO_CODE_SWITCHED || reply->code == ECHO_CODE_FEC_CHANGE ||
	       reply->code == ECHO_CODE_SEE_DOWNSTREAM || reply->code == ECHO_CODE_UPSTREAM_UNKNOWN;
}

static uint32_t labels_in(const struct tracer *s, const struct echo_downstream *d)
{
	return echo_real_labels(d, s->t->arena).count;
}

static void pop_fec(struct echo_fecs *fecs)
{
	fecs->items++;
	fecs->count--;
}

static void push_fec(struct tracer *s, struct echo_fecs *fecs, struct echo_fec fec)
{
	struct echo_fec *items = mp_alloc(s->t->arena, (fecs->count + 1) * sizeof(fec));

	items[0] = fec;
	memcpy(items + 1, fecs->items, fecs->count * sizeof(fec));
	*fecs = (struct echo_fecs){ items, fecs->count + 1 };
}

/* Under a Nil FEC nothing is checked, so no false fault is found. The egress is asked without it. */
static void fall_out_of_step(struct tracer *s)
{
	s->fecs = (struct echo_fecs){ &s->fecs.items[s->fecs.count - 1], 1 };
	push_fec(s, &s->fecs, echo_nil_fec(0));
	s->out_of_step = true;
}

/* Section 4.6. False if the changes make no sense. */
static bool change_fecs(struct tracer *s, struct echo_fecs *fecs, const struct echo_downstream *d)
{
	bool pushed = false;

	mp_for_each(change, &d->changes) {
		if (change->operation == ECHO_POP && (pushed || !fecs->count))
			return false;
		pushed = change->operation == ECHO_PUSH;
		if (pushed)
			push_fec(s, fecs, change->fec);
		else
			pop_fec(fecs);
	}
	return fecs->count && fecs->count <= ECHO_MAX_DEPTH;
}

static void choose_way(struct tracer *s, struct attempt *a, uint32_t way)
{
	a->way = way;
	a->step.expected = way < s->ways.count ? &s->ways.items[way] : NULL;
	a->step.unmapped = false;
	a->validate = a->step.expected;
	a->fecs = s->fecs;
	if (a->step.expected && !s->out_of_step && !change_fecs(s, &a->fecs, a->step.expected)) {
		fall_out_of_step(s);
		a->fecs = s->fecs;
	}
}

/*
 * A silent router may have popped a label, and the next silent one counted down the label beneath.
 * So after silence the labels not yet seen on top try each TTL that they could need. One that is
 * too high may reach a router that answers, and the count of silent ones is then too low.
 */
static bool ask(struct tracer *s, struct attempt *a)
{
	struct echo_downstream d = { .link = echo_all_routers(s->t->family) };
	uint32_t guesses = s->exposed < s->count ? s->silent + 1 : 1;

	if (a->step.expected)
		d = (struct echo_downstream){
			.mtu = a->step.expected->mtu, .link = a->step.expected->link,
			.labels = a->step.expected->labels,
		};
	d.flags = ECHO_DOWNSTREAM_TELL_ARRIVAL;

	for (uint32_t try = 1; try <= MAX(ECHO_TRACE_TRIES, guesses); try++) {
		struct echo_message request = {
			.flags = a->validate ? ECHO_FLAG_VALIDATE : 0,
			.fecs = a->fecs, .downstreams = { &d, 1 },
		};
		uint8_t inner_ttl = a->inner_ttl ?: MIN(try, guesses);

		/* Nothing beneath a Nil FEC is checked, and Wireshark calls whatever follows one malformed. */
		if (a->fecs.items->type == ECHO_FEC_NIL)
			request.fecs.count = 1;
		memset(s->ttls + s->exposed, inner_ttl, s->count - s->exposed);
		if (s->t->ask(s->t->ctx, &request, s->ttls, &a->step.response)) {
			a->inner_ttl = inner_ttl;
			return true;
		}
	}
	return false;
}

static void add_step(struct tracer *s, struct echo_step step, enum echo_step_kind kind)
{
	step.kind = kind;
	step.number = s->t->steps.count + 1;
	if (kind != ECHO_STEP_ANSWERED)
		step = (struct echo_step){ .number = step.number, .kind = kind, .expected = step.expected };
	*mp_append(s->t->arena, &s->t->steps) = step;
	if (s->t->tell)
		s->t->tell(s->t->ctx, &step);
}

/* The next router will not be told what to expect. */
static void go_blind(struct tracer *s, const struct attempt *a)
{
	s->fecs = a->fecs;
	if (s->fecs.count > 1 || s->ways.count > 1 ||
	    (a->step.expected && a->step.expected->labels.count > 1))
		fall_out_of_step(s);
	s->ways.count = 0;
	s->unsure = true;
}

/* The flow may have taken another of the ways, or have passed the router by. */
static bool explain_mismatch(struct tracer *s, struct attempt *a)
{
	if (!a->step.expected)
		return false;
	if (a->way + 1 < s->ways.count) {
		choose_way(s, a, a->way + 1);
		return true;
	}
	if (!s->far_popped && labels_in(s, a->step.expected) >= s->far_top)
		return false;

	add_step(s, a->step, ECHO_STEP_HIDDEN);
	go_blind(s, a);
	choose_way(s, a, 0);
	return true;
}

/* A change of FEC has no subcode, so it is worked out: tunnels apart, the router left so many. */
static uint32_t switched_depth(const struct tracer *s, const struct echo_message *reply)
{
	const struct echo_downstream *d = reply->downstreams.items;
	uint32_t top = 0, depth = 1;

	if (reply->subcode || !d)
		return reply->subcode;
	mp_for_each(change, &d->changes)
		top += change->operation == ECHO_PUSH;
	if (top >= d->labels.count)
		return labels_in(s, d);
	for (uint32_t i = top + 1; i < d->labels.count; i++)
		depth += d->labels.items[i].label != MP_LABEL_IMPLICIT_NULL;
	return depth;
}

/* Whether the router has switched a label beneath that of the Nil FEC on top. */
static bool ends_hidden_tunnel(const struct tracer *s, const struct attempt *a)
{
	uint32_t depth = switched_depth(s, &a->step.response.message);

	return !s->out_of_step && a->fecs.items->type == ECHO_FEC_NIL && depth &&
	       echo_fec_depth(a->step.expected, depth) < a->fecs.count;
}

/* Section 4.4, step 4: a router that switches a label above all the FECs checks nothing. */
static bool has_checked_fec(const struct tracer *s, const struct attempt *a)
{
	const struct echo_message *reply = &a->step.response.message;
	uint32_t depth;

	if (a->fecs.items->type == ECHO_FEC_NIL)
		return false;
	if (!a->validate || !echo_is_switched(reply))
		return reply->code == ECHO_CODE_EGRESS;
	depth = switched_depth(s, reply) ?: labels_in(s, a->step.expected);
	return echo_fec_depth(a->step.expected, depth) <= a->fecs.count;
}

/* Changes the attempt, if the same router has more to tell. Each change can be made only so often. */
static bool should_ask_again(struct tracer *s, struct attempt *a)
{
	const struct echo_message *reply = &a->step.response.message;

	if (reply->code == ECHO_CODE_MISMATCH)
		return explain_mismatch(s, a);

	/* It has spoken only for the tunnel. */
	if ((reply->code == ECHO_CODE_EGRESS && a->fecs.count > 1) ||
	    (echo_is_switched(reply) && ends_hidden_tunnel(s, a))) {
		pop_fec(&a->fecs);
		return true;
	}
	/* A silent router may have put a tunnel's label in place of the LSP's. */
	if (reply->code == ECHO_CODE_WRONG_LABEL && s->unsure && !s->out_of_step) {
		fall_out_of_step(s);
		a->fecs = s->fecs;
		return true;
	}
	if (reply->code == ECHO_CODE_NO_MAPPING && a->validate) {
		a->validate = false;
		a->step.unmapped = true;
		return true;
	}
	return false;
}

/* The label at @depth is counted down by the router, and so were all above it. */
static void count_hop(struct tracer *s, uint32_t depth)
{
	if (s->count)
		s->exposed = MAX(s->exposed, depth && depth <= s->count ? s->count - depth + 1 : 1);
	for (uint32_t i = 0; i < s->exposed; i++)
		s->ttls[i] += s->ttls[i] < UINT8_MAX;
}

static void go_on(struct tracer *s, const struct attempt *a)
{
	const struct echo_message *reply = &a->step.response.message;
	uint32_t depth = switched_depth(s, reply), own = s->count + 1 - MAX(s->exposed, 1);
	struct echo_downstreams ways = { 0 };

	s->far_popped = depth && reply->arrival_stack.count > MAX(depth, own);
	s->far_top = depth > own ? depth : 0;
	s->unsure &= !a->step.confirmed;
	s->silent = 0;
	s->fecs = a->fecs;
	count_hop(s, depth);

	mp_for_each(d, &reply->downstreams)
		if (reply->code != ECHO_CODE_SEE_DOWNSTREAM || d->code != ECHO_CODE_NO_FORWARDING)
			*mp_append(s->t->arena, &ways) = *d;
	if (!ways.count)
		go_blind(s, a);
	s->ways = ways;
}

/* Whether a higher TTL could reach another router. */
static bool pass_silence(struct tracer *s, const struct attempt *a)
{
	const struct echo_downstream *expected = a->step.expected;
	uint32_t labels = expected ? labels_in(s, expected) : 0;

	if (++s->silent == ECHO_TRACE_SILENCE ||
	    (expected && expected->labels.count && !labels && s->ways.count == 1))
		return false;
	memset(s->ttls + s->exposed, 1, s->count - s->exposed);
	count_hop(s, labels);
	go_blind(s, a);
	return true;
}

enum echo_trace_end echo_trace_run(struct echo_trace *t)
{
	struct tracer s = { .t = t, .fecs = t->fecs, .ways = { &t->first, 1 } };

	s.count = MIN(labels_in(&s, &t->first), ECHO_MAX_DEPTH);
	while (t->steps.count < t->max_hops) {
		struct attempt a = { 0 };
		const struct echo_message *reply = &a.step.response.message;
		bool answered;

		choose_way(&s, &a, 0);
		do
			answered = ask(&s, &a);
		while (answered && should_ask_again(&s, &a));

		if (!answered) {
			add_step(&s, a.step, ECHO_STEP_SILENT);
			if (!pass_silence(&s, &a))
				return ECHO_TRACE_SILENT;
			continue;
		}

		a.step.unmapped &= echo_is_switched(reply);
		a.step.confirmed = has_checked_fec(&s, &a);
		add_step(&s, a.step, ECHO_STEP_ANSWERED);
		if (!echo_is_switched(reply))
			return reply->code == ECHO_CODE_EGRESS ? ECHO_TRACE_REACHED : ECHO_TRACE_FAULT;
		go_on(&s, &a);
	}
	return ECHO_TRACE_TOO_LONG;
}
